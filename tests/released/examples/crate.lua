-- A diffuse map paints the crate. A specular map lets its steel shine and keeps its wood dull.
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 1.15, 2.6 }, target = { 0, -0.05, 0 }, fov = 36 }, ambient = 0.35 }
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
scene:add(ml.light.point { position = { 1.8, 1.1, 1.7 }, intensity = 0.9 })

function scene:update(t)
  crate.rotation.y = 28 + 20 * t
end

return scene
