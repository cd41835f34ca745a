-- A textured scene of 25,000 triangles under three lights. With --param tilt=0.5 the sun stands
-- elsewhere, which is in no catalogue:  explain.lua --param model=PATH
local ml = require "matlab"
local scene = ml.scene { camera = { position = { 0, 3, 7 }, target = { 0, 0, 0 }, fov = 35 }, ambient = 0.4 }
local checks = ml.image(64, 64, function(x, y) return 0.4 + 0.5 * ((x // 8 + y // 8) % 2), 0.5 + y / 200, 0.6 end)
scene:add { mesh = ml.shapes.plane { size = 9 }, position = { 0, -1.2, 0 }, material = { diffuse_map = checks } }
scene:add { model = ml.load_obj(ml.param "model"), material = "gold", position = { -1.3, 0, 0 } }
local ball = ml.shapes.sphere { slices = 96, stacks = 48 }
scene:add { mesh = ball, material = "jade", position = { 1.5, 0, 0 }, scale = { 1, 0.6, 0.8 }, rotation = { 0, 0, 30 } }
scene:add(ml.light.directional { direction = { 1 - 3 * ml.param("tilt", 0), -1, -1 }, intensity = 0.5 })
scene:add(ml.light.point { position = { 3, 3, 3 }, color = "#ffc890", attenuation = { 1, 0, 0.03 } })
scene:add(ml.light.spot { position = { 0, 6, 2 }, direction = { 0, -3, -1 }, outer = 20, intensity = 0.4 })
return scene
