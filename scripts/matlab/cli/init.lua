-- The command: decides what to do, and turns the outcome into an exit status.

local arguments = require "matlab.cli.arguments"
local core = require "matlab.core"
local driver = require "matlab.cli.driver"
local errors = require "matlab.base.errors"
local input = require "matlab.cli.input"
local log = require "matlab.host.log"
local param = require "matlab.host.param"
local paths = require "matlab.base.paths"
local recordings = require "matlab.render.recording"
local render = require "matlab.render"
local resolved_scene = require "matlab.render.resolved_scene"
local run = require "matlab.host.run"

---@param path string
local function write_starter(path)
  if core.file_status(path) then errors.fail("%s exists already; --new never overwrites", path) end
  core.write_file(path, core.embedded "assets/starter.lua")
  log.note("wrote %s; run it with: %s", path, arguments.quoted { path })
end

---@param pixel integer[]
---@param resolved matlab.ResolvedScene
---@return matlab.Marks
local function vectors_at(pixel, resolved)
  local probe, x, y = require "matlab.analysis.probe", pixel[1], pixel[2]
  errors.as_usage("--vectors: ", probe.check_pixel, x, y, resolved.options.size)
  local found = probe.at(resolved, x, y)
  if not found then
    log.warn("", "--vectors: pixel (%d, %d) shows the background, so there are no vectors to draw", x, y)
    return {}
  end
  return require("matlab.analysis.probe.vectors").of(found, resolved)
end

---One moment of the scene, to a file, a probe or both.
---@param command matlab.Command
---@param scene ml.Scene
local function draw_still(command, scene)
  local captured = recordings.capture(scene, recordings.time_of(scene, {}))
  param.check_all_read()
  local float = command.output and paths.extension(command.output) == "pfm" or nil
  local resolved = resolved_scene.new(captured, { float = float })
  if command.probe then
    local probe, x, y = require "matlab.analysis.probe", command.probe[1], command.probe[2]
    errors.as_usage("--probe: ", probe.check_pixel, x, y, resolved.options.size)
    local found, json = probe.at(resolved, x, y), require "matlab.files.json"
    core.print_result(
      command.json and json.encode(found and probe.as_data(found) or json.null)
        or found and tostring(found)
        or ("Pixel (%d, %d) shows the background.\n"):format(x, y)
    )
  end
  local vectors = command.vectors and vectors_at(command.vectors, resolved)
  if command.output then render.image(resolved:with { extra_marks = vectors }):save(command.output) end
end

---@return boolean
local function has_display()
  return (os.getenv "DISPLAY" or "") ~= "" or (os.getenv "WAYLAND_DISPLAY" or "") ~= ""
end

---A script that fails as it loads opens a window only if it seems to return a scene and a user is at the
---terminal to mend it. A batch job must exit with its error instead.
---@param path string
---@return boolean
local function worth_a_window(path)
  if paths.extension(path) ~= "lua" or not (has_display() and core.stderr_is_terminal()) then return false end
  return ("\n" .. (core.read_text(path, 1 << 24) or "")):find("[\r\n]return%s+[%a_]") ~= nil
end

---Runs a file for which no output was named. A scene opens in a window, or is saved if there is no display.
---@param command matlab.Command
---@return integer? status
local function show(command)
  local path = command.files[1]
  if has_display() then run.current.kept_geometry = require "matlab.host.kept_geometry"() end
  local loaded, scene = xpcall(input.load, errors.explain, command)
  if not loaded and (errors.is_usage(scene) or not worth_a_window(path)) then error(scene, 0) end
  if not scene then
    require("matlab.scene.options").flags()
    return param.check_all_read()
  end
  local clean, reason = nil, nil
  if has_display() then
    clean, reason = require "matlab.viewer" {
      path = path,
      fps = command.fps,
      scene = loaded and scene or nil,
      problem = not loaded and scene or nil,
      load = function() return input.load_scene(command) end,
      after_first = param.check_all_read,
    }
  end
  if clean ~= nil then return clean and 0 or 1 end
  if not loaded then error(scene, 0) end
  command.output = paths.stem(path) .. ".render.png"
  core.check_output(command.output)
  draw_still(command, scene)
  core.finish_saves()
  log.note(
    "%s, so wrote %s",
    reason and ("cannot open a window (%s)"):format(reason) or "there is no display",
    command.output
  )
end

---A script that calls os.exit must not make work that was skipped look done.
---@param command matlab.Command
local function end_early(command)
  local check = command.thresholds[1] and "the thresholds were checked" or command.explain and "anything was explained"
  if check then
    errors.print(core.where() .. "os.exit ended the run before " .. check)
    core.exit(1)
  end
  local skipped = command.compare and "the comparison was made" or command.probe and "the probe was made"
    or command.fit and "the fit was made"
    or command.output and command.output .. " was " .. (command.frames and "finished" or "written")
  if skipped then log.warn(core.where(), "os.exit ended the run before %s", skipped) end
  local read, problem = pcall(param.check_all_read)
  if not read then log.warn("", "%s", tostring(problem)) end
end

---@param words string[]
---@return integer? status
local function dispatch(words)
  local command = arguments.parse(words)
  run.settings.command = arguments.quoted(words)
  if command.help then return core.print_result(require("matlab.cli.help").text()) end
  if command.version then return core.print_result(("matlab %s\n"):format(run.VERSION)) end
  if command.definitions then return core.print_result(require("matlab.definitions").text()) end
  if command.new then return write_starter(command.new) end
  if command.json then core.reserve_stdout() end
  if command.strict then require("matlab.picture.image").forbid_guesses() end
  driver.choose(command)
  if command["gl-info"] then return driver.describe(command) end
  if command.diff then return require("matlab.cli.measure").diff(command) end

  function run.settings.before_early_end() end_early(command) end
  if command.plot then return require "matlab.cli.plot"(command) end
  local certain = command.output or command.compare or command.probe or command.fit or command.explain
  -- The context is made while the file is read, but only if something is sure to be drawn.
  if input.kind(command.files[1]) ~= "lua" or certain then core.prepare_gl() end
  if not certain then return show(command) end
  if command.compare then return require("matlab.cli.measure").compare(command) end
  if command.fit then return require("matlab.cli.measure").fit(command) end
  if command.explain then return require "matlab.cli.explain"(command) end
  if command.frames then
    local animation = require "matlab.render.animation"
    animation.check_output(command.frames, command.output)
    return animation.write(input.load_scene(command), command.frames, command.output, param.check_all_read)
  end
  if command.output then core.check_output(command.output) end
  return draw_still(command, input.load_scene(command))
end

---@param words string[]
---@return integer status
return function(words)
  local done, result = xpcall(function()
    local status = dispatch(words)
    log.flush()
    core.finish_saves()
    return status
  end, errors.explain)
  if done then return result or 0 end
  errors.print(tostring(result))
  if not errors.is_usage(result) then return 1 end
  io.stderr:write("Try 'matlab --help'.\n")
  return 2
end
