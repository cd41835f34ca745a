-- The resolved scene: a recording with its options and camera settled, and every override applied.
--
-- This file alone says what beats what. In each list the first that is set wins.
--   A render option:     the object's own, the caller's, the command line's, the scene's.
--   The front material:  the `material` option, the object's.
--   The back material:   the front material's `back`.
--   A material's field:  `material.FIELD` of a comparison or a fit, the material's. This holds for both sides.
--   A reflection model:  the `reflection` option, the material's, Phong's.

local light = require "matlab.scene.light"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local samples = require "matlab.render.samples"
local tables = require "matlab.base.tables"

local resolved_scene = {}

local NONE = {}

---Everything that decides a picture. Treat it as read-only, and make a changed copy with `with`.
---@class matlab.ResolvedScene
---@field recording matlab.Recording has the draws, their bounds and their labels
---@field options table every render option, and any of `options.INTERNAL`
---@field viewpoint matlab.Viewpoint
---@field ambient ml.Vec3
---@field lights table[] each in its own `space`
---@field marks matlab.Marks
---@field extra_marks matlab.Marks? drawn too, though the camera was not fitted to them
---@field styles matlab.Style[] as recorded; `sides` and `surfaces` give them with the overrides applied
---@field material_fields table values for every material, by field or as "uniforms.NAME"
---@field package back_source ml.Material? the script's material behind `material_fields.back`
---@field package usual_options matlab.ObjectOptions those of an object that has none of its own
---@field package built_in table<string, matlab.CapturedModel> the built-in models that have been asked for
local ResolvedScene = {}
ResolvedScene.__index = ResolvedScene

---The options that may differ from one object to the next.
---@class matlab.ObjectOptions
---@field shading string
---@field reflection string? unset if the choice is left to the material
---@field normals string
---@field terms string
---@field wireframe boolean
---@field casts_shadows boolean
---@field receives_shadows boolean

---One side of the draws that share a style, as it is drawn.
---@class matlab.Surface
---@field side "front"|"back"
---@field material table the values of a material's fields
---@field source ml.Material the script's material that those came from
---@field options matlab.ObjectOptions
---@field own table those of the options that the object set itself
---@field reflection string the name of the reflection model
---@field model matlab.CapturedModel? nil if no model has that name

---What `with` may change. `options` and `material_fields` go over the old values, and the rest replace them.
---@class matlab.SceneChanges
---@field options table? already checked; the camera is not fitted again for a new `size` or `up`
---@field material_fields table? already checked; false takes a map away
---@field styles matlab.Style[]? their materials are final, so every override of materials is dropped
---@field viewpoint matlab.Viewpoint?
---@field ambient ml.Vec3?
---@field lights table[]?
---@field marks matlab.Marks?
---@field extra_marks matlab.Marks?

---The value of every render option, for the picture as a whole.
---@param recording matlab.Recording
---@param given table the caller's options, already checked
---@return table options with `material_source`, the script's material of which `material` is a snapshot
function resolved_scene.options(recording, given)
  local chosen, flags, all = record.snapshot(given, 4), record.snapshot(recording.flags), {}
  for _, name in ipairs(options.class.names) do
    local value = chosen[name]
    if value == nil then value = flags[name] end
    if value == nil then value = recording.values[name] end
    all[name] = value
  end
  all.samples = all.samples or samples.default()
  all.material_source = given.material or recording.flags.material or recording.material_source
  return all
end

---@param all table the picture's render options
---@param own table an object's
---@return matlab.ObjectOptions
local function object_options(all, own)
  local chosen = { casts_shadows = own.casts_shadows ~= false, receives_shadows = own.receives_shadows ~= false }
  for _, field in ipairs(options.PER_OBJECT) do
    local name = field[1]
    chosen[name] = own[name]
    if own[name] == nil then chosen[name] = all[name] end
  end
  return chosen
end

---A material's values with some fields changed. The given table is left as it was.
---@param material table
---@param fields table by field, or as "uniforms.NAME"
---@return table
function resolved_scene.material_with(material, fields)
  if next(fields) == nil then return material end
  local changed, uniforms = tables.merged(material, fields), nil
  for key, value in next, fields do
    local name = key:match "^uniforms%.(.*)"
    if name then
      uniforms = uniforms or tables.merged(changed.uniforms)
      changed.uniforms, uniforms[name], changed[key] = uniforms, value, nil
    end
  end
  return changed
