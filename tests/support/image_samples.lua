-- A small sound file of each kind that the program reads, for cutting up and for the fuzzer to start from.
-- The builders follow each format's own specification. ffmpeg writes the compressed kinds.
local samples = {}

---@class Sample
---@field name string
---@field bytes string
---@field spare integer how many bytes at its end hold no part of the picture
---@field color_at (fun(x: integer, y: integer): integer, integer, integer)? where that is known, out of 255

local WIDTH, HEIGHT = 9, 3
local COLORS = { [0] = { 200, 30, 60 }, { 10, 220, 90 }, { 40, 70, 250 }, { 130, 140, 150 } }

-- Each row has a run of five, and then pixels that differ.
local function index_at(x, y) return (math.max(x, 4) + y) % 4 end

local function color_at(x, y) return table.unpack(COLORS[index_at(x, y)]) end

local function joined(first, last, piece)
  local pieces = {}
  for i = first, last do
    pieces[#pieces + 1] = piece(i)
  end
  return table.concat(pieces)
end

local function plain(pixel)
  return function(y)
    return joined(0, WIDTH - 1, function(x) return pixel(index_at(x, y)) end)
  end
end

-- `run` and `literal` are the codes for five of the same and for four as they come.
local function packed(pixel, run, literal)
  return function(y)
    local rest = joined(5, WIDTH - 1, function(x) return pixel(index_at(x, y)) end)
    return string.char(run) .. pixel(index_at(0, y)) .. string.char(literal) .. rest
  end
end

local function from_top(row) return joined(0, HEIGHT - 1, row) end

local function from_bottom(row)
  return from_top(function(y) return row(HEIGHT - 1 - y) end)
end

local function rgb(index) return string.char(table.unpack(COLORS[index])) end

local function bgr(index) return rgb(index):reverse() end

local function channel(c, size)
  return function(index) return string.char(COLORS[index][c]):rep(size or 1) end
end

-- The Adler-32, the CRC of the last IDAT, and the IEND chunk.
local PNG_TRAILER = 4 + 4 + 12
local TGA_FOOTER = ("\0"):rep(8) .. "TRUEVISION-XFILE.\0"

local function tga(kind, first_entry)
  local indexed = first_entry ~= nil
  local pixel = indexed and function(index) return string.char(first_entry + index) end or bgr
  local palette = indexed and ("<I2I2B"):pack(first_entry, 4, 24) or "\0\0\0\0\0"
  return ("<BBBc5xxxxI2I2Bx"):pack(2, indexed and 1 or 0, kind, palette, WIDTH, HEIGHT, indexed and 8 or 24)
    .. "id"
    .. (indexed and joined(0, 3, bgr) or "")
    .. from_bottom(kind > 8 and packed(pixel, 0x84, 3) or plain(pixel))
    .. TGA_FOOTER
end

local function bmp(bits, os2)
  local header = os2 and ("<I4I2I2I2I2"):pack(12, WIDTH, HEIGHT, 1, bits)
    or ("<I4i4i4I2I2c24"):pack(40, WIDTH, HEIGHT, 1, bits, "")
  local palette = joined(0, bits == 8 and 3 or -1, function(index) return bgr(index) .. (os2 and "" or "\0") end)
  local row = plain(bits == 8 and string.char or bgr)
  local rows = from_bottom(function(y) return row(y) .. ("\0"):rep(-#row(y) % 4) end)
  local offset = 14 + #header + #palette
  return ("<c2I4xxxxI4"):pack("BM", offset + #rows, offset) .. header .. palette .. rows
end

local function psd(size, is_packed)
  local function row(c, y)
    if not is_packed then return plain(channel(c, size))(y) end
    return (packed(channel(c, size), 257 - 5 * size, 4 * size - 1)(y):gsub("^(..)" .. ("."):rep(size - 1), "%1"))
  end
  return (">c4I2c6I2I4I4I2I2"):pack("8BPS", 1, "", 3, HEIGHT, WIDTH, 8 * size, 3)
    .. (">s4s4s4I2"):pack("", "", "", is_packed and 1 or 0)
    .. (is_packed and (">I2"):pack(#row(1, 0)):rep(3 * HEIGHT) or "")
    .. joined(1, 3, function(c)
      return from_top(function(y) return row(c, y) end)
    end)
end

-- With an exponent of 128, a byte counts in 256ths.
local function radiance(is_packed)
  local function packed_row(y)
    return "\2\2\0\9" .. joined(1, 3, function(c) return packed(channel(c), 128 + 5, 4)(y) end) .. "\137\128"
  end
  return ("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n"):format(HEIGHT, WIDTH)
    .. from_top(is_packed and packed_row or plain(function(index) return rgb(index) .. "\128" end))
end

local function pic()
  return (">c88c4I2I2c8BBBB"):pack("\x53\x80\xF6\x34", "PICT", WIDTH, HEIGHT, "", 0, 8, 2, 0xE0)
    .. from_top(packed(rgb, 127 + 5, 3))
end

local function floats(index)
  local color = COLORS[index]
  return ("<fff"):pack(color[1] / 255, color[2] / 255, color[3] / 255)
end

local function from_ffmpeg(options)
  local raw = os.tmpname()
  local file = assert(io.open(raw, "wb"))
  assert(file:write(from_top(plain(rgb))) and file:close())
  local command = "ffmpeg -v error -f rawvideo -pix_fmt rgb24 -s %dx%d -i %s %s -"
  local pipe <close> = assert(io.popen(command:format(WIDTH, HEIGHT, raw, options)))
  local bytes = pipe:read "a"
  os.remove(raw)
  return bytes
end

---@return Sample[]
function samples.all()
  local palette = "-vf 'split[a][b];[a]palettegen=max_colors=8:reserve_transparent=0[p];[b][p]paletteuse' "
  local function netpbm(kind, largest) return ("%s\n%d %d\n%s\n"):format(kind, WIDTH, HEIGHT, largest) end
  local function decimal(index) return ("%d %d %d\n"):format(table.unpack(COLORS[index])) end
  local all = {}
  for i, row in ipairs {
    { "raw.tga", tga(2), #TGA_FOOTER },
    { "packed.tga", tga(10), #TGA_FOOTER },
    { "palette.tga", tga(1, 0), #TGA_FOOTER },
    { "packed_palette.tga", tga(9, 0), #TGA_FOOTER },
    { "late_palette.tga", tga(1, 7), #TGA_FOOTER },
    { "plain.bmp", bmp(24), 1 },
    { "palette.bmp", bmp(8), 3 },
    { "os2.bmp", bmp(8, true), 3 },
    { "raw.psd", psd(1), 0 },
    { "packed.psd", psd(1, true), 0 },
    { "deep.psd", psd(2), 0 },
    { "deep_packed.psd", psd(2, true), 0 },
    { "flat.hdr", radiance(false), 0 },
    { "packed.hdr", radiance(true), 0 },
    { "mixed.pic", pic(), 0 },
    { "binary.ppm", netpbm("P6", 255) .. from_top(plain(rgb)), 0 },
    { "crlf.ppm", netpbm("P6", 255):gsub("\n", "\r\n") .. from_top(plain(rgb)), 0 },
    { "deep.ppm", netpbm("P6", 65535) .. from_top(plain(rgb)):gsub(".", "%0%0"), 0 },
    { "text.ppm", netpbm("P3", 255) .. from_top(plain(decimal)), 1 },
    { "float.pfm", netpbm("PF", "-1.0") .. from_bottom(plain(floats)), 0 },
    { "plain.png", from_ffmpeg "-c:v png -f image2pipe", PNG_TRAILER },
    { "interlaced.png", from_ffmpeg "-c:v png -flags +ildct -pix_fmt rgba -f image2pipe", PNG_TRAILER },
    { "palette.png", from_ffmpeg(palette .. "-c:v png -f image2pipe"), PNG_TRAILER },
    -- The end code, the end of its blocks and the trailer.
    { "plain.gif", from_ffmpeg(palette .. "-f gif"), 3 },
    { "baseline.jpg", from_ffmpeg "-c:v mjpeg -f image2pipe", 0, lossy = true },
  } do
    all[i] = { name = row[1], bytes = row[2], spare = row[3], color_at = not row.lossy and color_at or nil }
  end
  return all
end

return samples
