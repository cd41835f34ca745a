-- Meshes, and models made of several.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local material = require "matlab.material"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local mesh = {}

local Mesh = record.class("mesh", {
  { "triangle_count", types.given "integer", read_only = true, get = core.mesh_counts, help = "How many triangles." },
  {
    "vertex_count",
    types.given "integer",
    read_only = true,
    help = "How many vertices.",
    get = function(self) return select(2, core.mesh_counts(self)) end,
  },
})
record.describe_userdata(Mesh, core.mesh)
mesh.class = Mesh
mesh.type = record.type_of(Mesh, "ml.Mesh", "a mesh (from ml.shapes, ml.mesh or a model's part)")

function mesh.type.check(value)
  if Mesh:is(value) then return value end
  if type(value) == "function" then return nil, " (call it, as in ml.shapes.sphere())" end
  return nil, mesh.model_class:is(value) and " (give it as `model`, not as `mesh`)" or nil
end

core.mesh.__tostring = function(self) return ("mesh of %d triangles"):format(core.mesh_counts(self)) end

local list = { accepts = "number[]|number[][]|ml.Vec3[]", expects = "a list", check = types.table.check }

mesh.fields_class = record.class("mesh", {
  { "positions", list, required = true, help = "x, y, z for each vertex." },
  { "triangles", list, help = "Three indices from 1 for each, counter-clockwise. Else the positions in threes." },
  { "normals", list, help = "x, y, z for each vertex. Computed if left out." },
  { "uvs", list, help = "u, v for each vertex." },
  { "colors", list, help = "r, g, b or a colour for each vertex. They multiply ka and kd." },
})

---@param fields ml.MeshFields
---@return ml.Mesh
function mesh.new(fields)
  local given = mesh.fields_class:fill(fields)
  if given.colors and type(given.colors[1]) ~= "number" then
    local colors = {}
    for i, color in ipairs(given.colors) do
      colors[i] = types.color.check(color) or record.check(("mesh colors[%d]"):format(i), types.color, color)
    end
    given.colors = colors
  end
  return core.new_mesh(given)
end

mesh.smoothing_class = record.class("with_normals", {
  {
    "weighting",
    types.enum("angle", "area", "uniform"),
    default = "angle",
    help = "How much each triangle counts at a vertex.",
  },
  {
    "crease",
    types.range(0, 180, "an angle from 0 to 180 degrees"),
    default = 180,
    help = "Edges sharper than this stay sharp.",
  },
})

---@param receiver any
---@return ml.Mesh
local function mesh_itself(receiver)
  return Mesh:is(receiver) and receiver or Mesh:data(receiver)
end

Mesh:method("with_normals", function(self, smoothing)
  mesh_itself(self)
  local given = mesh.smoothing_class:fill(smoothing)
  return core.mesh_with_normals(self, given.weighting, given.crease)
end)

Mesh:method("bounds", function(self) return core.mesh_bounds(mesh_itself(self)) end)

Mesh:method("arrays", function(self)
  return require("matlab.base.ordered").sorted(core.mesh_arrays(mesh_itself(self)))
end)

---A part's own material, else the one that now has its name in the model's `materials`.
---@param data table
---@return ml.Material
function mesh.material_of_part(data)
  if data.material or not data._library then return data.material or material.default end
  local found = data._library[data._material_name]
  return material.class:is(found) and found
    or record.check(("model.materials['%s']"):format(data._material_name), material.type, found)
end

mesh.part_class = record.class("part", {
  { "name", types.text, help = "Its object's or group's name in the file." },
  { "mesh", mesh.type, required = true, help = "Its triangles." },
  { "material", material.type, get = mesh.material_of_part, help = "Its material." },
})

---Each part's values.
---@param model_data table
---@return table[]
function mesh.parts_of(model_data)
  local parts = {}
  for i, part in ipairs(model_data.parts) do
    if type(part) ~= "table" then errors.fail("model.parts[%d] is not a part", i) end
    parts[i] = mesh.part_class:is(part) and part[record.DATA] or mesh.part_class:fill(part)
  end
  return parts
end

local Model = record.class("model", {
  { "parts", types.given "ml.Part[]", read_only = true, help = "One for each name and material, in file order." },
  {
    "materials",
    types.given "table<string, ml.Material>",
    read_only = true,
    help = "By name, in file order. Change or replace one, and every part that uses it follows.",
  },
  {
    "triangle_count",
    types.given "integer",
    read_only = true,
    help = "Over all parts.",
    get = function(data)
      local count = 0
      for _, part in ipairs(mesh.parts_of(data)) do
        count = count + core.mesh_counts(part.mesh)
      end
      return count
    end,
  },
})
mesh.model_class = Model
mesh.model_type = record.type_of(Model, "ml.Model", "a model from ml.load_obj")

Model:method("bounds", function(self)
  local low, high
  for _, part in ipairs(mesh.parts_of(Model:data(self))) do
    local part_low, part_high = core.mesh_bounds(part.mesh)
    low, high = low or part_low, high or part_high
    for axis = 1, 3 do
      low[axis], high[axis] = math.min(low[axis], part_low[axis]), math.max(high[axis], part_high[axis])
    end
  end
  return low, high
end)

return mesh
