-- A recording is one moment of a scene, kept so that it can be drawn many times in different ways.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local light = require "matlab.scene.light"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local recorder = require "matlab.render.recorder"
local run = require "matlab.host.run"
local tree = require "matlab.scene.tree"

local DATA = record.DATA

-- Room around a fitted scene; labels need more.
local MARGIN, LABELLED_MARGIN = 1.08, 1.2
-- However wide a mark's text is, the scene keeps at least this share of the picture.
local LEAST_SHARE = 0.4

---@class matlab.Recording
---@field values table a snapshot of the scene's fields
---@field flags table render options from the command line
---@field material_source ml.Material? the scene's `material`, of which `values` has a snapshot
---@field bounds matlab.Bounds of what is drawn
---@field framed matlab.Bounds what the camera is fitted to
local Recording = {}
Recording.__index = Recording

---Lets go of the meshes at once, without waiting for the collector.
function Recording:__close()
  core.draws_clear(self.draws)
end

---@return boolean
function Recording:has_text()
  return #self.labels > 0 or self.values.title ~= nil
end

---What the camera is fitted to, with room for the text of a picture of this size.
---@param size integer[]
---@return matlab.Bounds
function Recording:framing(size)
  local margin = self:has_text() and require("matlab.render.labels").margin(self, size[1], size[2]) or 0
  local usual, reach = self.framed.margin or 1, self.marks.lettered
  if margin <= usual and not reach then return self.framed end
  local function room(axis) return reach and 1 / math.max(1 - 2 * reach[axis] / size[axis], LEAST_SHARE) or 1 end
  local roomier = record.snapshot(self.framed)
  roomier.margin, roomier.text_margin = math.max(usual, room(1)), math.max(usual, margin, room(2))
  return roomier
end

---The scene's camera, fitted to a picture.
---@param chosen { size: integer[], up: "y"|"z" } render options
---@param all_round boolean? leave room for a whole turn of the turntable
---@return matlab.Viewpoint
function Recording:viewpoint(chosen, all_round)
  local upright = camera.upright(self.values.camera, chosen.up)
  return camera.fit(upright, self:framing(chosen.size), chosen.size, all_round)
end

local recordings = {}

---Has the scene's next recording use a framing that was found earlier.
---@param scene ml.Scene
---@param framed matlab.Bounds
function recordings.keep_framing(scene, framed)
  tree.set_framing(scene[DATA], framed)
end

---The time that a render with these options shows.
---@param scene ml.Scene
---@param given table
---@return number
function recordings.time_of(scene, given)
  return given.time or run.settings.flags.time or scene[DATA].time
end

---@param scene ml.Scene
---@param time number
---@param step number?
---@return matlab.Recording
local function record_scene(scene, time, step)
  local data = scene[DATA]
  if data._busy then errors.fail("a scene cannot be drawn from inside its own update or draw") end
  data._busy = true
  local _ <close> = setmetatable({}, {
    __close = function()
      data._busy = nil
      tree.set_framing(data, data._framed)
    end,
  })
  if data.update then data.update(scene, time, step or math.max(time - (data._time or 0), 0)) end
  data._time = time
  local recording = recorder.new_recording()
  recorder.draw_children(recording, data)
  if data.draw then recorder.run_callback(recording, scene, time) end
  if not recording.has_light then recording.lights[1] = light.capture(light.default) end
  local shown = run.current.shown
  shown.any, shown.by_default_light = true, shown.by_default_light or not recording.has_light
  shown.changing = shown.changing or (data.update or data.draw or data.key) ~= nil
  return recording
end

---Calls the scene's `update` and `draw`, once each, and records the result.
---@param scene ml.Scene
---@param time number
---@param step number? dt; else the time since the last capture
---@return matlab.Recording
function recordings.capture(scene, time, step)
  local data = scene[DATA]
  local framed = data._framed
  local self = setmetatable(record_scene(scene, time, step), Recording)
  local low, high = core.draws_bounds(self.draws)
  if data._focus then
    low, high = data._focus.low, data._focus.high
  elseif self.marks.low then
    low, high = require("matlab.render.marks").widened(low, high, { self.marks.low, self.marks.high })
  end
  self.bounds = { low = low or core.new_vec3(-1), high = high or core.new_vec3(1) }
  self.bounds.margin = (#self.labels > 0 or self.marks.lettered) and LABELLED_MARGIN or MARGIN
  local size = (self.bounds.high - self.bounds.low):length()
  if size ~= size or size > 1e18 then
    errors.fail_at(data._where, "the scene's scales multiply to a size past the limit of 1e18")
  end
  self.framed = framed or self.bounds
  tree.set_framing(data, framed or (low and size > 0 and self.bounds) or nil)
  self.values, self.flags, self.material_source = record.snapshot(data, 4), options.flags(), data.material
  return self
end

return recordings
