-- Writes what the image fuzzer starts from:  image_seeds.lua -- FOLDER
-- ffmpeg cannot write the kinds of JPEG in image_seeds/, so libjpeg made those.
local ml = require "matlab"

local folder = ...
ml.save_mtl(folder .. "/floats.mtl", { m = { diffuse_map = ml.image(3, 2, function(x, y) return x, y, -1, 0.5 end) } })
local samples = require("image_samples").all()
for name, bytes in pairs(require("foreign_images").samples()) do
  samples[#samples + 1] = { name = name, bytes = bytes }
end
for _, sample in ipairs(samples) do
  local file <close> = assert(io.open(folder .. "/" .. sample.name, "wb"))
  assert(file:write(sample.bytes))
end
