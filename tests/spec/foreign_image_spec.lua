-- The formats that a child process decodes: TIFF, WebP, EXR, DDS and QOI.
local check = require "check"
local foreign = require "foreign_images"
local image = require "matlab.picture.image"
local image_bytes = require "image_bytes"
local ml = require "matlab"

local test, equal, near, contains = check.test, check.equal, check.near, check.contains
local load, refused, reds = image_bytes.load, image_bytes.refused, image_bytes.reds

local WIDTH, HEIGHT, BITS, COMPRESSION, COLORS, ORIENTATION, SAMPLES = 256, 257, 258, 259, 262, 274, 277
local PLANAR, PREDICTOR, PALETTE, TILE_WIDTH, TILE_HEIGHT, EXTRA, FORMAT = 284, 317, 320, 322, 323, 338, 339
local FILL_ORDER, STRIP_ROWS, SUBSAMPLING = 266, 278, 530

local function tiff(tags, pieces, order)
  for tag, value in pairs { [WIDTH] = 1, [HEIGHT] = 1, [BITS] = 8, [COLORS] = 1 } do
    tags[tag] = tags[tag] or value
  end
  return foreign.tiff(tags, pieces, order)
end

local function shows(bytes, rgba, tolerance) near({ load(bytes):pixel(0, 0) }, rgba, tolerance or 1e-6) end
local function floats(...) return ("<" .. ("f"):rep(select("#", ...))):pack(...) end

test("a TIFF keeps its precision and its kind of alpha", function()
  local grey = 0x1234 / 65535
  shows(tiff({ [BITS] = 16 }, { "\x12\x34" }, ">"), { grey, grey, grey, 1 })
  shows(tiff({ [BITS] = 16, [FORMAT] = 3 }, { "\0\x45" }), { 5, 5, 5, 1 })
  shows(tiff({ [BITS] = 32, [FORMAT] = 3, [SAMPLES] = 3, [COLORS] = 2 }, { floats(9, -1, 0.5) }), { 9, -1, 0.5, 1 })
  for extra, rgba in pairs { [0] = { 0.2, 0.2, 0.2, 1 }, { 1, 1, 1, 0.2 }, { 0.2, 0.2, 0.2, 0.2 } } do
    shows(tiff({ [SAMPLES] = 2, [EXTRA] = extra }, { "\51\51" }), rgba)
  end
  shows(tiff({ [COLORS] = 0 }, { "\51" }), { 0.8, 0.8, 0.8, 1 })
  shows(tiff({ [BITS] = 1, [COLORS] = 3, [PALETTE] = { 0, 65535, 0, 13107, 9, 0 } }, { "\x80" }), { 1, 0.2, 0, 1 })
  shows(tiff({ [BITS] = 1, [COLORS] = 3, [PALETTE] = { 0, 255, 0, 51, 9, 0 } }, { "\x80" }), { 1, 0.2, 0, 1 })
end)

test("a TIFF's tiles, planes, predictor and orientation", function()
  local tiled = { [WIDTH] = 17, [TILE_WIDTH] = 16, [TILE_HEIGHT] = 16 }
  near({ table.unpack(reds(load(tiff(tiled, { ("\1"):rep(256), ("\2"):rep(256) }))), 16) }, { 1, 2 }, 1e-6)
  shows(tiff({ [SAMPLES] = 3, [COLORS] = 2, [PLANAR] = 2 }, { "\255", "\51", "\102" }), { 1, 0.2, 0.4, 1 })
  local predicted = tiff({ [WIDTH] = 3, [COMPRESSION] = 8, [PREDICTOR] = 2 }, { foreign.zlib "\9\1\255" })
  near(reds(load(predicted)), { 9, 10, 9 }, 1e-6)
  for turn, order in ipairs { "123456", "321654", "654321", "456123", "142536", "415263", "635241", "362514" } do
    local upright = load(tiff({ [WIDTH] = 3, [HEIGHT] = 2, [ORIENTATION] = turn }, { "123456" }))
    equal(upright.width, turn > 4 and 2 or 3)
    near(reds(upright), { order:byte(1, -1) }, 1e-6)
  end
end)

