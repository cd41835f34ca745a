-- Turns a recording and render options into the description that the core draws. The tables follow
-- the lists in src/render/description.h.

local advice = require "matlab.render.advice"
local camera = require "matlab.scene.camera"
local describe_material = require "matlab.material.describe"
local errors = require "matlab.base.errors"
local light = require "matlab.scene.light"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"

---@class matlab.Description
---@field draws userdata
---@field styles { front: table, back: table|false, options: table }[]
---@field lights table[] each with `_values`, the light in the world
---@field marks table[]
---@field ambient ml.Vec3
---@field camera table
---@field options table
---@field _finish (fun(picture: ml.Image): ml.Image)? puts mistakes into the core's picture
---@field _flips boolean[]? by axis, whether that turns it over
---@field _viewpoint matlab.Viewpoint? the one that mistakes have left

local NO_DRAWS = { 0, 0 }

---@param over table?
---@param under table
---@return table values those of `over` where it has them
local function overlaid(over, under)
  return over and setmetatable(record.snapshot(over, 4), { __index = under }) or under
end

---@param recording matlab.Recording
---@param resolved table
---@return table[]
local function describe_styles(recording, resolved)
  local styles, built_in, style = {}, {}, nil
  local function model_named(name)
    local model = style.models[name] or recording.models[name]
    if model then return model end
    built_in[name] = built_in[name] or reflection.built_in(name)
    return built_in[name] or errors.fail("there is no reflection model '%s'", name)
  end
  local function describe_side(values, chosen)
    local model = model_named(chosen.reflection or values.reflection or "phong")
    local described = describe_material(values, model, chosen.terms, resolved.color_space)
    if values._unshaped then advice.on_highlight(values._unshaped, described) end
    if values._uniforms_where then advice.on_uniforms(values) end
    return described
  end
  for i = 1, #recording.styles do
    style = recording.styles[i]
    local chosen = overlaid(style.own, resolved)
    local front = overlaid(resolved.material_fields, resolved.material or style.material)
    local back = front.back and overlaid(resolved.material_fields, front.back)
    if style.lacks_uvs then advice.on_missing_uvs(style, front) end
    local per_object = record.for_core(options.PER_OBJECT, chosen)
    per_object.casts_shadows, per_object.receives_shadows =
      chosen.casts_shadows ~= false, chosen.receives_shadows ~= false
    styles[i] = {
      front = describe_side(front, chosen),
      back = back and describe_side(back, chosen) or false,
      options = per_object,
    }
  end
  return styles
end

---@param recording matlab.Recording
---@param resolved table render options; `material_fields` may hold changes to every material
---@param viewpoint matlab.Viewpoint
---@param extra matlab.Marks? to be drawn with the recording's own
---@return matlab.Description
local function describe(recording, resolved, viewpoint, extra)
  local described_marks, drawn = {}, recording.bounds
  for _, list in ipairs { recording.marks, extra } do
    if list.low then
      local marks = require "matlab.render.marks"
      local low, high = marks.widened(drawn.low, drawn.high, { list.low, list.high })
      marks.describe(described_marks, list, resolved.background)
      drawn = { low = low, high = high }
    end
  end
  local lights = {}
  for i, captured in ipairs(recording.lights) do
    local values = light.in_world(captured, viewpoint)
    lights[i] = record.for_core(light.ALL_FIELDS, values)
    lights[i]._values = values
    lights[i].first_of_parent, lights[i].end_of_parent = table.unpack(captured.parent_draws or NO_DRAWS)
  end
  local per_picture = record.for_core(options.PER_PICTURE, resolved)
  for name, default in next, options.INNER do
    per_picture[name] = resolved[name] or default
  end
  return {
    draws = recording.draws,
    styles = describe_styles(recording, resolved),
    lights = lights,
    marks = described_marks,
    ambient = recording.values.ambient,
    camera = camera.clipped(viewpoint, drawn, resolved.viewer),
    options = per_picture,
  }
end

return describe
