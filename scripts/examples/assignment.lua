-- A scene to set a class: each thing in it is there to show some mistake. mistakes.lua draws them all.
--   matlab assignment.lua --samples 1 -o right.png
--   matlab assignment.lua --explain handed_in -o report
local ml = require "matlab"

local scene = ml.scene {
  size = { 640, 480 },
  -- Away from the origin, and near enough for V to vary.
  camera = { position = { 0.9, 3.6, 6 }, target = { 0, 0.45, 0.2 }, fov = 42 },
  ambient = 0.22,
  shadows = true,
  background = "#1d2330",
}

local function paint(color, specular, shininess, more)
  return ml.material({ ambient = color, diffuse = color, specular = specular, shininess = shininess }):with(more)
end

-- Two large triangles that recede, with a map that differs from top to bottom and from left to right.
local tiles = ml.image(256, 256, function(x, y)
  local shade = (x // 32 + y // 32) % 2 == 0 and 1 or 0.62
  return shade * (0.45 + y / 600), shade * (0.72 + y / 2500), shade * (1 - y / 1400 - x / 2500)
end)
local floor = paint(0.85, 0.1, 30, { diffuse_map = tiles })
scene:add { name = "floor", mesh = ml.shapes.plane { size = 6.4 }, material = floor }

-- Uneven scale and a turn, for the normal matrix. Its highlight passes white.
scene:add {
  name = "egg",
  mesh = ml.shapes.sphere(),
  material = paint("#d8402c", 0.9, 40),
  position = { -1.65, 0.95, 0.1 },
  scale = { 0.62, 1.1, 0.62 },
  rotation = { 0, 30, 35 },
}

-- So coarse that the normals shrink between its vertices. Blinn's model has an H to get wrong.
scene:add {
  name = "coarse ball",
  mesh = ml.shapes.icosphere { subdivisions = 1 },
  material = paint("#2f74d8", 0.7, 50, { reflection = "blinn" }),
  position = { 1.7, 0.8, 0.2 },
  scale = 0.85,
}

local dents = ml.texture { source = "../../assets/textures/hammered_normal.png", scale = { 2, 1 } }
scene:add {
  name = "hammered ball",
  mesh = ml.shapes.sphere(),
  material = paint("#d9a62e", 0.6, 25, { normal_map = dents }),
  position = { 0, 1, -1.1 },
}

-- A highlight so broad that it would reach round to the dark side, where a shadow would hide it.
scene:add {
  name = "ring",
  mesh = ml.shapes.torus { radius = 0.55, tube = 0.27 },
  material = paint("#2f9a5d", 0.45, 1.5),
  position = { -0.15, 0.27, 1.45 },
  receives_shadows = false,
}

scene:add {
  name = "ember",
  mesh = ml.shapes.box { size = 0.5 },
  material = paint(0.25, 0, 0, { emissive = { 0.7, 0.3, 0.05 } }),
  position = { 1.3, 0.25, 1.85 },
  rotation = { 0, -25, 0 },
}

scene:add(ml.light.point { name = "lamp", position = { -2.5, 4, 3.5 }, attenuation = { 1, 0, 0.03 }, intensity = 1.3 })
scene:add(ml.light.directional { name = "moon", direction = { -0.35, -0.4, 0.9 }, color = "#b4c8ff", intensity = 0.5 })
scene:add(ml.light.spot {
  name = "spot",
  position = { 3, 5, 3.5 },
  direction = { -2.1, -5, -2.3 },
  inner = 12,
  outer = 15,
  color = "#ffe2b0",
  intensity = 0.4,
})

return scene
