-- The values of a comparison's keys as text, such that different values never read the same.

local core = require "matlab.core"
local format = require "matlab.base.format"
local record = require "matlab.base.record"

local values = {}

-- A double keeps any number that was typed with up to this many digits.
local TYPED_DIGITS = "%.15g"

---A number, a string, a boolean or a list of them, with nothing lost. Nil for anything else.
---@param value any
---@param depth integer?
---@return string?
function values.exact(value, depth)
  local kind, meta = type(value), getmetatable(value)
  if kind == "string" then return depth and "'" .. value .. "'" or value end
  if kind == "number" then return value ~= value and "NaN" or format.exact(value) end
  if kind == "boolean" then return tostring(value) end
  local is_list = meta == core.vec3 or record.class_name(value) == "list" or kind == "table" and not meta
  if not is_list or #value == 0 or (depth or 0) > 2 then return nil end
  local items = {}
  for i = 1, #value do
    items[i] = values.exact(value[i], (depth or 0) + 1)
    if not items[i] then return nil end
  end
  for key in pairs(meta and {} or value) do
    if not items[key] then return nil end
  end
  return "{" .. table.concat(items, ", ") .. "}"
end

---A key that is the same for two values only if a script could not tell their contents apart.
---@param value any
---@return string
function values.identity(value)
  return (math.type(value) or type(value)) .. " " .. (values.exact(value) or ("%p"):format(value))
end

---A computed number is rounded, and a long list cut short.
---@param value any
---@return string
local function brief(value)
  if type(value) == "string" then return value end
  if type(value) == "number" then
    local typed = math.type(value) == "integer" or tonumber(format.fixed(TYPED_DIGITS, value)) == value
    return typed and format.exact(value) or format.value(value)
  end
  local data = type(value) == "table" and rawget(value, record.DATA)
  return data and (data.name or type(data.source) == "string" and data.source) or format.value(value)
end

---Rewrites each text that stands for more than one value.
---@param list any[]
---@param texts string[]
---@param rewrite fun(i: integer, number: integer): string `number` counts the values with that text
local function tell_apart(list, texts, rewrite)
  local groups, numbers = {}, {}
  for i, text in ipairs(texts) do
    local group, identity = groups[text] or { count = 0 }, values.identity(list[i])
    if not group[identity] then
      group[identity], group.count = group.count + 1, group.count + 1
    end
    groups[text], numbers[i] = group, group[identity]
  end
  for i, text in ipairs(texts) do
    if groups[text].count > 1 then texts[i] = rewrite(i, numbers[i]) end
  end
end

---How labels show the values of one key.
---@param list any[]
---@param in_full boolean? round nothing
---@return string[]
function values.labels(list, in_full)
  local texts = {}
  for i, value in ipairs(list) do
    texts[i] = in_full and values.exact(value) or brief(value)
  end
  tell_apart(list, texts, function(i) return values.exact(list[i]) or texts[i] end)
  tell_apart(list, texts, function(i, number) return ("%s #%d"):format(texts[i], number) end)
  return texts
end

return values
