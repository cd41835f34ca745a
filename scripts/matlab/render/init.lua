-- Turns a frame and render options into the description that the core draws.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local light = require "matlab.scene.light"
local log = require "matlab.host.log"
local material = require "matlab.material"
local reflection = require "matlab.material.reflection"

local render = {}

---A material as the core takes it: the colour multiplied in, and terms that are off set to zero.
---@param values table a material's snapshot
---@param changes table? fields that a comparison sets on every material
---@param setting fun(name: string): any
---@param program_for fun(name: string): userdata
---@return table
local function describe_material(values, changes, setting, program_for)
  local described = {}
  for key, value in next, values do
    described[key] = value
  end
  for key, value in next, changes or {} do
    described[key] = value
  end
  local terms, color = setting "terms", described.color
  for _, term in ipairs { "ambient", "diffuse", "specular" } do
    described[term] = described[term] * (terms:find(term, 1, true) and color or 0)
  end
  if not terms:find("emissive", 1, true) then described.emissive = nil end
  if not terms:find("specular", 1, true) then described.fresnel = false end
  described.reflection = setting "reflection" or described.reflection or "phong"
  described.program = program_for(described.reflection)
  return described
end

---@param style matlab.Style
---@param described table
local function warn_of_missing_uvs(style, described)
  for _, key in ipairs(material.MAPS) do
    if described[key] then
      return log.warn(
        style.lacks_uvs,
        "a mesh has no UVs, so it is drawn without the maps of its material%s",
        described.name and (" '%s'"):format(described.name) or ""
      )
    end
  end
end

---@class matlab.Description
---@field styles table[]
---@field lights table[]
---@field used table<userdata, matlab.CapturedModel>
---@field width integer
---@field height integer

---@param recording matlab.Recording
---@param resolved table render options; `material_fields` may hold changes to every material
---@param viewpoint matlab.Viewpoint
---@return matlab.Description
function render.describe(recording, resolved, viewpoint)
  local programs, used = {}, {}
  local function program_for(name)
    if not programs[name] then
      local model = recording.models[name] or errors.fail("there is no reflection model '%s'", name)
      programs[name] = reflection.program(model)
      used[programs[name]] = model
    end
    return programs[name]
  end

  local styles, lights, own = {}, {}, nil
  local function setting(name) return own and own[name] or resolved[name] end
  for i, style in ipairs(recording.styles) do
    own = style.own
    local front = describe_material(resolved.material or style.material, resolved.material_fields, setting, program_for)
    front.back = front.back and describe_material(front.back, resolved.material_fields, setting, program_for)
    front.shading, front.normals = setting "shading", setting "normals"
    if style.lacks_uvs then warn_of_missing_uvs(style, front) end
    styles[i] = front
  end
  for i, captured in ipairs(recording.lights) do
    lights[i] = light.in_world(captured, viewpoint)
  end

  local transparent = resolved.background == "transparent"
  return {
    draws = recording.draws,
    styles = styles,
    lights = lights,
    used = used,
    camera = camera.clipped(viewpoint, recording.bounds),
    ambient = recording.values.ambient,
    width = resolved.size[1],
    height = resolved.size[2],
    samples = resolved.samples,
    background = not transparent and resolved.background or nil,
    transparent = transparent,
    view = resolved.view,
    srgb = resolved.color_space == "srgb",
    float = resolved.float,
    wireframe = resolved.wireframe,
  }
end

---Calls one of the core's functions on a description, and explains its failure.
---@param action fun(description: matlab.Description, ...): any, string?
---@param description matlab.Description
---@return any
function render.call(action, description, ...)
  local result, message = action(description, ...)
  if result ~= nil then return result end
  for program, model in pairs(description.used) do
    if core.reflection_was_rejected(program) then driver_log.fail(model, message) end
  end
  errors.fail("%s", message)
end

---@param recording matlab.Recording
---@param resolved table
---@param viewpoint matlab.Viewpoint? else the frame's own
---@return ml.Image
function render.image(recording, resolved, viewpoint)
  viewpoint = viewpoint or recording:viewpoint(resolved)
  local picture = render.call(core.render, render.describe(recording, resolved, viewpoint))
  if #recording.labels > 0 then
    require("matlab.render.labels").draw(picture, recording, viewpoint, resolved.background)
  end
  return picture
end

return render
