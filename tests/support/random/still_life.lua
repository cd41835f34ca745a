-- Seeded scenes of the kind that people draw, in which mistakes can show: curved objects of few triangles,
-- turned and stretched, on a mapped floor, under the three kinds of light. Plain tables, as random_scene's are.
local dice = require "random.dice"
local image_file = require "image_file"
local vector = require "reference.vector"
local yard = require "random.yard"

local between, triple = dice.between, dice.triple
local cos, sin, TURN = math.cos, math.sin, 2 * math.pi

local still_life = {}

local function ball(around, along)
  local latitude = (along - 0.5) * math.pi
  local normal = { cos(latitude) * sin(TURN * around), sin(latitude), cos(latitude) * cos(TURN * around) }
  return normal, normal
end

local function ring(around, along)
  local normal = ball(around, 0.5 + 2 * along)
  return vector.add(vector.scale(ball(around, 0.5), 0.72), vector.scale(normal, 0.42)), normal
end

-- `shape(around, along)` gives a position and a normal, for two numbers from 0 to 1.
local function mesh_of(shape, columns, rows)
  local object = { positions = {}, normals = {} }
  local function add_triangle(column, row, steps)
    local p, n = {}, {}
    for i, step in ipairs(steps) do
      p[i], n[i] = shape((column + step[1]) / columns, (row + step[2]) / rows)
    end
    local area = vector.cross(vector.sub(p[2], p[1]), vector.sub(p[3], p[1]))
    if vector.dot(area, area) < 1e-12 then return end
    table.move(p, 1, 3, #object.positions + 1, object.positions)
    table.move(n, 1, 3, #object.normals + 1, object.normals)
  end
  for cell = 0, columns * rows - 1 do
    add_triangle(cell % columns, cell // columns, { { 0, 0 }, { 1, 0 }, { 1, 1 } })
    add_triangle(cell % columns, cell // columns, { { 0, 0 }, { 1, 1 }, { 0, 1 } })
  end
  return object
end

-- One channel is strong and one is weak, so that swapped channels and tinted highlights show.
local function hue(number)
  local color, strong = {}, number % 3
  color[strong + 1], color[(strong + 1) % 3 + 1] = between(0.7, 0.9), between(0.25, 0.55)
  color[(strong + 2) % 3 + 1] = between(0.1, 0.25)
  return color
end

local function material(diffuse, gloss, shininess)
  return {
    ambient = vector.scale(diffuse, between(0.6, 0.9)),
    diffuse = diffuse,
    specular = { gloss, gloss, gloss },
    emissive = { 0, 0, 0 },
    shininess = shininess,
    color = { 1, 1, 1 },
  }
end

-- Few texels, so that they are magnified, and 16 bits, since llvmpipe blends 8-bit texels coarsely.
local function map_of(width, height, color_at)
  return {
    texels = image_file.texels(width, height, 16, color_at),
    scale = { 1, 1 },
    offset = { 0, 0 },
    wrap = "repeat",
    filter = "linear",
    channel = "auto",
    base = 0,
    gain = 1,
  }
end

-- It is neither turned nor scaled, and all of it is in front of the eye. So no mistake leaves it open
-- what becomes of its tangents, or of a triangle that the near plane cuts.
local function floor_at(centre)
  local floor, tiles = yard.sheet({ 0, 0, 0 }, { 4.2, 0, 0 }, { 0, 0, -3.4 }), {}
  floor.position, floor.uvs = centre, { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 0 }, { 1, 1 }, { 0, 1 } }
  floor.material = material({ 0.85, 0.8, 0.7 }, between(0.25, 0.4), between(10, 30))
  floor.material.diffuse_map = map_of(16, 12, function(x, y)
    local tile = x // 2 + 8 * (y // 2)
    tiles[tile] = tiles[tile] or ((x // 2 + y // 2) % 2 == 0 and triple(0.7, 0.95) or triple(0.3, 0.6))
    return table.unpack(tiles[tile])
  end)
  floor.material.normal_map = map_of(12, 10, function() return between(0.36, 0.64), between(0.36, 0.64), 0.97 end)
  floor.material.bump_strength = 1
  return floor
end

local PLACES = { { -1.9, 0.9, 0.9 }, { 0.1, 1.2, -1.1 }, { 2, 1, 0.3 }, { 0.2, 0.65, 1.9 } }

local function thing(number, seed, centre)
  local object, place = number == 2 and mesh_of(ring, 9, 6) or mesh_of(ball, 7 + number % 3, 5), PLACES[number]
  object.position, object.rotation = vector.add(vector.add(centre, place), triple(-0.12, 0.12)), triple(25, 70)
  object.scale = vector.scale({ between(1.1, 1.3), between(0.6, 0.75), between(0.85, 1) }, place[2])
  local shininess = ({ between(2, 4), between(24, 60), between(5, 10), between(12, 24) })[number]
  object.material = material(hue(seed + number), between(0.55, 0.9), shininess)
  if number == 4 then object.material.emissive = vector.scale(hue(seed), between(0.25, 0.4)) end
  return object
end

local function light(kind, intensity, fields)
  fields.kind, fields.intensity, fields.color = kind, intensity, triple(0.8, 1)
  fields.ambient, fields.diffuse, fields.specular = triple(0.02, 0.06), { 1, 1, 1 }, { 1, 1, 1 }
  return fields
end

-- The sun is behind the objects, where a highlight on the dark side can be seen.
local function lights_around(centre)
  local side = dice.sometimes() and 1 or -1
  local lamp = vector.add(centre, { side * between(2.5, 3.5), between(2.5, 3.5), between(2.5, 4) })
  local spot = { -side * between(2, 3.5), between(4, 5), between(2, 3.5) }
  local outer = between(20, 26)
  return {
    light("directional", between(0.5, 0.65), { direction = { side * between(0.3, 0.7), -between(0.45, 0.6), 1.2 } }),
    light("point", between(0.9, 1.2), { position = lamp, attenuation = { 1, between(0.04, 0.1), 0.025 } }),
    light("spot", between(0.6, 0.8), {
      position = vector.add(centre, spot),
      direction = vector.sub({ -side * between(0.3, 1), 0, between(0, 0.8) }, spot),
      attenuation = { 1, between(0.01, 0.04), 0 },
      outer = outer,
      inner = dice.sometimes() and outer - between(4, 9) or nil,
      exponent = dice.sometimes() and between(2, 6) or 0,
    }),
  }
end

-- The scene and its render options. Any eight seeds in a row have every mixture of the three choices.
function still_life.make(seed)
  math.randomseed(seed)
  local centre = { between(1.5, 3) * (seed % 3 == 0 and -1 or 1), -between(2, 3), -between(1.5, 4) }
  local objects = { floor_at(centre) }
  for number = 1, #PLACES do
    objects[number + 1] = thing(number, seed, centre)
  end
  local scene = {
    ambient = triple(0.12, 0.2),
    objects = objects,
    lights = lights_around(centre),
    camera = {
      position = vector.add(centre, { between(-1.5, 1.5), between(3.6, 4.6), between(6, 6.8) }),
      target = vector.add(centre, { between(-0.2, 0.2), 0.5, 0.3 }),
      up = { 0, 1, 0 },
      fov = between(36, 42),
    },
  }
  local choices = seed - 1
  return scene,
    {
      reflection = choices & 1 == 0 and "phong" or "blinn",
      shadows = (choices ~ choices >> 1) & 1 == 1,
      color_space = (choices >> 1 ~ choices >> 2) & 1 == 0 and "classic" or "srgb",
      background = seed % 3 == 0 and triple(0.05, 0.3) or { 0, 0, 0 },
    }
end

return still_life
