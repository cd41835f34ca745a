-- Directional, point and spot lights.

local core = require "matlab.core"
local doubts = require "matlab.host.doubts"
local errors = require "matlab.base.errors"
local log = require "matlab.host.log"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local tables = require "matlab.base.tables"
local types = require "matlab.base.types"

local light = {}

local half_angle = types.range(0, 180, "a half-angle from 0 to 180 degrees")

local NO_ATTENUATION = { 1, 0, 0 }

local COLORS = { "color", "diffuse", "specular", "ambient" }

---Notes where a light got a colour that looks like 0 to 255. The warning waits until the scene is drawn,
---because a distant light may need to be that bright.
---@param data table
local function note_bytes(data)
  for _, name in ipairs(COLORS) do
    if doubts.looks_like_bytes(data[name], 32) then
      local noted = data._bytes and data._bytes.name == name
      data._bytes = noted and data._bytes or { name = name, where = core.where() }
      return
    end
  end
  data._bytes = nil
end

---A script that chooses among lights, or changes as it runs, may well leave some unused.
---@param where string
local function warn_if_unused(where)
  local current = run.current
  local has_choice = current.shown.changing or next(current.params_read) or next(current.typed)
  if current.shown.by_default_light or current.shown.any and not has_choice then
    log.warn(where, "this light was never added to a scene, so it does not shine; write scene:add(ml.light...)")
  end
end

local COMMON = {
  { "name", types.text, core = false, help = "Shown by probes." },
  { "kind", types.enum("directional", "point", "spot"), read_only = true, help = "Which kind of light it is." },
  { "ambient", types.color, default = 0, changed = note_bytes, help = "La." },
  { "diffuse", types.color, default = 1, changed = note_bytes, help = "Ld." },
  { "specular", types.color, default = 1, changed = note_bytes, help = "Ls." },
  { "color", types.color, default = 1, core = false, changed = note_bytes, help = "Multiplies La, Ld and Ls." },
  { "intensity", types.unsigned, default = 1, core = false, help = "Multiplies La, Ld and Ls." },
  { "enabled", types.boolean, default = true, core = false, help = "Whether it shines." },
  { "shadows", types.boolean, default = true, help = "Whether it has shadows, under the render option of this name." },
  {
    "space",
    types.enum("world", "camera"),
    default = "world",
    core = false,
    help = "In camera space it follows the camera: X is right, Y up, and −Z ahead.",
  },
}
local AIMED = {
  {
    "direction",
    types.direction,
    default = { 0, 0, -1 },
    changed = record.note_place,
    help = "The way the light travels.",
  },
}
local PLACED = {
  { "position", types.vector, default = { 0, 0, 0 }, help = "Where it is." },
  {
    "attenuation",
    types.unsigned_vector,
    default = NO_ATTENUATION,
    core = function(value) return value or NO_ATTENUATION end,
    changed = record.note_place,
    help = "{kc, kl, kq}: att = 1/(kc + kl·d + kq·d²).",
  },
}
local CONE = {
  {
    "inner",
    half_angle,
    core = function(value, values) return value or values.outer end,
    changed = record.note_place,
    help = "The half-angle of full light. Without it the edge is hard.",
  },
  {
    "outer",
    half_angle,
    default = 30,
    doubt = doubts.angle,
    changed = record.note_place,
    help = "The half-angle at which the light ends.",
  },
  { "exponent", types.unsigned, default = 0, help = "The light is multiplied by (cos θ)^exponent." },
}

---@param data table
---@return string? fault
local function find_fault(data)
  if data.direction and data.direction:length() == 0 then return "a light's direction must not be zero" end
  if data.attenuation and data.attenuation:length() == 0 then
    return "a light's attenuation must not be {0, 0, 0}, which divides by zero; none at all is {1, 0, 0}"
  end
  if data.inner and data.inner > data.outer then
    return ("a spot light's inner angle (%g) must not exceed its outer angle (%g)"):format(data.inner, data.outer)
  end
end

---@type table<string, matlab.Class>
light.classes = {
  directional = record.class("directional light", AIMED, COMMON),
  point = record.class("point light", PLACED, COMMON),
  spot = record.class("spot light", PLACED, AIMED, CONE, COMMON),
}

---A spot light has every field that any light has.
light.ALL_FIELDS = light.classes.spot.fields

---@type table<string, fun(fields: table?): ml.Light>
light.constructors = {}
local metatables = {}
for kind, class in pairs(light.classes) do
  class.validate = find_fault
  metatables[class.meta] = true
  light.constructors[kind] = function(fields)
    local self, data = class:new(fields)
    local where = core.where()
    data.kind, data._where, data._topic = kind, where, where .. "light"
    note_bytes(data)
    if where ~= "" then log.defer(data._topic, function() warn_if_unused(where) end) end
    return self
  end
end

---@param value any
---@return boolean
function light.is(value)
  return metatables[getmetatable(value)] == true
end

---@param source ml.Light one that has been added or drawn
function light.note_use(source)
  log.cancel(source[record.DATA]._topic)
end

---@type matlab.Type
light.type = {
  accepts = "ml.Light",
  expects = "a light made with ml.light",
  check = function(value) return light.is(value) and value or nil end,
}

---The light as it is now, with its colours multiplied out and its parent's transform applied.
---@param source ml.Light
---@param parent userdata?
---@return table
function light.capture(source, parent)
  local data = source[record.DATA]
  local captured, tint = record.snapshot(data), data.color * data.intensity
  captured.source = source
  captured.ambient, captured.diffuse, captured.specular = data.ambient * tint, data.diffuse * tint, data.specular * tint
  if parent and data.space == "world" then
    captured.position = data.position and core.transform_point(parent, data.position)
    local turned = data.direction and core.transform_direction(parent, data.direction)
    if turned and turned:length() > 0 then captured.direction = turned end
  end
  local fault = find_fault(data)
  if fault then errors.fail_at(data._where, "%s", fault) end
  return captured
end

---A captured light in world space.
---@param captured table
---@param viewpoint matlab.Viewpoint
---@return table
function light.in_world(captured, viewpoint)
  if captured.space == "world" then return captured end
  local function turned(v) return viewpoint.right * v.x + viewpoint.up * v.y - viewpoint.forward * v.z end
  local placed = tables.merged(captured)
  placed.position = captured.position and viewpoint.eye + turned(captured.position)
  placed.direction = captured.direction and turned(captured.direction)
  return placed
end

---OpenGL's default, for a scene that has no light at all.
light.default = light.constructors.directional { name = "default", space = "camera" }
light.note_use(light.default)
record.freeze(light.default)

return light
