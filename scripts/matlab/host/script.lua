-- Running the user's script, and running it again from a clean slate.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local inputs = require "matlab.host.inputs"
local paths = require "matlab.base.paths"
local reflection = require "matlab.material.reflection"
local run = require "matlab.host.run"
local standard_library = require "matlab.host.standard_library"

-- A script may have replaced these globals by the time that they are needed to restore them.
local next, rawset = next, rawset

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

---@param source table
---@return table
local function shallow_copy(source)
  local copy = {}
  for key, value in next, source do
    copy[key] = value
  end
  return copy
end

---@type table<table, table>? each shared table, and what it held before any script ran
local pristine

local function start_afresh()
  if not pristine then
    standard_library.prepare(search_beside_script)
    pristine = {}
    for _, shared in ipairs { _G, package, package.loaded, (require "matlab") } do
      pristine[shared] = shallow_copy(shared)
    end
  end
  for shared, contents in next, pristine do
    for key in next, shared do
      local ours = shared == package.loaded and tostring(key):find("^matlab%.")
      if not ours then rawset(shared, key, contents[key]) end
    end
    for key, value in next, contents do
      rawset(shared, key, value)
    end
  end
  setmetatable(_G, nil)
  core.forget_reads()
  reflection.reset()
  math.randomseed(RANDOM_SEED)
end

---@param path string
---@param arguments string[]
---@return any result what the script returned
function script.run(path, arguments)
  start_afresh()
  run.folder = paths.split(path)
  inputs.watch(path)
  rawset(_G, "arg", table.move(arguments, 1, #arguments, 1, { [0] = path }))
  return (compile(path)(table.unpack(arguments)))
end

return script
