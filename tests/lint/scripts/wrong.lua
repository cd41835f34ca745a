-- Slips that the definitions must catch: each marked line gets a warning, and no other line does.
local ml = require "matlab"

local scene, ball = ml.scene(), ml.shapes.sphere()
local object, lamp = scene:add(ball), scene:add(ml.light.point())

ml.shapes.teapot() -- wrong
ml.scene { shading = "smooth" } -- wrong
ml.material { shininess = "high" } -- wrong
ml.texture { scale = 2 } -- wrong
ml.load_obj() -- wrong
scene:add { mesh = ball, material = 5 } -- wrong
scene:add { mesh = "ball.obj" } -- wrong
scene:render { samples = true } -- wrong
scene:paint() -- wrong
object.material = true -- wrong
object.colour = 1 -- wrong
print(object.intensity) -- wrong
print(lamp.mesh) -- wrong
print(scene:render():pixel(1)) -- wrong
