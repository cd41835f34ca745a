-- TIFF, EXR, WebP, DDS and QOI files, written from their specifications.
local foreign = {}

local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = key
  end
  table.sort(keys)
  return keys
end

-- A zlib stream of one stored block.
function foreign.zlib(bytes)
  local low, high = 1, 0
  for i = 1, #bytes do
    low = (low + bytes:byte(i)) % 65521
    high = (high + low) % 65521
  end
  return "\x78\1\1" .. ("<I2I2"):pack(#bytes, #bytes ~ 0xFFFF) .. bytes .. (">I2I2"):pack(high, low)
end

-- `tags` has a number or a list for each tag's number. The pieces are strips, or tiles if 322 is given.
function foreign.tiff(tags, pieces, order)
  order = order or "<"
  local offsets, sizes, body = {}, {}, ""
  for i, piece in ipairs(pieces) do
    offsets[i], sizes[i], body = 8 + #body, #piece, body .. piece
  end
  tags[tags[322] and 324 or 273], tags[tags[322] and 325 or 279] = offsets, sizes
  local entries = {}
  for i, tag in ipairs(sorted_keys(tags)) do
    local values = type(tags[tag]) == "table" and tags[tag] or { tags[tag] }
    entries[i] = (order .. "I2I2I4I4"):pack(tag, 4, #values, #values == 1 and values[1] or 8 + #body)
    if #values > 1 then body = body .. (order .. ("I4"):rep(#values)):pack(table.unpack(values)) end
  end
  local start = (order .. "c2I2I4"):pack(order == "<" and "II" or "MM", 42, 8 + #body)
  return start .. body .. (order .. "I2"):pack(#entries) .. table.concat(entries) .. "\0\0\0\0"
end

-- Channels are floats, in alphabetical order. Each line is one chunk.
function foreign.exr(file)
  local function attribute(name, kind, value) return ("<zzs4"):pack(name, kind, value) end
  local function box(edges) return ("<i4i4i4i4"):pack(table.unpack(edges)) end
  local channels = ""
  for _, name in ipairs(file.channels) do
    channels = channels .. ("<zi4i4i4i4"):pack(name, file.type or 2, 0, 1, 1)
  end
  local data = file.data or { 0, 0, 0, 0 }
  local header = ("<c4I4"):pack("v/1\1", file.flags or 2)
    .. attribute("channels", "chlist", channels .. "\0")
    .. attribute("compression", "compression", string.char(file.compression or 0))
    .. attribute("dataWindow", "box2i", box(data))
    .. attribute("displayWindow", "box2i", box(file.display or data))
    .. attribute("lineOrder", "lineOrder", "\0")
    .. (file.primaries and attribute("chromaticities", "chromaticities", file.primaries) or "")
    .. "\0"
  local offsets, body = "", ""
  for i, line in ipairs(file) do
    offsets = offsets .. ("<I8"):pack(#header + 8 * #file + #body)
    body = body .. ("<i4s4"):pack(data[2] + i - 1, line)
  end
  return header .. offsets .. body
end

function foreign.dds(file)
  local masks = file.masks or { 0, 0, 0, 0 }
  return ("<c4I4I4I4I4c56"):pack("DDS ", 124, 0x1007, file.height or 4, file.width or 4, "")
    .. ("<I4I4c4I4"):pack(32, file.flags or 4, file.dxgi and "DX10" or file.code or "", file.bits or 0)
    .. ("<I4I4I4I4"):pack(table.unpack(masks))
    .. ("<I4I4c12"):pack(0x1000, file.caps2 or 0, "")
    .. (file.dxgi and ("<I4I4I4I4I4"):pack(file.dxgi, 3, 0, 1, 0) or "")
    .. file[1]
end

function foreign.samples()
  return {
    ["strips.tif"] = foreign.tiff({ [256] = 2, [257] = 2, [258] = 8, [262] = 1, [278] = 1 }, { "ab", "cd" }),
    ["tiles.tif"] = foreign.tiff(
      { [256] = 3, [257] = 2, [258] = 16, [259] = 8, [262] = 1, [317] = 2, [322] = 2, [323] = 2 },
      { foreign.zlib "abcdefgh", foreign.zlib "ijklmnop" }
    ),
    ["lines.exr"] = foreign.exr { channels = { "B", "G", "R" }, data = { 0, 0, 0, 1 }, ("a"):rep(12), ("b"):rep(12) },
    ["blocks.dds"] = foreign.dds { dxgi = 83, ("ab"):rep(8) },
    ["plain.dds"] = foreign.dds { flags = 0x40, bits = 16, masks = { 0xF800, 0x7E0, 0x1F, 0 }, ("ab"):rep(16) },
    ["pixel.webp"] = "RIFF\26\0\0\0WEBPVP8L\14\0\0\0\x2F\0\0\0\x10\7\x10\x11\x11\x88\x88\xFE\7\0",
    ["run.qoi"] = "qoif\0\0\0\2\0\0\0\2\3\0\xFEabc\xC2\0\0\0\0\0\0\0\1",
  }
end

return foreign
