-- Three ways to interpolate normals across a coarse mesh. Raw normals are too short between the
-- vertices, which dims the light and kills the highlight; nlerp is close to the true slerp.
--   matlab normals.lua [--param out=FOLDER]
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, fov = 21 }, ambient = 0.7 }
scene:add { mesh = ml.shapes.icosphere { subdivisions = 0 }, material = "gold", rotation = { 10, 20, 0 } }
scene:add(ml.light.directional { direction = { 0.4, -0.5, -1 } })

local result = ml.compare {
  scene = scene,
  columns = { normals = { "raw", "nlerp", "slerp" } },
  options = { size = { 360, 360 } },
}
result:save(ml.param("out", "normals"))
print(result)
