-- A glTF material, from the properties that assimp gives it.

local core = require "matlab.core"
local material = require "matlab.material"
local pbr = require "matlab.files.pbr"
local texture = require "matlab.material.texture"

local gltf_material = {}

-- Values of aiTextureType. Properties that belong to no map are under NONE.
local NONE, BASE_COLOR, SPECULAR_GLOSS, EMISSIVE, NORMALS, METAL_ROUGHNESS = 0, 1, 2, 4, 6, 18
gltf_material.DRAWN_MAPS =
  { [BASE_COLOR] = true, [SPECULAR_GLOSS] = true, [EMISSIVE] = true, [NORMALS] = true, [METAL_ROUGHNESS] = true }

local WRAPS = { [0] = "repeat", "clamp", "mirror" }
local GL_NEAREST, SHADING_UNLIT = 9728, 9
-- Steep enough that one step of a 16-bit alpha goes from clear to solid.
local CUT_OUT_GAIN = 65536

---One material's properties: the bytes of each, by map and then by assimp's key.
---@alias matlab.Properties table<integer, table<string, string>>

---@param values table<string, string>?
---@param key string
---@param layout string for string.unpack
---@return number? ...
local function numbers(values, key, layout)
  local bytes = values and values[key]
  if not bytes or #bytes < layout:packsize() then return nil end
  local found = { layout:unpack(bytes) }
  for i = 1, #found do
    if found[i] ~= found[i] or math.abs(found[i]) > 1e15 then return nil end
  end
  return table.unpack(found, 1, #found - 1)
end

---An aiString: a length, the text and a NUL.
---@param values table<string, string>?
---@param key string
---@return string?
function gltf_material.text(values, key)
  return values and values[key] and values[key]:sub(5, -2)
end

---@param value number
---@return number
local function fraction(value)
  return math.max(0, math.min(value, 1))
end

---How a map lies on its mesh, whose UVs are those of the leading map, turned as that one is.
---@param values table<string, string>
---@param leading table<string, string>
---@param omit fun(what: string)
---@return ml.TextureFields?
local function placement(values, leading, omit)
  local right, up, width, height, turn = numbers(values, "$tex.uvtrafo", "fffff")
  local turned = (turn or 0) ~= 0 or (select(5, numbers(leading, "$tex.uvtrafo", "fffff")) or 0) ~= 0
  if values["$tex.uvwsrc"] ~= leading["$tex.uvwsrc"] then return omit "maps on a second set of UVs" end
  if turned and values["$tex.uvtrafo"] ~= leading["$tex.uvtrafo"] then return omit "maps that are turned apart" end
  local along, across = WRAPS[numbers(values, "$tex.mapmodeu", "i4")], WRAPS[numbers(values, "$tex.mapmodev", "i4")]
  if along ~= across then omit "a wrap that differs between U and V" end
  local placed = right and not turned
  return {
    scale = placed and { width, height } or nil,
    offset = placed and { right, up } or nil,
    wrap = along == "clamp" and across or along,
    filter = numbers(values, "$tex.mappingfiltermag", "i4") == GL_NEAREST and "nearest" or nil,
  }
end

---@class matlab.GltfContext
---@field survey matlab.GltfSurvey
---@field texture fun(reference: string, fields: ml.TextureFields, holds_color: boolean): ml.Texture?
---@field omit fun(what: string)
---@field memory matlab.PbrMemory

---@param properties matlab.Properties
---@param kind integer
---@param context matlab.GltfContext
---@param extra ml.TextureFields?
---@return ml.Texture?
local function make_map(properties, kind, context, extra)
  local values, leading = properties[kind], {}
  for _, candidate in pairs(properties) do
    leading = candidate.leading and candidate or leading
  end
  local reference = gltf_material.text(values, "$tex.file")
  local fields = reference and placement(values, leading, context.omit)
  if not fields then return nil end
  for key, value in pairs(extra or {}) do
    fields[key] = value
  end
  return context.texture(reference, fields, not fields.channel and kind ~= NORMALS)
end

---@param fields ml.MaterialFields
---@param properties matlab.Properties
---@param alpha number the base colour's
---@param context matlab.GltfContext
local function apply_alpha(fields, properties, alpha, context)
  local values = properties[NONE]
  local mode = gltf_material.text(values, "$mat.gltf.alphaMode")
  if mode == "MASK" then
    local cutoff = numbers(values, "$mat.gltf.alphaCutoff", "f") or 0.5
    local steep = { channel = "a", gain = CUT_OUT_GAIN * alpha, base = 1.05 - CUT_OUT_GAIN * cutoff }
    fields.opacity_map = make_map(properties, BASE_COLOR, context, steep)
    fields.opacity = (fields.opacity_map or alpha >= cutoff) and 1 or 0
  elseif mode == "BLEND" then
    fields.opacity, fields.opacity_map = alpha, make_map(properties, BASE_COLOR, context, { channel = "a" })
    -- A solid hides its own back faces, but here they would show through.
    if (numbers(values, "$mat.twosided", "B") or 0) == 0 then fields.back = { opacity = 0 } end
  end
end

---Filtering blends what a cut-out shows with what it hides, which is often black.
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

---@param properties matlab.Properties
---@param surface matlab.PbrSurface with its base colour
---@param context matlab.GltfContext
---@return ml.MaterialFields
local function by_glossiness(properties, surface, context)
  local r, g, b = numbers(properties[NONE], "$clr.specular", "fff")
  local glossiness = fraction(numbers(properties[NONE], "$mat.glossinessFactor", "f"))
  surface.reflectance, surface.metalness = { fraction(r or 1), fraction(g or 1), fraction(b or 1) }, 0
  surface.reflectance_map = make_map(properties, SPECULAR_GLOSS, context)
  surface.roughness_map = surface.reflectance_map
    and make_map(properties, SPECULAR_GLOSS, context, { channel = "a", base = 1, gain = -glossiness })
  surface.roughness = surface.roughness_map and 1 or 1 - glossiness
  if not surface.reflectance_map and gltf_material.text(properties[SPECULAR_GLOSS], "$tex.file") then
    -- The factors beside a map are mostly 1, and alone they would make a mirror.
    local usual = pbr.DIELECTRIC_REFLECTANCE
    surface.reflectance, surface.roughness = { usual, usual, usual }, 1 - glossiness / 2
  end
  return pbr.fields_by_reflectance(surface, context.memory, context.omit)
end

---@param properties matlab.Properties
---@param surface matlab.PbrSurface with its base colour
---@param colored boolean
---@param context matlab.GltfContext
---@return ml.MaterialFields
local function by_metalness(properties, surface, colored, context)
  local values, usual = properties[NONE], pbr.DIELECTRIC_REFLECTANCE
  surface.reflectance = { usual, usual, usual }
  surface.metalness = fraction(numbers(values, "$mat.metallicFactor", "f") or 1)
  surface.roughness = fraction(numbers(values, "$mat.roughnessFactor", "f") or 1)
  surface.roughness_map = make_map(properties, METAL_ROUGHNESS, context, { channel = "g" })
  surface.metalness_map = surface.roughness_map and make_map(properties, METAL_ROUGHNESS, context, { channel = "b" })
  -- The factor beside a map is mostly 1, and alone it would turn everything to metal.
  if not surface.metalness_map and gltf_material.text(properties[METAL_ROUGHNESS], "$tex.file") then
    surface.metalness = 0
  end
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

---@param fields ml.MaterialFields
---@param properties matlab.Properties
---@param strength number
---@param context matlab.GltfContext
local function apply_emission(fields, properties, strength, context)
  local color = { numbers(properties[NONE], "$clr.emissive", "fff") }
  fields.emissive, fields.emissive_map = {}, make_map(properties, EMISSIVE, context)
  for i = 1, 3 do
    fields.emissive[i] = math.max(0, math.min((color[i] or 0) * strength, 1e15))
  end
  -- The factor beside a map is mostly white, and alone it would drown the surface.
  if not fields.emissive_map and gltf_material.text(properties[EMISSIVE], "$tex.file") then fields.emissive = 0 end
end

---@param properties matlab.Properties
---@param colored boolean whether a mesh that uses it has vertex colours
---@param context matlab.GltfContext
---@return ml.Material
---@return string? name
function gltf_material.make(properties, colored, context)
  local values = properties[NONE] or {}
  local known_as = gltf_material.text(values, "?mat.name")
  local own = context.survey.materials[known_as or ""] or { name = known_as }
  local r, g, b, alpha = numbers(values, "$clr.diffuse", "ffff")
  local covering = {}
  apply_alpha(covering, properties, fraction(alpha or 1), context)
  local base = { fraction(r or 1), fraction(g or 1), fraction(b or 1) }
  local base_map = without_fringe(make_map(properties, BASE_COLOR, context), covering.opacity_map, context.memory)
  local fields = { ambient = base, diffuse = base, diffuse_map = base_map }
  if numbers(values, "$mat.shadingm", "i4") ~= SHADING_UNLIT and not values["$mat.gltf.unlit"] then
    local surface = { base = base, base_map = base_map, conserving = true }
    if numbers(values, "$mat.glossinessFactor", "f") then
      fields = by_glossiness(properties, surface, context)
    elseif context.survey.linear then
      fields = by_metalness(properties, surface, colored, context)
    end
    apply_emission(fields, properties, own.strength or 1, context)
    fields.normal_map = make_map(properties, NORMALS, context)
    fields.bump_strength = numbers(properties[NORMALS], "$tex.scale", "f")
  elseif colored then
    -- Vertex colours multiply ka and kd, and never ke.
    context.omit "the lack of lighting on vertex colours"
  else
    fields = { ambient = 0, diffuse = 0, emissive = base, emissive_map = base_map }
  end
  fields.opacity, fields.opacity_map, fields.back = covering.opacity, covering.opacity_map, covering.back
  fields.linear_colors = context.survey.linear
  return material.of_file(fields), own.name
end

return gltf_material
