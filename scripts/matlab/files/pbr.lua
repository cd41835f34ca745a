-- Converts a PBR surface (base colour, metalness and roughness) into a material's ka, kd and ks, and their maps.

local core = require "matlab.core"
local texture = require "matlab.material.texture"

local pbr = {}

pbr.DIELECTRIC_REFLECTANCE = 0.04

local LUMINANCE = { 0.2126, 0.7152, 0.0722, 0 }
local WEIGHTS = { r = { 1, 0, 0, 0 }, g = { 0, 1, 0, 0 }, b = { 0, 0, 1, 0 }, a = { 0, 0, 0, 1 } }
-- The bounds of a derived shininess. Below the lower, Phong's and Blinn's highlights end in a hard edge at N·L = 0.
local MIN_SHININESS, MAX_SHININESS = 10, 1000

---Each map multiplies its value.
---@class matlab.PbrSurface
---@field base number[]
---@field base_map ml.Texture?
---@field reflectance number[] F0, the reflectance at normal incidence, of the non-metal part
---@field reflectance_map ml.Texture?
---@field metalness number
---@field metalness_map ml.Texture?
---@field roughness number?
---@field roughness_map ml.Texture?
---@field conserving boolean? what is reflected is taken from the diffuse colour

---The cache of pbr.remembered, which the materials of one file share.
---@alias matlab.PbrMemory table<string, any>

---Memoises `work` by its arguments.
---@param memory matlab.PbrMemory
---@param work function
---@return any ... its results for these arguments
function pbr.remembered(memory, work, ...)
  local words = { tostring(work) }
  for i, argument in ipairs { ... } do
    words[i + 1] = type(argument) == "userdata" and ("%p"):format(argument) or tostring(argument)
  end
  local key = table.concat(words, " ")
  -- The arguments are kept alive, or a new image could reuse the address that is in the key.
  memory[key] = memory[key] or { arguments = { ... }, work(...) }
  return table.unpack(memory[key])
end

---@param map ml.Texture?
---@return ml.Image|false
local function image_of(map)
  return map and texture.contents(map) or false
end

---How the core reads a number from a map.
---@param map ml.Texture|{ channel: string, base: number, gain: number }|nil
---@param factor number
---@return number ... the base, and the weights of r, g, b and a
function pbr.reading(map, factor)
  if not map then return factor, 0, 0, 0, 0 end
  local weights, gain = WEIGHTS[map.channel] or LUMINANCE, factor * map.gain
  return factor * map.base, gain * weights[1], gain * weights[2], gain * weights[3], gain * weights[4]
end

---A texture of another image, with this map's placement and filtering.
---@param map ml.Texture
---@param image ml.Image
---@return ml.Texture
function pbr.placed_like(map, image)
  local fields = { source = image }
  for _, key in ipairs { "scale", "offset", "uv_set", "wrap", "filter", "mipmaps" } do
    fields[key] = map[key]
  end
  return texture.new(fields)
end

---@type table<ml.Image, { map: ml.Texture, factor: number }>
local baked_metalness = setmetatable({}, { __mode = "k" })

---A material has no map of metalness, but other programs need that map when the material is saved.
---@param specular_map ml.Texture which was made from the map
---@param map ml.Texture
---@param factor number
function pbr.remember_metalness(specular_map, map, factor)
  baked_metalness[image_of(specular_map)] = { map = map, factor = factor }
end

---@param specular_map ml.Texture?
---@return { map: ml.Texture, factor: number }?
function pbr.metalness_baked_into(specular_map)
  return baked_metalness[image_of(specular_map)]
end

---Whether a map's texels can be combined with those of the base colour.
---@param base_map ml.Texture?
---@param map ml.Texture
---@return boolean
local function same_placement(base_map, map)
  if not base_map then return true end
  for i = 1, 2 do
    if base_map.scale[i] ~= map.scale[i] or base_map.offset[i] ~= map.offset[i] then return false end
  end
  return base_map.uv_set == map.uv_set
end

---Replaces a metalness map by its mean if it is constant, or if it cannot be combined with the base colour's map.
---@param surface matlab.PbrSurface changed in place
---@param memory matlab.PbrMemory
---@param omit fun(what: string)
local function simplify(surface, memory, omit)
  local map = surface.metalness_map
  if not map then return end
  local least, mean, most =
    pbr.remembered(memory, core.image_reading_range, image_of(map), pbr.reading(map, surface.metalness))
  if least == most or not same_placement(surface.base_map, map) then
    surface.metalness, surface.metalness_map = mean, nil
    if least ~= most then omit "a map of metalness that is placed apart from the colour's" end
  end
