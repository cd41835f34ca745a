-- An emissive diamond beside a plain one. It glows where no light falls, but lights nothing else.
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 1.6, 7 }, target = { 0, 0, 0 }, fov = 25 }, ambient = 0.5 }
local plain = ml.material { ambient = "#2a5878", diffuse = "#3f86b0", specular = 0.7, shininess = 24 }
local glowing = plain:with { emissive = { 0.05, 0.42, 0.45 } }

local diamonds = {
  scene:add { mesh = ml.shapes.diamond(), material = plain, position = { -1.3, 0, 0 }, label = "plain" },
  scene:add { mesh = ml.shapes.diamond(), material = glowing, position = { 1.3, 0, 0 }, label = "emissive" },
}
scene:add(ml.light.directional { direction = { 0.8, -0.35, -0.8 } })

function scene:update(t)
  for _, diamond in ipairs(diamonds) do
    diamond.rotation.y = 25 * t
  end
end

return scene
