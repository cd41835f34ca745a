-- Run this file with `matlab`, keep the window open, and edit: each save reloads it.
-- Press h in the window for its keys. Add `-o picture.png` to write a picture instead.
local ml = require "matlab"

-- Whatever the camera leaves out is fitted to the scene.
local scene = ml.scene { camera = { position = { 0, 1.6, 5 }, target = { 0, 0, 0 } } }

-- A preset, or a material of your own. `--param shininess=200` changes this one from outside.
local paint = ml.material {
  color = "#4c9be8",
  ambient = 0.8,
  specular = 1,
  shininess = ml.param("shininess", 40),
}

scene:add { mesh = ml.shapes.knot(), material = ml.materials.gold, position = { -1.4, 0, 0 } }
scene:add { mesh = ml.shapes.sphere(), material = paint, position = { 1.4, 0, 0 } }

-- There are also ml.light.directional and ml.light.spot.
local lamp = scene:add(ml.light.point { position = { 2, 3, 4 } })

-- Called before each frame, with the time in seconds. Fields can be changed at any moment.
function scene:update(t)
  lamp.position.x = 3 * math.cos(t)
end

return scene
