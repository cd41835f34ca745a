-- From a recording to a picture.

local advice = require "matlab.render.advice"
local core = require "matlab.core"
local describe = require "matlab.render.describe"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local image = require "matlab.picture.image"
local options = require "matlab.scene.options"
local recordings = require "matlab.render.recording"

local render = {}

---@param resolved table render options
---@return boolean
local function has_mistakes(resolved)
  return (resolved.mistakes or "none") ~= "none"
end

---@param recording matlab.Recording
---@param resolved table render options
---@param viewpoint matlab.Viewpoint
---@param extra matlab.Marks? to be drawn with the recording's own
---@return matlab.Description
function render.describe(recording, resolved, viewpoint, extra)
  if not has_mistakes(resolved) then return describe(recording, resolved, viewpoint, extra) end
  return require("matlab.render.mistaken").describe_as_asked(recording, resolved, viewpoint, extra)
end

---Calls one of the core's functions on a description, and explains its failure.
---@param action fun(description: matlab.Description, ...): any, string?
---@param description matlab.Description
---@return any
function render.call(action, description, ...)
  local result, message = action(description, ...)
  if result ~= nil then return result end
  for _, style in ipairs(description.styles) do
    for _, side in ipairs { style.front, style.back or nil } do
      local step = core.rejected_while(side.reflection.code)
      if step then (side.reflection._blame or driver_log.fail)(side.reflection._data, message, step) end
    end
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

---@param recording matlab.Recording
---@param resolved table
---@param viewpoint matlab.Viewpoint? else the recording's own
---@param extra matlab.Marks? to be drawn with the recording's own
---@return ml.Image
function render.image(recording, resolved, viewpoint, extra)
  viewpoint = viewpoint or recording:viewpoint(resolved)
  local description = render.describe(recording, resolved, viewpoint, extra)
  local picture = render.call(core.render, description)
  local fault = core.image_faults(picture) and require("matlab.render.faults").report(description, picture)
  advice.on_picture(recording, description, viewpoint, picture)
  if recording:has_text() then
    require("matlab.render.labels").draw(picture, recording, description._viewpoint or viewpoint, resolved)
  end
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

---Records a scene for one of its own methods.
---@param scene ml.Scene
---@param given ml.RenderOptions?
---@return matlab.Recording, table resolved
function render.record(scene, given)
  given = options.class:given(given)
  local recording = recordings.capture(scene, recordings.time_of(scene, given))
  return recording, recording:options(given)
end

return render