test("a TIFF may be CMYK, YCbCr, JPEG, fax, or of wide samples", function()
  shows(tiff({ [COLORS] = 5, [SAMPLES] = 4 }, { "\0\255\51\102" }), { 0.6, 0, 0.48, 1 }, 0.5 / 255)
  shows(tiff({ [COLORS] = 5, [SAMPLES] = 5, [EXTRA] = 1 }, { "\0\51\0\0\51" }), { 1, 0, 1, 0.2 })
  shows(tiff({ [BITS] = 64, [FORMAT] = 3 }, { ("<d"):pack(2.5) }), { 2.5, 2.5, 2.5, 1 })
  shows(tiff({ [BITS] = 32 }, { "\51\51\51\51" }), { 0.2, 0.2, 0.2, 1 })
  -- LogLuv: a luminance of 4, and u'v' within a step of D65's white. Each byte is a run of one.
  local log_luv = { [COLORS] = 32845, [COMPRESSION] = 34676, [SAMPLES] = 3, [BITS] = 16 }
  shows(tiff(log_luv, { "\1\66\1\0\1\81\1\192" }), { 4, 4, 4, 1 }, 0.15)
  -- Red is Y + 1.402 (Cr - 128). The file's first pixel is the picture's last.
  local ycbcr = { [WIDTH] = 2, [COLORS] = 6, [SAMPLES] = 3, [SUBSAMPLING] = { 1, 1 }, [ORIENTATION] = 7 }
  local turned = load(tiff(ycbcr, { "\100\128\178\20\128\128" }))
  equal(turned.height, 2)
  near(reds(turned), { 20, 170 }, 1)
  -- Group 4: horizontal mode, a run of two white pixels and then two black.
  local fax = tiff({ [WIDTH] = 4, [BITS] = 1, [COLORS] = 0, [COMPRESSION] = 4 }, { "\x2F\x80\x08\0\x80" })
  near(reds(load(fax)), { 255, 255, 0, 0 }, 0)

  check.shell "ffmpeg -v error -y -f lavfi -i color=0xCC6633:16x16 -frames:v 1 -q:v 1 -pix_fmt yuvj420p strip.jpg"
  local function with_jpeg(strip)
    return tiff({ [WIDTH] = 16, [HEIGHT] = 16, [COMPRESSION] = 7, [COLORS] = 6, [SAMPLES] = 3 }, { strip })
  end
  shows(with_jpeg(check.read "strip.jpg"), { 0.8, 0.4, 0.2, 1 }, 3 / 255)
  refused(with_jpeg(check.read("strip.jpg"):sub(1, -8) .. "\xFF\xD9"), "cut short")
end)

test("a TIFF's strips may be longer than their pixels, but not shorter", function()
  for _, deflate in ipairs { 8, 32946 } do
    local tags = { [HEIGHT] = 3, [STRIP_ROWS] = 2, [COMPRESSION] = deflate }
    near(reds(load(tiff(tags, { foreign.zlib "\1\2", foreign.zlib "\3\4" }))), { 1, 2, 3 }, 1e-6)
  end
  local function rows(strips) return tiff({ [WIDTH] = 2, [HEIGHT] = 3, [STRIP_ROWS] = 1 }, strips) end
  near(reds(load(rows { "\1\2\9", "\3\4", "\5\6" })), { 1, 2, 3, 4, 5, 6 }, 1e-6)
  refused(rows { "ab", "c", "de" }, "damaged")
end)

test("a TIFF is refused if its checksum is wrong, or a tag that decides its pixels is unreadable", function()
  local strip = foreign.zlib "a"
  refused(tiff({ [COMPRESSION] = 8 }, { strip:sub(1, -2) .. "x" }), "damaged")
  refused(tiff({ [COMPRESSION] = 8 }, { foreign.zlib("xa"):sub(1, -5) .. strip:sub(-4) }), "damaged")
  for _, tag in ipairs { COLORS, FILL_ORDER, ORIENTATION, PREDICTOR } do
    refused(tiff({ [COMPRESSION] = 8, [tag] = { 1, 1 } }, { strip }), "damaged")
  end
  near(reds(load(tiff({ [ORIENTATION] = 0 }, { "\7" }))), { 7 }, 1e-6)
end)

