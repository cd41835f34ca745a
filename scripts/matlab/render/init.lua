-- From a resolved scene to a picture.

local advice = require "matlab.render.advice"
local core = require "matlab.core"
local describe = require "matlab.render.describe"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local image = require "matlab.picture.image"
local options = require "matlab.scene.options"
local recordings = require "matlab.render.recording"
local resolved_scene = require "matlab.render.resolved_scene"

local render = {}

---@param resolved matlab.ResolvedScene
---@return matlab.Description
function render.describe(resolved)
  if resolved.options.mistakes == "none" then return describe.scene(resolved) end
  return require("matlab.render.mistaken").describe_as_asked(resolved)
end

---Calls one of the core's functions on a description, and explains its failure.
---@param action fun(description: matlab.Description, ...): any, string?
---@param description matlab.Description
---@return any
function render.call(action, description, ...)
  local result, message = action(description, ...)
  if result ~= nil then return result end
  for _, material in ipairs(describe.materials_in(description)) do
    local model = material.reflection
    local step = core.rejected_while(model.code)
    if step then (model._blame or driver_log.fail)(model._data, message, step) end
  end
  errors.fail("%s", message)
end

---A description's picture, without text.
---@param description matlab.Description
---@return ml.Image
function render.draw(description)
  local picture = render.call(core.render, description)
  return description._finish and description._finish(picture) or picture
end

---A picture that lines up with `render.draw`'s, for a mask or an overlay. Of the mistakes that act on the
---finished picture, only the flips are applied.
---@param description matlab.Description
---@return ml.Image
function render.draw_aligned(description)
  local picture = render.call(core.render, description)
  return description._flips and require("matlab.render.mistaken").flipped(picture, description._flips) or picture
end

---The picture as the user gets it: with its text, and with warnings about what looks wrong.
---@param resolved matlab.ResolvedScene
---@return ml.Image
function render.image(resolved)
  local description = render.describe(resolved)
  local picture = render.call(core.render, description)
  local fault = core.image_faults(picture) and require("matlab.render.faults").report(description, picture)
  advice.on_picture(resolved, description, picture)
  if resolved.recording:has_text() then require("matlab.render.labels").draw(picture, description._resolved) end
  if description._finish then picture = description._finish(picture) end
  if fault then image.spoil(picture, fault) end
  return picture
end

---Takes the wires, lines and text out of a description.
---@param description matlab.Description
---@return matlab.Description
function render.surfaces_of(description)
  description.marks = {}
  for _, style in ipairs(description.styles) do
    style.options.wireframe = false
  end
  return description
end

---Records and resolves a scene, for one of its own methods.
---@param scene ml.Scene
---@param given ml.RenderOptions?
---@return matlab.ResolvedScene resolved
---@return matlab.Recording recording for the caller to close
function render.resolve(scene, given)
  local checked = options.class:given(given)
  local recording = recordings.capture(scene, recordings.time_of(scene, checked))
  return resolved_scene.new(recording, checked), recording
end

return render