end

---@param surface matlab.PbrSurface
---@return number[] kd, number[] ks without the maps
local function coefficients(surface)
  local kd, ks, metal = {}, {}, surface.metalness
  local kept = surface.conserving and 1 - math.max(table.unpack(surface.reflectance)) or 1
  for i = 1, 3 do
    kd[i] = surface.base[i] * (1 - metal) * kept
    ks[i] = surface.reflectance[i] * (1 - metal) + surface.base[i] * metal
  end
  return kd, ks
end

---Bakes the factors and maps into one map for a term of the lighting equation.
---@param fields ml.MaterialFields
---@param term "ambient"|"diffuse"|"specular"
---@param surface matlab.PbrSurface
---@param memory matlab.PbrMemory
local function bake(fields, term, surface, memory)
  local leading = surface.base_map or surface.metalness_map or surface.reflectance_map
  local base, reflectance = surface.base, surface.reflectance
  -- stylua: ignore
  local image = pbr.remembered(
    memory, core.image_of_pbr_term, term, surface.conserving or false, leading.filter == "nearest",
    image_of(surface.base_map), base[1], base[2], base[3],
    image_of(surface.reflectance_map), reflectance[1], reflectance[2], reflectance[3],
    image_of(surface.metalness_map), pbr.reading(surface.metalness_map, surface.metalness)
  )
  fields[term], fields[term .. "_map"], fields.linear_colors = 1, pbr.placed_like(leading, image), true
end

---@param roughness number?
---@param map ml.Texture? multiplies the roughness
---@param memory matlab.PbrMemory
---@return number?
function pbr.mean_roughness(roughness, map, memory)
  if not (roughness and map) then return roughness end
  return (select(2, pbr.remembered(memory, core.image_reading_range, image_of(map), pbr.reading(map, roughness))))
end

---The exponent whose highlight is about as wide, for the models that know no roughness.
---@param surface matlab.PbrSurface
---@param memory matlab.PbrMemory
---@return number?
local function shininess_of(surface, memory)
  local roughness = pbr.mean_roughness(surface.roughness, surface.roughness_map, memory)
  if not roughness then return nil end
  return math.max(MIN_SHININESS, math.min(2 / roughness ^ 4 - 2, MAX_SHININESS))
end

---There is no environment for metal to reflect, so ka takes the base colour of metal and non-metal alike.
---@param surface matlab.PbrSurface
---@param memory matlab.PbrMemory
---@param omit fun(what: string)
---@return ml.MaterialFields
function pbr.fields(surface, memory, omit)
  simplify(surface, memory, omit)
  local kd, ks = coefficients(surface)
  local fields = {
    reflection = "ggx",
    fresnel = true,
    roughness = surface.roughness,
    roughness_map = surface.roughness_map,
    shininess = shininess_of(surface, memory),
    ambient = surface.base,
    diffuse = kd,
    diffuse_map = surface.base_map,
    specular = ks,
  }
  if surface.metalness_map then
    bake(fields, "diffuse", surface, memory)
    bake(fields, "specular", surface, memory)
    pbr.remember_metalness(fields.specular_map, surface.metalness_map, surface.metalness)
    -- Without a map of its own, ka would take that of kd, which is black on metal.
    fields.ambient_map = surface.base_map and texture.copy(surface.base_map)
      or texture.new { source = image_of(surface.metalness_map), base = 1, gain = 0 }
  elseif surface.base_map and surface.metalness == 1 then
    fields.specular_map = texture.copy(surface.base_map)
  elseif surface.base_map and surface.metalness > 0 then
    bake(fields, "specular", surface, memory)
  end
  return fields
end

---For the specular-glossiness workflow, in which a metal has its colour in the reflectance, and a black base colour.
---@param surface matlab.PbrSurface
---@param memory matlab.PbrMemory
---@param omit fun(what: string)
---@return ml.MaterialFields
function pbr.fields_by_reflectance(surface, memory, omit)
  local fields, map = pbr.fields(surface, memory, omit), surface.reflectance_map
  local kd, ks = fields.diffuse, fields.specular
  fields.ambient, fields.specular_map = { kd[1] + ks[1], kd[2] + ks[2], kd[3] + ks[3] }, map
  if map and not same_placement(surface.base_map, map) then
    omit "the share in ka and kd of a specular map that is placed apart from the colour's"
    fields.ambient, fields.diffuse = surface.base, surface.base
  elseif map or surface.base_map then
    bake(fields, "ambient", surface, memory)
    if map then bake(fields, "diffuse", surface, memory) end
  end
  return fields
end

return pbr
