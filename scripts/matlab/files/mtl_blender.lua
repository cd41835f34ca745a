-- What Blender means by the classic statements that it writes for its own material, the Principled BSDF.

local log = require "matlab.host.log"
local skipped = require "matlab.files.mtl_skipped"
local syntax = require "matlab.files.mtl_syntax"

local blender = {}

-- Blender writes Ns as this times (1 - roughness)^2.
blender.SMOOTHEST = 1000
-- Until 2.79, Blender's materials were classic. It wrote this much Ns for each step of "hardness" above 1.
local NS_PER_HARDNESS = 1000 / 510
-- Blender writes its "specular level" as Ks. A level of 0.5 means the usual reflectance, 0.04.
blender.REFLECTANCE_PER_LEVEL = 0.08

---@param header string a library's opening comments, in lower case
---@return boolean
function blender.signed(header)
  return header:find("blender[^\n]* mtl file") ~= nil
end

---Whether Blender 2.79 or older wrote the material, whose statements then mean what the specification says.
---@param definition matlab.Definition
---@return boolean
function blender.is_classic(definition)
  local ns = definition.ns
  -- A multiple of 100 is a whole hardness too, but also what later versions write for a round roughness.
  if not ns or ns % 100 == 0 then return false end
  -- Ns is written to six decimals, from a double.
  return math.abs(ns - math.floor(ns / NS_PER_HARDNESS + 0.5) * NS_PER_HARDNESS) < 6e-7
end

---A metal has its metalness in Ka, and `illum` 3, or 6 if it is translucent. Any other material has `Ka 1 1 1`.
---@param definition matlab.Definition
---@param header string
---@return number?
local function metalness_in_ambient(definition, header)
  local ka, illum = definition.ka, definition.illum
  if not ka or ka[1] ~= ka[2] or ka[2] ~= ka[3] or ka[1] <= 0 or ka[1] > 1 then return nil end
  -- A specular level of 0 gives `illum 1`. So it did in Blender 2.7, with a true Ka, but no version in the header.
  local unspecular = illum == 1 and ka[1] < 1 and header:find("blender %d")
  return (illum == 3 or illum == 6 or unspecular) and ka[1] or nil
end

---A repair, which makes a PBR surface of a metal that Blender wrote without Pm. Call it before the images are read.
---@param definition matlab.Definition
---@param reader matlab.MtlReader
function blender.recognise_metal(definition, reader)
  if blender.is_classic(definition) then return end
  local maps, metalness = definition.maps, metalness_in_ambient(definition, reader.header)
  local statement = skipped.find(definition, "map_refl") or skipped.find(definition, "refl")
  local parsed, file, options = false, "", {}
  if statement then
    parsed, file, options = pcall(syntax.map, statement)
  end
  -- With -type, `refl` is what the specification says: a picture of the surroundings.
  if statement and parsed and file ~= "" and not options.type then
    maps.metalness_map, statement.used, metalness = { file = file, options = options, where = statement.where }, true, 1
    reader:warn_of_guess("refl", statement.where, "Blender writes its map of metalness here, so it is read as map_Pm")
  elseif metalness then
    reader:warn_of_guess("metal", definition.where.ka, "Blender writes a metal's metalness as Ka, so it is read as Pm")
  else
    return
  end
  maps.roughness_map, maps.shininess_map = maps.shininess_map, nil
  local smoothness = definition.ns and math.sqrt(math.min(math.max(definition.ns / blender.SMOOTHEST, 0), 1))
  local roughness = not maps.roughness_map and smoothness and 1 - smoothness or nil
  definition.pbr = { metalness = metalness, roughness = roughness }
end

---Blender's plain colours are linear, so they look too dark in a classic picture. cli/input.lua cancels this
---note where it does not apply.
---@param definitions matlab.Definition[]
function blender.note_linear_colors(definitions)
  for _, definition in ipairs(definitions) do
    for _, level in ipairs(not definition.maps.diffuse_map and definition.kd or {}) do
      if level > 0 and level < 1 then
        local note = "%sBlender's Kd is linear, so add --color-space srgb to see the colours as Blender shows them"
        return log.defer("linear colours", function() log.note(note, definition.where.kd) end)
      end
    end
  end
end

return blender
