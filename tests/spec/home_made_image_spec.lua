-- Files from home-made writers are read with a warning, and are told from files that are damaged or right.
local check = require "check"
local image_bytes = require "image_bytes"
local image_file = require "image_file"
local ml = require "matlab"

local test, equal, near, contains = check.test, check.equal, check.near, check.contains
local load, refused, reds = image_bytes.load, image_bytes.refused, image_bytes.reds

local function crc32(bytes)
  local crc = 0xFFFFFFFF
  for i = 1, #bytes do
    crc = crc ~ bytes:byte(i)
    for _ = 1, 8 do
      crc = crc >> 1 ~ (crc & 1) * 0xEDB88320
    end
  end
  return crc ~ 0xFFFFFFFF
end

local function adler32(bytes)
  local low, high = 1, 0
  for i = 1, #bytes do
    low = (low + bytes:byte(i)) % 65521
    high = (high + low) % 65521
  end
  return high << 16 | low
end

local function zero() return 0 end

-- 3 by 2 pixels from a palette, whose first colour is half clear.
local PNG_REDS = { 10, 20, 30, 30, 10, 20 }
local function png(crc, adler)
  local function chunk(kind, data) return (">I4"):pack(#data) .. kind .. data .. (">I4"):pack(crc(kind .. data)) end
  local rows = "\0\0\1\2\0\2\0\1"
  return "\x89PNG\r\n\x1A\n"
    .. chunk("IHDR", (">I4I4BBxxx"):pack(3, 2, 8, 3))
    .. chunk("PLTE", "\10\0\0\20\0\0\30\0\0")
    .. chunk("tRNS", "\128")
    .. chunk("IDAT", "\x78\1\1" .. ("<I2I2"):pack(#rows, 0xFFFF - #rows) .. rows .. (">I4"):pack(adler(rows)))
    .. chunk("IEND", "")
end

test("no flipped bit in a PNG changes a pixel without a word", function()
  local sound = png(crc32, adler32)
  local whole, quiet = load(sound)
  near(reds(whole), PNG_REDS, 1e-9)
  equal(quiet, "")
  local key_name = sound:find "tRNS"
  for bit = 0, 8 * #sound - 1 do
    local at = bit // 8 + 1
    local damaged = sound:sub(1, at - 1) .. string.char(sound:byte(at) ~ 1 << bit % 8) .. sound:sub(at + 1)
    local said, image = check.warnings(function()
      local loaded, result = pcall(ml.load_image, check.write(("flipped%d"):format(bit), damaged))
      return loaded and result
    end)
    if image and at >= key_name and at < key_name + 4 then
      -- Under another name, the chunk looks like any that holds no pixel.
      contains(said, "CRC is wrong")
    elseif image then
      equal(check.difference(image, whole), 0, "bit " .. bit)
      equal(select(4, image:pixel(0, 0)), 128 / 255, "bit " .. bit)
    end
  end
  refused(sound:gsub("\0\2\0\1", "\0\2\0\0", 1), "its pixel data does not match its checksum")
  refused(sound:gsub("\20\0\0\30", "\21\0\0\30"), "its PLTE chunk does not match")
end)

test("a PNG from a writer without real checksums is read, with a warning", function()
  local function without_type(bytes) return crc32(bytes:sub(5)) end
  local function header_only(bytes) return bytes:find "^IHDR" and crc32(bytes) or 0 end
  local function wrong_for_data(bytes) return bytes:find "^IDAT" and 12345 or crc32(bytes) end
  for _, case in ipairs {
    { zero, zero, "checksums are wrong" },
    { without_type, crc32, "checksums are wrong" },
    { header_only, zero, "checksums are wrong" },
    { zero, adler32, "CRC is wrong" },
    { wrong_for_data, adler32, "CRC is wrong" },
    { crc32, zero, "Adler-32 checksum of its pixel data is wrong" },
  } do
    local image, said = load(png(case[1], case[2]))
    near(reds(image), PNG_REDS, 1e-9)
    contains(said, case[3])
  end
end)

test("a PNG without its end is read, with a warning", function()
  local image, said = load(png(crc32, adler32):sub(1, -13))
  near(reds(image), PNG_REDS, 1e-9)
  contains(said, "without an IEND")
end)

local function bmp(bits, rows, claimed_file, claimed_pixels)
  local palette = bits == 8 and "\0\0\10\0\0\0\20\0\0\0\30\0" or ""
  local offset = 54 + #palette
  return ("<c2I4xxxxI4"):pack("BM", claimed_file or offset + #rows, offset)
    .. ("<I4i4i4I2I2I4I4c16"):pack(40, 1, 3, 1, bits, 0, claimed_pixels or 0, "")
    .. palette
    .. rows
end

test("a BMP without padding is read with a warning, and one that was cut to the same length is refused", function()
  local rows = "\0\0\10\0\0\20\0\0\30"
  for _, bytes in ipairs { bmp(24, rows), bmp(24, rows, 0), bmp(24, rows, nil, 9), bmp(8, "\0\1\2") } do
    local image, said = load(bytes)
    near(reds(image), { 30, 20, 10 }, 1e-9)
    contains(said, "not padded")
  end
  refused(bmp(24, rows, 54 + 12), "cut short")
  refused(bmp(24, rows, 0, 12), "cut short")
  refused(bmp(24, rows .. "\0"), "cut short")
end)

-- 16 by 16 grey pixels. `value_at` takes a place in the file, from 0.
local function pfm(scale, order, value_at)
  local parts = { ("Pf\n16 16\n%s\n"):format(scale) }
  for at = 0, 255 do
    parts[#parts + 1] = (order .. "f"):pack(value_at(at))
  end
  return table.concat(parts)
end

test("a PFM is read in the byte order that makes sense, with a warning if its header names the other", function()
  for _, value_at in ipairs {
    function(at) return math.sin(at) * 40 end,
    function(at) return at / 255 end,
    function(at) return at % 3 / 2 end,
    function() return 1 end,
  } do
    for scale, order in pairs { ["1.0"] = "<", ["-1.0"] = ">" } do
      local image, said = load(pfm(scale, order, value_at))
      near({ (image:pixel(5, 15)), (image:pixel(1, 0)) }, { value_at(5), value_at(241) }, 1e-5)
      contains(said, order == "<" and "little-endian" or "big-endian")
    end
  end
end)

test("a right PFM of extreme values keeps its byte order", function()
  for _, value_at in ipairs {
    function(at) return at % 16 == 7 and 3 + at / 77 or 1e30 end,
    function(at) return at % 2 * 1e30 end,
    function(at) return 0.75 ^ at end,
    function(at) return 1e6 + at * 977.7 end,
    function() return math.huge end,
  } do
    local image, said = load(pfm("-1.0", "<", value_at))
    equal(image:pixel(5, 15), (("f"):unpack(("f"):pack(value_at(5)))))
    equal(said, "")
  end
end)

local function ramp(alpha, level_at)
  return image_file.write(image_file.texels(8, 8, 8, function(x, y)
    local level = level_at and level_at(x, y) or y * 30 + x
    return level / 255, 0, 0, alpha
  end))
end

local function diff(reference, other)
  return check.warnings(function() return ml.diff(reference, other) end)
end

test("an alpha of 0 over a whole picture is ignored in a comparison, and kept in the image", function()
  local hidden = ramp(0)
  for _, pair in ipairs { { ramp(), hidden }, { ramp(0), ramp(1) }, { ramp(), ml.load_image(ramp(0)) } } do
    local said, result = diff(pair[1], pair[2])
    equal(result.max, 0)
    contains(said, "alpha is ignored")
  end
  near(select(2, diff(ramp(0), ramp(0, function(x, y) return y * 30 + x + 9 end))).max, 9 / 255, 1e-6)
  equal(select(4, ml.load_image(hidden):pixel(3, 3)), 0)
end)

test("each repair that guesses names --strict, and is off under it", function()
  local script = [[local ml = require "matlab"
    local bmp, pfm, opaque, hidden = ...
    print(pcall(ml.load_image, bmp) and "read" or "refused")
    print(ml.load_image(pfm):pixel(0, 0) == 1, ml.diff(opaque, hidden).max == 0)]]
  check.write("guesses.lua", script)
  check.write("tight.bmp", bmp(24, "\0\0\10\0\0\20\0\0\30"))
  check.write("swapped.pfm", pfm("1.0", "<", function() return 1 end))
  local files = { "tight.bmp", "swapped.pfm", ramp(), (ramp(0)) }
  local out, said = check.run(0, "guesses.lua", "--", table.unpack(files))
  equal(out, "read\ntrue\ttrue\n")
  equal(check.count(said, "(--strict turns this off)"), 3, said)
  out, said = check.run(0, "guesses.lua", "--strict", "--", table.unpack(files))
  equal(out .. said, "refused\nfalse\tfalse\n")
end)

test("a picture that really is empty stays so", function()
  local said, result = diff(ramp(0, zero), ramp(1, zero))
  equal(said, "")
  equal(result.max, 1)
  said, result = diff(ramp(0, zero), ramp(0))
  equal(said, "")
  equal(result.max, 0)
end)

test("a comparison says when a file is upside down, and still measures the file as it is", function()
  local top_down = check.write("top_down.pfm", pfm("-1.0", "<", function(at) return at / 255 + 0.001 end))
  local upright = image_file.write(image_file.texels(16, 16, 8, function(x, y)
    local level = (16 * y + x) / 255
    return level, level, level
  end))
  local said, result = diff(upright, top_down)
  contains(said, "top_down.pfm equals", "upside down")
  near(result.max, 240 / 255 + 0.001, 1e-6)
  contains(diff(ramp(), ramp(nil, function(x, y) return (7 - y) * 30 + x + 5 end)), "MAE would be 0.00654")
  equal(diff(ramp(), ramp(nil, function(x, y) return y * 30 + x + 5 end)), "")
end)

test("a comparison says when one image is twice the other's size", function()
  local small = ml.image(4, 3, zero)
  check.fails(function() ml.diff(small, ml.image(8, 6, zero)) end, "the test is twice the other's size")
  check.fails(function() ml.diff(ml.image(12, 9, zero), small) end, "the reference is three times")
  assert(not select(2, pcall(ml.diff, small, ml.image(8, 7, zero))):find "other's size")
end)
