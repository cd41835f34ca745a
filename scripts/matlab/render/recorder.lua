-- Records draw calls and lights, from the scene graph and from a script's `draw`, which knows the
-- recorder as its `pass`.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local light = require "matlab.scene.light"
local material = require "matlab.material"
local mesh = require "matlab.scene.mesh"
local model = require "matlab.scene.model"
local object = require "matlab.scene.object"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"

local DATA, draws_add = record.DATA, core.draws_add

local recorder = {}

local MAX_DEPTH = 10000

local SHADOW_SWITCHES = { "casts_shadows", "receives_shadows" }

---@type string[]
local OWN_NAMES = {}
for i, field in ipairs(options.PER_OBJECT) do
  OWN_NAMES[i] = field[1]
end
OWN_NAMES[#OWN_NAMES + 1] = "show_normals"

---Loaded at first use, since few scenes have any.
local function marks()
  return require "matlab.render.marks"
end

---A material as it was at a draw call, with the options that the object carried.
---@class matlab.Style
---@field source ml.Material
---@field material table a snapshot
---@field models table<string, matlab.CapturedModel> the script's, with their uniforms at that call
---@field own table? the object's options
---@field lacks_uvs string? where a mesh without UVs was drawn in this style
---@field has_vertex_colors boolean? whether a mesh with them was

---@class matlab.Recording
---@field draws userdata
---@field count integer of draws
---@field owners (ml.Object|false)[] by draw
---@field styles matlab.Style[]
---@field lights table[]
---@field has_light boolean even one that is off
---@field labels { text: string, first: integer, last: integer }[]
---@field marks matlab.Marks
---@field latest table<ml.Material, table> each material's last snapshot, and its styles
---@field models table<string, matlab.CapturedModel> as at the last draw
---@field depth integer of the objects that are being gone through
---@field settled boolean the script's `draw` is not running, so materials cannot change

---@return matlab.Recording
function recorder.new_recording()
  return {
    draws = core.new_draws(),
    count = 0,
    depth = 0,
    owners = {},
    styles = {},
    lights = {},
    labels = {},
    marks = {},
    latest = {},
    models = reflection.capture {},
    has_light = false,
    settled = true,
  }
end

---The options of an object, over those of its parent. Nil while there are none.
---@param data table
---@param inherited table?
---@return table?
local function own_options(data, inherited)
  local has_any = data.casts_shadows == false or data.receives_shadows == false
  for i = 1, #OWN_NAMES do
    has_any = has_any or data[OWN_NAMES[i]] ~= nil
  end
  if not has_any then return inherited end
  local own = {}
  for i, name in ipairs(OWN_NAMES) do
    own[name] = data[name]
    if own[name] == nil and inherited then own[name] = inherited[name] end
    own[i] = own[name] == nil and "" or tostring(own[name])
  end
  for _, name in ipairs(SHADOW_SWITCHES) do
    own[name] = data[name] ~= false and not (inherited and inherited[name] == false)
    own[#own + 1] = tostring(own[name])
  end
  own.key = table.concat(own, "\0")
  return own
end

---@param recording matlab.Recording
---@param source ml.Material
---@param own table?
---@return integer style
local function style_for(recording, source, own)
  local models = recording.settled and recording.models or reflection.capture(recording.models)
  if models ~= recording.models then
    recording.models, recording.latest = models, {}
  end
  local latest, data = recording.latest[source], source[DATA]
  if not (latest and (recording.settled or data._frozen or record.unchanged(latest.material, data))) then
    latest = { material = record.snapshot(data) }
    recording.latest[source] = latest
  end
  local key = own and own.key or 1
  local style = latest[key]
  if not style then
    style = #recording.styles + 1
    recording.styles[style], latest[key] =
      { source = source, material = latest.material, models = models, own = own }, style
  end
  return style
end

---Records one mesh. Every draw, from the scene graph or from a script, passes through here.
---@param recording matlab.Recording
---@param drawn ml.Mesh
---@param surface ml.Material
---@param placed table position, rotation, scale and matrix
---@param parent userdata?
---@param own table?
---@param owner ml.Object|false
local function draw_mesh(recording, drawn, surface, placed, parent, own, owner)
  local style, count = style_for(recording, surface, own), recording.count + 1
  local matrix = placed.matrix and placed.matrix[DATA]
  local has_uvs, has_colors =
    draws_add(recording.draws, drawn, style, parent, placed.position, placed.rotation, placed.scale, matrix)
  if has_colors then recording.styles[style].has_vertex_colors = true end
  if not has_uvs then
    local used = recording.styles[style]
    used.lacks_uvs = used.lacks_uvs or placed._where or core.where()
  end
  recording.count, recording.owners[count] = count, owner
end

---@param recording matlab.Recording
---@param source ml.Light
---@param parent userdata?
---@param parent_draws integer[]? the first and the end of its parent's own draws, counted from 0
local function add_light(recording, source, parent, parent_draws)
  recording.has_light = true
  if not source[DATA].enabled then return end
  if #recording.lights == core.MAX_LIGHTS then
    local where = core.where()
    errors.fail_at(
      recording.settled and source[DATA]._where or where,
      "this is light number %d, past the limit of %d lights at once",
      core.MAX_LIGHTS + 1,
      core.MAX_LIGHTS
    )
  end
  local captured = light.capture(source, parent)
  recording.lights[#recording.lights + 1], captured.parent_draws = captured, parent_draws
end

---@param data table of a hidden object
---@return boolean
local function holds_light(data)
  local pending = { data }
  while #pending > 0 do
    local below = table.remove(pending)._children
    for child in next, below and below.slot_of or {} do
      if child.kind then return true end
      pending[#pending + 1] = child._children and child
    end
  end
  return false
end

---Draws an object's mesh or model, and its children.
---@param recording matlab.Recording
---@param data table
---@param parent userdata?
---@param inherited table?
---@param owner ml.Object|false
local function draw_object(recording, data, parent, inherited, owner)
  local own, first = own_options(data, inherited), recording.count + 1
  if data.mesh then draw_mesh(recording, data.mesh, data.material or material.default, data, parent, own, owner) end
  if data.model then
    for _, part in ipairs(model.parts_of(data.model[DATA])) do
      draw_mesh(recording, part.mesh, data.material or model.material_of_part(part), data, parent, own, owner)
    end
  end
  if own and own.show_normals then
    marks().normals(recording.marks, recording.draws, first, recording.count, own.show_normals)
  end
  if data._children then
    local transform = core.new_transform(parent, data.position, data.rotation, data.scale, data.matrix)
    recorder.draw_children(recording, data, transform, own, first)
  end
  if data.label then
    recording.labels[#recording.labels + 1] = { text = data.label, first = first, last = recording.count }
    if first > recording.count then
      local transform = core.new_transform(parent, data.position, data.rotation, data.scale, data.matrix)
      recording.labels[#recording.labels].point = core.transform_point(transform, { 0, 0, 0 })
    end
  end
end

---Walks the scene graph, and draws everything below a scene or an object.
---@param recording matlab.Recording
---@param data table
---@param transform userdata?
---@param own table?
---@param first integer? the first of the object's own draws, which are the latest
function recorder.draw_children(recording, data, transform, own, first)
  if not data._children then return end
  local children, last = data._children.slots, recording.count
  data._children.copies, recording.depth = 0, recording.depth + 1
  for i = 1, #children do
    local child = children[i]
    local child_data = child and child[DATA]
    if child and recording.depth > MAX_DEPTH then
      errors.fail_at(child_data._where, "this is nested more than %d deep, which is the limit", MAX_DEPTH)
    end
    if child and child_data.visible then
      draw_object(recording, child_data, transform, own, child)
    elseif child and child_data.kind then
      add_light(recording, child, transform, first and { first - 1, last })
    elseif child then
      recording.has_light = recording.has_light or holds_light(child_data)
    end
  end
  recording.depth = recording.depth - 1
end

local Pass = record.class("pass", {})
recorder.class = Pass

---@param self ml.Pass
---@return matlab.Recording
local function recording_of(self)
  return Pass:data(self)._recording or errors.fail("a pass can be used only inside the scene:draw that it was given to")
end

Pass:method("draw", function(self, drawn, surface, placement)
  local recording, data = recording_of(self), object.placement_class:fill(placement)
  if model.class:is(drawn) then
    data.model = drawn
  else
    data.mesh = record.check("pass:draw: the first argument", mesh.type, drawn)
  end
  data.material = surface ~= nil and record.check("pass:draw: the second argument", material.type, surface) or nil
  if data.visible then draw_object(recording, data, nil, nil, false) end
end)

Pass:method("light", function(self, source)
  add_light(recording_of(self), record.check("pass:light: the argument", light.type, source))
  light.note_use(source)
end)

Pass:method("line", function(self, points, style) marks().line(recording_of(self).marks, points, style) end)

Pass:method("arrow", function(self, from, to, style) marks().arrow(recording_of(self).marks, from, to, style) end)

Pass:method("text", function(self, position, text, style)
  marks().text(recording_of(self).marks, position, text, style)
end)

---Lets a script's `draw` add to the recording.
---@param recording matlab.Recording
---@param scene ml.Scene
---@param time number
function recorder.run_callback(recording, scene, time)
  local self, data = Pass:new()
  local count = recording.count
  data._recording, recording.settled = recording, false
  scene[DATA].draw(scene, self, time)
  data._recording, recording.settled = nil, true
  recording.models = reflection.capture(recording.models)
  -- If the callback drew nothing, any uniforms that it set must be meant for the scene's own objects.
  for _, style in ipairs(recording.count == count and recording.styles or {}) do
    style.models = recording.models
  end
end

return recorder
