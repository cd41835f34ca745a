-- Objects: the nodes of the scene graph that place a mesh or a model, and their children.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local light = require "matlab.scene.light"
local material = require "matlab.material"
local mesh = require "matlab.scene.mesh"
local model = require "matlab.scene.model"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local tree = require "matlab.scene.tree"
local types = require "matlab.base.types"

local DATA = record.DATA

local object = {}

---A field that defaults to true. The default is not stored, which saves memory in a scene of many objects.
---@param name string
---@param help string
---@return matlab.Field
local function switch(name, help)
  return { name, types.boolean, get = function(data) return data[name] ~= false end, help = help }
end

---@type matlab.Type
local shown_normals = {
  accepts = 'boolean|number|"vertex"|"face"',
  expects = "true, false, 'vertex', 'face' or a length above 0",
  check = function(value)
    if type(value) == "boolean" or value == "vertex" or value == "face" then return value end
    return (types.positive.check(value))
  end,
}

---@type matlab.Field[]
local PLACEMENT = {
  { "position", types.vector, default = { 0, 0, 0 }, help = "Within its parent." },
  { "rotation", types.vector, default = { 0, 0, 0 }, help = "Degrees about X, Y and Z, applied in that order." },
  { "scale", types.scale, default = 1, help = "One factor, or one for each axis." },
  { "matrix", types.matrix, help = "16 numbers column by column, or four rows. Applied before the three above." },
  { "name", types.text, help = "Shown by probes." },
  { "label", types.text, help = "Text drawn under it." },
  { "visible", types.boolean, default = true, help = "If false it is hidden, with its children and their lights." },
  switch("casts_shadows", "If false, neither it nor its children hide any light."),
  switch("receives_shadows", "If false, no shadow falls on it or its children."),
  { "show_normals", shown_normals, help = "Draw its normals and its children's: of vertices, or of each `face`." },
}

---What pass:draw takes.
object.placement_class = record.class("draw", PLACEMENT, options.PER_OBJECT)

---@type matlab.Field[]
object.CHILDREN = {
  {
    "children",
    types.given "(ml.Object|ml.Light)[]",
    read_only = true,
    get = tree.children_of,
    help = "A list of the objects and lights that were added to it.",
  },
}

local Object = record.class("object", {
  { "mesh", mesh.type, changed = tree.refit, help = "What to draw." },
  { "model", model.type, changed = tree.refit, help = "What to draw, with the materials of its parts." },
  { "material", material.type, help = "On a model, it replaces the material of every part." },
}, PLACEMENT, options.PER_OBJECT, object.CHILDREN)
object.class = Object

function Object.validate(data)
  if data.mesh and data.model then return "an object takes a mesh or a model, not both" end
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
  tree.attach(parent, child)
  if light.is(child) then
    light.note_use(child)
  else
    tree.refit(parent)
  end
  return child
end

---@param parent table the data of a scene or an object
---@param child any
function object.remove(parent, child)
  if not (light.is(child) or Object:is(child)) then
    errors.fail("remove takes an object or a light that was added, but got %s", format.value(child))
  end
  local holder = tree.detach(parent, child) or errors.fail("cannot remove this %s: it is not there", tostring(child))
  if not light.is(child) then tree.refit(holder) end
end

Object:method("add", function(self, item) return object.add(Object:data(self), item) end)

Object:method("remove", function(self, child) object.remove(Object:data(self), child) end)

return object