test("an image past the child's first budget is read too", function()
  local rows = {}
  for y = 1, 2100 do
    rows[y] = ("\x81\x3C"):rep(32)
  end
  local tags = { [WIDTH] = 2048, [HEIGHT] = 2100, [BITS] = 16, [FORMAT] = 3, [COMPRESSION] = 32773 }
  near(load(tiff(tags, { table.concat(rows) })):pixel(2047, 2099), 1 + 0x3C / 1024, 0)
end)

-- OpenEXR's C++ library wrote these, 24x20, with R = 2 + x/16, G = 1 + y/32, B = 1.5 and A = 0.5.
-- Where the samples are floats, B is 1.5 + 1/8192, which no half can hold.
local TOLERANCES = { zip_tiles = 0, pxr24 = 0, piz = 0, b44 = 0.02, dwa = 0.1, dwa_layer = 0.1, chroma = 0.15 }
for name, tolerance in pairs(TOLERANCES) do
  test("an EXR of the kind " .. name .. " is read, and refused if it lacks pixels", function()
    local bytes = check.read(("%s/tests/support/exr/%s.exr"):format(check.ROOT, name))
    local blue = (name == "zip_tiles" or name == "pxr24") and 3 + 1 / 4096 or 3
    local picture = load(bytes)
    for i = 0, 24 * 20 - 1 do
      local x, y = i % 24, i // 24
      near({ picture:pixel(x, y) }, { 4 + x / 8, 2 + y / 16, blue, 0.5 }, tolerance)
    end
    refused(bytes:sub(1, -2), "cut short")
    local wider = bytes:gsub("(Window\0box2i\0" .. ("."):rep(12) .. ")(.)", function(before, right)
      return before .. string.char(right:byte() + 8)
    end)
    refused(wider, "damaged")
  end)
end

test("an EXR is unpremultiplied, placed in its display window, and found among layers", function()
  shows(foreign.exr { channels = { "A", "B", "G", "R" }, floats(0.5, -1, 0.25, 300) }, { 600, 0.5, -2, 0.5 })
  shows(foreign.exr { channels = { "A", "Y" }, floats(0.5, 2) }, { 4, 4, 4, 0.5 })
  shows(foreign.exr { channels = { "Y" }, type = 1, "\0\x45" }, { 5, 5, 5, 1 })
  local cropped = foreign.exr { channels = { "Y" }, data = { 0, -1, 0, -1 }, display = { -1, -1, 0, 0 }, floats(1) }
  near(reds(load(cropped)), { 0, 255, 0, 0 }, 0)
  local layers = { "V.Albedo.B", "V.Albedo.G", "V.Albedo.R", "V.Combined.B", "V.Combined.G", "V.Combined.R" }
  shows(foreign.exr { channels = layers, floats(1, 2, 3, 4, 5, 6) }, { 6, 5, 4, 1 })
end)

test("an EXR's depth and other channels are not taken for colours", function()
  shows(foreign.exr { channels = { "U", "Z", "b", "g", "r" }, floats(8, 9, 3, 2, 1) }, { 1, 2, 3, 1 })
  shows(foreign.exr { channels = { "Y", "Z" }, floats(0.25, 9) }, { 0.25, 0.25, 0.25, 1 })
  shows(foreign.exr { channels = { "B", "G", "R", "Y" }, floats(3, 2, 1, 9) }, { 1, 2, 3, 1 })
  refused(foreign.exr { channels = { "X", "Y", "Z" }, floats(1, 2, 3) }, "XYZ colour")
  local xyz = floats(1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3)
  refused(foreign.exr { channels = { "B", "G", "R" }, primaries = xyz, floats(1, 2, 3) }, "XYZ colour")
end)

test("a DDS's blocks, normals and masks", function()
  local function flat(level) return ("c8"):pack(string.char(level, level)) end
  local red = ("<I2I2I4"):pack(0xF800, 0, 0)
  shows(foreign.dds { code = "DXT1", red }, { 1, 0, 0, 1 })
  shows(foreign.dds { code = "DXT1", ("<I2I2I4"):pack(0, 1, 3) }, { 0, 0, 0, 0 })
  shows(foreign.dds { dxgi = 78, flat(51) .. red }, { 1, 0, 0, 0.2 })
  shows(foreign.dds { code = "ATI1", flat(51) }, { 0.2, 0.2, 0.2, 1 })
  shows(foreign.dds { code = "ATI2", flat(204) .. flat(128) }, { 0.8, 0.5, 0.9, 1 }, 0.003)
  local masks = { 0xF00, 0xF0, 0xF, 0xF000 }
  shows(foreign.dds { flags = 0x41, bits = 16, masks = masks, ("\x36\x9F"):rep(16) }, { 1, 0.2, 0.4, 0.6 })
  shows(foreign.dds { dxgi = 2, floats(7, 2, 3, 1):rep(16) }, { 7, 2, 3, 1 })
end)

