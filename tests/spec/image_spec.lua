-- Reading images that ffmpeg wrote, and the metrics against independent values.
local check = require "check"
local flip_reference = require "flip_reference"
local image_file = require "image_file"
local json = require "json"
local ml = require "matlab"
local stage = require "stage"

local test, near, equal, contains = check.test, check.near, check.equal, check.contains

-- 5 by 3, so that rows are no multiple of four bytes; the top left pixel differs from the rest.
for _, case in ipairs {
  { "png", "rgb24" },
  { "png", "rgba" },
  { "png", "rgb48be" },
  { "png", "rgba64be" },
  { "png", "gray" },
  { "png", "ya8" },
  { "png", "gray16be" },
  { "png", "pal8" },
  { "bmp", "bgr24" },
  { "tga", "bgra" },
  { "tga", "gray" },
  { "ppm", "rgb24" },
  { "pgm", "gray16be" },
  { "ppm", "rgb48be" },
  { "jpg", "yuvj444p" },
} do
  local extension, layout = case[1], case[2]
  test(("a %s in %s shows its true colours, whatever its name"):format(extension, layout), function()
    local grey, alpha = layout:find "gray" or layout == "ya8", layout:find "^%a*a[%d]*b?e?$" and not layout:find "gray"
    local corner, rest = grey and { 51, 51, 51 } or { 204, 102, 51 }, grey and { 153, 153, 153 } or { 153, 153, 51 }
    check.write(
      "raw",
      string.char(corner[1], corner[2], corner[3], 102) .. string.char(rest[1], rest[2], rest[3], 255):rep(14)
    )
    local palette = layout == "pal8"
        and "-vf format=rgb24,split[a][b]\\;[a]palettegen=reserve_transparent=0[p]\\;[b][p]paletteuse"
      or ""
    local name = extension .. layout .. ".dat"
    assert(
      os.execute(
        ("ffmpeg -v error -f rawvideo -pix_fmt rgba -s 5x3 -i raw %s -pix_fmt %s -q:v 1 o.%s && mv o.%s %s"):format(
          palette,
          layout,
          extension,
          extension,
          name
        )
      )
    )
    local image, tolerance = ml.load_image(name), (extension == "jpg" and 25 or layout:find "be$" and 1.5 or 0.01) / 255
    near({ image:pixel(0, 0) }, { corner[1] / 255, corner[2] / 255, corner[3] / 255, alpha and 0.4 or 1 }, tolerance)
    local scene =
      stage.scene(ml.material { diffuse = 1, diffuse_map = ml.texture { source = image, filter = "nearest" } })
    near(stage.pixel(scene, 1, 1), { corner[1] / 255, corner[2] / 255, corner[3] / 255 }, tolerance)
    near(stage.pixel(scene, 30, 30), { rest[1] / 255, rest[2] / 255, rest[3] / 255 }, tolerance)
  end)
end

test("PNM samples are text or big-endian, and count up to the header's largest value", function()
  near(
    { ml.load_image(check.write("text.ppm", "P3\r\n2 1\r\n15\r\n0 0 0\r\n15 5 3")):pixel(1, 0) },
    { 1, 1 / 3, 0.2, 1 },
    1e-9
  )
  near(ml.load_image(check.write("deep.pgm", "P5\n1 1\n65535\n\x40\x01")):pixel(0, 0), 0x4001 / 65535, 1e-9)
  near(ml.load_image(check.write("ten.pgm", "P5 # ten bits\n1 1\n1023\n\x01\x55")):pixel(0, 0), 1 / 3, 1e-4)
  check.fails(function() ml.load_image(check.write("short.ppm", "P6\n4 4\n255\nabc")) end, "cut short")
end)

test("a binary Netpbm header may end in CRLF", function()
  local function first_pixel(name, bytes) return { ml.load_image(check.write(name, bytes)):pixel(0, 0) } end
  near(first_pixel("crlf.ppm", "P6\r\n1 1\r\n255\r\n\255\51\0"), { 1, 0.2, 0 }, 1e-9)
  near(first_pixel("crlf.pfm", "Pf\r\n1 1\r\n-1.0\r\n" .. ("<f"):pack(0.75)), { 0.75 }, 0)
  near(first_pixel("cr.ppm", "P6\r1 1\r255\r\10\51\0"), { 10 / 255, 0.2, 0 }, 1e-9)
end)

test("a Radiance file keeps values above 1, and one that is cut short is refused", function()
  -- Each channel of the row is one run of eight. The value is the byte times 2^(130 - 136).
  local file = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 8\n\2\2\0\8\136\128\136\64\136\32\136\130"
  near({ ml.load_image(check.write("bright.hdr", file)):pixel(7, 0) }, { 2, 1, 0.5, 1 }, 0)
  check.fails(function() ml.load_image(check.write("short.hdr", file:sub(1, -5))) end, "damaged")
end)

