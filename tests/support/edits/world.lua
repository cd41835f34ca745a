-- Turns a plain description into a scene made of new objects, and edits such a scene in place.
-- A description names its meshes, images and reflection models, and numbers its materials.
local ml = require "matlab"

local world = {}

local function with_colors(mesh)
  local data = mesh:arrays()
  data.colors = {}
  for i, coordinate in ipairs(data.positions) do
    data.colors[i] = 0.6 + 0.4 * math.sin(5 * coordinate)
  end
  return ml.mesh(data)
end

local function inside_out(mesh)
  local data = mesh:arrays()
  for i = 1, #data.triangles, 3 do
    data.triangles[i], data.triangles[i + 1] = data.triangles[i + 1], data.triangles[i]
  end
  return ml.mesh { positions = data.positions, triangles = data.triangles, uvs = data.uvs }
end

-- The box and the brick have the same counts, so that only their positions tell them apart.
local MESHES = {
  box = function() return ml.shapes.box() end,
  brick = function() return ml.shapes.box { width = 1.5, height = 0.5 } end,
  ball = function() return ml.shapes.sphere { radius = 0.7, slices = 12, stacks = 6 } end,
  ring = function() return ml.shapes.torus { radius = 0.6, tube = 0.25, slices = 12, stacks = 6 } end,
  tube = function() return ml.shapes.cylinder { radius = 0.5, height = 1, slices = 10, caps = false } end,
  hollow = function() return inside_out(ml.shapes.box()) end,
  painted = function() return with_colors(ml.shapes.box()) end,
  floor = function() return ml.shapes.plane { size = 7 } end,
}

local function pattern(side, rate)
  return function()
    return ml.image(side, side, function(x, y)
      local function wave(across, down) return 0.5 + 0.5 * math.sin(rate * (across * x + down * y)) end
      return wave(1, 0.3), wave(-0.4, 1), 0.6 + 0.4 * wave(1, 1), wave(0.7, -0.9)
    end)
  end
end

local IMAGES = { waves = pattern(16, 0.5), ripples = pattern(16, 1.1), grain = pattern(64, 0.9) }

local GLSL = [[void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) {
  d = vec3(pow(max(dot(s.N, L), 0.0), power)); p = vec3(0.0); }]]

local function repeated(count, ...)
  local list = {}
  for _ = 1, count do
    table.move({ ... }, 1, select("#", ...), #list + 1, list)
  end
  return list
end

-- Adds two specks, far away on opposite sides. The mesh is then not closed, may be anywhere in the picture, and may
-- tie in depth with any other.
local function sprawling(mesh)
  local data = mesh:arrays()
  local count = mesh.vertex_count
  for name, added in pairs {
    positions = { -60, -60, -60, -59.99, -60, -60, -60, -59.99, -60, 60, 60, 60, 60.01, 60, 60, 60, 60.01, 60 },
    normals = repeated(6, 0, 0, 1),
    uvs = repeated(6, 0, 0),
    colors = repeated(6, 1, 1, 1),
    triangles = { count + 1, count + 2, count + 3, count + 4, count + 5, count + 6 },
  } do
    if data[name] then table.move(added, 1, #added, #data[name] + 1, data[name]) end
  end
  return ml.mesh(data)
end

local World = {}
World.__index = World

function World:shared(makers, name)
  self.made[name] = self.made[name] or makers[name]()
  return self.made[name]
end

-- What a field of the description stands for.
function World:value(field, value)
  if value == nil then return nil end
  if field == "source" then return self:shared(IMAGES, value) end
  if field == "mesh" then return self.apart and sprawling(MESHES[value]()) or self:shared(MESHES, value) end
  if field == "material" then return self.apart and self.materials[value]:with {} or self.materials[value] end
  if field == "back" then return ml.material(self:fields(value)) end
  if tostring(field):find "_map$" then return ml.texture(self:fields(value)) end
  return value
end

function World:fields(plain)
  local fields = {}
  for field, value in pairs(plain) do
    if field ~= "parent" and field ~= "kind" then fields[field] = self:value(field, value) end
  end
  return fields
end

function World:add(list, number, plain)
  local fields = self:fields(plain)
  local parent = plain.parent and self.objects[plain.parent] or self.scene
  self[list][number] = parent:add(list == "lights" and ml.light[plain.kind](fields) or fields)
end

-- `path` leads through the description to a field, or to the last of its objects or lights.
function World:set(path, value)
  local last = path[#path]
  if math.type(last) and #path == 2 then
    if self[path[1]][last] then self.scene:remove(self[path[1]][last]) end
    self[path[1]][last] = nil
    if value then self:add(path[1], last, value) end
    return
  end
  local holder = self
  for i = 1, #path - 1 do
    holder = holder[path[i]]
  end
  holder[last] = self:value(last, value)
end

-- With `apart`, no two objects share a mesh or a material, and every mesh sprawls. Nothing can then be instanced,
-- reordered or culled.
function world.build(plain, apart)
  local self = setmetatable({ made = {}, materials = {}, objects = {}, lights = {}, apart = apart }, World)
  self.model = plain.model and ml.reflection { name = "falloff", glsl = GLSL, uniforms = plain.model.uniforms }
  self.scene = ml.scene(plain.scene)
  for i, material in ipairs(plain.materials) do
    self.materials[i] = ml.material(self:fields(material))
  end
  for _, list in ipairs { "objects", "lights" } do
    for i, item in ipairs(plain[list]) do
      self:add(list, i, item)
    end
  end
  return self
end

return world
