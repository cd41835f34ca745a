-- Draws mistakes on purpose. A mistake edits a copy of the scene, wraps the reflection model in GLSL of its own,
-- or edits the finished image.

local core = require "matlab.core"
local describe = require "matlab.render.describe"
local editable_scene = require "matlab.render.editable_scene"
local errors = require "matlab.base.errors"
local log = require "matlab.host.log"
local mistakes = require "matlab.mistakes"
local tables = require "matlab.base.tables"
local wrap_model = require "matlab.mistakes.model"

local mistaken = {}

---@param instance matlab.MistakeInstance
---@param frame ml.Frame
local function apply_edit(instance, frame)
  local mistake = instance.mistake
  mistake.frame(frame, instance.value)
  if not mistake.where then return end
  local valid, problem = pcall(editable_scene.check, frame)
  if not valid then
    errors.fail_at(mistake.where, "mistake '%s': %s", mistake.id, (tostring(problem):gsub("^.-:%d+: ", "")))
  end
end

---A copy of the scene, edited by each of the mistakes in turn.
---@param resolved matlab.ResolvedScene
---@param instances matlab.MistakeInstance[] in the order of drawing
---@param before_each (fun(instance: matlab.MistakeInstance, frame: ml.Frame))?
---@return ml.Frame
function mistaken.edited_scene(resolved, instances, before_each)
  local frame = editable_scene.of(resolved)
  for _, instance in ipairs(instances) do
    if before_each then before_each(instance, frame) end
    if instance.mistake.frame then apply_edit(instance, frame) end
  end
  return frame
end

---@param instances matlab.MistakeInstance[]
---@return boolean[] flips for X and Y, whether the mistakes mirror the picture
local function flips_of(instances)
  local flips = { false, false }
  for _, instance in ipairs(instances) do
    if instance.mistake.flips then flips[instance.mistake.flips] = true end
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
---@param instances matlab.MistakeInstance[] in the order of drawing
---@return ml.Image
function mistaken.apply_to_image(picture, instances)
  for _, instance in ipairs(instances) do
    if instance.mistake.image then picture = instance.mistake.image(picture, instance.value) end
  end
  return picture
end

---Describes the scene with the mistakes, except for what they do to the finished image.
---@param resolved matlab.ResolvedScene
---@param instances matlab.MistakeInstance[] in the order of drawing
---@param how { frame: ml.Frame?, wrapped: boolean? } the scene if it is already edited, and whether to wrap the
---models even if no mistake needs it, so that a search compiles each only once
---@return matlab.Description
function mistaken.describe(resolved, instances, how)
  local without, inner, wrapped, flips = {}, {}, how.wrapped, flips_of(instances)
  for _, instance in ipairs(instances) do
    local mistake = instance.mistake
    if mistake.omits_term then without[mistake.omits_term] = true end
    tables.assign(inner, mistake.internal_options)
    wrapped = wrapped or mistake.glsl
  end
  local frame = how.frame or mistaken.edited_scene(resolved, instances)
  local changed = editable_scene.resolve(frame, resolved, without, flips)
  local description, models = describe.scene(changed:with { options = inner }), {}
  for _, side in ipairs(wrapped and describe.materials_in(description) or {}) do
    models[side.reflection] = models[side.reflection] or wrap_model(side.reflection, instances)
    side.reflection = models[side.reflection]
  end
  description._flips = flips
  return description
end

---@param instances matlab.MistakeInstance[]
---@param field string
---@return boolean
function mistaken.any_has(instances, field)
  for _, instance in ipairs(instances) do
    if instance.mistake[field] then return true end
  end
  return false
end

---Describes the scene with the mistakes that its `mistakes` option names.
---@param resolved matlab.ResolvedScene
---@return matlab.Description
function mistaken.describe_as_asked(resolved)
  local asked, instances = errors.check(mistakes.read(resolved.options.mistakes)), {}
  local frame = mistaken.edited_scene(resolved, asked, function(instance, so_far)
    local mistake = instance.mistake
    local has_no_effect = mistake.applies and not mistake.way and not mistake.applies(so_far)
    if has_no_effect and not resolved.options.quiet then
      log.warn("", "the mistake %s changes nothing here; it needs %s", mistake.id, mistake.needs)
    end
    if not (has_no_effect and mistake.image) then instances[#instances + 1] = instance end
  end)
  local description = mistaken.describe(resolved, instances, { frame = frame })
  if not mistaken.any_has(instances, "image") then return description end
  local options, in_floats = description.options, resolved.options.float
  options.keep_floats = true
  options.clamp_floats = (options.clamp_floats or not in_floats) and not mistaken.any_has(instances, "unclamped")
  function description._finish(picture)
    picture = mistaken.apply_to_image(picture, instances)
    return in_floats and picture or core.image_in_8_bits(picture)
  end
  return description
end

return mistaken
