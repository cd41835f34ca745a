-- The classic presets, with their names, under a moving light.
local ml = require "matlab"

local scene = ml.scene {
  camera = { position = { 0, -0.3, 60 }, target = { 0, -0.3, 0 }, fov = 12.6 },
  ambient = 0.8,
  background = "#3b4350",
}
local ball, count = ml.shapes.sphere { radius = 1.12, slices = 48, stacks = 24 }, 0

for name, material in pairs(ml.materials) do
  if material.opacity == 1 then
    local column, row = count % 8, count // 8
    local position = { 2.85 * (column - (row == 3 and 3 or 3.5)), 3.15 * (1.5 - row), 0 }
    scene:add { mesh = ball, material = material, label = name:gsub("_", " "), position = position }
    count = count + 1
  end
end

local lamp = scene:add(ml.light.point { intensity = 0.9 })

function scene:update(t)
  lamp.position = { -26 * math.cos(t), 24 + 8 * math.sin(t), 48 }
end

return scene
