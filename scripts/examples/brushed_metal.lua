-- Brushed metal: fine grooves stretch the highlight across them. Anisotropy says which way, and how far.
local ml = require "matlab"

local camera = { position = { 0, 5, 19.4 }, target = { 0, -0.1, 0 }, fov = 13 }
local scene = ml.scene { camera = camera, ambient = 0.35, shadows = true }
local floor = ml.material { ambient = "#70665c", diffuse = "#70665c" }
scene:add { mesh = ml.shapes.plane { size = 200 }, material = floor, position = { 0, -1, 0 } }
local steel = ml.material {
  reflection = "ggx",
  ambient = "#6b7480",
  diffuse = "#3d434c",
  specular = { 0.42, 0.43, 0.46 },
  roughness = 0.5,
}

for i, anisotropy in ipairs { -0.9, 0, 0.9 } do
  scene:add {
    mesh = ml.shapes.sphere(),
    material = steel:with { anisotropy = anisotropy },
    label = "anisotropy " .. anisotropy,
    position = { 2.5 * (i - 2), 0, 0 },
  }
end
scene:add(ml.light.directional { direction = { 0.25, -0.65, -0.85 } })

return scene
