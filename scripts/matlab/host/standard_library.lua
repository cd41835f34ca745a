-- Lua's own library as a script gets it.

local core = require "matlab.core"
local inputs = require "matlab.host.inputs"
local run = require "matlab.host.run"

local standard_library = {}

---Makes a function of the standard library wait for images that are still being saved.
---@param library table
---@param name string
---@param reads (fun(path: any, mode: any): boolean)? whether a call reads the file that it names
local function guard(library, name, reads)
  library[name] = core.preceded_by(function(...)
    core.finish_saves()
    local path = ...
    if reads and type(path) == "string" and not path:find("%z") then
      -- A file that the script itself writes must not set off a reload, which would write it again.
      if reads(...) then
        inputs.watch(path)
      else
        run.watched[path] = nil
      end
    end
  end, library[name])
end

---@param searcher function finds the modules that `require` is asked for
function standard_library.prepare(searcher)
  local function always() return true end
  guard(io, "open", function(_, mode) return mode == nil or mode == "r" or mode == "rb" end)
  for _, name in ipairs { "lines", "input" } do
    guard(io, name, always)
  end
  for _, name in ipairs { "dofile", "loadfile" } do
    guard(_G, name, always)
  end
  guard(io, "output", function() return false end)
  for _, name in ipairs { "execute", "remove", "rename", "exit" } do
    guard(os, name)
  end
  guard(io, "popen")
  table.insert(package.searchers, 3, searcher)
end

return standard_library
