-- Makes our material of a glTF material's values and maps.

local core = require "matlab.core"
local material = require "matlab.material"
local pbr = require "matlab.files.pbr"
local texture = require "matlab.material.texture"

local gltf_material = {}

-- Steep enough that one step of a 16-bit alpha goes from clear to solid.
local CUT_OUT_GAIN = 65536
-- How much clear glass lets through. Opacity also dims the highlights, so at 1 the glass would vanish.
local GLASS_CLARITY = 0.75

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

---@param source matlab.GltfSurface
---@param kind matlab.GltfMapKind
---@param context matlab.GltfContext
---@param fields table? more fields for the texture
---@return ml.Texture?
local function make_map(source, kind, context, fields)
  local map = source.maps[kind]
  if not map then return nil end
  if not map.uv_set then return context.omit "maps that need a third set of UVs, or a third rotation" end
  fields = fields or {}
  -- The transform of a rotated map is already in the mesh's UVs.
  if map.rotation == 0 then
    -- glTF's V runs downwards, and ours upwards.
    fields.scale, fields.offset = map.scale, { map.offset[1], 1 - map.scale[2] - map.offset[2] }
  end
  fields.wrap = map.wrap[1] == map.wrap[2] and map.wrap[1] or map.wrap
  fields.filter, fields.mipmaps, fields.uv_set = map.nearest and "nearest" or nil, map.mipmaps, map.uv_set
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

---Stands in for transmission by lowering the opacity. Metal lets nothing through.
---@param source matlab.GltfSurface
---@param opacity number? from its alpha
---@param alpha_map ml.Texture?
---@param context matlab.GltfContext
---@return number? opacity
---@return ml.Texture? opacity_map
local function with_transmission(source, opacity, alpha_map, context)
  local clarity, metalness = GLASS_CLARITY * fraction(source.transmission), fraction(source.metalness)
  if clarity == 0 or source.workflow ~= "metalness" then return opacity, alpha_map end
  context.omit "the tint and blur of what shows through glass"
  -- The factor beside a map of metalness is mostly 1, and says nothing of the parts that are glass.
  local through = source.maps.metal_roughness and clarity or clarity * (1 - metalness)
  local map
  if alpha_map then
    -- A material has only one opacity map, so a map of transmission counts as its mean.
    local varying = make_map(source, "transmission", context, { channel = "r" })
    if varying then
      context.omit "a map of transmission beside a map of alpha"
      local image = texture.contents(varying)
      local _, mean = pbr.remembered(context.memory, core.image_reading_range, image, pbr.reading(varying, 1))
      through = through * mean
    end
    if source.alpha_mode == "MASK" then
      -- A cut-out's step is so steep that no factor could lower it, so the step is baked into an image.
      local image = texture.contents(alpha_map)
      local baked = pbr.remembered(context.memory, core.image_of_reading, image, pbr.reading(alpha_map, 1))
      alpha_map = pbr.placed_like(alpha_map, baked)
    end
  elseif source.maps.transmission then
    map = make_map(source, "transmission", context, { channel = "r", base = 1, gain = -through })
  elseif metalness > 0 then
    local by_metal = { channel = "b", base = 1 - clarity, gain = clarity * metalness }
    map = make_map(source, "metal_roughness", context, by_metal)
  end
  if map then return opacity, map end
  return (opacity or 1) * (1 - through), alpha_map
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
  fields.opacity, fields.opacity_map = with_transmission(source, opacity, opacity_map, context)
  fields.linear_colors, fields.double_sided = source.linear, source.double_sided
  return material.of_file(fields)
end

return gltf_material