test("a damaged or oversized image is refused with its cause", function()
  local function refuse(bytes, ...)
    check.fails(function() ml.load_image(check.write("bad.png", bytes)) end, "bad.png", ...)
  end
  refuse(
    "\x89PNG\r\n\x1A\n" .. (">I4c4I4I4"):pack(13, "IHDR", 60000, 60000) .. "\8\6\0\0\0",
    "60000x60000 is past the limit"
  )
  refuse("PF\n100 100\n-1\nabc", "cut short")
  refuse("version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer")
  refuse("", "empty")
end)

test("an image keeps its pixels through PNG and PFM", function()
  local image = ml.image(7, 5, function(x, y) return x / 255, y * 50 / 255, (x * y) / 255 end)
  for _, name in ipairs { "kept.png", "kept.pfm" } do
    image:save(name)
    assert(check.difference(ml.load_image(name), image) < 1e-4)
  end
  near({ image:pixel(6, 4) }, { 6 / 255, 200 / 255, 24 / 255, 1 }, 1e-7)
end)

test("MAE, RMSE, maximum and PSNR by hand", function()
  local reference = ml.image(4, 2, function() return 0.5 end)
  local result =
    ml.diff(reference, ml.image(4, 2, function(x, y) return x + y == 0 and 1 or 0.5, x == 3 and 0.25 or 0.5, 0.5 end))
  local mean_square = (0.25 + 2 * 0.0625) / 24
  near(
    { result.mae, result.rmse, result.max, result.psnr },
    { 1 / 24, math.sqrt(mean_square), 0.5, -10 * math.log(mean_square, 10) },
    1e-9
  )
  equal(result.ssim, nil, "no window fits")
end)

-- An image of 8 or 16 bits, read from a file, or of floats; and its pixels as the references read them.
local function stored(depth, width, height, color_at)
  if depth == "float" then
    local image = ml.image(width, height, color_at)
    return image, image
  end
  local texels = image_file.texels(width, height, depth, color_at)
  function texels:pixel(x, y) return table.unpack(self[y * width + x]) end
  return ml.load_image(image_file.write(texels)), texels
end

