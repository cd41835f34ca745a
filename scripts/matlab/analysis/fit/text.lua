-- Fitted values as text and as data.

local format = require "matlab.base.format"
local json = require "matlab.files.json"

local text = {}

---A number or a list, as Lua.
---@param value number|number[]|ml.Vec3
---@param digits integer
---@return string
function text.value(value, digits)
  if type(value) == "number" then return format.exact(tonumber(format.fixed("%." .. digits .. "g", value))) end
  local parts = {}
  for i = 1, #value do
    parts[i] = text.value(value[i], digits)
  end
  return "{ " .. table.concat(parts, ", ") .. " }"
end

---@param key string
---@return string
function text.short_key(key)
  return (key:gsub("^material%.uniforms%.", ""):gsub("^material%.", ""))
end

---One assignment to a line.
---@param values table<string, any>
---@param keys string[]
---@return string
function text.as_lua(values, keys)
  local lines = {}
  for i, key in ipairs(keys) do
    local is_name = load(key .. " = 1") and key:find "^[%w_.]+$"
    lines[i] = ("%s = %s"):format(is_name and key or ("params[%q]"):format(key), text.value(values[key], 6))
  end
  return table.concat(lines, "\n")
end

---@param values table<string, any>
---@param keys string[]
---@return table
function text.as_data(values, keys)
  local data = json.object()
  for _, key in ipairs(keys) do
    data[key] = values[key]
  end
  return data
end

return text
