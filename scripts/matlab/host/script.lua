-- Runs the user's script, each time in new globals.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local inputs = require "matlab.host.inputs"
local paths = require "matlab.base.paths"
local run = require "matlab.host.run"
local standard_library = require "matlab.host.standard_library"
local tables = require "matlab.base.tables"

local script = {}

local MAX_BYTES = 1 << 30
local RANDOM_SEED = 1

---Compiles a file of Lua, with or without a byte-order mark or a #! line.
---@param path string
---@return function
local function compile(path)
  local source = errors.check(core.read_text(path, MAX_BYTES))
  local chunk, message = load(source:gsub("^#[^\r\n]*", ""), "@" .. path, "t")
  if chunk then return chunk end
  local other_format = core.file_format(source)
  if other_format then errors.fail_at("", "%s is not a Lua script: it is %s", path, other_format) end
  -- Lua cuts a long path short in its own messages.
  errors.fail_at("", "%s%s", path, message:match(":%d+: .*") or ": " .. format.printable(message))
end

---@param name string
---@return function|string loader, string? path
local function search_beside_script(name)
  local stem = name:gsub("%.", "/")
  local path = inputs.look_for(stem .. ".lua") or inputs.look_for(stem .. "/init.lua")
  if path then return compile(path), path end
  return ("no file '%s.lua' beside the script or in the current folder"):format(stem)
end

---Lets the tests and the build require the library's inner modules.
---@param name string
---@return function? loader
local function search_library(name)
  local stem = "scripts/" .. name:gsub("%.", "/")
  local is_ours = core.embedded_names(stem .. ".lua")[1] or core.embedded_names(stem .. "/init.lua")[1]
  return name == "matlab" and core.run_module or (is_ours or name == "matlab.core") and require or nil
end

---@param path string
---@param arguments string[]
---@return any result what the script returned
function script.run(path, arguments)
  local globals, current = standard_library.new(), run.current
  -- The library is searched first, so that no file of the user's can replace one of its modules.
  table.insert(globals.package.searchers, 1, search_library)
  table.insert(globals.package.searchers, 3, search_beside_script)
  -- Each run gets an `ml` table of its own, which it may change.
  globals.package.loaded.matlab = core.run_module "matlab"
  globals.arg = table.move(arguments, 1, #arguments, 1, { [0] = path })
  -- A comparison runs the script several times within one run.
  current.folder, current.models = paths.split(path), {}
  current.random, current.randomseed = globals.math.random, globals.math.randomseed
  current.randomseed(RANDOM_SEED)
  for _, words in ipairs { arguments, run.settings.params } do
    for _, word in pairs(words) do
      current.typed[word] = true
    end
  end
  core.forget_reads()
  inputs.watch(path)
  return (compile(path)(table.unpack(arguments)))
end

---Runs a script from within another. Until the second result is closed, the run has the inner script's folder,
---reflection models and mistakes.
---@param path string
---@return any result, table closer
function script.run_within(path)
  local current, outer = run.current, tables.merged(run.current)
  current.mistakes = { table.unpack(current.mistakes) }
  local function restore() tables.assign(current, outer) end
  local ran, result = xpcall(script.run, errors.explain, path, {})
  -- script.run forgot which files have been read, but the outer script's inputs must still not be overwritten.
  for file, stamp in next, current.watched do
    if stamp then core.remember_read(file) end
  end
  if ran then return result, setmetatable({}, { __close = restore }) end
  restore()
  error(result, 0)
end

return script
