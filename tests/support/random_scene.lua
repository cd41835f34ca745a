-- Seeded random scenes as plain tables, and the same scenes built with `ml`.
local dice = require "random.dice"
local image_file = require "image_file"
local ml = require "matlab"

local between, triple, sometimes = dice.between, dice.triple, dice.sometimes

local random_scene = {}

local function material(classic)
  return {
    ambient = triple(0, 0.6),
    diffuse = triple(0.1, 0.9),
    specular = triple(0.1, 0.9),
    emissive = triple(0, 0.1),
    -- Fixed-function OpenGL stops at 128, and Mesa's takes 0^0 as 0 where the specification says 1.
    shininess = ({ 1, 5.5, 30, 128, 400, 0 })[math.random(classic and 4 or 6)],
    color = classic and { 1, 1, 1 } or triple(0.5, 1),
    fresnel = not classic and sometimes(),
  }
end

local function object(classic)
  local made = {
    positions = {},
    normals = {},
    colors = not classic and sometimes() and {} or nil,
    material = material(classic),
    position = triple(-1, 1),
    scale = triple(0.7, 1.5),
    rotation = { between(-50, 50), between(-50, 50) + (math.random() < 0.3 and 180 or 0), between(-180, 180) },
  }
  made.material.back = sometimes() and material(classic) or nil
  for axis = 1, 3 do
    made.scale[axis] = made.scale[axis] * (math.random() < 0.3 and -1 or 1)
  end
  for _ = 1, 2 do
    local turn = between(0, 6)
    for corner = 1, 3 do
      local angle = turn + corner * 2.1
      table.insert(made.positions, { 1.5 * math.cos(angle), 1.5 * math.sin(angle), between(-0.8, 0.8) })
      table.insert(made.normals, { between(-1.5, 1.5), between(-1.5, 1.5), 2 })
      table.insert(made.colors or {}, triple(0.2, 1))
    end
  end
  return made
end

local function light(kind, share, classic)
  local made = {
    kind = kind,
    ambient = triple(0, 0.2 * share),
    diffuse = triple(0.3 * share, share),
    specular = triple(0.3 * share, share),
    color = classic and { 1, 1, 1 } or triple(0.6, 1),
    intensity = classic and 1 or between(0.8, 1.6),
  }
  local place = triple(-4, 4)
  place[3] = between(1.5, 5)
  if kind ~= "point" then made.direction = { between(-1, 1) - place[1], between(-1, 1) - place[2], -place[3] } end
  if kind ~= "directional" then
    made.position, made.attenuation =
      place, sometimes() and { 1, 0, 0 } or { between(1, 1.2), between(0, 0.1), between(0, 0.02) }
  end
  if kind == "spot" then
    made.outer, made.exponent = between(15, 45), sometimes() and 0 or between(0, 12)
    made.inner = not classic and sometimes() and between(0, made.outer - 3) or nil
  end
  return made
end

-- A `classic` scene keeps to what fixed-function OpenGL has, and is dim enough not to clamp there.
function random_scene.make(seed, light_count, classic)
  math.randomseed(seed)
  local scene = {
    ambient = triple(0, 0.3),
    objects = {},
    lights = {},
    camera = {
      position = { between(-2, 2), between(-2, 2), 7 },
      target = triple(-0.3, 0.3),
      up = { between(-0.5, 0.5), 1, 0 },
      fov = between(20, 28),
      ortho = seed % 4 == 0 and between(2.5, 3.5) or nil,
    },
  }
  for i = 1, 4 do
    scene.objects[i] = object(classic)
  end
  for i = 1, light_count do
    local kind = ({ "directional", "point", "spot" })[(seed + i) % 3 + 1]
    scene.lights[i] = light(kind, (classic and 0.37 or 1.3) / light_count, classic)
  end
  return scene
end

-- Gives vertex `colors` to all the objects or to none, and likewise `fresnel`. Each mixture of the two is
-- another program to compile, which costs more than drawing and judging the scene.
function random_scene.alike(scene, features)
  for _, o in ipairs(scene.objects) do
    o.colors = features.colors and (o.colors or {}) or nil
    for i = 1, o.colors and #o.positions or 0 do
      o.colors[i] = o.colors[i] or triple(0.2, 1)
    end
    for _, m in ipairs { o.material, o.material.back } do
      m.fresnel = features.fresnel or false
    end
  end
  return scene
end

local function without(fields, ...)
  local kept = {}
  for key, value in pairs(fields) do
    kept[key] = value
  end
  for _, key in ipairs { ... } do
    kept[key] = nil
  end
  return kept
end

local function material_of(plain)
  local fields = without(plain)
  for key, value in pairs(plain) do
    if key:find "_map$" then
      fields[key] = without(value, "texels")
      fields[key].source = ml.load_image(image_file.write(value.texels))
    end
  end
  fields.back = plain.back and material_of(plain.back)
  return ml.material(fields)
end

local function add_children(parent, node)
  for _, o in ipairs(node.objects or {}) do
    local fields = without(o, "positions", "normals", "colors", "uvs", "options", "objects", "lights")
    fields.mesh = o.positions
      and ml.mesh { positions = o.positions, normals = o.normals, colors = o.colors, uvs = o.uvs }
    fields.material = o.material and material_of(o.material)
    for name, value in pairs(o.options or {}) do
      fields[name] = value
    end
    add_children(parent:add(fields), o)
  end
  for _, given in ipairs(node.lights or {}) do
    parent:add(ml.light[given.kind](without(given, "kind")))
  end
end

function random_scene.build(plain)
  local scene = ml.scene { camera = plain.camera, ambient = plain.ambient, samples = 1, background = 0 }
  add_children(scene, plain)
  return scene
end

return random_scene
