-- A model on a floor, under one moving light:  shadows.lua -- MODEL directional|point FRAMES on|off SAMPLES
local ml = require "matlab"
local path, kind, frames, shadows, samples = ...
local scene = ml.scene { shadows = shadows == "on", samples = tonumber(samples) }
scene.camera = { position = { 0, 2, 4.5 }, target = { 0, 0, 0 } }
scene:add { model = ml.load_obj(path), material = ml.materials.gold }
scene:add { mesh = ml.shapes.plane { size = 20 }, position = { 0, -1.2, 0 } }
local lamp, image = scene:add(ml.light[kind] { color = "#ffe8c8" }), nil
for frame = 1, tonumber(frames) do
  local place = ml.vec3(3 * math.cos(frame / 30), 4, 3 * math.sin(frame / 30))
  lamp[kind == "point" and "position" or "direction"] = kind == "point" and place or -place
  image = scene:render()
end
image:save(shadows .. ".png")
