-- One JSON object of a glTF file. Its members may be anything, so each is read through a check.

local format = require "matlab.base.format"

---@class matlab.GltfObject
---@field members table as the JSON has them
---@field parent matlab.GltfObject? nil for the whole file
---@field key string|integer|nil by which the parent has it
---@field document matlab.GltfDocument
---@field optional boolean? if so, a malformed member is left out with a warning, and is no error
local Object = {}
Object.__index = Object

local LARGEST_INTEGER = 0xFFFFFFFF
-- Leaves room for the arithmetic on a material's numbers, whose results must be within 1e15.
local LARGEST_OPTIONAL_NUMBER = 1e14

---@param members table
---@param document matlab.GltfDocument
---@return matlab.GltfObject
function Object.new(members, document)
  return setmetatable({ members = members, document = document }, Object)
end

---@param key string|integer
---@param members table
---@return matlab.GltfObject
function Object:new_child(key, members)
  local child = { members = members, document = self.document, parent = self, key = key, optional = self.optional }
  return setmetatable(child, Object)
end

---Where the object is in the file, such as "meshes[0].primitives[1]".
---@return string
function Object:label()
  return self.parent and self.parent:label_of(self.key) or ""
end

---@param key string|integer a member's name, or its place in a list, from 1
---@return string
function Object:label_of(key)
  if type(key) == "number" then return ("%s[%d]"):format(self:label(), key - 1) end
  return (self.parent and self:label() .. "." or "") .. format.shortened(tostring(key), 80)
end

---Fails, unless the object is optional.
---@param key string|integer
---@param expected string
function Object:malformed(key, expected)
  if self.optional then return self.document:omit("the malformed " .. self:label_of(key)) end
  local value = self.members[key]
  local found = value == nil and "is missing" or type(value) ~= "table" and "is " .. format.value(value)
  self.document:fail("%s must be %s%s", self:label_of(key), expected, found and ", but " .. found or "")
end

---A whole number from 0, which may be written as 36.0. Without a default it is required.
---@param key string
---@param default integer?
---@return integer
function Object:integer(key, default)
  local value = self.members[key]
  if value == nil and default then return default end
  local whole = type(value) == "number" and math.tointeger(value)
  if whole and whole >= 0 and whole <= LARGEST_INTEGER then return whole end
  self:malformed(key, "a whole number from 0 to " .. LARGEST_INTEGER)
  return default or 0
end

---@param value any
---@return boolean
function Object:accepts_number(value)
  return type(value) == "number" and math.abs(value + 0.0) < (self.optional and LARGEST_OPTIONAL_NUMBER or math.huge)
end

---@param key string|integer
---@param default number
---@return number
function Object:number(key, default)
  local value = self.members[key]
  if self:accepts_number(value) then return value + 0.0 end
  if value ~= nil then self:malformed(key, "a finite number") end
  return default
end

---A list of as many numbers as the default has.
---@param key string
---@param default number[]
---@return number[]
function Object:numbers(key, default)
  local list, numbers = self.members[key], {}
  if list == nil or type(list) == "table" and next(list) == nil then return default end
  for i = 1, #default do
    if type(list) ~= "table" or #list ~= #default or not self:accepts_number(list[i]) then
      self:malformed(key, ("a list of %d finite numbers"):format(#default))
      return default
    end
    numbers[i] = list[i] + 0.0
  end
  return numbers
end

---A member that is not a string counts as missing.
---@param key string
---@return string?
function Object:text(key)
  return type(self.members[key]) == "string" and self.members[key] or nil
end

---A member that is an object. If it is missing, the result is empty.
---@param key string|integer
---@return matlab.GltfObject
function Object:child(key)
  local value = self.members[key]
  local is_object = type(value) == "table" and value[1] == nil
  if value ~= nil and not is_object then self:malformed(key, "an object") end
  return self:new_child(key, is_object and value or {})
end

---A member that is a list, or in version 1 an object keyed by ids. If it is missing, the result is empty.
---@param key string
---@return matlab.GltfObject
function Object:list(key)
  local value = self.members[key]
  if value ~= nil and type(value) ~= "table" then self:malformed(key, "a list") end
  return self:new_child(key, type(value) == "table" and value or {})
end

---@param name string
---@return matlab.GltfObject?
function Object:extension(name)
  local extensions = self.members.extensions
  if type(extensions) ~= "table" or extensions[name] == nil then return nil end
  return self:child("extensions"):child(name)
end

---@return (string|integer)[] keys of its members, in a fixed order
function Object:keys()
  local keys = {}
  for key in pairs(self.members) do
    keys[#keys + 1] = key
  end
  -- In JSON they are all numbers or all strings, so the fast built-in order will do.
  table.sort(keys)
  return keys
end

---The entry of one of the file's lists that a member refers to: by its index, or in version 1 by its id.
---The same entry is always the same object.
---@param key string|integer
---@param list string such as "accessors"
---@return matlab.GltfObject? entry nil if the member is missing
function Object:entry(key, list)
  local reference, document = self.members[key], self.document
  if reference == nil then return nil end
  local index = type(reference) == "number" and math.tointeger(reference)
  local entry = document:entry(list, index and index + 1 or reference)
  if not entry then self:malformed(key, "one of the file's " .. list) end
  return entry
end

---As `entry`, for an object that is not optional, but a missing member is an error too.
---@param key string|integer
---@param list string
---@return matlab.GltfObject
function Object:required_entry(key, list)
  return assert(self:entry(key, list) or self:malformed(key, "one of the file's " .. list))
end

return Object
