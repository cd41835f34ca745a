-- Flat, Gouraud and Phong shading of one coarse sphere. Watch the highlight as the light moves.
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 0, 16 }, target = { 0, 0, 0 }, fov = 16 }, ambient = 0.7 }
local ball = ml.shapes.sphere { slices = 20, stacks = 12 }

for i, shading in ipairs { "flat", "gouraud", "phong" } do
  scene:add {
    mesh = ball,
    material = ml.materials.ruby:with { shininess = 40 },
    shading = shading,
    label = shading,
    position = { 2.5 * (i - 2), 0, 0 },
  }
end
local sun = scene:add(ml.light.directional())

function scene:update(t)
  sun.direction = { 0.6 * math.cos(t), -0.6, -1 }
end

return scene
