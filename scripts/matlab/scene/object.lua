-- Objects, and the tree that they form under a scene.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local light = require "matlab.scene.light"
local material = require "matlab.material"
local mesh = require "matlab.scene.mesh"
local model = require "matlab.scene.model"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local DATA = record.DATA

local object = {}

-- Goes up when an object gains, loses or changes its geometry, which calls for a new framing.
object.revision = 0

local function revise()
  object.revision = object.revision + 1
end

---@type matlab.Field[]
local PLACEMENT = {
  { "position", types.vector, default = { 0, 0, 0 }, help = "Within its parent." },
  { "rotation", types.vector, default = { 0, 0, 0 }, help = "Degrees about X, Y and Z, applied in that order." },
  { "scale", types.scale, default = 1, help = "One factor, or one for each axis." },
  { "matrix", types.matrix, help = "16 numbers column by column, or four rows. Applied before the three above." },
  { "name", types.text, help = "Shown by probes." },
  { "label", types.text, help = "Text drawn under it." },
  { "visible", types.boolean, default = true, help = "If false it is hidden, with its children and their lights." },
}

---What pass:draw takes.
object.placement_class = record.class("draw", PLACEMENT, options.PER_OBJECT)

---@param data table of a scene or an object
---@return (ml.Object|ml.Light)[]
local function children_of(data)
  local children = {}
  for _, child in ipairs(data._children or {}) do
    children[#children + 1] = child or nil
  end
  return children
end

---@type matlab.Field[]
object.CHILDREN = {
  {
    "children",
    types.given "(ml.Object|ml.Light)[]",
    read_only = true,
    get = children_of,
    help = "A list of the objects and lights that were added to it.",
  },
}

local Object = record.class("object", {
  { "mesh", mesh.type, changed = revise, help = "What to draw." },
  { "model", model.type, changed = revise, help = "What to draw, with the materials of its parts." },
  { "material", material.type, help = "On a model, it replaces the material of every part." },
}, PLACEMENT, options.PER_OBJECT, object.CHILDREN)
object.class = Object

function Object.validate(data)
  if data.mesh and data.model then return "an object takes a mesh or a model, not both" end
end

---@param child any
---@param data table
---@return boolean
local function contains(child, data)
  if child[DATA] == data then return true end
  for _, grandchild in ipairs(child[DATA]._children or {}) do
    if grandchild and contains(grandchild, data) then return true end
  end
  return false
end

---@param item any
---@return ml.Object|ml.Light
local function as_child(item)
  if light.is(item) or Object:is(item) then return item end
  if mesh.class:is(item) then item = { mesh = item } end
  if model.class:is(item) then item = { model = item } end
  if type(item) ~= "table" or rawget(item, DATA) then
    errors.fail(
      "add takes a light, an object, or a table such as { mesh = ..., material = ... }, but got %s",
      format.value(item)
    )
  end
  local child, data = Object:new(item)
  data._where = core.where()
  return child
end

---@param parent table the data of a scene or an object
---@param item any
---@return ml.Object|ml.Light
function object.add(parent, item)
  local child = as_child(item)
  if child == item and contains(child, parent) then
    errors.fail("an object cannot be added to itself or its children")
  end
  if not parent._children then
    parent._children, parent._slots, parent._gaps = {}, {}, 0
  end
  if not parent._slots[child] then
    parent._children[#parent._children + 1] = child
    parent._slots[child] = #parent._children
  end
  return child
end

---Leaves a gap, and closes the gaps once they are the majority, so that each removal is cheap.
---@param parent table
---@param child any
---@return boolean found
local function remove_below(parent, child)
  local slot = parent._slots and parent._slots[child]
  if not slot then
    for _, other in ipairs(parent._children or {}) do
      if other and remove_below(other[DATA], child) then return true end
    end
    return false
  end
  parent._children[slot], parent._slots[child], parent._gaps = false, nil, parent._gaps + 1
  if 2 * parent._gaps > #parent._children then
    parent._children, parent._gaps = children_of(parent), 0
    for i, kept in ipairs(parent._children) do
      parent._slots[kept] = i
    end
  end
  return true
end

---@param parent table the data of a scene or an object
---@param child any
function object.remove(parent, child)
  if not (light.is(child) or Object:is(child)) then
    errors.fail("remove takes an object or a light that was added, but got %s", format.value(child))
  end
  if not remove_below(parent, child) then errors.fail("cannot remove this %s: it is not there", tostring(child)) end
end

Object:method("add", function(self, item)
  local child = object.add(Object:data(self), item)
  if not light.is(child) then revise() end
  return child
end)

Object:method("remove", function(self, child)
  object.remove(Object:data(self), child)
  if not light.is(child) then revise() end
end)

return object
