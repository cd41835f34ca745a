-- One mesh twice. Flat shading lights each face by its own normal; smooth shading interpolates the
-- normals of the vertices.
--   matlab face_normals.lua [-o face_normals.png]
local ml = require "matlab"

local ball = ml.shapes.icosphere { subdivisions = 1 }
local clay = ml.material { ambient = "#8a8f99", diffuse = "#8a8f99", specular = 0.25, shininess = 30 }

local scene = ml.scene { ambient = 0.4, camera = { position = { 0, -0.15, 14 }, target = { 0, -0.15, 0 }, fov = 15.5 } }
local SIDES = { { -1.6, "face", "flat" }, { 1.6, "vertex", "phong" } }
for _, side in ipairs(SIDES) do
  scene:add {
    mesh = ball,
    material = clay,
    position = { side[1], 0, 0 },
    rotation = { 12, 10, 0 },
    show_normals = side[2],
    shading = side[3],
    wireframe = true,
  }
end
scene:add(ml.light.directional { direction = { 0.5, -0.6, -0.8 } })

function scene:draw(pass)
  pass:text({ -1.6, -1.7, 0 }, "Face normals", { size = 32 })
  pass:text({ 1.6, -1.7, 0 }, "Vertex normals", { size = 32 })
end

return scene
