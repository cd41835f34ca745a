-- One cube with its normals smoothed across the edges, and one with the edges left sharp.
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 0, 9 }, target = { 0, 0, 0 }, fov = 16 }, ambient = 0.6 }
local cube = ml.shapes.box()

for i, crease in ipairs { 180, 30 } do
  scene:add {
    mesh = cube:with_normals { crease = crease },
    material = ml.materials.copper,
    position = { 2 * i - 3, 0.05, 0 },
    rotation = { 28, 35, 17 },
    label = i == 1 and "smoothed" or "sharp",
  }
end
scene:add(ml.light.directional { direction = { 0.35, -0.6, -0.8 } })

return scene
