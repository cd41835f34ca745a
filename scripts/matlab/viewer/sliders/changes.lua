-- Values that sliders have put over a script's. Whichever changed last wins: each is kept only while
-- the script still gives what it gave when the slider moved.

local core = require "matlab.core"

---@class matlab.Changes
---@field by_key table<string, { given: any, value: any }>
local Changes = {}
Changes.__index = Changes

---@param value any
---@return boolean
local function is_list(value)
  return type(value) == "table" or type(value) == "userdata"
end

---@param a any
---@param b any
---@return boolean
function Changes.same(a, b)
  if not (is_list(a) and is_list(b)) then return a == b end
  for i = 1, math.min(#a, #b) do
    if a[i] ~= b[i] then return false end
  end
  return #a == #b
end

---@param value any
---@return any copy with a plain list for a vec3
function Changes.plain(value)
  return is_list(value) and table.move(value, 1, #value, 1, {}) or value
end

---@return matlab.Changes
function Changes.new()
  return setmetatable({ by_key = {} }, Changes)
end

---@param key string
---@param given any the script's value
---@param value any
function Changes:set(key, given, value)
  self.by_key[key] = not Changes.same(given, value) and { given = Changes.plain(given), value = value } or nil
end

---@param key string
---@param given any what the script gives now
---@return any value in force, of the same type
function Changes:over(key, given)
  local change = self.by_key[key]
  if change and not Changes.same(change.given, given) then self.by_key[key] = nil end
  if not self.by_key[key] then return given end
  return type(given) == "userdata" and core.to_vec3(change.value) or Changes.plain(change.value)
end

---@return boolean
function Changes:any()
  return next(self.by_key) ~= nil
end

return Changes
