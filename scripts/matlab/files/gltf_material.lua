-- A glTF material, from the properties that assimp gives it.

local material = require "matlab.material"

local gltf_material = {}

-- Values of aiTextureType. Properties that belong to no map are under NONE.
local NONE, BASE_COLOR, EMISSIVE, NORMALS, METAL_ROUGHNESS = 0, 1, 4, 6, 18
gltf_material.DRAWN_MAPS = { [BASE_COLOR] = true, [EMISSIVE] = true, [NORMALS] = true }

local WRAPS = { [0] = "repeat", "clamp", "mirror" }
local GL_NEAREST, SHADING_UNLIT = 9728, 9
local DIELECTRIC_REFLECTANCE = 0.04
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

---@param linear number
---@return number
local function srgb_encoded(linear)
  return linear <= 0.0031308 and 12.92 * linear or linear == 1 and 1 or 1.055 * linear ^ (1 / 2.4) - 0.055
end

---@class matlab.GltfSurface the file's own values, with colours linear
---@field base number[]
---@field metalness number
---@field roughness number
---@field metal_roughness_map fun(): ml.Texture? roughness in green and metalness in blue; decoded on demand

---Stands in for a microfacet model: a highlight as wide as that of alpha = roughness², which fades as
---it widens, and takes a metal's colour. Where a map scales the factors, its middle stands for it.
---@param surface matlab.GltfSurface
---@param mapped boolean
---@return number[] specular linear
---@return number shininess
local function blinn_highlight(surface, mapped)
  local share, specular = mapped and 0.5 or 1, {}
  local metalness, roughness = share * surface.metalness, share * surface.roughness
  local shininess = math.max(1, math.min(2 / math.max(roughness, 0.01) ^ 4 - 2, 1000))
  for i, base in ipairs(surface.base) do
    local reflectance = DIELECTRIC_REFLECTANCE * (1 - metalness) + base * metalness
    specular[i] = math.min(reflectance * (shininess + 8) / 8, 1) * (1 - roughness) ^ 2
  end
  return specular, shininess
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
---@field texture fun(reference: string, fields: ml.TextureFields): ml.Texture?
---@field omit fun(what: string)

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
  return context.texture(reference, fields)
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

---@param properties matlab.Properties
---@param colored boolean whether a mesh that uses it has vertex colours
---@param context matlab.GltfContext
---@return ml.Material
---@return string? name
function gltf_material.make(properties, colored, context)
  local values = properties[NONE] or {}
  local known_as = gltf_material.text(values, "?mat.name")
  local own = context.survey.materials[known_as or ""] or { name = known_as }
  local function shown(color, factor)
    local encoded = {}
    for i = 1, 3 do
      local value = math.max(0, math.min((color[i] or 0) * (factor or 1), 20))
      encoded[i] = context.survey.linear and srgb_encoded(value) or value
    end
    return encoded
  end
  local r, g, b, alpha = numbers(values, "$clr.diffuse", "ffff")
  local glossiness = numbers(values, "$mat.glossinessFactor", "f")
  ---@type matlab.GltfSurface
  local surface = {
    base = { fraction(r or 1), fraction(g or 1), fraction(b or 1) },
    metalness = glossiness and 0 or fraction(numbers(values, "$mat.metallicFactor", "f") or 0),
    roughness = fraction(glossiness and 1 - glossiness or numbers(values, "$mat.roughnessFactor", "f") or 1),
    metal_roughness_map = function() return make_map(properties, METAL_ROUGHNESS, context) end,
  }
  local base, base_map = shown(surface.base), make_map(properties, BASE_COLOR, context)
  local fields = { ambient = base, diffuse = base, diffuse_map = base_map }
  if numbers(values, "$mat.shadingm", "i4") ~= SHADING_UNLIT and not values["$mat.gltf.unlit"] then
    local mapped = gltf_material.text(properties[METAL_ROUGHNESS], "$tex.file") ~= nil
    local specular, shininess = blinn_highlight(surface, mapped)
    fields.specular, fields.shininess = shown(specular), shininess
    fields.emissive = shown({ numbers(values, "$clr.emissive", "fff") }, own.strength)
    fields.emissive_map = make_map(properties, EMISSIVE, context)
    -- The factor beside a map is mostly white, and alone it would drown the surface.
    if not fields.emissive_map and gltf_material.text(properties[EMISSIVE], "$tex.file") then fields.emissive = 0 end
    fields.normal_map = make_map(properties, NORMALS, context)
    fields.bump_strength = numbers(properties[NORMALS], "$tex.scale", "f")
  elseif colored then
    -- Vertex colours multiply ka and kd, and never ke.
    context.omit "the lack of lighting on vertex colours"
  else
    fields = { ambient = 0, diffuse = 0, emissive = base, emissive_map = base_map }
  end
  apply_alpha(fields, properties, fraction(alpha or 1), context)
  return material.new(fields), own.name
end

return gltf_material
