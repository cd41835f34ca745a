-- Tables whose `pairs` order is the same in every run.

local errors = require "matlab.base.errors"

local ordered = {}

local function precedes(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  if type(a) == "number" or type(a) == "string" then return a < b end
  return tostring(a) < tostring(b)
end

---@param source table
---@return any[] keys numbers first, then strings, each ascending
function ordered.sorted_keys(source)
  local keys = {}
  for key in next, source do
    keys[#keys + 1] = key
  end
  table.sort(keys, precedes)
  return keys
end

---@param keys any[]
---@param source table
---@return fun(): any, any
function ordered.iterate(keys, source)
  local at = 0
  return function()
    while at < #keys do
      at = at + 1
      local value = source[keys[at]]
      if value ~= nil then return keys[at], value end
    end
  end
end

---@param source table
---@return fun(): any, any
function ordered.sorted_pairs(source)
  return ordered.iterate(ordered.sorted_keys(source), source)
end

---Like `pairs`, but in a fixed order for a plain table too.
---@param source table
---@return fun(): any, any
function ordered.pairs(source)
  local meta = getmetatable(source)
  return (meta and meta.__pairs or ordered.sorted_pairs)(source)
end

local Sorted = { __pairs = ordered.sorted_pairs }

---Makes `pairs` go through the table by sorted key.
---@generic T: table
---@param source T
---@return T
function ordered.sorted(source)
  return setmetatable(source, Sorted)
end

---A sorted table in which asking for a missing name is an error.
---@generic T: table
---@param name string
---@param source T
---@return T
function ordered.namespace(name, source)
  return setmetatable(source, {
    namespace = name,
    __pairs = ordered.sorted_pairs,
    __index = function(_, key)
      if type(key) ~= "string" then return nil end
      errors.fail("%s has no field '%s'%s", name, key, errors.hint(key, ordered.sorted_keys(source)))
    end,
  })
end

---An empty table that keeps its keys in insertion order. It can also be read by position.
---@return table
function ordered.by_arrival()
  local keys, known = {}, {}
  return setmetatable({}, {
    __newindex = function(self, key, value)
      if not known[key] then
        keys[#keys + 1], known[key] = key, true
      end
      rawset(self, key, value)
    end,
    __index = function(self, position) return rawget(self, keys[position] or false) end,
    __len = function() return #keys end,
    __pairs = function(self) return ordered.iterate(keys, self) end,
  })
end

return ordered
