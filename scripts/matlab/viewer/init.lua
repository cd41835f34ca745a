-- The live window: its state and its loop. It does only the work that a change calls for.

local Governor = require "matlab.viewer.governor"
local Motion = require "matlab.viewer.motion"
local Sliders = require "matlab.viewer.sliders"
local controls = require "matlab.viewer.controls"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local frame = require "matlab.viewer.frame"
local inputs = require "matlab.host.inputs"
local kept_geometry = require "matlab.host.kept_geometry"
local log = require "matlab.host.log"
local materials = require "matlab.viewer.sliders.materials"
local options = require "matlab.scene.options"
local overlay = require "matlab.viewer.overlay"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local recordings = require "matlab.render.recording"
local reflection = require "matlab.material.reflection"
local resolved_scene = require "matlab.render.resolved_scene"
local run = require "matlab.host.run"
local tables = require "matlab.base.tables"

local DATA = record.DATA

-- Files are polled by name, which also catches an editor that saves by renaming.
local POLL_SECONDS, SETTLE_SECONDS, FRAME_SECONDS = 0.1, 0.04, 1 / 60
local GRACE_SECONDS = 5
-- What a change makes stale. The recording gives the picture, and the picture gives the screen, so a stale stage
-- makes those with lower numbers stale too.
local STALE = { screen = 1, picture = 2, recording = 3 }

---@class matlab.Viewer
---@field load fun(): ml.Scene
---@field name string
---@field fps number
---@field scene ml.Scene?
---@field recording matlab.Recording? the last good one
---@field viewpoint matlab.Viewpoint?
---@field pictures ml.Image[] the last good ones
---@field quality matlab.Quality? theirs, if they are drafts
---@field undrawable boolean? the last try at new ones failed, so none is made until something changes
---@field always_exact boolean?
---@field governor matlab.Governor
---@field motion matlab.Motion
---@field sides table[] the render options that keys have set, for each side of the divider
---@field active integer
---@field divider number?
---@field orbit matlab.Orbit?
---@field framing_inherited boolean? the camera is still fitted to the scene from before a reload
---@field time number
---@field problem string?
---@field sliders matlab.Sliders
---@field stale integer
local Viewer = {}
Viewer.__index = Viewer

---@param stage "screen"|"picture"|"recording"
function Viewer:invalidate(stage)
  self.stale = math.max(self.stale, STALE[stage])
end

---Runs something that the script may make fail. The error then stays on screen until a reload.
---@param action function
---@return boolean done, any result, any second_result
function Viewer:attempt(action, ...)
  local done, result, second_result = xpcall(action, errors.explain, ...)
  if not done then
    self.problem = tostring(result)
    errors.print(self.problem)
    self:invalidate "screen"
  end
  return done, result, second_result
end

---@return boolean
function Viewer:is_animated()
  return self.scene ~= nil and (self.scene[DATA].update or self.scene[DATA].draw) ~= nil
end

---@return boolean
function Viewer:is_running()
  return self:is_animated() and not (self.paused or self.problem)
end

---@param side integer of the divider
---@return table options those that the window and its keys set
function Viewer:given_options(side)
  return tables.merged(self.sides[side], { size = { self.width, self.height }, float = false })
end

---@param side integer of the divider
---@return table options every render option
function Viewer:options_of(side)
  return resolved_scene.options(self.recording, self:given_options(side))
end

---@param side integer of the divider
---@param viewpoint matlab.Viewpoint
---@return matlab.ResolvedScene resolved with the sliders' changes
function Viewer:resolve(side, viewpoint)
  local resolved = resolved_scene.new(self.recording, self:given_options(side), viewpoint)
  return materials.apply_to_option(resolved, self.sliders.tuned)
end

---@param frames integer
function Viewer:step(frames)
  self.paused, self.time = true, self.time + frames / self.fps
  self:invalidate "recording"
end

