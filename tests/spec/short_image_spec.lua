-- An image that lacks pixels is an error in every format, and one that has them all is read rightly.
local check = require "check"
local image_samples = require "image_samples"
local ml = require "matlab"

local test, equal, contains = check.test, check.equal, check.contains

local written = 0

-- Returns the image, or nil and the message. Each has a name of its own, since images are kept by name.
local function load(bytes)
  written = written + 1
  local path = check.write(("image%d"):format(written), bytes)
  local loaded, result = pcall(ml.load_image, path)
  os.remove(path)
  if loaded then return result end
  contains(result, path)
  return nil, result
end

local function refused(bytes, note)
  local image, message = load(bytes)
  assert(not image, "it loaded " .. (note or ""))
  return message
end

local samples, by_name = image_samples.all(), {}
for _, name in ipairs { "progressive.jpg", "progressive_restarts.jpg", "restarts.jpg", "separate_scans.jpg" } do
  local bytes = check.read(check.ROOT .. "/tests/fuzz/image_seeds/" .. name)
  samples[#samples + 1] = { name = name, bytes = bytes, spare = 0 }
end

for _, sample in ipairs(samples) do
  by_name[sample.name] = sample.bytes
  test(sample.name .. " is read whole, and refused when cut anywhere before its trailer", function()
    local whole = assert(load(sample.bytes))
    if sample.color_at then
      local truth = ml.image(9, 3, function(x, y) return ml.vec3(sample.color_at(x, y)) / 255 end)
      assert(check.difference(whole, truth) < (sample.name:find "hdr$" and 1 or 0.01))
    end
    local needed = #sample.bytes - sample.spare
    -- Nothing tells the last number of a text file from its own first digits.
    local doubtful = sample.name == "text.ppm" and 2 or 0
    for length = 0, needed - 1 - doubtful do
      local message = refused(sample.bytes:sub(1, length), "with " .. length)
      if length >= 18 then contains(message, "cut short") end
    end
    for length = needed, #sample.bytes do
      equal(check.difference(assert(load(sample.bytes:sub(1, length))), whole), 0)
    end
  end)
end

test("a JPEG that is cut and then closed with an end marker is refused", function()
  for name, bytes in pairs(by_name) do
    if name:find "jpg$" then
      local whole_scans = {}
      -- A progressive file may end after any scan, and is then a sound one of lower quality.
      for at in bytes:gmatch(name:find "^progressive" and "()\xFF[\xC4\xDA]" or "()$") do
        whole_scans[at - 1], whole_scans[at] = true, true
      end
      for length = 2, #bytes - 3 do
        local cut = bytes:sub(1, length)
        if not (whole_scans[length] and cut:find "\xFF\xDA") then refused(cut .. "\xFF\xD9", name .. length) end
      end
    end
  end
end)

test("a JPEG that has lost data before a restart, or its tables, is refused", function()
  local bytes = by_name["restarts.jpg"]
  refused((bytes:gsub("...\xFF\xD0", "\xFF\xD0")))
  for _, marker in ipairs { "\xC4", "\xDB" } do
    refused((bytes:gsub("\xFF" .. marker, "\xFF\xFE")))
  end
  local crowded = "\0" .. ("\0"):rep(12) .. ("\255"):rep(4) .. ("\1"):rep(1020)
  refused("\xFF\xD8\xFF\xC4" .. (">I2"):pack(#crowded + 2) .. crowded .. bytes:sub(3))
end)

test("a JPEG's restart markers may be misnumbered, but no interval may be missing", function()
  local bytes = by_name["restarts.jpg"]
  equal(check.difference(assert(load((bytes:gsub("\xFF[\xD0-\xD7]", "\xFF\xD5")))), assert(load(bytes))), 0)
  refused((bytes:gsub("\xFF\xD0.-\xFF([\xD1\xD9])", "\xFF%1", 1)))
end)

local function segment(marker, body) return (">BBI2"):pack(0xFF, marker, #body + 2) .. body end
local one_code = "\1" .. ("\0"):rep(16)

-- An 8x8 JPEG of three components, each named by a byte of `names`.
local function flat_jpeg(names, segments, data)
  return "\xFF\xD8"
    .. segment(0xDB, "\0" .. ("\64"):rep(64))
    .. segment(0xC0, "\8\0\8\0\8\3" .. names:gsub(".", "%0\x11\0"))
    .. segments
    .. segment(0xDA, "\3" .. names:gsub(".", "%0\0") .. "\0\63\0")
    .. data
    .. "\xFF\xD9"
end

test("a JPEG's missing AC table is not guessed", function()
  local dc_table = segment(0xC4, "\0" .. one_code)
  assert(load(flat_jpeg("\1\2\3", dc_table .. segment(0xC4, "\x10" .. one_code), "\3")))
  -- In the standard's example of a table, 1010 ends a block.
  refused(flat_jpeg("\1\2\3", dc_table, "\x52\x95"))
end)

test("a JPEG of any size with bytes left over after its pixels is read, with a warning", function()
  local tables = segment(0xC4, "\0" .. one_code) .. segment(0xC4, "\x10" .. one_code)
  -- Each 8x8 block of the three components takes six bits.
  for _, side in ipairs { 16, 2560 } do
    local function warnings_with(extra)
      local file = flat_jpeg("\1\2\3", tables, ("\0"):rep(side * side // 64 * 6 // 8) .. extra)
      file = file:gsub("\8\0\8\0\8\3", (">BI2I2B"):pack(8, side, side, 3))
      return (check.warnings(function() assert(load(file)) end))
    end
    equal(warnings_with "", "")
    contains(warnings_with(("\x55"):rep(40)), "may be damaged")
  end
end)

test("a JPEG whose comment spells WebP's signature is still a JPEG", function()
  local tables = segment(0xC4, "\0" .. one_code) .. segment(0xC4, "\x10" .. one_code)
  local file = "\xFF\xD8" .. segment(0xFE, "a WEBPVP8 tool") .. flat_jpeg("\1\2\3", tables, "\3"):sub(3)
  equal(assert(load(file)).width, 8)
end)

test("a JPEG whose components are named R, G and B is RGB, even with a JFIF segment", function()
  local jfif = segment(0xE0, "JFIF\0\1\1\0\0\1\0\1\0\0")
  -- The DC code 0 stands for no step, and 10 for a step of one bit. Only R steps up, by 64 / 8.
  local tables = segment(0xC4, "\0\1\1" .. ("\0"):rep(14) .. "\0\1" .. "\x10" .. one_code)
  local image = assert(load(flat_jpeg("RGB", jfif .. tables, "\xA0")))
  check.near({ image:pixel(0, 0) }, { 136 / 255, 128 / 255, 128 / 255, 1 }, 1e-6)
end)

test("a JPEG may have 500 scans, and no more", function()
  local start = "\xFF\xD8"
    .. segment(0xDB, "\0" .. ("\1"):rep(64))
    .. segment(0xC2, "\8\0\8\0\8\1\1\x11\0")
    .. segment(0xC4, "\0" .. one_code .. "\x10" .. one_code)
  local function scan(k, from_bit, to_bit) return segment(0xDA, string.char(1, 1, 0, k, k, from_bit << 4 | to_bit)) end
  -- One block of zeros, in which each coefficient gets ten scans.
  local scans = {}
  for i = 0, 500 do
    local bit = 9 - i % 10
    scans[i + 1] = scan(i // 10, bit == 9 and 0 or bit + 1, bit) .. "\x7F"
  end
  check.near(assert(load(start .. table.concat(scans, "", 1, 500) .. "\xFF\xD9")):pixel(0, 0), 128 / 255, 1e-9)
  refused(start .. table.concat(scans) .. "\xFF\xD9")
end)

test("a lossless, arithmetic or 12-bit JPEG is refused by name", function()
  for _, frame in ipairs { "\xFF\xC3%1\8", "\xFF\xC9%1\8", "\xFF\xC0%1\12" } do
    contains(refused((by_name["baseline.jpg"]:gsub("\xFF\xC0(..)\8", frame, 1))), "which is not read")
  end
end)

test("a header that claims more pixels than follow is refused, before room is made for them", function()
  local function resized(name, at, format)
    local size = format:pack(16000, 16000)
    return check.write("huge_" .. name, by_name[name]:sub(1, at) .. size .. by_name[name]:sub(at + #size + 1))
  end
  for _, path in ipairs {
    resized("packed.tga", 12, "<I2I2"),
    resized("plain.bmp", 18, "<I4I4"),
    resized("packed.psd", 14, ">I4I4"),
    resized("plain.png", 16, ">I4I4"),
    resized("plain.gif", 6, "<I2I2"),
    resized("mixed.pic", 92, ">I2I2"),
    resized("progressive.jpg", by_name["progressive.jpg"]:find "\xFF\xC2" + 4, ">I2I2"),
    check.write("huge.hdr", (by_name["packed.hdr"]:gsub("%-Y 3", "-Y 30000"):gsub("%+X 9", "+X 4000"))),
  } do
    local limit = os.getenv "SANITIZED" and "" or "ulimit -v 300000; "
    local _, said, status = check.shell(("%s%s --diff %s %s"):format(limit, check.quote(check.MATLAB), path, path))
    equal(status, 1)
    contains(said, path, "cut short")
  end
end)

test("a GIF whose codes end before its frame is full is refused", function()
  local taller, count = by_name["plain.gif"]:gsub("\9\0\3\0", "\9\0\4\0")
  equal(count, 2)
  refused(taller)
end)

test("a PNG's stream must hold every row, and copy only from what came before", function()
  local function png(stream)
    local function chunk(kind, data) return (">I4"):pack(#data) .. kind .. data .. "\0\0\0\0" end
    local grey_3x1 = chunk("IHDR", (">I4I4BBxxx"):pack(3, 1, 8, 0))
    return "\x89PNG\r\n\x1A\n" .. grey_3x1 .. chunk("IDAT", "\x78\1" .. stream .. "\0\0\0\0") .. chunk("IEND", "")
  end
  local function stored(rows) return ("<BI2I2"):pack(1, #rows, 0xFFFF - #rows) .. rows end
  check.near(assert(load(png(stored "\0\1\2\51"))):pixel(2, 0), 0.2, 1e-9)
  check.near(assert(load(png(stored("\0\1\2\51" .. ("\0"):rep(999))))):pixel(2, 0), 0.2, 1e-9)
  refused(png(stored "\0\1\2"))
  -- In fixed codes: a zero, then three bytes from distance code 0; or from 30, which does not exist.
  assert(load(png "\x63\x00\x02\x00"))
  refused(png "\x63\x00\x3E\x00")
end)

test("a colour that a palette lacks is opaque black", function()
  local png = by_name["palette.png"]
  local size, start = (">I4"):unpack(png, png:find "PLTE" - 4)
  local one_color = png:sub(1, start - 5) .. "\0\0\0\3PLTE\0\0\0" .. "\0\0\0\0" .. png:sub(start + 8 + size)
  local bmp = by_name["palette.bmp"]
  for _, image in ipairs { assert(load(one_color)), assert(load(bmp:sub(1, -37) .. ("\200"):rep(36))) } do
    for x = 4, 8 do
      check.near({ image:pixel(x, 1) }, { 0, 0, 0, 1 }, 0)
    end
  end
end)

test("a 16-bit PSD keeps its precision", function()
  local image = assert(load(by_name["deep.psd"]:sub(1, -3) .. "\x12\x34"))
  check.near(select(3, image:pixel(8, 2)), 0x1234 / 65535, 1e-9)
end)
