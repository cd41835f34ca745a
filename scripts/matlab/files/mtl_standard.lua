-- What the standard statements of a saved library say, for the programs that skip the lines behind "#matlab".
-- Those take a `ggx` material as a base colour, a metalness and a roughness, so this undoes what pbr.lua does.

local blender = require "matlab.files.mtl_blender"
local core = require "matlab.core"
local material = require "matlab.material"
local pbr = require "matlab.files.pbr"
local texture = require "matlab.material.texture"
local types = require "matlab.base.types"

local standard = {}

local BLACK, WHITE = core.new_vec3(0), core.new_vec3(1)
local USUAL = pbr.DIELECTRIC_REFLECTANCE
-- The diffuse colour covers far more of a picture than the highlight does.
local DIFFUSE_WEIGHT = 2

---@class matlab.StandardMaterial
---@field ambient ml.Vec3
---@field diffuse ml.Vec3
---@field specular ml.Vec3
---@field shininess number
---@field roughness number?
---@field metalness number?
---@field maps table<string, ml.Texture?> by field, `metalness_map` among them

---@class matlab.Principled
---@field base ml.Vec3
---@field metalness number
---@field reflectance number of the part that is no metal
---@field kept number? the share of the base colour that is left for kd after reflection, if that is not all of it

---@param value number
---@param most number
---@return number
local function clamped(value, most)
  return math.min(math.max(value, 0), most)
end

---@param color ml.Vec3
---@param most number
---@return ml.Vec3
local function clamped_color(color, most)
  return core.new_vec3(clamped(color[1], most), clamped(color[2], most), clamped(color[3], most))
end

---@param color ml.Vec3
---@return number
local function mean(color)
  return (color[1] + color[2] + color[3]) / 3
end

---@param kd ml.Vec3
---@param ks ml.Vec3
---@return matlab.Principled
local function as_dielectric(kd, ks)
  return { base = kd, metalness = 0, reflectance = clamped(mean(ks), blender.REFLECTANCE_PER_LEVEL) }
end

---An imported material keeps its base colour in ka, and kd is the share of that which is no metal.
---@param shown matlab.StandardMaterial
---@param kept number 1 from an MTL file, and less from glTF
---@return matlab.Principled
local function as_imported(shown, kept)
  local base = shown.ambient
  local metalness = mean(base) > 0 and clamped(1 - mean(shown.diffuse) / (kept * mean(base)), 1) or 0
  local rest = metalness < 1 and (mean(shown.specular) - mean(base) * metalness) / (1 - metalness) or USUAL
  local reflectance = clamped(rest, blender.REFLECTANCE_PER_LEVEL)
  return { base = base, metalness = metalness, reflectance = reflectance, kept = kept }
end

---With t = 1 - metalness, kd = base·t and ks = 0.04·t + base·(1 - t). So 0.04·t² - (kd + ks)·t + kd = 0.
---@param kd ml.Vec3
---@param ks ml.Vec3
---@return matlab.Principled
local function as_metal(kd, ks)
  local sum = mean(kd + ks)
  local root = math.sqrt(math.max(sum * sum - 4 * USUAL * mean(kd), 0))
  local t = sum > 0 and clamped(2 * mean(kd) / (sum + root), 1) or 1
  return { base = clamped_color(kd + ks - WHITE * (USUAL * t), 1), metalness = 1 - t, reflectance = USUAL }
end

---Not every kd and ks is some PBR surface, so this takes the nearest of three readings.
---@param shown matlab.StandardMaterial
---@param is_linear boolean as a material from glTF is
---@return matlab.Principled
local function nearest_surface(shown, is_linear)
  local kd, ks = shown.diffuse, shown.specular
  local best, least = as_imported(shown, is_linear and 1 - USUAL or 1), math.huge
  for _, surface in ipairs { best, as_dielectric(kd, ks), as_metal(kd, ks) } do
    local t = 1 - surface.metalness
    local reflected = WHITE * (surface.reflectance * t) + surface.base * surface.metalness
    local miss = DIFFUSE_WEIGHT * (surface.base * (t * (surface.kept or 1)) - kd):length() + (reflected - ks):length()
    if miss < least - 1e-9 then
      best, least = surface, miss
    end
  end
  return best
end

