-- The rows and columns of a comparison: from what a script or the command gives, to checked settings.

local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local material = require "matlab.material"
local options = require "matlab.scene.options"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local types = require "matlab.base.types"
local uniforms = require "matlab.material.uniforms"
local values = require "matlab.analysis.compare.values"

local variants = {}

local MAX_VARIANTS = 100000

---@class matlab.Axis
---@field key string
---@field values any[]
---@field typed boolean? on the command line, so that labels round nothing

---@class matlab.Variant
---@field label string
---@field keys string[]
---@field settings table<string, any> as given
---@field texts table<string, string> the same, as the label shows them
---@field options table render options, checked
---@field material_fields table checked
---@field params table<string, any>
---@field picture ml.Image? a reference that is not drawn

---The field that a key sets; nothing if it is a parameter of the scene, or may turn out to be one.
---@param key string
---@return matlab.Field? field, matlab.Class? class
function variants.field_of(key)
  local name = key:match("^material%.(.*)")
  if name and name:find "^uniforms%." then return { name, uniforms.value_type }, material.class end
  if name then return material.class.by_name[name] or material.class:reject(name), material.class end
  local field = options.class.by_name[key]
  if field and not field.param_first then return field, options.class end
end

---Whether a key is a render option if the scene reads no parameter of that name.
---@param key string
---@return boolean
function variants.is_param_first(key)
  return options.class.by_name[key] ~= nil and options.class.by_name[key].param_first == true
end

---Turns those of a variant's parameters that the scene left unread into the render options that they name.
---@param variant matlab.Variant
---@param read table<string, boolean>
---@return table options checked
function variants.options_among_params(variant, read)
  local param_options = {}
  for key, value in next, variant.params do
    if variants.is_param_first(key) and not read[key] then
      local parsed = value
      if type(value) == "string" then parsed = options.parse(options.class.by_name[key], value) end
      param_options[key], variant.settings[key] = options.class:checked(key, parsed), parsed
    end
  end
  return param_options
end

---@param key string
---@param name string of the uniform that the key sets
function variants.check_uniform(key, name)
  local known, names = reflection.has_uniform(name)
  if not known then errors.fail("%s: no reflection model has that uniform%s", key, errors.hint(name, names)) end
end

---@param keys string[]
---@param settings table<string, any>
---@param texts table<string, string>
---@param label string?
---@return matlab.Variant
local function make_variant(keys, settings, texts, label)
  local variant = { keys = keys, settings = settings, texts = texts, options = {}, material_fields = {}, params = {} }
  local parts = {}
  for i, key in ipairs(keys) do
    local field, class = variants.field_of(key)
    if field and field[2] == uniforms.value_type then
      variants.check_uniform(key, key:match "[^.]*$")
      variant.material_fields[field[1]] = record.check(key, field[2], settings[key])
    elseif field then
      variant[class == options.class and "options" or "material_fields"][field[1]] =
        class:checked(field[1], settings[key])
    else
      variant.params[key] = settings[key]
    end
    parts[i] = ("%s=%s"):format(key, texts[key])
  end
  variant.label, variant.named = label or table.concat(parts, ", "), label ~= nil
  return variant
end

---Every combination of the axes' values; the last axis changes fastest.
---@param axes matlab.Axis[]
---@return matlab.Variant[]
function variants.product(axes)
  local keys, labels, count = {}, {}, 1
  for i, axis in ipairs(axes) do
    keys[i], count = axis.key, count * #axis.values
    if count > MAX_VARIANTS then errors.fail("these keys make more than the limit of %d variants", MAX_VARIANTS) end
    labels[i] = values.labels(axis.values, axis.typed)
  end
  local all = {}
  for number = 1, count do
    local settings, texts, rest = {}, {}, number - 1
    for i = #axes, 1, -1 do
      local list = axes[i].values
      local at = rest % #list + 1
      settings[keys[i]], texts[keys[i]], rest = list[at], labels[i][at], rest // #list
    end
    all[number] = make_variant(keys, settings, texts)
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
  local drafts, by_key = {}, {}
  for number, given in ordered.pairs(list) do
    if number ~= #drafts + 1 then check_key(what) end
    local draft = { keys = {}, settings = {}, texts = {} }
    for key, value in ordered.pairs(record.check(("compare.%s[%d]"):format(what, number), types.table, given)) do
      check_key(what, key)
      if key ~= "label" then
        draft.keys[#draft.keys + 1], draft.settings[key] = key, value
        by_key[key] = by_key[key] or { values = {}, drafts = {} }
        table.insert(by_key[key].values, value)
        table.insert(by_key[key].drafts, draft)
      end
    end
    local label = given.label ~= nil and record.check("a variant's label", types.text, given.label)
    drafts[number], draft.label = draft, label or #draft.keys == 0 and "default" or nil
  end
  for key, uses in pairs(by_key) do
    for i, text in ipairs(values.labels(uses.values)) do
      uses.drafts[i].texts[key] = text
    end
  end
  local all = {}
  for number, draft in ipairs(drafts) do
    all[number] = make_variant(draft.keys, draft.settings, draft.texts, draft.label)
  end
  return all
end

---@param what "columns"|"rows"
---@param given table
---@return matlab.Variant[]
function variants.expand(what, given)
  if #given > 0 then return one_by_one(what, given) end
  local axes = {}
  for key, list in ordered.pairs(given) do
    check_key(what, key)
    if type(list) ~= "table" or #list == 0 then
      errors.fail("compare.%s: '%s' must be a list of at least one value, but got %s", what, key, format.value(list))
    end
    axes[#axes + 1] = { key = key, values = list }
  end
  return variants.product(axes)
end

---Raises the error for a key that sets nothing.
---@param key string
---@param read table<string, boolean> the parameters that the scene read
---@param refuse fun(message: string, ...: any)
function variants.refuse_key(key, read, refuse)
  local names = ordered.sorted_keys(read)
  table.move(options.class.names, 1, #options.class.names, #names + 1, names)
  refuse(
    "cannot compare by '%s': it is not a render option, material.FIELD, or a parameter that the scene reads%s",
    key,
    material.class.by_name[key] and (" (did you mean 'material.%s'?)"):format(key) or errors.hint(key, names)
  )
end

return variants
