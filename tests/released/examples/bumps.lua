-- Six bump-mapped solids turning under one light.
local ml = require "matlab"

local scene = ml.scene {
  camera = { position = { 0, -0.2, 20 }, target = { 0, -0.2, 0 }, fov = 18.5 },
  ambient = 0.9,
  background = "#3b4350",
}
local presets, shapes = ml.materials, ml.shapes

local function bumpy(preset, name, scale)
  return preset:with { normal_map = ml.texture { source = "../../assets/textures/" .. name, scale = scale } }
end

local solids = {
  { "chalk", shapes.cylinder { radius = 0.55, height = 2 }, presets.chalk, { 25, 0, -25 } },
  { "brick", shapes.box { size = 1.5 }, presets.brick, { 20, 30, 10 } },
  {
    "copper coin",
    shapes.cylinder { radius = 1.1, height = 0.14 },
    bumpy(presets.copper, "coin_normal.png"),
    { 80, 10, 0 },
  },
  { "obsidian", shapes.sphere { radius = 1.1 }, bumpy(presets.obsidian, "hammered_normal.png", { 4, 2 }), { 0, 0, 0 } },
  {
    "red plastic",
    shapes.torus { radius = 0.8 },
    bumpy(presets.red_plastic, "studs_normal.png", { 3, 1 }),
    { 55, 0, 0 },
  },
  { "pearl", shapes.sphere { radius = 1.1 }, bumpy(presets.pearl, "ripples_normal.png", { 2, 1 }), { 0, 0, 20 } },
}

local turntables = {}
for i, solid in ipairs(solids) do
  local place = ml.vec3(3.5 * ((i - 1) % 3 - 1), i <= 3 and 1.55 or -1.5, 0)
  turntables[i] = scene:add { position = place }
  turntables[i]:add { mesh = solid[2], material = solid[3], rotation = solid[4] }
  scene:add { label = solid[1], position = place - { 0, 1.2, 0 } }
end
scene:add(ml.light.point { position = { -7, 8, 16 }, diffuse = 0.95, specular = 1.5 })

function scene:update(t)
  for _, turntable in ipairs(turntables) do
    turntable.rotation.y = 30 * t
  end
end

return scene
