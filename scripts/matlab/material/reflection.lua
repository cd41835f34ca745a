-- Reflection models: the GLSL that gives the diffuse and specular factors for one light.

local core = require "matlab.core"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local glsl = require "matlab.material.glsl"
local log = require "matlab.host.log"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local types = require "matlab.base.types"

local DATA = record.DATA

local reflection = {}

local FOLDER = "shaders/reflection/"
-- These come first, and are the only names that a script may not take for a model of its own.
local CLASSIC = { "phong", "blinn", "lambert" }
local MAX_UNIFORMS = 64

-- By source, so that a script that runs again does not compile again.
local compiled = setmetatable({}, { __mode = "v" })

---@type table<string, matlab.Type>
local UNIFORM_TYPES = { float = types.number, bool = types.boolean }
for size = 2, 4 do
  local check = types.list(size, types.number, { x = 1, y = 2, z = 3, w = 4, r = 1, g = 2, b = 3, a = 4 })
  UNIFORM_TYPES["vec" .. size] = {
    accepts = "number[]",
    expects = ("a list of %d finite numbers"):format(size),
    check = function(value) return check(type(value) == "string" and types.color.check(value) or value) end,
  }
end

---@param name any
---@param value any
---@return string glsl_type
local function uniform_type(name, value)
  if type(name) ~= "string" or not name:find("^[A-Za-z_][A-Za-z0-9_]*$") or #name > 60 then
    errors.fail("a uniform needs a GLSL name, but got %s", format.value(name))
  end
  if name:find("^[mg]l_") then
    errors.fail("the uniform '%s' starts with a prefix that is reserved (gl_, ml_)", name)
  end
  if name == "reflection" or name == "Surface" then
    errors.fail("a uniform cannot be called '%s', which the model itself needs", name)
  end
  for _, glsl_type in ipairs { "float", "bool", "vec2", "vec3", "vec4" } do
    if UNIFORM_TYPES[glsl_type].check(value) ~= nil then return glsl_type end
  end
  errors.fail(
    "the uniform '%s' must be a finite number, a boolean, a colour or 2 to 4 numbers, but got %s",
    name,
    format.value(value)
  )
end

