-- Eight walls that each fill the picture:  layers.lua -- far|near SAMPLES FRAMES
-- The first word is which is listed first.
local ml = require "matlab"
local first, samples, frames = ...
local scene = ml.scene { camera = { target = { 0, 0, 0 } }, samples = tonumber(samples) }
local wall = ml.shapes.plane { size = 30 }
for i = 1, 8 do
  local depth = first == "near" and i or 9 - i
  local material = ml.material { diffuse = { 0.8, depth / 9, 0.3 }, specular = 0.6, shininess = 40 }
  scene:add { mesh = wall, material = material, position = { 0, 0, -depth / 2 }, rotation = { 90, 0, 0 } }
end
for i, color in ipairs { "#804020", "#208040", "#402080" } do
  scene:add(ml.light.point { color = color, position = { 2 * i - 4, 1, 1 } })
end
local image
for frame = 1, tonumber(frames) do
  scene.camera.position = { math.sin(frame / 20), 0, 5 }
  image = scene:render()
end
image:save(first .. ".png")
