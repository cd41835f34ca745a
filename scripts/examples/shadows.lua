-- The shadows of the three kinds of light: a sun's are parallel, and a point's and a spot's spread.
local ml = require "matlab"

local LIGHTS = {
  directional = { direction = { 1, -0.9, 0.45 }, intensity = 0.9 },
  point = { position = { 0, 1.7, 0 }, intensity = 0.9, attenuation = { 1, 0, 0.02 } },
  spot = { position = { -3.5, 4.5, -1.5 }, direction = { 3.5, -4.5, 1.5 }, inner = 24, outer = 29, intensity = 0.8 },
}

local function matte(color) return ml.material { ambient = color, diffuse = color, specular = 0.1, shininess = 40 } end

local function yard(kind)
  local camera = { position = { 0.2, 4.6, 5 }, target = { 0.2, 0, 0.2 } }
  local scene = ml.scene { shadows = true, size = { 480, 400 }, ambient = 0.45, camera = camera }
  scene:add { mesh = ml.shapes.plane { size = 40 }, material = matte "#b8b2a6" }
  local things = {
    { mesh = ml.shapes.sphere(), material = matte "#d9593d" },
    { mesh = ml.shapes.cone(), material = matte "#e8b83a" },
    { mesh = ml.shapes.cylinder(), material = matte "#4f9d69" },
    { mesh = ml.shapes.sphere(), material = matte("#5aa0e6"):with { opacity = 0.35, specular = 0.8 } },
    { mesh = ml.shapes.knot(), material = matte "#9a72c9" },
  }
  for i, thing in ipairs(things) do
    local turn = 2 * math.pi * i / #things
    thing.position, thing.scale = { 1.6 * math.sin(turn), 0.5, 1.6 * math.cos(turn) }, 0.5
    scene:add(thing)
  end
  scene:add(ml.light[kind](LIGHTS[kind]))
  return scene
end

local pictures, labels = {}, { "directional", "point", "spot" }
for i, kind in ipairs(labels) do
  pictures[i] = yard(kind):render()
end
ml.sheet({ images = pictures, labels = labels }):save(ml.param("out", "shadows.png"))
