-- A scene with no objects: each frame issues its own draw calls and light.
local ml = require "matlab"

local camera = { position = { 0, 13, 19 }, target = { 0, -0.6, 0 }, fov = 36 }
local scene = ml.scene { camera = camera, ambient = 0.4, shadows = true }
local floor, slate = ml.shapes.plane { size = 200 }, ml.material { ambient = "#4a505c", diffuse = "#4a505c" }
local column = ml.shapes.box { size = { 0.8, 1, 0.8 } }
local paint = ml.material { ambient = 1, specular = 0.5, shininess = 40 }
local sun = ml.light.directional { direction = { 0.8, -0.8, -0.45 } }

function scene:draw(pass, t)
  pass:light(sun)
  pass:draw(floor, slate, { position = { 0, -0.15, 0 } })
  for x = -6, 6 do
    for z = -6, 6 do
      local wave = 0.5 + 0.5 * math.cos(0.9 * math.sqrt(x * x + z * z) - 2 * t)
      -- A draw call takes the material as it is at that moment.
      paint.color = { 0.15 + 0.85 * wave, 0.45 + 0.2 * wave, 0.9 - 0.65 * wave }
      pass:draw(column, paint, { position = { x, wave, z }, scale = { 1, 0.3 + 2 * wave, 1 } })
    end
  end
end

return scene