local function webp(pixels, layout, options)
  check.write("raw", pixels)
  local command = "ffmpeg -v error -y -f rawvideo -s 16x16 -pix_fmt %s -i raw %s made.webp"
  equal(select(3, check.shell(command:format(layout, options))), 0)
  return check.read "made.webp"
end

test("WebP, lossless and lossy", function()
  local lossless = webp(("\51\102\255\153"):rep(256), "bgra", "-lossless 1")
  shows(lossless, { 1, 0.4, 0.2, 0.6 })
  refused(lossless:sub(1, -3), "cut short")
  -- V steps up between pixels 7 and 8, which get a quarter and three quarters of the step.
  local planes = ("\89"):rep(256) .. ("\128"):rep(64) .. (("\128"):rep(4) .. ("\184"):rep(4)):rep(8)
  local row = reds(load(webp(planes, "yuv420p", "-q:v 100")))
  check.shell "ffmpeg -v error -i made.webp -f rawvideo decoded"
  local low, high = check.read("decoded"):byte(256 + 64 + 4, 256 + 64 + 5)
  local function red(share) return 85 + 255 * 1.402 * (low + share * (high - low) - 128) / 224 end
  near({ row[8], row[9] }, { red(0.25), red(0.75) }, 1)
end)

test("what would be read wrongly is refused with the reason", function()
  refused(tiff({ [COMPRESSION] = 34712 }, { "a" }), "its compression")
  refused(tiff({ [COLORS] = 8, [SAMPLES] = 3 }, { "abc" }), "Lab")
  refused(tiff({ [FORMAT] = 2 }, { "a" }), "signed")
  refused(foreign.exr { channels = { "L.B", "L.G", "L.R", "Z" }, compression = 8, floats(1, 2, 3, 4) }, "DWA")
  refused(foreign.exr { channels = { "BY", "RY", "Y" }, floats(1, 2, 3) }, "chroma")
  refused(foreign.exr { channels = { "Y" }, type = 0, "abcd" }, "integers")
  refused(foreign.dds { dxgi = 98, ("a"):rep(16) }, "BC7")
  refused(foreign.dds { code = "DXT1", caps2 = 0xFE00, ("a"):rep(48) }, "cube map")
  refused("RIFF\12\0\0\0WEBPVP8X\0\0\0\0", "damaged")
  local animated = ("<c8s4c4s4"):pack("WEBPVP8X", ("<c10"):pack "\2", "ANIM", ("\0"):rep(6))
  refused(("<c4s4"):pack("RIFF", animated), "animation")
  refused("\0\0\0\28ftypavif", "AVIF")
  refused("\xABKTX 20\xBB", "KTX")
  refused('<?xml version="1.0"?><svg/>', "SVG")
end)