---An animation keeps its framing however things move, unless that framing was fitted to an earlier run's scene.
function Viewer:reset_camera()
  self.orbit = nil
  if self.scene and (self.framing_inherited or not self:is_animated()) then
    self.framing_inherited = false
    self.scene:refit()
    self:invalidate "recording"
  end
end

---@param name string
---@return boolean taken whether the script kept the key for itself
function Viewer:offer_key(name)
  local handler = self.scene and not self.problem and self.scene[DATA].key
  if not handler then return false end
  self:invalidate "recording"
  local done, taken = self:attempt(handler, self.scene, name)
  return done and taken == true
end

---@param x integer
---@param y integer
function Viewer:probe(x, y)
  if not self.viewpoint or self.problem or x < 0 or y < 0 or x >= self.width or y >= self.height then return end
  local side = self.divider and x >= self.divider * self.width and 2 or 1
  local resolved = self:resolve(side, self.viewpoint)
  local done, found, draw = self:attempt(require("matlab.analysis.probe").at, resolved, x, y)
  if done and found and self.quality then frame.try(self) end
  self.probed = done and found and { x = x, y = y, text = require("matlab.analysis.probe.text").summary(found) } or nil
  if self.probed then
    -- The probe's numbers hold only for this moment, so the animation pauses.
    self.paused = true
    local vectors = require "matlab.analysis.probe.vectors"
    local drawn, layer = self:attempt(vectors.layer, found, self:resolve(side, self.viewpoint))
    self.probed.vectors = drawn and layer or nil
    self.sliders:pick(draw, found.side, side)
    core.print_result(tostring(found) .. "\n")
  end
  self:invalidate "screen"
end

function Viewer:screenshot()
  local number = 0
  local path
  repeat
    number = number + 1
    path = ("%s.shot%03d.png"):format(self.name, number)
  until not core.file_status(path)
  local saved, cause = pcall(function()
    if self.quality then frame.draw(self) end
    (self.divider and overlay.bare(self) or self.pictures[1] or overlay.bare(self)):save(path)
    core.finish_saves()
  end)
  self.notice = saved and "saved " .. path or tostring(cause)
  log.note("%s", self.notice)
end

---@param for_slider boolean? no file has changed, so nothing is said or read twice
function Viewer:reload(for_slider)
  local before = run.current
  local framed = self.recording and (self.orbit or self:is_animated()) and self.recording.framed
  run.start()
  run.current.kept_geometry = for_slider and before.kept_geometry or kept_geometry()
  if for_slider then run.current.warned = before.warned end
  self.sliders:join_run()
  local done, scene = self:attempt(self.load)
  if done then
    self.scene, self.problem, self.loaded_at = scene, nil, core.clock()
    self.framing_inherited = framed and true or false
    if framed then recordings.keep_framing(scene, framed) end
    for _, side in ipairs(self.sides) do
      side.reflection = reflection.find(side.reflection) and side.reflection
    end
    self:invalidate "recording"
  else
    -- The script stopped early, so it may not have asked for all its files and parameters.
    for path in pairs(before.watched) do
      inputs.watch(path)
    end
    for name, parameter in pairs(before.parameters) do
      run.current.parameters[name] = run.current.parameters[name] or parameter
    end
  end
  self.needs_collection = true
end

