-- The rows and columns of a comparison: from what a script or the command gives, to checked settings.

local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local material = require "matlab.material"
local options = require "matlab.scene.options"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local variants = {}

local MAX_VARIANTS = 100000

---@class matlab.Axis
---@field key string
---@field values any[]

---@class matlab.Variant
---@field label string
---@field keys string[]
---@field settings table<string, any> as given
---@field options table render options, checked
---@field material_fields table checked
---@field params table<string, any>

---The field that a key sets; nothing if it is a parameter of the scene.
---@param key string
---@return matlab.Field? field, matlab.Class? class
function variants.field_of(key)
  local name = key:match("^material%.(.*)")
  if name then return material.class.by_name[name] or material.class:reject(name), material.class end
  local field = options.class.by_name[key]
  return field, field and options.class
end

---A setting as a label shows it.
---@param value any
---@return string
function variants.describe(value)
  if type(value) == "string" then return value end
  local data = type(value) == "table" and rawget(value, record.DATA)
  return data and (data.name or type(data.source) == "string" and data.source) or format.value(value)
end

---@param keys string[]
---@param settings table<string, any>
---@param label string?
---@return matlab.Variant
local function make_variant(keys, settings, label)
  local variant, parts = { keys = keys, settings = settings, options = {}, material_fields = {}, params = {} }, {}
  for i, key in ipairs(keys) do
    local field, class = variants.field_of(key)
    if field then
      variant[class == options.class and "options" or "material_fields"][field[1]] =
        class:checked(field[1], settings[key])
    else
      variant.params[key] = settings[key]
    end
    parts[i] = ("%s=%s"):format(key, variants.describe(settings[key]))
  end
  variant.label, variant.named = label or table.concat(parts, ", "), label ~= nil
  return variant
end

---Every combination of the axes' values; the last axis changes fastest.
---@param axes matlab.Axis[]
---@return matlab.Variant[]
function variants.product(axes)
  local keys, count = {}, 1
  for i, axis in ipairs(axes) do
    keys[i], count = axis.key, count * #axis.values
    if count > MAX_VARIANTS then errors.fail("these keys make more than the limit of %d variants", MAX_VARIANTS) end
  end
  local all = {}
  for number = 1, count do
    local settings, rest = {}, number - 1
    for i = #axes, 1, -1 do
      local values = axes[i].values
      settings[keys[i]], rest = values[rest % #values + 1], rest // #values
    end
    all[number] = make_variant(keys, settings)
  end
  return all
end

---@param what string
---@param key any
local function check_key(what, key)
  if type(key) ~= "string" then
    errors.fail("compare.%s must be { key = { values } } or a list of tables of settings, not a mixture", what)
  end
end

---@param what string
---@param list table[]
---@return matlab.Variant[]
local function one_by_one(what, list)
  local all = {}
  for number, given in ordered.pairs(list) do
    if number ~= #all + 1 then check_key(what) end
    local keys, settings = {}, {}
    for key, value in ordered.pairs(record.check(("compare.%s[%d]"):format(what, number), types.table, given)) do
      check_key(what, key)
      if key ~= "label" then
        keys[#keys + 1], settings[key] = key, value
      end
    end
    local label = given.label ~= nil and record.check("a variant's label", types.text, given.label)
    all[number] = make_variant(keys, settings, label or #keys == 0 and "default" or nil)
  end
  return all
end

---@param what "columns"|"rows"
---@param given table
---@return matlab.Variant[]
function variants.expand(what, given)
  if #given > 0 then return one_by_one(what, given) end
  local axes = {}
  for key, values in ordered.pairs(given) do
    check_key(what, key)
    if type(values) ~= "table" or #values == 0 then
      errors.fail("compare.%s: '%s' must be a list of at least one value, but got %s", what, key, format.value(values))
    end
    axes[#axes + 1] = { key = key, values = values }
  end
  return variants.product(axes)
end

---Two tables as one, the second winning.
---@param under table
---@param over table
---@return table
function variants.merged(under, over)
  local merged = {}
  for key, value in next, under do
    merged[key] = value
  end
  for key, value in next, over do
    merged[key] = value
  end
  return merged
end

return variants
