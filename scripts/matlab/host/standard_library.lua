-- Gives each script a fresh copy of Lua's standard library, with hooks on the functions that use files or exit.

local core = require "matlab.core"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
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
        run.current.watched[path] = nil
      end
    end
  end, library[name])
end

---@return table globals new globals, separate from those of this library
function standard_library.new()
  local globals = core.new_globals()
  local function always() return true end
  guard(globals.io, "open", function(_, mode) return mode == nil or mode == "r" or mode == "rb" end)
  guard(globals.io, "lines", always)
  guard(globals.io, "input", always)
  guard(globals, "dofile", always)
  guard(globals, "loadfile", always)
  guard(globals.io, "output", function() return false end)
  for _, name in ipairs { "execute", "remove", "rename" } do
    guard(globals.os, name)
  end
  guard(globals.io, "popen")
  for _, name in ipairs { "next", "rawget", "rawlen", "rawset" } do
    globals[name] = core.preceded_by(core.fill_if_lazy, globals[name])
  end
  globals.os.exit = core.preceded_by(function(status)
    log.flush()
    if (status == nil or status == true or status == 0) and run.settings.before_early_end then
      run.settings.before_early_end()
    end
  end, core.exit)
  return globals
end

return standard_library
