-- A frame: a copy of what a recording holds, in a form that a mistake may change.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local light = require "matlab.scene.light"
local material = require "matlab.material"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local texture = require "matlab.material.texture"
local types = require "matlab.base.types"

local frames = {}

---@class ml.Frame
---@field materials table[] each with a material's fields, and in `_used` the options that it is drawn with
---@field lights table[] each with a light's fields, its colour and intensity multiplied out
---@field ambient ml.Vec3
---@field camera { fov: number, ortho: number?, shift: number[] }
---@field options table reads as the render options; what is set beats even an object's own
---@field package _styles matlab.Style[]

-- The render options that a mistake may set, beside those that an object may have.
local MAY_SET = { shadows = true, viewer = true, color_space = true, view = true }

local Camera = record.class("frame.camera", {
  { "fov", types.range(1e-6, 179.999, "an angle above 0 and below 180 degrees"), required = true },
  { "ortho", types.positive },
  { "shift", types.pair, default = 0 },
})
local Frame = record.class("frame", {
  { "materials", types.table, required = true },
  { "lights", types.table, required = true },
  { "ambient", types.color, required = true },
  { "camera", types.table, required = true },
  { "options", types.table, required = true },
})

---@param ... table?
---@return table a copy of the first, under the others
local function copy(...)
  local made = {}
  for i = 1, select("#", ...) do
    for key, value in next, select(i, ...) or {} do
      made[key] = getmetatable(value) == core.vec3 and value * 1 or value
    end
  end
  return made
end

---@param frame ml.Frame
---@param values table a material's
---@param own table? the options of the object that has it
---@param fields table? changes to every material
---@return table
local function add_material(frame, values, own, fields)
  local made = copy(values, fields and record.snapshot(fields, 4))
  for _, name in ipairs(material.MAPS) do
    made[name] = made[name] and copy(made[name])
  end
  made._used = setmetatable({}, {
    __index = function(_, name)
      return rawget(frame.options, name) or own and own[name] or frame.options[name] or made[name] or "phong"
    end,
  })
  frame.materials[#frame.materials + 1] = made
  return made
end

---@param recording matlab.Recording
---@param resolved table render options
---@param viewpoint matlab.Viewpoint
---@return ml.Frame
function frames.of(recording, resolved, viewpoint)
  local frame = {
    materials = {},
    lights = {},
    ambient = recording.values.ambient * 1,
    camera = { fov = viewpoint.fov, ortho = viewpoint.ortho, shift = { 0, 0 } },
    options = setmetatable({}, { __index = resolved }),
    _styles = {},
  }
  for i, style in ipairs(recording.styles) do
    local front = add_material(frame, resolved.material or style.material, style.own, resolved.material_fields)
    front.back = front.back and add_material(frame, front.back, style.own, resolved.material_fields)
    frame._styles[i] = copy(style, { material = front })
  end
  for i, captured in ipairs(recording.lights) do
    frame.lights[i] = copy(captured, { color = core.new_vec3(1), intensity = 1 })
  end
  return frame
end

---Checks the fields of a table, and stores each as its class would.
---@param class matlab.Class
---@param values table
---@param kept table<string, boolean>? keys that it may have, and that are left alone
local function check_fields(class, values, kept)
  for _, name in ipairs(class.filled) do
    if values[name] == nil then values[name] = class:checked(name, nil) end
  end
  for key, value in pairs(copy(values)) do
    if not (type(key) == "string" and key:find "^_" or kept and kept[key]) then
      local field = class.by_name[key] or class:reject(key)
      values[key] = record.check(class.name .. "." .. key, field[2], value)
    end
  end
end

local KEPT_OF_MATERIALS = { back = true, uniforms = true }
for _, name in ipairs(material.MAPS) do
  KEPT_OF_MATERIALS[name] = true
end

---@param values table a material's
local function check_material(values)
  check_fields(material.class, values, KEPT_OF_MATERIALS)
  for _, name in ipairs(material.MAPS) do
    local map = values[name]
    if type(map) == "table" and rawget(map, "_image") then
      check_fields(texture.class, map)
    elseif map then
      values[name] = record.snapshot(material.class:checked(name, map)[record.DATA])
    end
  end
end

---Checks what a script has done to a frame, and puts it in the form that the library expects.
---@param frame ml.Frame
function frames.check(frame)
  check_fields(Frame, frame)
  check_fields(Camera, frame.camera)
  for name, value in pairs(copy(frame.options)) do
    if not (options.class.by_name[name] or options.class:reject(name)).per_object and not MAY_SET[name] then
      errors.fail("a mistake cannot change the option %s", name)
    end
    frame.options[name] = options.class:checked(name, value)
  end
  for _, values in ipairs(frame.materials) do
    check_material(values)
  end
  for _, values in ipairs(frame.lights) do
    local class = type(values) == "table" and light.classes[values.kind]
    if not class then errors.fail("frame.lights may hold only the frame's own lights") end
    check_fields(class, values, { source = true, parent_draws = true })
    local tint = values.color * values.intensity * (values.enabled and 1 or 0)
    values.ambient, values.diffuse, values.specular =
      values.ambient * tint, values.diffuse * tint, values.specular * tint
    values.color, values.intensity = core.new_vec3(1), 1
  end
end

---@param terms string
---@param without table<string, boolean>
---@return string
local function terms_without(terms, without)
  return (terms:gsub("%a+", function(term) return without[term] and "" or nil end))
end

---What to describe, to draw the frame as it now is.
---@param frame ml.Frame
---@param from { recording: matlab.Recording, resolved: table, viewpoint: matlab.Viewpoint } what it was made of
---@param without table<string, boolean> terms to leave out
---@param flips boolean[] by axis, whether the picture will be turned over
---@return matlab.Recording, table resolved, matlab.Viewpoint
function frames.taken_apart(frame, from, without, flips)
  local resolved, viewpoint = copy(from.resolved, frame.options), copy(from.viewpoint)
  resolved.material, resolved.material_fields = nil, nil
  for _, style in ipairs(frame._styles) do
    style.own = copy(style.own, frame.options)
    style.own.terms = terms_without(style.own.terms or resolved.terms, without)
    -- What a mistake has done to a material is no slip of the script's.
    style.material._unshaped = nil
  end
  local size, shift = from.resolved.size, frame.camera.shift
  local right, down = flips[1] and -shift[1] or shift[1], flips[2] and -shift[2] or shift[2]
  viewpoint.axis = { viewpoint.axis[1] + 2 * right / size[1], viewpoint.axis[2] - 2 * down / size[2] }
  viewpoint.fov, viewpoint.ortho = frame.camera.fov, frame.camera.ortho
  local changed = { styles = frame._styles, lights = frame.lights, values = { ambient = frame.ambient } }
  return setmetatable(changed, { __index = from.recording }), resolved, viewpoint
end

return frames
