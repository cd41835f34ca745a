-- Writes what the image fuzzer starts from:  image_seeds.lua -- FOLDER
-- ffmpeg cannot write the kinds of JPEG in image_seeds/, so libjpeg made those.
local foreign = require "foreign_images"
local ml = require "matlab"

local folder = ...
ml.save_mtl(folder .. "/floats.mtl", { m = { diffuse_map = ml.image(3, 2, function(x, y) return x, y, -1, 0.5 end) } })
local samples = require("image_samples").all()
for _, files in ipairs {
  foreign.samples(),
  {
    ["planes.tif"] = foreign.tiff(
      { [256] = 2, [257] = 1, [258] = 8, [262] = 5, [274] = 6, [277] = 5, [284] = 2, [338] = 1 },
      { "ab", "cd", "ef", "gh", "yz" }
    ),
    ["palette.tif"] = foreign.tiff(
      { [256] = 8, [257] = 1, [258] = 1, [262] = 3, [320] = { 1, 2, 3, 4, 5, 6 } },
      { "a" }
    ),
    ["ycbcr.tif"] = foreign.tiff({ [256] = 2, [257] = 2, [258] = 8, [262] = 6, [277] = 3 }, { "abcdef" }),
    ["layer.exr"] = foreign.exr { channels = { "L.B", "L.G", "L.R" }, compression = 8, ("a"):rep(12) },
    ["runs.exr"] = foreign.exr { channels = { "A", "Y" }, compression = 1, display = { -1, 0, 1, 1 }, "\7\x80" },
  },
} do
  for name, bytes in pairs(files) do
    samples[#samples + 1] = { name = name, bytes = bytes }
  end
end

-- A changed chunk would be refused for its CRC before stb_image saw it, but a CRC of 0 is let pass.
local function without_crcs(png)
  local parts, at = { png:sub(1, 8) }, 9
  while at < #png do
    local crc_at = at + 8 + (">I4"):unpack(png, at)
    parts[#parts + 1], at = png:sub(at, crc_at - 1), crc_at + 4
  end
  return parts[1] .. table.concat(parts, "\0\0\0\0", 2) .. "\0\0\0\0"
end

for _, sample in ipairs(samples) do
  local file <close> = assert(io.open(folder .. "/" .. sample.name, "wb"))
  assert(file:write(sample.name:find "png$" and without_crcs(sample.bytes) or sample.bytes))
end
