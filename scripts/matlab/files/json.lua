-- Writes JSON that is also safe inside an HTML <script>.

local core = require "matlab.core"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"

local json = {}

---Stands for null where nil would leave a key out.
json.null = setmetatable({}, { __name = "null" })

---An object whose keys are written in the order given.
---@param ... any keys and values in turn; a nil value is written as null
---@return table
function json.object(...)
  local object, items = ordered.by_arrival(), table.pack(...)
  for i = 1, items.n, 2 do
    object[items[i]] = items[i + 1] == nil and json.null or items[i + 1]
  end
  return object
end

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }

---@param text string
---@return string
local function quoted(text)
  local function escape(character) return ESCAPES[character] or ("\\u%04x"):format(utf8.codepoint(character)) end
  return '"' .. core.to_utf8(text):gsub('[%z\1-\31"\\<>&\127]', escape):gsub("\xE2\x80[\xA8\xA9]", escape) .. '"'
end

---@param value any
---@param indent string
---@return string
local function encode(value, indent)
  local kind = type(value)
  if kind == "string" then return quoted(value) end
  if kind == "boolean" then return tostring(value) end
  if kind == "number" then return math.abs(value) < math.huge and format.exact(value) or "null" end
  if value == json.null then return "null" end

  local items, inner, flat = {}, indent .. "  ", true
  local is_list = kind == "userdata" or (not getmetatable(value) and (#value > 0 or next(value) == nil))
  for key, item in (is_list and ipairs or ordered.pairs)(value) do
    items[#items + 1] = (is_list and "" or quoted(key) .. ": ") .. encode(item, inner)
    flat = flat and is_list and type(item) == "number"
  end
  local open, close = is_list and "[" or "{", is_list and "]" or "}"
  if flat then return open .. table.concat(items, ", ") .. close end
  return open .. "\n" .. inner .. table.concat(items, ",\n" .. inner) .. "\n" .. indent .. close
end

---Infinities and NaN are written as null.
---@param value any
---@return string
function json.encode(value)
  return encode(value, "") .. "\n"
end

return json
