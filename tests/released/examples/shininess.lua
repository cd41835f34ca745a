-- A ladder of specular exponents: the higher, the smaller the highlight.
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 0, 20 }, target = { 0, 0, 0 }, fov = 16.5 } }
local blue = ml.material { ambient = "#2f66c4", diffuse = "#2652a0", specular = 0.6 }

for i, shininess in ipairs { 1, 8, 128, 256 } do
  scene:add {
    mesh = ml.shapes.sphere(),
    material = blue:with { shininess = shininess },
    label = "shininess " .. shininess,
    position = { 2.4 * (i - 2.5), 0, 0 },
  }
end
scene:add(ml.light.directional { direction = { 0.4, -0.5, -1 } })

return scene
