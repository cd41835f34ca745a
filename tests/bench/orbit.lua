-- A model on a floor, with shadows from a light that holds still:  orbit.lua -- MODEL FRAMES moving|still
local ml = require "matlab"
local path, frames, camera = ...
local scene = ml.scene { shadows = true, samples = 1, camera = { target = { 0, 0, 0 } } }
scene:add { model = ml.load_obj(path), material = ml.materials.gold }
scene:add { mesh = ml.shapes.plane { size = 20 }, position = { 0, -1.2, 0 } }
scene:add(ml.light.point { position = { 3, 4, 1 } })
local image
for frames_left = tonumber(frames) - 1, 0, -1 do
  local angle = camera == "moving" and frames_left / 30 or 0
  scene.camera.position = { 4.5 * math.sin(angle), 2, 4.5 * math.cos(angle) }
  image = scene:render()
end
image:save(camera .. ".png")
