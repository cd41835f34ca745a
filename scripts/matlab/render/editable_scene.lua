-- An editable copy of a resolved scene, for mistakes to change. Scripts know it by its released name, as the
-- `frame` that a mistake's function receives.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local light = require "matlab.scene.light"
local material = require "matlab.material"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local resolved_scene = require "matlab.render.resolved_scene"
local tables = require "matlab.base.tables"
local texture = require "matlab.material.texture"
local types = require "matlab.base.types"

local editable_scene = {}

---Beside a material's fields, each of its `materials` has in `_used` the options that it is drawn with.
---@class matlab.EditableScene: ml.Frame
---@field package _fronts { surface: matlab.Surface, material: table }[] by style, with the copy in `materials`

-- The render options that a mistake may set.
local MAY_SET = { shadows = true, viewer = true, color_space = true, view = true }
for _, field in ipairs(options.PER_OBJECT) do
  MAY_SET[field[1]] = true
end

local FOV = types.range(1e-6, 179.999, "an angle above 0 and below 180 degrees")
local Camera = record.class("frame.camera", {
  { "fov", FOV, required = true, help = "The vertical field of view." },
  { "ortho", types.positive, help = "The height of an orthographic view." },
  { "shift", types.pair, default = 0, help = "Moves the picture by so many pixels right and down." },
})
local Parts = record.class("frame", {
  { "materials", types.table, required = true, help = "Each with a material's fields." },
  { "lights", types.table, required = true, help = "Each with its colour and intensity multiplied out." },
  { "ambient", types.color, required = true, help = "Sa." },
  { "camera", types.table, required = true, help = "Its `fov`, `ortho` and `shift`." },
  { "options", types.table, required = true, help = "The render options. What is set here beats an object's own." },
})

---Copies deeply, so that no change to the copy reaches the recording. Private fields are shared.
---@param values table
---@return table
local function copy(values)
  local made = {}
  for key, value in next, values do
    local meta = getmetatable(value)
    local is_nested = type(value) == "table" and not meta and not tostring(key):find "^_"
    made[key] = meta == core.vec3 and core.copy_vec3(value) or is_nested and copy(value) or value
  end
  return made
end

---@param frame matlab.EditableScene
---@param surface matlab.Surface
---@return table
local function add_material(frame, surface)
  local made = copy(surface.material)
  -- The warning of a highlight without a shininess would blame the script for what a mistake has done.
  made._specular_where = nil
  made._used = setmetatable({}, {
    __index = function(_, name)
      local option = rawget(frame.options, name) or surface.options[name]
      return name == "reflection" and resolved_scene.reflection_of(made, option) or option
    end,
  })
  frame.materials[#frame.materials + 1] = made
  return made
end

---@param resolved matlab.ResolvedScene
---@return matlab.EditableScene
function editable_scene.of(resolved)
  local frame = {
    materials = {},
    lights = {},
    ambient = core.copy_vec3(resolved.ambient),
    camera = { fov = resolved.viewpoint.fov, ortho = resolved.viewpoint.ortho, shift = { 0, 0 } },
    options = setmetatable({}, { __index = resolved.options }),
    _fronts = {},
  }
  for i = 1, #resolved.styles do
    local front, back = resolved:sides(i)
    local made = add_material(frame, front)
    made.back, frame._fronts[i] = back and add_material(frame, back), { surface = front, material = made }
  end
  for i, captured in ipairs(resolved.lights) do
    frame.lights[i] = copy(captured)
    frame.lights[i].color, frame.lights[i].intensity = core.new_vec3(1), 1
  end
  return frame
end

---Checks the fields of a table, and stores each as its class would.
---@param class matlab.Class
---@param values table
---@param unchecked table<string, boolean>? keys that are allowed but not checked
local function check_fields(class, values, unchecked)
  for _, name in ipairs(class.filled) do
    if values[name] == nil then values[name] = class:checked(name, nil) end
  end
  for key, value in pairs(tables.merged(values)) do
    if not (type(key) == "string" and key:find "^_" or unchecked and unchecked[key]) then
      local field = class.by_name[key] or class:reject(key)
      values[key] = record.check(class.name .. "." .. key, field[2], value)
    end
  end
end

local UNCHECKED_IN_MATERIALS = { back = true, uniforms = true }
for _, name in ipairs(material.MAPS) do
  UNCHECKED_IN_MATERIALS[name] = true
end

---@param values table a material's
local function check_material(values)
  check_fields(material.class, values, UNCHECKED_IN_MATERIALS)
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
---@param frame matlab.EditableScene
function editable_scene.check(frame)
  check_fields(Parts, frame)
  check_fields(Camera, frame.camera)
  for name, value in pairs(tables.merged(frame.options)) do
    if not options.class.by_name[name] then options.class:reject(name) end
    if not MAY_SET[name] then errors.fail("a mistake cannot change the option %s", name) end
    frame.options[name] = options.class:checked(name, value)
  end
  for _, values in ipairs(frame.materials) do
    check_material(values)
  end
  for _, values in ipairs(frame.lights) do
    local class = type(values) == "table" and light.classes[values.kind]
    if not class then return errors.fail("frame.lights may hold only the frame's own lights") end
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

---The resolved scene with the changes that have been made to its copy.
---@param frame matlab.EditableScene
---@param resolved matlab.ResolvedScene what the copy was made from
---@param without table<string, boolean> terms to leave out
---@param flips boolean[] for X and Y, whether the picture will be mirrored afterwards
---@return matlab.ResolvedScene
function editable_scene.resolve(frame, resolved, without, flips)
  local styles = {}
  for i, front in ipairs(frame._fronts) do
    local own = tables.merged(front.surface.options, frame.options)
    own.terms = terms_without(own.terms, without)
    styles[i] =
      tables.merged(resolved.styles[i], { source = front.surface.source, material = front.material, own = own })
  end
  local viewpoint, size, shift = tables.merged(resolved.viewpoint), resolved.options.size, frame.camera.shift
  local right, down = flips[1] and -shift[1] or shift[1], flips[2] and -shift[2] or shift[2]
  viewpoint.axis = { viewpoint.axis[1] + 2 * right / size[1], viewpoint.axis[2] - 2 * down / size[2] }
  viewpoint.fov, viewpoint.ortho = frame.camera.fov, frame.camera.ortho
  return resolved:with {
    styles = styles,
    lights = frame.lights,
    ambient = frame.ambient,
    viewpoint = viewpoint,
    options = frame.options,
  }
end

return editable_scene
