-- A blue directional light, an orange point light that circles, and a white spot light that sweeps.
local ml = require "matlab"

local camera = { position = { 0, 5, 9 }, target = { 0, 0.2, 0 }, fov = 36 }
local scene = ml.scene { camera = camera, ambient = 0.5, shadows = true }
local plaster = ml.material { diffuse = 0.85, specular = 0.35, shininess = 60 }
scene:add { mesh = ml.shapes.plane { size = 60 }, material = plaster:with { diffuse = 0.6, specular = 0.05 } }
scene:add { mesh = ml.shapes.sphere(), material = plaster, position = { -3, 1, 0 } }
scene:add { mesh = ml.shapes.knot(), material = plaster, position = { 0, 1.1, 0 } }
scene:add { mesh = ml.shapes.cone(), material = plaster, position = { 3, 1, 0 } }

scene:add(ml.light.directional { direction = { 1, -0.8, -0.6 }, color = "#6f94ff", intensity = 0.65 })

-- A light that is a child of an object moves with it.
local glow = ml.material { emissive = "#ffd9a0" }
local bulb = scene:add { mesh = ml.shapes.sphere { radius = 0.1 }, material = glow, casts_shadows = false }
bulb:add(ml.light.point { color = "#ff9a3c", intensity = 1.1, attenuation = { 1, 0, 0.15 } })

local spot = scene:add(ml.light.spot { position = { 0, 7, 3 }, inner = 11, outer = 16, intensity = 0.55 })

function scene:update(t)
  bulb.position = { -4.4 * math.cos(t + 1.1), 1, 2.4 * math.sin(t + 1.1) }
  spot.direction = ml.vec3(2.8 * math.cos(t + 0.5), 0.4, 0.4) - spot.position
end

return scene
