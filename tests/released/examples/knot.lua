-- A small scene to compare methods on:
--   matlab knot.lua --compare shading=flat,gouraud,phong --rows material.shininess=5,10,500 -o report
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 0.5, 6 }, target = { 0, 0.12, 0 }, fov = 24 }, ambient = 0.6 }
local mesh = ml.shapes.knot { slices = ml.param("slices", 96), stacks = 12 }
scene:add { mesh = mesh, material = ml.materials.emerald, name = "knot" }
local lamp = scene:add(ml.light.point { position = { 2, 3, 4 } })

function scene:update(t)
  lamp.position = { 2 * math.cos(t), 2.5, 4 + 2 * math.sin(t) }
end

return scene
