-- Models: several meshes, each with its material.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local material = require "matlab.material"
local mesh = require "matlab.scene.mesh"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local model = {}

---A part's own material, else the one that now has its name in the model's `materials`.
---@param data table
---@return ml.Material
function model.material_of_part(data)
  if data.material or not data._library then return data.material or material.default end
  local found = data._library[data._material_name]
  return material.class:is(found) and found
    or record.check(("model.materials['%s']"):format(data._material_name), material.type, found)
end

model.part_class = record.class("part", {
  { "name", types.text, help = "Its object's or group's name in the file." },
  { "mesh", mesh.type, required = true, help = "Its triangles." },
  { "material", material.type, get = model.material_of_part, help = "Its material." },
})

---Each part's values.
---@param model_data table
---@return table[]
function model.parts_of(model_data)
  local parts = {}
  for i, part in ipairs(model_data.parts) do
    if type(part) ~= "table" then errors.fail("model.parts[%d] is not a part", i) end
    parts[i] = model.part_class:is(part) and part[record.DATA] or model.part_class:fill(part)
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
      for _, part in ipairs(model.parts_of(data)) do
        count = count + core.mesh_counts(part.mesh)
      end
      return count
    end,
  },
})
model.class = Model
model.type = record.type_of(Model, "ml.Model", "a model from ml.load_model or ml.load_obj")

Model:method("bounds", function(self)
  local low, high
  for _, part in ipairs(model.parts_of(Model:data(self))) do
    local part_low, part_high = core.mesh_bounds(part.mesh)
    low, high = low or part_low, high or part_high
    for axis = 1, 3 do
      low[axis], high[axis] = math.min(low[axis], part_low[axis]), math.max(high[axis], part_high[axis])
    end
  end
  return low, high
end)

return model