---@return string stamps of the files that have changed since they were read; empty if none has
local function changes()
  local found = {}
  for path, stamp in pairs(run.current.watched) do
    local now = paths.stamp(path)
    if now ~= stamp then found[#found + 1] = tostring(now) end
  end
  return table.concat(found, "\n")
end

---Reloads once the files have changed and then held still for a moment.
---@param now number
function Viewer:watch_files(now)
  if now < self.next_poll then return end
  local changed = changes()
  local settled = changed ~= "" and (changed == self.changed or now > self.changed_since + 0.25)
  if self.changed == "" then
    self.changed_since, settled = now, false
  end
  self.changed, self.next_poll = settled and "" or changed, now + (changed == "" and POLL_SECONDS or SETTLE_SECONDS)
  if settled then self:reload() end
end

function Viewer:refresh()
  local started = core.clock()
  local width, height, scale = core.window_size(self.window)
  if width == 0 or height == 0 then return end
  if width ~= self.width or height ~= self.height then self:invalidate "picture" end
  self.width, self.height, self.scale = width, height, math.max(scale, 1)
  if self.stale >= STALE.recording and self.scene and not self.problem then
    local done, captured = self:attempt(recordings.capture, self.scene, self.time)
    if done and not self.recording then self.after_first() end
    if done then
      self.recording = captured
      self.sliders:apply_to_recording()
    end
  end
  local moving = not self.always_exact and self.motion:is_moving(self:is_running(), started)
  if self.quality and not (moving or self.undrawable) then self:invalidate "picture" end
  local drawn = self.stale >= STALE.picture
    and self.recording ~= nil
    and frame.try(self, moving and self.governor:quality() or nil)
  if self.stale >= STALE.screen then frame.present(self, started, drawn, moving) end
  self.motion:note_refresh(core.clock())
  -- An animation gets a while to bring things into view.
  if not self.problem and (not self:is_animated() or core.clock() > self.loaded_at + GRACE_SECONDS) then
    log.flush()
  end
  self.stale = 0
  if self.needs_collection then collectgarbage() end
  self.needs_collection = false
end

function Viewer:loop()
  local last = core.clock()
  while not self.closed do
    local started = core.clock()
    self:refresh()
    local running = self:is_running()
    local due = math.min(self.next_poll, running and started + FRAME_SECONDS or math.huge)
    if self.quality and self.motion.rest_at > started then due = math.min(due, self.motion.rest_at) end
    for _, event in ipairs(core.window_events(self.window, due - core.clock())) do
      controls.handle(self, event)
    end
    local now = core.clock()
    if running and not self.paused then
      self.time = self.time + now - last
      self:invalidate "recording"
    end
    self:watch_files(now)
    if self.sliders.needs_run then self:reload(true) end
    last = self.needs_collection and core.clock() or now
  end
end

---@class matlab.ViewerSetup
---@field path string
---@field load fun(): ml.Scene runs the file again
---@field scene ml.Scene? from the first run
---@field problem string? why there is none
---@field fps number
---@field after_first fun() called once the script has run its first frame

---Shows the scene until the window is closed.
---@param setup matlab.ViewerSetup
---@return boolean? clean whether no error was showing at the end; nil if no window could be opened
---@return string? reason
return function(setup)
  local scene = setup.scene
  local size = run.settings.flags.size or scene and scene.size or options.class.by_name.size.default
  local limit = core.gl_info().max_size
  if math.max(size[1], size[2]) > limit then
    errors.fail("size %dx%d is past this driver's limit of %d pixels a side", size[1], size[2], limit)
  end
  local window, reason = core.open_window(core.to_utf8(setup.path) .. " - matlab", size[1], size[2])
  if not window then return nil, reason end
  local self = setmetatable({
    window = window,
    load = setup.load,
    after_first = setup.after_first,
    name = paths.stem(setup.path),
    fps = setup.fps,
    scene = scene,
    problem = setup.problem,
    time = run.settings.flags.time or scene and scene.time or 0,
    sides = { {}, {} },
    active = 1,
    pictures = {},
    governor = Governor.new(),
    motion = Motion.new(),
    overlay = true,
    width = size[1],
    height = size[2],
    scale = 1,
    stale = STALE.recording,
    loaded_at = core.clock(),
    next_poll = 0,
    changed = "",
    changed_since = 0,
  }, Viewer)
  self.sliders = Sliders.new(self)
  if self.problem then errors.print(self.problem) end
  self:loop()
  return not self.problem
end