-- The metrics of a pattern against a noisy copy, and the pixels of both.
local function noisy_pair(width, height, depths)
  math.randomseed(width)
  local function pattern(x, y) return 0.5 + 0.4 * math.sin(x / 3), (x // 5 + y // 4) % 2, y / height end
  local reference, a = stored(depths[1], width, height, pattern)
  local noisy, b = stored(depths[2], width, height, function(x, y)
    local red, green, blue = pattern(x + 1, y)
    return red * (0.7 + 0.3 * math.random()), 0.1 + 0.8 * green, math.random() < 0.05 and 1 or blue
  end)
  return ml.diff(reference, noisy), a, b
end

local function wang_ssim(a, b)
  local total, count, columns, rows = 0, 0, a.width - 10, a.height - 10
  for c = 1, 3 do
    local us, vs = {}, {}
    for at = 0, a.width * a.height - 1 do
      local x, y = at % a.width, at // a.width
      us[at], vs[at] = select(c, a:pixel(x, y)), (select(c, b:pixel(x, y)))
    end
    for at = 0, columns * rows - 1 do
      local centre = (5 + at // columns) * a.width + 5 + at % columns
      local w, p, q, pp, qq, pq = 0, 0, 0, 0, 0, 0
      for i = 0, 120 do
        local dx, dy = i % 11 - 5, i // 11 - 5
        local k, tap = math.exp(-(dx * dx + dy * dy) / 4.5), centre + dy * a.width + dx
        local u, v = us[tap], vs[tap]
        w, p, q, pp, qq, pq = w + k, p + k * u, q + k * v, pp + k * u * u, qq + k * v * v, pq + k * u * v
      end
      p, q = p / w, q / w
      total = total
        + (2 * p * q + 1e-4)
          * (2 * (pq / w - p * q) + 9e-4)
          / ((p * p + q * q + 1e-4) * (pp / w - p * p + qq / w - q * q + 9e-4))
      count = count + 1
    end
  end
  return total / count
end

-- Each depth is read by a path of its own.
for _, depths in ipairs { { "float", "float" }, { 8, 8 }, { 16, 16 }, { 8, 16 } } do
  local pair = (" (%s against %s)"):format(depths[1], depths[2])

  test("MAE, RMSE and maximum equal their sums" .. pair, function()
    local result, a, b = noisy_pair(37, 70, depths)
    local absolute, squared, largest, count = 0, 0, 0, 37 * 70 * 3
    for at = 0, count - 1 do
      local x, y, c = at % 37, at // 37 % 70, 1 + at // (37 * 70)
      local apart = math.abs(select(c, a:pixel(x, y)) - select(c, b:pixel(x, y)))
      absolute, squared, largest = absolute + apart, squared + apart * apart, math.max(largest, apart)
    end
    near({ result.mae, result.rmse, result.max }, { absolute / count, math.sqrt(squared / count), largest }, 1e-7)
  end)

  test("SSIM equals Wang's formula, summed window by window" .. pair, function()
    local result, a, b = noisy_pair(37, 70, depths)
    near(result.ssim, wang_ssim(a, b), 1e-5)
  end)

  test("FLIP equals the paper's steps, done with full two-dimensional kernels" .. pair, function()
    local result, a, b = noisy_pair(13, 66, depths)
    near(result.flip, flip_reference(a, b), 2e-5)
  end)
end

test("equal images have no error, and green against blue has FLIP's largest", function()
  local green = ml.image(16, 16, function() return 0, 1, 0 end)
  local same = ml.diff(green, green)
  near({ same.mae, same.flip, same.ssim }, { 0, 0, 1 }, 0)
  equal(same.psnr, math.huge)
  local apart = ml.diff(green, ml.image(16, 16, function() return 0, 0, 1 end))
  near(apart.flip, 1, 1e-4)
  near({ apart.map:pixel(3, 3) }, { 252 / 255, 253 / 255, 191 / 255 }, 0)
end)

test("covered metrics leave the background out", function()
  local scene, object = stage.setup(ml.material { diffuse = 0.5 })
  object.scale = 0.5
  local result = ml.diff(scene:render(), scene:render { material = { diffuse = 0.7 } })
  near({ result.coverage, result.mae, result.covered_mae }, { 0.25, 0.05, 0.2 }, 1e-6)
  -- FLIP's blur carries some of the error past the square's edge.
  assert(result.covered_flip > 2 * result.flip and result.covered_flip <= 4 * result.flip)
end)

test("--diff prints a table or JSON, writes the heat map, and exits 3 past a threshold", function()
  ml.image(12, 12, function() return 0.2 end):save "dark.png"
  ml.image(12, 12, function() return 0.4 end):save "light.png"
  ml.image(9, 12, function() return 0.4 end):save "narrow.png"
  contains(
    check.run(0, "--diff", "dark.png", "light.png", "-o", "heat.png", "--fail-above", "mae=0.21"),
    "MAE   0.20000",
    "FLIP"
  )
  equal(ml.load_image("heat.png").width, 12)
  near(
    json.decode((check.run(3, "--diff", "dark.png", "light.png", "--json", "--fail-above", "mae=0.19"))).rmse,
    0.2,
    1e-6
  )
  contains(
    select(2, check.run(3, "--diff", "dark.png", "light.png", "--fail-below", "psnr=14")),
    "psnr is 13.9794, below"
  )
  equal(
    json.decode((check.run(0, "--diff", "dark.png", "dark.png", "--json", "--fail-below", "psnr=99"))).psnr,
    json.null
  )
  contains(select(2, check.run(1, "--diff", "dark.png", "narrow.png")), "12x12", "9x12")
  contains(select(2, check.run(1, "--diff", "narrow.png", "narrow.png", "--fail-below", "ssim=1")), "cannot be checked")
end)

test("a sheet holds its images unchanged, with labels between", function()
  local red, blue = ml.image(200, 100, function() return 1, 0, 0 end), ml.image(200, 100, function() return 0, 0, 1 end)
  local sheet = ml.sheet { images = { red, blue, red }, labels = { "one", "two", "three" }, columns = 2 }
  local counts = { red = 0, blue = 0, ink = 0 }
  for at = 0, sheet.width * sheet.height - 1 do
    local r, g, b = sheet:pixel(at % sheet.width, at // sheet.width)
    local kind = g == 0 and r == 1 and "red" or g == 0 and b == 1 and "blue" or g < 0.5 and "ink"
    if kind then counts[kind] = counts[kind] + 1 end
  end
  near({ counts.red, counts.blue }, { 40000, 20000 }, 0)
  assert(counts.ink > 50 and sheet.width < 450)
end)

-- Eight-bit pairs are measured only near where they differ. The height lets two threads meet at row 32.
for name, places in pairs {
  ["in two corners"] = { { 0, 0 }, { 74, 63 } },
  ["in the middle"] = { { 38, 31 } },
  ["where vectors start, far apart"] = { { 26, 8 }, { 58, 29 }, { 15, 52 } },
} do
  test("SSIM and FLIP take in all that single pixels reach, " .. name, function()
    local texels = image_file.texels(75, 64, 8, function(x, y) return x * y % 7 / 12, (x + 2 * y) % 11 / 20, 0.1 end)
    local a = ml.load_image(image_file.write(texels))
    for _, place in ipairs(places) do
      texels[place[2] * 75 + place[1]] = { 1, 1, 1 }
    end
    local b = ml.load_image(image_file.write(texels))
    local result = ml.diff(a, b)
    near(result.flip / flip_reference(a, b), 1, 1e-4)
    near(result.ssim, wang_ssim(a, b), 1e-7)
    equal(result.differing_pixels, #places)
  end)
end
