-- Holds a report's files in one temporary file until the report is saved, so that they take no memory.

local core = require "matlab.core"
local errors = require "matlab.base.errors"

---@class matlab.Spool
---@field file file* has no name, so the system removes it however the run ends
---@field entries { name: string, start: integer, size: integer }[]
local Spool = {}
Spool.__index = Spool

---@generic T
---@param result T?
---@param message string?
---@return T
local function checked(result, message)
  return result or errors.fail("cannot keep the pages in a temporary file: %s", message or "it was cut short")
end

---@return matlab.Spool
function Spool.new()
  return setmetatable({ file = checked(io.tmpfile()), entries = {} }, Spool)
end

---@param name string
---@param contents string
function Spool:add(name, contents)
  table.insert(self.entries, { name = name, start = checked(self.file:seek "end"), size = #contents })
  checked(self.file:write(contents))
  checked(self.file:flush())
end

---@param path_of matlab.PathOf
function Spool:write(path_of)
  for _, entry in ipairs(self.entries) do
    checked(self.file:seek("set", entry.start))
    core.write_file(path_of(entry.name), checked(self.file:read(entry.size)))
  end
end

return Spool