end

---@param material table a material's values
---@param option string? the `reflection` option
---@return string name of the reflection model that lights the material
function resolved_scene.reflection_of(material, option)
  return option or material.reflection or "phong"
end

---A material's roughness. If the field is unset, this is the value that the shaders use in its place.
---@param material table a material's values
---@return number
function resolved_scene.roughness_of(material)
  return material.roughness or material.roughness_map and 1 or (2 / (material.shininess + 2)) ^ 0.25
end

---@param changes matlab.SceneChanges
---@return matlab.ResolvedScene
function ResolvedScene:with(changes)
  local copy = setmetatable(tables.merged(self, changes), ResolvedScene)
  if changes.options or changes.styles then
    copy.options = tables.merged(self.options, changes.options)
    copy.usual_options = object_options(copy.options, NONE)
  end
  if changes.styles then
    copy.options.material, copy.options.material_source, copy.material_fields, copy.back_source = nil, nil, NONE, nil
  elseif changes.material_fields then
    copy.material_fields = tables.merged(self.material_fields, record.snapshot(changes.material_fields, 4))
    copy.back_source = changes.material_fields.back or self.back_source
  end
  return copy
end

---A reflection model, with the uniforms that it had when a style was recorded.
---@param name string
---@param number integer of the style
---@return matlab.CapturedModel?
function ResolvedScene:model_named(name, number)
  local model = self.styles[number].models[name] or self.recording.models[name] or self.built_in[name]
  if not model then self.built_in[name] = reflection.built_in(name) end
  return model or self.built_in[name]
end

---@param self matlab.ResolvedScene
---@param number integer of the style
---@param side "front"|"back"
---@param material table
---@param source ml.Material
---@return matlab.Surface
local function surface_of(self, number, side, material, source)
  local own = self.styles[number].own
  local chosen = own and object_options(self.options, own) or self.usual_options
  material = resolved_scene.material_with(material, self.material_fields)
  local name = resolved_scene.reflection_of(material, chosen.reflection)
  return {
    side = side,
    material = material,
    source = source,
    options = chosen,
    own = own or NONE,
    reflection = name,
    model = self:model_named(name, number),
  }
end

---The surfaces of one style. They are worked out at each call and not kept, because a comparison holds
---a resolved scene for each of its cells, and a scene may have 100,000 styles.
---@param number integer of the style
---@return matlab.Surface front
---@return matlab.Surface? back only if back faces have a material of their own
function ResolvedScene:sides(number)
  local style = self.styles[number]
  local source = self.options.material_source or style.source
  local front = surface_of(self, number, "front", self.options.material or style.material, source)
  local back = front.material.back
  if not back then return front end
  return front, surface_of(self, number, "back", back, self.back_source or source[record.DATA].back or source)
end

---Every style's front, each followed by its back if it has one.
---@return matlab.Surface[]
function ResolvedScene:surfaces()
  local surfaces = {}
  for number = 1, #self.styles do
    local front, back = self:sides(number)
    surfaces[#surfaces + 1] = front
    surfaces[#surfaces + 1] = back
  end
  return surfaces
end

---The lights in world space. Those that follow the camera are placed by the viewpoint.
---@return table[]
function ResolvedScene:world_lights()
  local lights = {}
  for i, captured in ipairs(self.lights) do
    lights[i] = light.in_world(captured, self.viewpoint)
  end
  return lights
end

---@param recording matlab.Recording
---@param given table the caller's render options, already checked
---@param viewpoint matlab.Viewpoint? else the scene's camera is fitted to the picture
---@return matlab.ResolvedScene
function resolved_scene.new(recording, given, viewpoint)
  local all = resolved_scene.options(recording, given)
  return setmetatable({
    recording = recording,
    options = all,
    viewpoint = viewpoint or recording:viewpoint(all),
    ambient = recording.values.ambient,
    lights = recording.lights,
    marks = recording.marks,
    styles = recording.styles,
    material_fields = NONE,
    usual_options = object_options(all, NONE),
    built_in = {},
  }, ResolvedScene)
end

return resolved_scene
