-- A reflection model's uniforms: their types, the model's own values, and a material's overrides.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local DATA = record.DATA

local uniforms = {}

uniforms.LIMIT = 64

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
---@param where string? by default the script's line
function uniforms.check_name(name, where)
  local function fail(...) errors.fail_at(where or core.where(), ...) end
  if type(name) ~= "string" or not name:find("^[A-Za-z_][A-Za-z0-9_]*$") or #name > 60 then
    fail("a uniform needs a GLSL name, but got %s", format.value(name))
  end
  if name:find("^[mg]l_") then
    fail("the uniform '%s' starts with a prefix that is reserved (gl_, ml_)", name)
  end
  if name == "reflection" or name == "Surface" then
    fail("a uniform cannot be called '%s', which the model itself needs", name)
  end
end

---@param name any
---@param value any
---@return string glsl_type
local function uniform_type(name, value)
  uniforms.check_name(name)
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
function uniforms.declare(values)
  local fields, declarations = {}, {}
  for name, value in ordered.pairs(values) do
    local glsl_type = uniform_type(name, value)
    fields[#fields + 1] = { name, UNIFORM_TYPES[glsl_type], required = true }
    declarations[#fields] = ("uniform %s %s;\n"):format(glsl_type, name)
  end
  if #fields > uniforms.LIMIT then errors.fail("a model may have at most %d uniforms", uniforms.LIMIT) end
  return record.class("uniforms", fields):new(values), table.concat(declarations)
end

---@type matlab.Type
uniforms.value_type = {
  accepts = "number|boolean|string|number[]",
  expects = "a finite number, a boolean, a colour or 2 to 4 numbers",
  parse = function(text)
    if text == "true" or text == "false" then return text == "true" end
    return types.parse_numbers(text)
  end,
  check = function(value)
    for _, kind in pairs(UNIFORM_TYPES) do
      local checked = kind.check(value)
      if checked ~= nil then return checked end
    end
  end,
}

local Own = {
  __name = "uniforms",
  __index = function(self, name) return self[DATA][name] end,
  __newindex = function(self, name, value)
    if self[DATA]._frozen then errors.fail("a preset is read-only; change a copy made with :with{ uniforms = ... }") end
    if value ~= nil then value = UNIFORM_TYPES[uniform_type(name, value)].check(value) end
    self[DATA][name] = value
  end,
  __pairs = function(self) return ordered.sorted_pairs(self[DATA]._frozen and {} or self[DATA]) end,
}

---A material's `uniforms`, which may name those of any model.
---@type matlab.Type
uniforms.own_type = {
  accepts = "table<string, any>",
  expects = "a table of values by name, such as { sigma = 0.3 }",
  check = function(given)
    if type(given) ~= "table" then return nil end
    local own = setmetatable({ [DATA] = {} }, Own)
    for name, value in ordered.pairs(given) do
      own[name] = value
    end
    return own
  end,
}

---@param value any a snapshot of a uniform's value
---@return (number|false)[] numbers as the core takes them
function uniforms.numbers_of(value)
  return type(value) == "table" and value or { value == true and 1 or value }
end

---@param value any
---@return string
local function kind_of(value)
  return type(value) == "table" and ("%d numbers"):format(#value) or "a " .. type(value)
end

---The value that a material gives a uniform, if any.
---@param material table a snapshot
---@param name string
---@param model matlab.CapturedModel
---@return any
function uniforms.own_value(material, name, model)
  local value = material.uniforms and material.uniforms[name]
  if value ~= nil and kind_of(value) ~= kind_of(model.values[name]) then
    errors.fail_at(
      material._uniforms_where or "",
      "the uniform '%s' of the model '%s' is %s, but a material gives it %s",
      name,
      model.data.name,
      kind_of(model.values[name]),
      kind_of(value)
    )
  end
  return value
end

return uniforms