---@param values table<string, any>
---@return table uniforms a record whose fields keep their types
---@return string declarations
local function declare_uniforms(values)
  local fields, declarations = {}, {}
  for name, value in ordered.pairs(values) do
    local glsl_type = uniform_type(name, value)
    fields[#fields + 1] = { name, UNIFORM_TYPES[glsl_type], required = true }
    declarations[#fields] = ("uniform %s %s;\n"):format(glsl_type, name)
  end
  if #fields > MAX_UNIFORMS then errors.fail("a model may have at most %d uniforms", MAX_UNIFORMS) end
  return record.class("uniforms", fields):new(values), table.concat(declarations)
end

local FIELDS = {
  { "name", types.string, required = true, help = "What the `reflection` option calls it." },
  { "glsl", types.string, required = true, help = "Defines `void reflection(Surface, vec3, out vec3, out vec3)`." },
  { "uniforms", types.table, default = {}, help = "Values by name, declared for the shader." },
}
reflection.fields_class = record.class("reflection", FIELDS)

local Model = record.class("reflection", {
  { "name", types.string, read_only = true, help = FIELDS[1].help },
  { "glsl", types.string, read_only = true, help = FIELDS[2].help },
  {
    "uniforms",
    types.table,
    default = {},
    help = "The uniforms' values; assign to change them.",
    get = function(data) return data._uniforms end,
    changed = function(data)
      for name, value in ordered.pairs(data.uniforms) do
        data._uniforms[name] = value
      end
    end,
  },
})
reflection.class = Model

---@param given { name: string, glsl: string, uniforms: table }
---@return ml.Reflection, table data
local function new_model(given)
  local uniforms, declarations = declare_uniforms(given.uniforms)
  local self, data = Model:new()
  data.name, data.glsl, data._uniforms, data._where = given.name, given.glsl, uniforms, core.where()
  local prelude, text = glsl.with_outs_zeroed(given.glsl)
  data._source = ('#include "surface.glsl"\n%s#line %d\n%s#line 1\n%s\n'):format(
    prelude,
    driver_log.FIRST_DECLARATION,
    declarations,
    text
  )
  return self, data
end

local BUILT_IN = { table.unpack(CLASSIC) }
---@type table<string, table|false> each one's data, once it has been asked for
local built_in = {}
for _, name in ipairs(CLASSIC) do
  built_in[name] = false
end
for _, file in ipairs(core.embedded_names(FOLDER)) do
  local name = file:match("^(.*)%.glsl$")
  if built_in[name] == nil then
    BUILT_IN[#BUILT_IN + 1], built_in[name] = name, false
  end
end

---@param name any
---@return table? data
local function find_built_in(name)
  if built_in[name] == false then
    local text = core.embedded(FOLDER .. name .. ".glsl")
    built_in[name] = select(2, new_model { name = name, glsl = text, uniforms = {} })
  end
  return built_in[name]
end

---@param name any
---@return table? data
function reflection.find(name)
  return run.current.models[name] or find_built_in(name)
end

---@param fields ml.ReflectionFields
---@return ml.Reflection
function reflection.define(fields)
  local given = reflection.fields_class:fill(fields)
  if not given.name:find("^[%w_][%w_ .-]*$") then
    errors.fail("a model's name may hold letters, digits, spaces and _ . -, but got %s", format.value(given.name))
  end
  for _, name in ipairs(CLASSIC) do
    if given.name == name then errors.fail("'%s' is a built-in model; choose another name", name) end
  end
  local self, data = new_model(given)
  for _, fault in ipairs(glsl.faults(given.glsl, given.uniforms)) do
    local report = fault.fatal and errors.fail_at or log.warn
    report(glsl.place_in_script(data, fault.line), "reflection '%s': %s", data.name, fault.text)
  end
  data._custom, run.current.models[data.name] = true, data
  return self
end

---@return string[] names the built-in ones first
function reflection.names()
  local names = { table.unpack(BUILT_IN) }
  for name in ordered.pairs(run.current.models) do
    if built_in[name] == nil then names[#names + 1] = name end
  end
  return names
end

---A model with the values that its uniforms had at one moment.
---@class matlab.CapturedModel
---@field data table
---@field values table a snapshot
---@field described table? as the core takes it

---The script's models as they are now. It gives `earlier` itself if that is still true.
---@param earlier table<string, matlab.CapturedModel>
---@return table<string, matlab.CapturedModel>
function reflection.capture(earlier)
  local captured = earlier
  for name, data in next, run.current.models do
    local known, values = earlier[name], data._uniforms[DATA]
    if not (known and known.data == data and record.unchanged(known.values, values)) then
      if captured == earlier then captured = record.snapshot(earlier) end
      captured[name] = { data = data, values = record.snapshot(values) }
    end
  end
  return captured
end

---@param name string
---@return matlab.CapturedModel?
function reflection.built_in(name)
  local data = find_built_in(name)
  return data and { data = data, values = record.snapshot(data._uniforms[DATA]) }
end

---A captured model as the core takes it.
---@param model matlab.CapturedModel
---@return { code: userdata, uniforms: table[], checked: boolean, _data: table }
function reflection.describe(model)
  if model.described then return model.described end
  local data, uniforms = model.data, {}
  data._code = data._code or compiled[data._source] or core.new_reflection_code(data._source)
  compiled[data._source] = data._code
  for name, value in next, model.values do
    local numbers = type(value) == "table" and value or { value == true and 1 or value }
    uniforms[#uniforms + 1] = { name = name, value = numbers }
  end
  model.described = { code = data._code, uniforms = uniforms, checked = data._custom or false, _data = data }
  return model.described
end

---@type matlab.Type
reflection.type = {
  accepts = ('"%s"|string|ml.Reflection'):format(table.concat(BUILT_IN, '"|"')),
  holds = "string",
  expects = ("'%s' or the name of a model made with ml.reflection"):format(table.concat(BUILT_IN, "', '")),
  choices = BUILT_IN,
  check = function(value)
    if Model:is(value) then value = value.name end
    if reflection.find(value) then return value end
    if value == "flat" or value == "gouraud" then
      return nil, (" (that is a shading: use `shading`, or --shading %s)"):format(value)
    end
    return nil, errors.hint(value, reflection.names())
  end,
}

return reflection
