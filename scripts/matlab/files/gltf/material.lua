-- Makes our material of a glTF material's values and maps.

local core = require "matlab.core"
local material = require "matlab.material"
local pbr = require "matlab.files.pbr"
local texture = require "matlab.material.texture"

local gltf_material = {}

-- Steep enough that one step of a 16-bit alpha goes from clear to solid.
local CUT_OUT_GAIN = 65536

---@class matlab.GltfContext
---@field texture fun(image: matlab.ModelImage, fields: table, holds_color: boolean): ml.Texture?
---@field omit fun(what: string)
---@field memory matlab.PbrMemory

---@param value number
---@return number
local function fraction(value)
  return math.max(0, math.min(value, 1))
end

---@param color number[]
---@return number[] rgb
local function fractions(color)
  return { fraction(color[1]), fraction(color[2]), fraction(color[3]) }
end

---@param a matlab.GltfMap
---@param b matlab.GltfMap
---@return boolean
local function same_transform(a, b)
  for i = 1, 2 do
    if a.scale[i] ~= b.scale[i] or a.offset[i] ~= b.offset[i] then return false end
  end
  return a.rotation == b.rotation
end

---@param source matlab.GltfSurface
---@param kind matlab.GltfMapKind
---@param context matlab.GltfContext
---@param fields table? more fields for the texture
---@return ml.Texture?
local function make_map(source, kind, context, fields)
  local map, leading = source.maps[kind], source.leading_map
  if not (map and leading) then return nil end
  -- The mesh has the leading map's set of UVs. If that map rotates them, its transform is already applied.
  local rotated = map.rotation ~= 0 or leading.rotation ~= 0
  if map.uv_set ~= leading.uv_set then return context.omit "maps on a second set of UVs" end
  if rotated and not same_transform(map, leading) then return context.omit "maps that are turned apart" end
  if map.wrap_u ~= map.wrap_v then context.omit "a wrap that differs between U and V" end
  fields = fields or {}
  if not rotated then
    -- glTF's V runs downwards, and ours upwards.
    fields.scale, fields.offset = map.scale, { map.offset[1], 1 - map.scale[2] - map.offset[2] }
  end
  fields.wrap, fields.filter = map.wrap_u == "clamp" and map.wrap_v or map.wrap_u, map.nearest and "nearest" or nil
  return context.texture(map.image, fields, not fields.channel and kind ~= "normal")
end

---@param source matlab.GltfSurface
---@param context matlab.GltfContext
---@return number? opacity
---@return ml.Texture? opacity_map
local function opacity_of(source, context)
  local alpha = fraction(source.base[4])
  if source.alpha_mode == "BLEND" then return alpha, make_map(source, "base", context, { channel = "a" }) end
  if source.alpha_mode ~= "MASK" then return nil end
  -- Every cutoff above 1 hides everything, and every one below 0 nothing.
  local cutoff = math.max(0, math.min(source.alpha_cutoff, 2))
  local step = { channel = "a", gain = CUT_OUT_GAIN * alpha, base = 1.05 - CUT_OUT_GAIN * cutoff }
  local map = make_map(source, "base", context, step)
  return (map or alpha >= cutoff) and 1 or 0, map
end

---Filtering blends the texels that a cut-out shows with those that it hides, which are often black. So the
---visible colours are spread under the clear texels.
---@param map ml.Texture?
---@param mask ml.Texture? of the same image
---@param memory matlab.PbrMemory
---@return ml.Texture?
local function without_fringe(map, mask, memory)
  if not (map and mask) then return map end
  local image = texture.contents(map)
  if select(3, core.image_size(image)) then return map end
  local bled = pbr.remembered(memory, core.image_bled, image, image, pbr.reading(mask, 1))
  return bled and pbr.placed_like(map, bled) or map
end

