-- Draws mistakes on purpose: into the frame, round the reflection model, and on the finished image.

local core = require "matlab.core"
local describe = require "matlab.render.describe"
local editable_scene = require "matlab.render.editable_scene"
local errors = require "matlab.base.errors"
local log = require "matlab.host.log"
local mistakes = require "matlab.mistakes"
local wrap_model = require "matlab.mistakes.model"

local mistaken = {}

---@param slip matlab.Slip
---@param frame ml.Frame
local function change_frame(slip, frame)
  local mistake = slip.mistake
  mistake.frame(frame, slip.value)
  if not mistake.where then return end
  local sound, problem = pcall(editable_scene.check, frame)
  if not sound then
    errors.fail_at(mistake.where, "mistake '%s': %s", mistake.id, (tostring(problem):gsub("^.-:%d+: ", "")))
  end
end

---@param resolved matlab.ResolvedScene
---@param slips matlab.Slip[] in the order of drawing
---@param before_each (fun(slip: matlab.Slip, frame: ml.Frame))?
---@return ml.Frame
function mistaken.frame(resolved, slips, before_each)
  local frame = editable_scene.of(resolved)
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
---@param resolved matlab.ResolvedScene
---@param slips matlab.Slip[] in the order of drawing
---@param how { frame: ml.Frame?, wrapped: boolean? } `wrapped` even if no slip needs it
---@return matlab.Description
function mistaken.describe(resolved, slips, how)
  local without, inner, wrapped, flips = {}, {}, how.wrapped, mistaken.flips(slips)
  for _, slip in ipairs(slips) do
    local mistake = slip.mistake
    if mistake.without then without[mistake.without] = true end
    for name, value in pairs(mistake.inner or {}) do
      inner[name] = value
    end
    wrapped = wrapped or mistake.glsl
  end
  local frame = how.frame or mistaken.frame(resolved, slips)
  local changed = editable_scene.resolve(frame, resolved, without, flips)
  local description, models = describe.scene(changed:with { options = inner }), {}
  for _, side in ipairs(wrapped and describe.materials_in(description) or {}) do
    models[side.reflection] = models[side.reflection] or wrap_model(side.reflection, slips)
    side.reflection = models[side.reflection]
  end
  description._flips = flips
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
---@param resolved matlab.ResolvedScene
---@return matlab.Description
function mistaken.describe_as_asked(resolved)
  local slips = {}
  local frame = mistaken.frame(resolved, errors.check(mistakes.read(resolved.options.mistakes)), function(slip, so_far)
    local mistake = slip.mistake
    local idle = mistake.applies and not mistake.way and not mistake.applies(so_far)
    if idle and not resolved.options.quiet then
      log.warn("", "the mistake %s changes nothing here; it needs %s", mistake.id, mistake.needs)
    end
    if not (idle and mistake.image) then slips[#slips + 1] = slip end
  end)
  local description = mistaken.describe(resolved, slips, { frame = frame })
  if not mistaken.any_has(slips, "image") then return description end
  local options, in_floats = description.options, resolved.options.float
  options.keep_floats = true
  options.clamp_floats = (options.clamp_floats or not in_floats) and not mistaken.any_has(slips, "unclamped")
  function description._finish(picture)
    picture = mistaken.finished(picture, slips)
    return in_floats and picture or core.image_in_8_bits(picture)
  end
  return description
end

return mistaken
