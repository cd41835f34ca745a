-- Turns a resolved scene into the description that the core draws. The tables follow the lists in
-- src/render/description.h.

local advice = require "matlab.render.advice"
local camera = require "matlab.scene.camera"
local describe_material = require "matlab.material.describe"
local errors = require "matlab.base.errors"
local light = require "matlab.scene.light"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"

local describe = {}

---@class matlab.Description
---@field draws userdata
---@field styles { front: table, back: table|false, options: table }[]
---@field lights table[] each with `_values`, the light in the world
---@field marks table[]
---@field ambient ml.Vec3
---@field camera table
---@field options table
---@field _resolved matlab.ResolvedScene what it describes, with any mistakes made
---@field _finish (fun(picture: ml.Image): ml.Image)? applies the mistakes that act on the finished picture
---@field _flips boolean[]? for X and Y, whether `_finish` mirrors the picture

local NO_DRAWS = { 0, 0 }

---@param surface matlab.Surface
---@param style matlab.Style
---@param color_space string
---@return table
local function describe_side(surface, style, color_space)
  local values = surface.material
  local model = surface.model or errors.fail("there is no reflection model '%s'", surface.reflection)
  local described = describe_material(values, model, surface.options.terms, color_space)
  if values._specular_where then advice.on_highlight(values._specular_where, described) end
  if values._uniforms_where then advice.on_uniforms(values) end
  if values.normal_map or values.bump_map then advice.on_relief(values) end
  if model.data._own_colors then advice.on_own_colors(surface, style) end
  return described
end

---@param chosen matlab.ObjectOptions
---@return table
local function describe_object_options(chosen)
  local described = record.for_core(options.PER_OBJECT, chosen)
  described.casts_shadows, described.receives_shadows = chosen.casts_shadows, chosen.receives_shadows
  return described
end

---@param resolved matlab.ResolvedScene
---@return table[]
local function describe_styles(resolved)
  local styles, color_space, chosen, described_options = {}, resolved.options.color_space, nil, nil
  for i, style in ipairs(resolved.styles) do
    local front, back = resolved:sides(i)
    if style.lacks_uvs then advice.on_missing_uvs(style, front.material) end
    -- Most styles have the same options as the one before, and can share its table.
    if front.options ~= chosen then
      chosen, described_options = front.options, describe_object_options(front.options)
    end
    styles[i] = {
      front = describe_side(front, style, color_space),
      back = back and describe_side(back, style, color_space) or false,
      options = described_options,
    }
  end
  return styles
end

---Describes the scene without the `mistakes` option, which `render.describe` adds.
---@param resolved matlab.ResolvedScene
---@return matlab.Description
function describe.scene(resolved)
  local described_marks, drawn = {}, resolved.recording.bounds
  for _, list in ipairs { resolved.marks, resolved.extra_marks } do
    if list.low then
      local marks = require "matlab.render.marks"
      local low, high = marks.widened(drawn.low, drawn.high, { list.low, list.high })
      marks.describe(described_marks, list, resolved.options.background)
      drawn = { low = low, high = high }
    end
  end
  local lights = {}
  for i, values in ipairs(resolved:world_lights()) do
    lights[i] = record.for_core(light.ALL_FIELDS, values)
    lights[i]._values = values
    lights[i].parent_first_draw, lights[i].parent_end_draw = table.unpack(values.parent_draws or NO_DRAWS)
  end
  local per_picture = record.for_core(options.PER_PICTURE, resolved.options)
  for name, default in next, options.INTERNAL do
    per_picture[name] = resolved.options[name] or default
  end
  return {
    draws = resolved.recording.draws,
    styles = describe_styles(resolved),
    lights = lights,
    marks = described_marks,
    ambient = resolved.ambient,
    camera = camera.clipped(resolved.viewpoint, drawn, resolved.options.viewer),
    options = per_picture,
    _resolved = resolved,
  }
end

---Every material in a description, front and back.
---@param description matlab.Description
---@return table[]
function describe.materials_in(description)
  local materials = {}
  for _, style in ipairs(description.styles) do
    materials[#materials + 1] = style.front
    materials[#materials + 1] = style.back or nil
  end
  return materials
end

return describe