---@param source matlab.GltfSurface
---@param surface matlab.PbrSurface with its base colour
---@param context matlab.GltfContext
---@return table fields
local function by_glossiness(source, surface, context)
  local glossiness = fraction(source.glossiness)
  surface.reflectance, surface.roughness = fractions(source.specular), 1 - glossiness
  surface.reflectance_map = make_map(source, "specular_glossiness", context)
  if surface.reflectance_map then
    local one_minus_glossiness = { channel = "a", base = 1, gain = -glossiness }
    surface.roughness, surface.roughness_map = 1, make_map(source, "specular_glossiness", context, one_minus_glossiness)
  elseif source.maps.specular_glossiness then
    -- The map cannot be used. The factors beside a map are mostly 1, and alone they would make a mirror.
    local usual = pbr.DIELECTRIC_REFLECTANCE
    surface.reflectance, surface.roughness = { usual, usual, usual }, 1 - glossiness / 2
  end
  return pbr.fields_by_reflectance(surface, context.memory, context.omit)
end

---@param source matlab.GltfSurface
---@param surface matlab.PbrSurface with its base colour
---@param colored boolean
---@param context matlab.GltfContext
---@return table fields
local function by_metalness(source, surface, colored, context)
  surface.metalness, surface.roughness = fraction(source.metalness), fraction(source.roughness)
  surface.roughness_map = make_map(source, "metal_roughness", context, { channel = "g" })
  surface.metalness_map = surface.roughness_map and make_map(source, "metal_roughness", context, { channel = "b" })
  -- The factor beside a map is mostly 1, and without its map it would turn everything to metal.
  if source.maps.metal_roughness and not surface.metalness_map then surface.metalness = 0 end
  -- Vertex colours never multiply ks, so a metal that has no other colour would be white.
  local r, g, b = table.unpack(surface.base)
  if colored and not surface.base_map and r == g and g == b then
    if surface.metalness > 0 and surface.roughness < 1 then context.omit "the metalness of vertex colours" end
    surface.metalness, surface.metalness_map = 0, nil
  elseif colored and surface.metalness > 0 then
    context.omit "vertex colours in the highlights of metal"
  end
  return pbr.fields(surface, context.memory, context.omit)
end

---@param source matlab.GltfSurface
---@param context matlab.GltfContext
---@return number|number[] emissive
---@return ml.Texture? emissive_map
local function emission_of(source, context)
  local color, map = {}, make_map(source, "emissive", context)
  -- The factor beside a map is mostly white, and without its map it would drown the surface.
  if source.maps.emissive and not map then return 0 end
  for i = 1, 3 do
    color[i] = math.max(0, math.min(source.emissive[i] * source.emissive_strength, 1e15))
  end
  return color, map
end

---@param source matlab.GltfSurface
---@param colored boolean whether a mesh that uses it has vertex colours
---@param context matlab.GltfContext
---@return ml.Material
function gltf_material.make(source, colored, context)
  local opacity, opacity_map = opacity_of(source, context)
  local base, usual = fractions(source.base), pbr.DIELECTRIC_REFLECTANCE
  local base_map = without_fringe(make_map(source, "base", context), opacity_map, context.memory)
  ---@type table
  local fields = { ambient = base, diffuse = base, diffuse_map = base_map }
  if source.workflow ~= "unlit" then
    local surface =
      { base = base, base_map = base_map, reflectance = { usual, usual, usual }, metalness = 0, conserving = true }
    if source.workflow == "glossiness" then fields = by_glossiness(source, surface, context) end
    if source.workflow == "metalness" then fields = by_metalness(source, surface, colored, context) end
    fields.emissive, fields.emissive_map = emission_of(source, context)
    fields.normal_map = make_map(source, "normal", context)
    fields.bump_strength = source.maps.normal and source.normal_scale
  elseif colored then
    -- Vertex colours multiply ka and kd, and never ke.
    context.omit "the lack of lighting on vertex colours"
  else
    fields = { ambient = 0, diffuse = 0, emissive = base, emissive_map = base_map }
  end
  fields.opacity, fields.opacity_map, fields.linear_colors = opacity, opacity_map, source.linear
  -- An opaque solid hides its own back faces, but those of a blended one would show through.
  if source.alpha_mode == "BLEND" and not source.double_sided then fields.back = { opacity = 0 } end
  return material.of_file(fields)
end

return gltf_material
