-- What a fit is asked to vary, checked before any scene is built.

local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"
local types = require "matlab.base.types"
local variants = require "matlab.analysis.compare.variants"

local keys = {}

---@class matlab.FitKey
---@field key string
---@field field matlab.Field? of a material; else it is a parameter
---@field uniform string? its name
---@field min number?
---@field max number?
---@field start number?

---@type matlab.Type
keys.type = {
  accepts = "string|string[]|table<string, number[]>",
  expects = "a list of keys such as { 'material.diffuse' }, or a table of keys and their { min, max }",
  check = function(value) return type(value) == "string" and { value } or types.table.check(value) end,
}

---@param entry matlab.FitKey
---@param range any
local function read_range(entry, range)
  local given = type(range) == "table" and range or {}
  local min, max = given.min or given[1], given.max or given[2]
  entry.min, entry.max, entry.start = types.number.check(min), types.number.check(max), types.number.check(given.start)
  if entry.start and min == nil and max == nil then return end
  if not (entry.min and entry.max and min < max) or given.start and not entry.start then
    errors.fail(
      "the range of '%s' must be { min, max }, with min below max and perhaps a `start`, but got %s",
      entry.key,
      format.value(range)
    )
  end
  local kind = entry.field and entry.field[2]
  if kind and not (kind.check(min) and kind.check(max)) then
    errors.fail("the range of '%s' is %s, but it must be %s", entry.key, format.value { min, max }, kind.expects)
  end
end

---@param key any
---@return matlab.FitKey
local function read_key(key)
  if type(key) ~= "string" or key == "" then
    errors.fail("a key to fit is material.FIELD or a parameter's name, but got %s", format.value(key))
  end
  local entry = { key = key, uniform = key:match "^material%.uniforms%.(.*)" }
  entry.field = key:find "^material%." and variants.field_of(key) or nil
  local kind = entry.field and not entry.uniform and entry.field[2]
  if kind and kind ~= types.color and kind.accepts ~= "number" then
    errors.fail("cannot fit '%s', which is neither a number nor a colour", key)
  end
  return entry
end

---@param given table keys in a list, or with their ranges, or both
---@return matlab.FitKey[]
function keys.read(given)
  local list, seen = {}, {}
  for name, value in ordered.pairs(given) do
    local entry = read_key(type(name) == "number" and value or name)
    if type(name) ~= "number" then read_range(entry, value) end
    if seen[entry.key] then errors.fail("'%s' is named twice among the keys to fit", entry.key) end
    list[#list + 1], seen[entry.key] = entry, true
  end
  if #list == 0 then errors.fail("there is nothing to fit; name a key such as 'material.diffuse'") end
  return list
end

---@param list matlab.FitKey[]
---@return string[]
function keys.names(list)
  local names = {}
  for i, entry in ipairs(list) do
    names[i] = entry.key
  end
  return names
end

return keys
