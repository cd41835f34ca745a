-- The PBR extension of MTL: Pr, Pm, their maps and aniso. docs/files.md lists every rule.

local blender = require "matlab.files.mtl_blender"
local pbr = require "matlab.files.pbr"
local skipped = require "matlab.files.mtl_skipped"
local tables = require "matlab.base.tables"
local types = require "matlab.base.types"

local mtl_pbr = {}

-- Blender's default, for a material that gives no roughness.
local DEFAULT_ROUGHNESS = 0.5

---@class matlab.PbrStatements
---@field roughness number?
---@field metalness number?
---@field anisotropy number?

---Some exporters write every statement that they know for a classic material too, with zeros.
---@param definition matlab.Definition
---@param stated matlab.PbrStatements
---@param strict boolean
---@return boolean
local function is_really_pbr(definition, stated, strict)
  if definition.maps.roughness_map or definition.maps.metalness_map or (stated.metalness or 0) > 0 then return true end
  return stated.roughness ~= nil and (stated.roughness > 0 or strict or not definition.ns)
end

---Sets a definition's `pbr` if it describes a PBR surface. Call this before its images are read.
---@param definition matlab.Definition
---@param strict boolean
function mtl_pbr.recognise(definition, strict)
  local maps, extras = definition.maps, definition.extras
  local stated = { roughness = skipped.take_number(definition, "pr", 0) }
  stated.metalness = skipped.take_number(definition, "pm", 0)
  if definition.exact then
    extras.roughness, extras.anisotropy = stated.roughness, skipped.take_number(definition, "aniso", -1)
    return
  end
  if definition.illum == 0 and maps.diffuse_map then
    maps.roughness_map, maps.metalness_map = nil, nil
  elseif is_really_pbr(definition, stated, strict) then
    definition.pbr, stated.anisotropy = stated, skipped.take_number(definition, "aniso", 0)
  end
end

---A zero beside a map is only the exporter's default, and would cancel the map.
---@param value number?
---@return number
local function factor_for_map(value)
  return value ~= 0 and value or 1
end

---@param fields ml.MaterialFields
---@param definition matlab.Definition
---@return matlab.PbrSurface surface with no reflectance yet
local function surface_of(fields, definition)
  local stated, color = definition.pbr, types.color.check(fields.diffuse)
  local surface = {
    base = { color[1], color[2], color[3] },
    base_map = fields.diffuse_map,
    metalness = fields.metalness_map and factor_for_map(stated.metalness) or stated.metalness or 0,
    metalness_map = fields.metalness_map,
    roughness = fields.roughness_map and factor_for_map(stated.roughness) or stated.roughness,
    roughness_map = fields.roughness_map,
  }
  if definition.maps.roughness_map and not fields.roughness_map then surface.roughness = nil end
  if not surface.roughness and fields.shininess == 0 then surface.roughness = DEFAULT_ROUGHNESS end
  return surface
end

---Overwrites the fields that came from the classic statements with those of the PBR surface.
---@param fields ml.MaterialFields with a `metalness_map`, if there is one
---@param definition matlab.Definition
---@param reader matlab.MtlReader
function mtl_pbr.apply(fields, definition, reader)
  local function omit(what) reader:warn(what, definition.where.newmtl, "the material is drawn without %s", what) end
  local surface, ks = surface_of(fields, definition), definition.ks
  local tinted = ks and (ks[1] ~= ks[2] or ks[2] ~= ks[3])
  local has_metalness = definition.pbr.metalness or definition.maps.metalness_map
  local keeps_ks = not has_metalness and not reader.from_blender and (tinted or fields.specular_map)
  local level = reader.from_blender and ks and not fields.specular_map and math.min(ks[1], 1)
  local f0 = level and blender.REFLECTANCE_PER_LEVEL * level or pbr.DIELECTRIC_REFLECTANCE
  surface.reflectance = keeps_ks and ks or { f0, f0, f0 }
  if fields.specular_map and not keeps_ks then
    omit "map_Ks, since its metalness decides what it reflects"
    fields.specular_map = nil
  end
  local made = pbr.fields(surface, reader.memory, omit)
  made.ambient_map = fields.ambient_map or made.ambient_map
  made.anisotropy = definition.pbr.anisotropy
  if fields.shininess > 0 then made.shininess = nil end
  tables.assign(fields, made)
end

return mtl_pbr
