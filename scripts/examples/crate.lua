-- A diffuse map paints the crate. A specular map lets its steel shine and keeps its wood dull.
local ml = require "matlab"

local camera = { position = { 0, 1.3, 2.6 }, target = { 0, -0.05, 0 }, fov = 36 }
local scene = ml.scene { camera = camera, ambient = 0.35, shadows = true }
local floor = ml.material { ambient = "#858a94", diffuse = "#858a94" }
scene:add { mesh = ml.shapes.plane { size = 200 }, material = floor, position = { 0, -0.5, 0 } }
local crate = scene:add {
  mesh = ml.shapes.box(),
  material = ml.material {
    ambient = 1,
    diffuse = 1,
    specular = 0.8,
    shininess = 12,
    reflection = "blinn",
    diffuse_map = "../../assets/textures/crate_diffuse.png",
    specular_map = "../../assets/textures/crate_specular.png",
  },
}
scene:add(ml.light.point { position = { 1.8, 1.5, 1.7 }, intensity = 0.9 })

function scene:update(t)
  crate.rotation.y = 28 + 20 * t
end

return scene
