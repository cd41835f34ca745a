-- A ladder of specular exponents: the higher, the smaller the highlight.
local ml = require "matlab"

local camera = { position = { 0, 6, 19 }, target = { 0, 0, 0 }, fov = 17 }
local scene = ml.scene { camera = camera, ambient = 0.35, shadows = true }
local floor = ml.material { ambient = "#4a505c", diffuse = "#4a505c" }
scene:add { mesh = ml.shapes.plane { size = 200 }, material = floor, position = { 0, -1, 0 } }
local blue = ml.material { ambient = "#2f66c4", diffuse = "#2652a0", specular = 0.6 }

for i, shininess in ipairs { 1, 8, 128, 256 } do
  scene:add {
    mesh = ml.shapes.sphere(),
    material = blue:with { shininess = shininess },
    label = "shininess " .. shininess,
    position = { 2.4 * (i - 2.5), 0, 0 },
  }
end
scene:add(ml.light.directional { direction = { 0.4, -0.85, -0.8 } })

return scene
