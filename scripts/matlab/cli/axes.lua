-- The keys and values of --compare and --rows.

local arguments = require "matlab.cli.arguments"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local log = require "matlab.host.log"
local options = require "matlab.scene.options"
local types = require "matlab.base.types"
local variants = require "matlab.analysis.compare.variants"

local axes = {}

---Splits at commas, except within braces: "{1,0,0},{0,1,0}" is two values.
---@param text string
---@return string[]
local function split_values(text)
  local values = {}
  for value in (text:gsub("%b{}", function(group) return group:gsub(",", "\0") end) .. ","):gmatch("([^,]*),") do
    values[#values + 1] = value:gsub("%z", ",")
  end
  return values
end

---Puts a shift such as shifted:3,2 together again, and takes any braces off it.
---@param words string[]
---@return string[]
local function whole_mistakes(words)
  local whole = {}
  for _, word in ipairs(words) do
    local continues = #whole > 0 and whole[#whole]:find "shifted:[^,x+]+$" and word:find "^%s*%-?[%d.]"
    whole[#whole + (continues and 0 or 1)] = continues and whole[#whole] .. "," .. word
      or word:match "^{(.*shifted:.*)}$"
      or word
  end
  return whole
end

---@param words string[]
---@return number[]? numbers if every word is one
local function bare_numbers(words)
  local numbers = {}
  for i, word in ipairs(words) do
    numbers[i] = tonumber(word)
    if not numbers[i] then return nil end
  end
  return numbers
end

---The argument with every `count` numbers in a pair of braces, quoted for a shell.
---@param key string
---@param words string[]
---@param count integer
---@return string
local function braced(key, words, count)
  local groups = {}
  for first = 1, #words, count do
    groups[#groups + 1] = "{" .. table.concat(words, ",", first, first + count - 1) .. "}"
  end
  return ("'%s=%s'"):format(key, table.concat(groups, ","))
end

---Whether bare numbers were probably meant as R,G,B. Rising numbers are taken as a sweep of greys, and so are
---more than three falling ones.
---@param numbers number[]
---@return boolean
local function looks_like_colors(numbers)
  local rises, falls = true, #numbers > 3
  for i = 2, #numbers do
    rises, falls = rises and numbers[i] > numbers[i - 1], falls and numbers[i] < numbers[i - 1]
  end
  return #numbers % 3 == 0 and not rises and not falls
end

---Catches a list that was written without its braces, and so was split.
---@param flag string
---@param key string
---@param field matlab.Field
---@param words string[]
---@return boolean warned
local function check_braces(flag, key, field, words)
  local numbers = field[2].parse == types.parse_numbers and bare_numbers(words)
  if not numbers then return false end
  local given = ("--%s %s=%s"):format(flag, key, table.concat(words, ","))
  if key == "size" and #numbers % 2 == 0 then
    errors.usage("%s: commas part the values, so write a size as %sx%s", given, words[1], words[2])
  end
  local is_color = field[2].accepts:find("ml.Color", 1, true)
  if not (is_color and looks_like_colors(numbers)) then return false end
  log.warn(
    "",
    "%s is %d greys; a colour goes in braces, as in %s (if greys are meant, write %s)",
    given,
    #words,
    braced(key, words, 3),
    braced(key, words, 1)
  )
  return true
end

---@param field matlab.Field?
---@param word string
---@return any
local function value_of(field, word)
  local lone = field and field[2].parse == types.parse_numbers and tonumber(word:match("^{(.*)}$") or "")
  if field then return lone or options.parse(field, word) end
  -- A parameter's default decides its type, so the word becomes a number only if no spelling is lost.
  local number = tonumber(word)
  return number and format.exact(number) == word and number or word
end

---@param flag "compare"|"rows"
---@param texts string[]?
---@return matlab.Axis[] axes, boolean warned_of_braces
function axes.read(flag, texts)
  local all, seen, warned = {}, {}, false
  for i, text in ipairs(texts or {}) do
    local key, list = arguments.assignment(flag, text)
    if options.class.by_name[key:gsub("%-", "_")] then key = key:gsub("%-", "_") end
    if seen[key] then errors.usage("--%s names '%s' twice", flag, key) end
    local field, words = errors.as_usage(("--%s: "):format(flag), variants.field_of, key), split_values(list)
    if key == "mistakes" then words = whole_mistakes(words) end
    warned = field and check_braces(flag, key, field, words) or warned
    local values = {}
    for n, word in ipairs(words) do
      if word == "" then errors.usage("--%s %s has an empty value", flag, text) end
      values[n] = value_of(field, word)
    end
    all[i], seen[key] = { key = key, values = values, typed = true }, true
  end
  return all, warned
end

return axes