test("a file that lacks pixels, or states too many, is refused", function()
  for name, bytes in pairs(foreign.samples()) do
    equal(type(image.decode(bytes, name)), "userdata", name)
    -- A TIFF ends in the place of a next image. A WebP is known by its first 15 bytes.
    for length = name:find "webp" and 15 or 4, #bytes - (name:find "tif" and 5 or 1) do
      contains(image.decode(bytes:sub(1, length), name), name, "cut short")
    end
  end
  for compression, strip in pairs { [1] = "ab", [8] = foreign.zlib "ab", [32773] = "\1ab", [5] = "\x80\x18\x60\x20" } do
    refused(tiff({ [WIDTH] = 2, [HEIGHT] = 2, [COMPRESSION] = compression }, { strip }), "damaged")
  end
  refused(tiff({ [WIDTH] = 2, [HEIGHT] = 2, [STRIP_ROWS] = 1 }, { "a", "b" }), "damaged")
  -- A PackBits run of nine bytes, in a strip of four.
  refused(tiff({ [WIDTH] = 2, [HEIGHT] = 2, [COMPRESSION] = 32773 }, { "\xF8a" }), "damaged")
  refused(tiff({ [TILE_WIDTH] = 2, [TILE_HEIGHT] = 2 }, { "ab" }), "damaged")
  refused(tiff({ [COLORS] = 3, [PALETTE] = { 1, 2, 3 } }, { "a" }), "damaged")
  for compression, line in pairs { [0] = "abcd", [1] = "\3a", [2] = foreign.zlib "abcd" } do
    refused(foreign.exr { channels = { "Y" }, data = { 0, 0, 7, 0 }, compression = compression, line }, "damaged")
  end
  refused(tiff({ [TILE_WIDTH] = 16384, [TILE_HEIGHT] = 16384, [SAMPLES] = 16, [BITS] = 32 }, { "a" }), "over 8 GiB")
  refused(tiff({ [WIDTH] = 40000 }, { "a" }), "40000")
  refused(foreign.exr { channels = { "Y" }, display = { 0, 0, 39999, 0 }, "abcd" }, "40000")
  refused(foreign.exr { channels = { "Y" }, display = { 0, 0, 9999, 9999 }, "abcd" }, "display window")
  refused(foreign.dds { code = "DXT1", width = 40000, "" }, "40000")
end)

-- Large enough that the bound on output lets a child note down its number.
check.write("a.dds", foreign.samples()["blocks.dds"])
local DIFF = check.quote(check.MATLAB) .. " --diff a.dds a.dds"

test("without ffmpeg, the message names the package, and TIFF is still read", function()
  local _, said, status = check.shell("PATH=/nowhere " .. DIFF)
  assert(status ~= 0)
  contains(said, "a.dds", "install the package ffmpeg")
  check.write("a.tif", foreign.samples()["tiles.tif"])
  equal(select(3, check.shell("PATH=/nowhere " .. check.quote(check.MATLAB) .. " --diff a.tif a.tif")), 0)
end)

test("without a format's library, the message names the package, and other formats are read", function()
  local names = check.read(os.getenv "BUILD" .. "/include/library_names.h")
  local picture = ml.image(1, 1, function() return 1 end)
  picture:save "a.jpg"
  picture:save "a.png"
  ml.diff("a.jpg", "a.png") -- which waits until both are written
  check.shell "mkdir broken"
  -- An empty file of a library's name is found first, and cannot be opened.
  local command = "LD_LIBRARY_PATH=broken " .. check.quote(check.MATLAB) .. " --diff %s %s"
  for _, case in ipairs {
    { "JPEG", "a.jpg" },
    { "TIFF", check.write("b.tif", foreign.samples()["tiles.tif"]) },
    { "WEBP", check.write("b.webp", webp(("a"):rep(1024), "bgra", "-lossless 1")) },
    { "EXR", check.quote(check.ROOT .. "/tests/support/exr/dwa.exr") },
    { "EXR_CORE", check.write("b.exr", foreign.samples()["lines.exr"]) },
  } do
    check.write("broken/" .. names:match(case[1] .. '_LIBRARY "(.-)"'), "")
    local _, said, status = check.shell(command:format(case[2], case[2]))
    equal(status, 1)
    contains(said, "install the package " .. names:match(case[1] .. '_PACKAGE "(.-)"'))
  end
  equal(select(3, check.shell(command:format("a.png", "a.png"))), 0)
end)

test("a decoder that hangs does not outlive the program", function()
  check.shell "mkdir fake"
  check.write("fake/ffmpeg", "#!/bin/sh\necho $$ >child\nexec sleep 15\n")
  for _, signal in ipairs { "TERM", "KILL" } do
    local script = [[chmod +x fake/ffmpeg; rm -f child; PATH="$PWD/fake:$PATH" %s & program=$!
      for i in $(seq 500); do test -s child && break; sleep 0.02; done
      kill -%s $program || exit 1; wait $program
      for i in $(seq 200); do grep -qs '^State:.[RSD]' /proc/$(cat child)/status || break; sleep 0.02; done
      test -s child && ! grep -qs '^State:.[RSD]' /proc/$(cat child)/status]]
    check.write("stop.sh", script:format(DIFF, signal))
    equal(select(3, check.shell "sh stop.sh"), 0, signal)
  end
end)
