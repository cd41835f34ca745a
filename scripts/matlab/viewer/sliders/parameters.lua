-- The rows for a script's parameters.

local Changes = require "matlab.viewer.sliders.changes"
local scale = require "matlab.viewer.sliders.scale"

local parameters = {}

local COLOR_WORDS = "color colour tint paint albedo ambient diffuse specular emissive background rgb"

---One value in the panel. Without a scale it is a switch, or only shown.
---@class matlab.Row
---@field key string
---@field label string
---@field given any the script's value
---@field value any
---@field changes matlab.Changes where a new value goes
---@field scale matlab.Scale?
---@field range number[]? as the script gave it
---@field is_color boolean?
---@field is_parameter boolean?

---@param name string
---@param words string
---@return boolean
local function mentions(name, words)
  for word in words:gmatch "%a+" do
    if name:lower():find(word, 1, true) then return true end
  end
  return false
end

---Gives a row the scale that its value, its name and its range call for.
---@param row matlab.Row
---@param range number[]?
---@param whole boolean?
---@return matlab.Row
function parameters.scaled(row, range, whole)
  local is_list = type(row.given) == "table"
  if not is_list and type(row.given) ~= "number" then return row end
  local numbers = is_list and row.given or { row.given }
  for _, number in ipairs(numbers) do
    if type(number) ~= "number" or number ~= number or math.abs(number) > 1e15 then return row end
  end
  if #numbers > 16 then return row end
  row.is_color = #numbers == 3 and (row.is_color or mentions(row.label, COLOR_WORDS))
  local is_exponent = not is_list and mentions(row.label, "shininess exponent")
  local kind = whole and "whole" or row.is_color and "color" or is_list and "vector" or nil
  local low, high = scale.range_around(numbers, kind)
  if range then
    low, high = range[1], range[2]
  elseif is_exponent then
    high = math.max(high, 1000)
  end
  row.scale = scale.new({ low = low, high = high, whole = whole, log = is_exponent }, numbers)
  return row
end

---@param parameter matlab.Parameter
---@return boolean
local function steps(parameter)
  local given, min, max = parameter.given, parameter.min, parameter.max
  -- ml.param("mix", 0, { 0, 1 }) is written in integers, but is meant to take the values between too.
  if min and (math.type(min) == "float" or math.type(max) == "float" or max - min == 1) then return false end
  if type(given) ~= "table" then return math.type(given) == "integer" end
  -- Small integers, as in { 0, 0, 5 }, are probably a position. Large ones, as in { 640, 480 }, are counts.
  for _, number in ipairs(given) do
    if math.type(number) ~= "integer" or number < 8 then return false end
  end
  return true
end

---@param read table<string, matlab.Parameter>
---@param changes matlab.Changes
---@return matlab.Row[]
function parameters.rows(read, changes)
  local rows = {}
  for name, parameter in pairs(read) do
    local given = parameter.given
    local row = { key = name, label = name, given = given, changes = changes, is_parameter = true }
    row.value, row.range = Changes.plain(changes:over(name, given)), parameter.min and { parameter.min, parameter.max }
    rows[#rows + 1] = parameters.scaled(row, row.range, steps(parameter))
  end
  return rows
end

return parameters
