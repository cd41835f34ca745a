-- Seeded scenes of things on a floor, for shadows. Plain tables, as random_scene's are.
local dice = require "random.dice"
local vector = require "reference.vector"

local between, triple = dice.between, dice.triple

local yard = {}

local function material()
  return {
    ambient = triple(0.3, 0.6),
    diffuse = triple(0.5, 0.9),
    specular = triple(0.1, 0.4),
    emissive = { 0, 0, 0 },
    shininess = 20,
    color = { 1, 1, 1 },
  }
end

local function add_quad(object, centre, u, v)
  local normal = vector.unit(vector.cross(u, v))
  for _, corner in ipairs { { -1, -1 }, { 1, -1 }, { 1, 1 }, { -1, -1 }, { 1, 1 }, { -1, 1 } } do
    table.insert(object.positions, vector.mix({ centre, u, v }, { 1, corner[1], corner[2] }))
    table.insert(object.normals, normal)
  end
end

-- An open sheet, from its centre and two half sides.
function yard.sheet(centre, u, v)
  local object = { positions = {}, normals = {}, material = material() }
  add_quad(object, centre, u, v)
  return object
end

-- It stands on the floor.
function yard.box(x, z, width, height)
  local object, axes =
    { positions = {}, normals = {}, material = material() }, { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }
  for i, axis in ipairs(axes) do
    for sign = -1, 1, 2 do
      add_quad(object, vector.scale(axis, sign), vector.scale(axes[i % 3 + 1], sign), axes[(i + 1) % 3 + 1])
    end
  end
  object.position, object.scale = { x, height / 2, z }, { width / 2, height / 2, width / 2 }
  object.rotation = { 0, between(0, 90), 0 }
  return object
end

function yard.light(kind, fields)
  fields.kind, fields.color, fields.intensity = kind, { 1, 1, 1 }, fields.intensity or 1
  fields.ambient, fields.diffuse, fields.specular = triple(0, 0.1), triple(0.6, 0.9), triple(0.3, 0.6)
  fields.attenuation = kind ~= "directional" and { 1, 0, 0 } or nil
  fields.exponent = kind == "spot" and 0 or nil
  return fields
end

-- From `degrees` above the horizon, in any direction. The lower it is the brighter, so that the floor shows it.
function yard.sun(degrees)
  local turn, rise = between(0, 2 * math.pi), math.tan(math.rad(degrees))
  local direction = { math.cos(turn), -rise, math.sin(turn) }
  return yard.light("directional", { direction = direction, intensity = 0.6 / math.sin(math.rad(degrees)) })
end

-- A floor 60 times as wide as the thin pole on it is high, three boxes, and a tilted sheet. It has no light.
function yard.make(seed)
  math.randomseed(seed)
  local objects = { yard.sheet({ 0, 0, 0 }, { 60, 0, 0 }, { 0, 0, -60 }), yard.box(between(-0.3, 0.3), 1.2, 0.06, 2) }
  for i = 1, 3 do
    objects[#objects + 1] =
      yard.box(1.5 * math.cos(2.1 * i), 1.5 * math.sin(2.1 * i) - 0.5, between(0.5, 0.9), between(0.4, 1))
  end
  objects[#objects + 1] = yard.sheet({ between(-2, 2), 1.2, -1 }, { 0.5, 0.1, 0 }, { 0, 0.2, between(0.3, 0.5) })
  local camera = { position = { between(-2, 2), between(3, 5), 5 }, target = { 0, 0.2, 0 }, up = { 0, 1, 0 }, fov = 40 }
  camera.ortho = seed % 4 == 0 and 4.5 or nil
  return { ambient = triple(0.1, 0.3), objects = objects, lights = {}, camera = camera }
end

-- The same picture from a scene that is `factor` times as large, and lies at `position`.
function yard.resized(scene, factor, position)
  local camera = scene.camera
  scene.objects =
    { { objects = scene.objects, lights = scene.lights, scale = { factor, factor, factor }, position = position } }
  scene.lights, camera.ortho = {}, camera.ortho and camera.ortho * factor
  camera.position = vector.add(vector.scale(camera.position, factor), position)
  camera.target = vector.add(vector.scale(camera.target, factor), position)
  return scene
end

return yard
