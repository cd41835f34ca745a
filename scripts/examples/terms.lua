-- The four terms one by one, and their sum: on a sphere, and on a single triangle.
local ml = require "matlab"

local camera = { position = { 0, 0, 20 }, target = { 0, 0, 0 }, fov = 21 }
-- A single term is dark, and needs a lighter ground to show against.
local scene = ml.scene { camera = camera, ambient = 1, background = "#c4c9d1" }
local material = ml.material {
  emissive = { 0.22, 0.04, 0.02 },
  ambient = { 0.06, 0.12, 0.3 },
  diffuse = { 0.2, 0.55, 0.45 },
  specular = 0.7,
  shininess = 30,
}
-- Normals that lean outwards make one triangle shade like a piece of a sphere.
local triangle = ml.mesh {
  positions = { { -1, -0.9, 0 }, { 1, -0.9, 0 }, { 0, 0.9, 0 } },
  normals = { { -1, -0.4, 0.7 }, { 0.8, -0.4, 0.7 }, { 0, 1, 0.6 } },
}

for i, terms in ipairs { "emissive", "ambient", "diffuse", "specular", "all" } do
  local x, label = 2.5 * (i - 3), terms == "all" and "their sum" or terms
  scene:add { mesh = ml.shapes.sphere(), material = material, terms = terms, position = { x, 1.4, 0 } }
  scene:add { mesh = triangle, material = material, terms = terms, position = { x, -1.2, 0 }, label = label }
end
scene:add(ml.light.directional { direction = { 0.5, -0.5, -1 } })

return scene
