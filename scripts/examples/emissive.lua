-- An emissive diamond beside a plain one. It glows where no light falls, but lights nothing else.
local ml = require "matlab"

local camera = { position = { 0, 2.2, 7 }, target = { 0, 0, 0 }, fov = 25 }
local scene = ml.scene { camera = camera, ambient = 0.5, shadows = true }
local floor = ml.material { ambient = "#4a505c", diffuse = "#4a505c" }
scene:add { mesh = ml.shapes.plane { size = 200 }, material = floor, position = { 0, -0.7, 0 } }
local plain = ml.material { ambient = "#2a5878", diffuse = "#3f86b0", specular = 0.7, shininess = 24 }
local glowing = plain:with { emissive = { 0.05, 0.42, 0.45 } }

local diamonds = {
  scene:add { mesh = ml.shapes.diamond(), material = plain, position = { -1.3, 0, 0 }, label = "plain" },
  scene:add { mesh = ml.shapes.diamond(), material = glowing, position = { 1.3, 0, 0 }, label = "emissive" },
}
scene:add(ml.light.directional { direction = { 0.6, -0.8, -0.7 } })

function scene:update(t)
  for _, diamond in ipairs(diamonds) do
    diamond.rotation.y = 25 * t
  end
end

return scene
