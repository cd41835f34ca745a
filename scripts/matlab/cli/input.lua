-- The command's FILE, as a scene.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local options = require "matlab.scene.options"
local paths = require "matlab.base.paths"
local run = require "matlab.host.run"
local scene = require "matlab.scene"
local script = require "matlab.host.script"

local input = {}

local SCRIPT_START_BYTES = 65536
local KINDS = {
  lua = "lua",
  mtl = "library",
  obj = "model",
  ply = "model",
  stl = "model",
  gltf = "model",
  glb = "model",
}

---A script may hold a model's text in a string, so even a script with a mistake in it must not pass for that model.
---@param path string
---@return boolean
local function is_script(path)
  if loadfile(path, "t") then return true end
  local file <close> = errors.check(io.open(path, "rb"))
  -- Without its zero bytes, UTF-16 can be searched as ASCII.
  local start = (file:read(SCRIPT_START_BYTES) or ""):gsub("%z", "")
  return start:find "require[%s(]*[\"']matlab[\"']" ~= nil
end

---@param path string
---@return "lua"|"model"|"library"
function input.kind(path)
  local extension = paths.extension(path)
  -- If this is no file, an attempt to read it gives the system's own reason.
  if core.file_status(path) ~= "file" then errors.check(core.read_text(path, 0)) end
  if KINDS[extension] then return KINDS[extension] end
  if require("matlab.files.model").format_of(path) and not is_script(path) then return "model" end
  if extension == "" then return "lua" end
  return errors.usage(
    "%s: FILE must be a .lua scene, a model (.obj, .ply, .stl, .gltf, .glb) or an .mtl library%s",
    path,
    (extension == "png" or extension == "jpg") and " (to compare images, use --diff)" or ""
  )
end

---The advice to add --color-space srgb is for a model or library that the command draws in its own, classic, colours.
---@param shown ml.Scene? nil for a script, whose author has chosen the colour space
local function settle_linear_note(shown)
  local flags = run.settings.flags
  local is_classic = shown and (flags.color_space or shown.color_space) ~= "srgb"
  if not is_classic or flags.material or run.settings.late_flags.material then log.cancel "linear colours" end
end

---Runs or reads the file.
---@param command matlab.Command
---@return ml.Scene? scene nil for a batch job
function input.load(command)
  local path = command.files[1]
  inputs.watch(path)
  local kind = input.kind(path)
  if command.strict then require("matlab.files.mtl").make_strict_the_default() end
  local shown
  if kind == "lua" then
    shown = script.run(path, command.script_arguments)
  else
    shown = require("matlab.cli.preview")[kind](path)
  end
  if shown ~= nil and not scene.class:is(shown) then
    errors.fail("%s must return a scene or nothing, but it returned %s", path, format.value(shown))
  end
  if shown then options.flags() end
  settle_linear_note(kind ~= "lua" and shown or nil)
  return shown
end

---@param command matlab.Command
---@return ml.Scene
function input.load_scene(command)
  return input.load(command)
    or errors.fail("%s returned no scene, so there is nothing to draw; end it with `return scene`", command.files[1])
end

return input