---Blender reads neither -imfchan nor -mm, and ignores the value beside a map, so those go into a grey image.
---@param map ml.Texture
---@param factor number
---@param memory matlab.PbrMemory
---@return ml.Texture
local function as_plain_map(map, factor, memory)
  if factor == 1 and map.channel == "auto" and map.base == 0 and map.gain == 1 then return map end
  local grey = pbr.remembered(memory, core.image_of_reading, texture.contents(map), pbr.reading(map, factor))
  return pbr.placed_like(map, grey)
end

---@param values ml.Material
---@param shown matlab.StandardMaterial its maps are changed to suit the surface
---@param memory matlab.PbrMemory
---@return matlab.Principled
local function surface_of(values, shown, memory)
  local maps = shown.maps
  local specular_map, metal = maps.specular_map, pbr.metalness_baked_into(maps.specular_map)
  local is_baked = values.linear_colors and values.specular == WHITE and specular_map ~= nil
  if is_baked and metal and maps.ambient_map then
    -- A gain of 0 marks the white map that stands in where the base colour has none.
    maps.diffuse_map = maps.ambient_map.gain ~= 0 and maps.ambient_map or nil
    maps.metalness_map, maps.specular_map = as_plain_map(metal.map, metal.factor, memory), nil
    return { base = shown.ambient, metalness = 1, reflectance = USUAL }
  elseif shown.diffuse == BLACK and (specular_map or maps.diffuse_map) then
    maps.diffuse_map, maps.specular_map = specular_map, nil
    return { base = shown.specular, metalness = 1, reflectance = USUAL }
  elseif is_baked and maps.diffuse_map and not maps.ambient_map and mean(shown.diffuse) < mean(shown.ambient) then
    maps.specular_map = nil
    return { base = shown.ambient, metalness = as_imported(shown, 1).metalness, reflectance = USUAL }
  elseif specular_map or maps.diffuse_map then
    return as_dielectric(shown.diffuse, shown.specular)
  end
  return nearest_surface(shown, values.linear_colors or false)
end

---Drops the noise that solving leaves in the last digits.
---@param value number
---@return number
local function rounded(value)
  return tonumber(("%.7g"):format(math.abs(value) < 1e-12 and 0 or value)) or value
end

---@param values ml.Material
---@param shown matlab.StandardMaterial changed in place
---@param memory matlab.PbrMemory
local function make_principled(values, shown, memory)
  local surface = surface_of(values, shown, memory)
  local base = surface.base
  shown.diffuse = core.new_vec3(rounded(base[1]), rounded(base[2]), rounded(base[3]))
  shown.specular = core.new_vec3(rounded(surface.reflectance / blender.REFLECTANCE_PER_LEVEL))
  shown.metalness = rounded(surface.metalness)
  if shown.maps.roughness_map then
    shown.maps.roughness_map = as_plain_map(shown.maps.roughness_map, values.roughness or 1, memory)
    shown.roughness = values.roughness and 1
  end
end

---The Ns that Blender reads as the material's roughness.
---@param values ml.Material
---@param memory matlab.PbrMemory
---@return number
local function exponent_of(values, memory)
  local map = values.roughness_map --[[@as ml.Texture?]]
  local given = pbr.mean_roughness(values.roughness or map and 1, map, memory)
  local exponent = rounded(blender.SMOOTHEST * (1 - (given or (2 / (values.shininess + 2)) ^ 0.25)) ^ 2)
  -- At Ns 0, a program that knows no Pr would spread the highlight over the whole surface.
  return given and math.max(exponent, 1) or exponent
end

---@param values ml.Material
---@param memory matlab.PbrMemory
---@return matlab.StandardMaterial
function standard.of(values, memory)
  ---@type matlab.StandardMaterial
  local shown = {
    ambient = clamped_color(values.ambient * values.color, types.LARGEST),
    diffuse = clamped_color(values.diffuse * values.color, types.LARGEST),
    specular = clamped_color(values.specular * values.color, types.LARGEST),
    shininess = values.shininess,
    roughness = values.roughness,
    maps = {},
  }
  for _, field in ipairs(material.MAPS) do
    shown.maps[field] = values[field]
  end
  if values.reflection == "ggx" then
    make_principled(values, shown, memory)
  elseif values.reflection == "blinn" and values.fresnel then
    -- Under `illum 5` Blender would take Ka for the metalness.
    shown.metalness = 0
  end
  if values.reflection == "ggx" or values.roughness and values.shininess == 0 then
    shown.shininess = exponent_of(values, memory)
  end
  return shown
end

return standard
