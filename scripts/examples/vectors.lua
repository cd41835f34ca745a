-- The vectors of the lighting equation at a point: the normal N, L towards the light, its mirror
-- image R, and V towards the viewer.
--   matlab vectors.lua [--param light=DEGREES] [--param viewer=DEGREES] [-o vectors.png]
local ml = require "matlab"

local light = ml.param("light", -42, { -85, 85 })
local viewer = ml.param("viewer", 68, { -85, 85 })

local P = ml.vec3(0, 0, 0)

-- The unit vector so many degrees from N.
local function leaning(degrees) return ml.vec3(math.sin(math.rad(degrees)), math.cos(math.rad(degrees)), 0) end

local scene = ml.scene {
  background = 1,
  ambient = 0.55,
  camera = { position = { 0, 1.5, 4.2 }, target = { 0, 0.33, 0 }, fov = 25 },
}
scene:add {
  mesh = ml.shapes.cylinder { slices = 128, radius = 1.1, height = 0.05 },
  material = ml.material { ambient = "#b9c6d6", diffuse = "#8e9aa8", specular = 0 },
  position = { 0, -0.025, 0 },
}
scene:add(ml.light.directional { direction = -leaning(light) })

local function angle(pass, from, to, radius, name)
  local points = {}
  for step = 0, 32 do
    points[#points + 1] = P + leaning(from + (to - from) * step / 32) * radius
  end
  pass:line(points, { color = 0.35, width = 2 })
  pass:text(P + leaning((from + to) / 2) * (radius + 0.09), name, { color = 0.2, size = 30 })
end

function scene:draw(pass)
  angle(pass, light, 0, 0.42, "θ")
  angle(pass, 0, -light, 0.42, "θ")
  angle(pass, -light, viewer, 0.62, "φ")
  for _, vector in ipairs {
    { "N", 0, "#1565c0" },
    { "L", light, "#e08a00" },
    { "R", -light, "#c62828" },
    { "V", viewer, "#2e7d32" },
  } do
    pass:arrow(P, P + leaning(vector[2]), { label = vector[1], color = vector[3], width = 5, size = 40 })
  end
  pass:line({ P, P }, { width = 14, on_top = true })
end

return scene
