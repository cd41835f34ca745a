-- Draws mistakes on purpose: into the frame, round the reflection model, and on the finished image.

local core = require "matlab.core"
local describe = require "matlab.render.describe"
local errors = require "matlab.base.errors"
local frames = require "matlab.render.frame"
local log = require "matlab.host.log"
local mistakes = require "matlab.mistakes"
local wrap_model = require "matlab.mistakes.model"

local mistaken = {}

---@class matlab.Subject what is to be drawn
---@field recording matlab.Recording
---@field resolved table render options
---@field viewpoint matlab.Viewpoint

---@param slip matlab.Slip
---@param frame ml.Frame
local function change_frame(slip, frame)
  local mistake = slip.mistake
  mistake.frame(frame, slip.value)
  if not mistake.where then return end
  local sound, problem = pcall(frames.check, frame)
  if not sound then
    errors.fail_at(mistake.where, "mistake '%s': %s", mistake.id, (tostring(problem):gsub("^.-:%d+: ", "")))
  end
end

---@param subject matlab.Subject
---@param slips matlab.Slip[] in the order of drawing
---@param before_each (fun(slip: matlab.Slip, frame: ml.Frame))?
---@return ml.Frame
function mistaken.frame(subject, slips, before_each)
  local frame = frames.of(subject.recording, subject.resolved, subject.viewpoint)
  for _, slip in ipairs(slips) do
    if before_each then before_each(slip, frame) end
    if slip.mistake.frame then change_frame(slip, frame) end
  end
  return frame
end

---@param slips matlab.Slip[]
---@return boolean[] by axis, whether they turn the picture over
function mistaken.flips(slips)
  local flips = { false, false }
  for _, slip in ipairs(slips) do
    if slip.mistake.flips then flips[slip.mistake.flips] = true end
  end
  return flips
end

---@param picture ml.Image
---@param flips boolean[]
---@return ml.Image
function mistaken.flipped(picture, flips)
  picture = flips[1] and core.image_retouched(picture, "flip_x") or picture
  return flips[2] and core.image_retouched(picture, "flip_y") or picture
end

---@param picture ml.Image
---@param slips matlab.Slip[] in the order of drawing
---@return ml.Image
function mistaken.finished(picture, slips)
  for _, slip in ipairs(slips) do
    if slip.mistake.image then picture = slip.mistake.image(picture, slip.value) end
  end
  return picture
end

---All that comes before the finished image.
---@param subject matlab.Subject
---@param slips matlab.Slip[] in the order of drawing
---@param how { frame: ml.Frame?, extra: matlab.Marks?, wrapped: boolean? } `wrapped` even if no slip needs it
---@return matlab.Description
function mistaken.describe(subject, slips, how)
  local without, inner, wrapped, flips = {}, {}, how.wrapped, mistaken.flips(slips)
  for _, slip in ipairs(slips) do
    local mistake = slip.mistake
    if mistake.without then without[mistake.without] = true end
    for name, value in pairs(mistake.inner or {}) do
      inner[name] = value
    end
    wrapped = wrapped or mistake.glsl
  end
  local frame = how.frame or mistaken.frame(subject, slips)
  local recording, resolved, viewpoint = frames.taken_apart(frame, subject, without, flips)
  local description, models = describe(recording, setmetatable(inner, { __index = resolved }), viewpoint, how.extra), {}
  for _, style in ipairs(wrapped and description.styles or {}) do
    for _, side in ipairs { style.front, style.back or nil } do
      models[side.reflection] = models[side.reflection] or wrap_model(side.reflection, slips)
      side.reflection = models[side.reflection]
    end
  end
  description._flips, description._viewpoint = flips, viewpoint
  return description
end

---@param slips matlab.Slip[]
---@param field string
---@return boolean
function mistaken.any_has(slips, field)
  for _, slip in ipairs(slips) do
    if slip.mistake[field] then return true end
  end
  return false
end

---For the render option `mistakes`.
---@param recording matlab.Recording
---@param resolved table render options
---@param viewpoint matlab.Viewpoint
---@param extra matlab.Marks?
---@return matlab.Description
function mistaken.describe_as_asked(recording, resolved, viewpoint, extra)
  local subject = { recording = recording, resolved = resolved, viewpoint = viewpoint }
  local slips = {}
  local frame = mistaken.frame(subject, errors.check(mistakes.read(resolved.mistakes)), function(slip, so_far)
    local mistake = slip.mistake
    local idle = mistake.applies and not mistake.way and not mistake.applies(so_far)
    if idle and not resolved.quiet then
      log.warn("", "the mistake %s changes nothing here; it needs %s", mistake.id, mistake.needs)
    end
    if not (idle and mistake.image) then slips[#slips + 1] = slip end
  end)
  local description = mistaken.describe(subject, slips, { frame = frame, extra = extra })
  if not mistaken.any_has(slips, "image") then return description end
  local options, in_floats = description.options, resolved.float
  options.keep_floats = true
  options.clamp_floats = (options.clamp_floats or not in_floats) and not mistaken.any_has(slips, "unclamped")
  function description._finish(picture)
    picture = mistaken.finished(picture, slips)
    return in_floats and picture or core.image_in_8_bits(picture)
  end
  return description
end

return mistaken
