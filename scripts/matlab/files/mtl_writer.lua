-- The .mtl export. Standard statements say what they can, for every program. Lines behind "#matlab"
-- say the rest, so that loading the file gives the same materials.

local MapFiles = require "matlab.files.mtl_maps"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local extras = require "matlab.files.mtl_extras"
local format = require "matlab.base.format"
local material = require "matlab.material"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local syntax = require "matlab.files.mtl_syntax"
local types = require "matlab.base.types"

local writer = {}

local KEYWORDS = {
  ambient_map = "map_Ka",
  diffuse_map = "map_Kd",
  specular_map = "map_Ks",
  emissive_map = "map_Ke",
  shininess_map = "map_Ns",
  roughness_map = "map_Pr",
  opacity_map = "map_d",
  bump_map = "bump",
  normal_map = "norm",
}
local CHANNELS = { r = "r", g = "g", b = "b", a = "m", luminance = "l" }
local WHITE = core.new_vec3(1)

---@class matlab.MtlWriter
---@field lines string[]
---@field files matlab.MapFiles
local Writer = {}
Writer.__index = Writer

---@param ... string|number
function Writer:line(...)
  local words = { ... }
  for i, word in ipairs(words) do
    words[i] = type(word) == "number" and format.exact(word) or word
  end
  self.lines[#self.lines + 1] = table.concat(words, " ")
end

---@param field string
---@param map ml.Texture
---@param strength number
function Writer:map(field, map, strength)
  local words = { KEYWORDS[field] }
  local function option(wanted, ...)
    if wanted then table.move({ ... }, 1, select("#", ...), #words + 1, words) end
  end
  option(map.scale[1] ~= 1 or map.scale[2] ~= 1, "-s", map.scale[1], map.scale[2], 1)
  option(map.offset[1] ~= 0 or map.offset[2] ~= 0, "-o", map.offset[1], map.offset[2], 0)
  option(map.base ~= 0 or map.gain ~= 1, "-mm", map.base, map.gain)
  option(map.channel ~= "auto", "-imfchan", CHANNELS[map.channel])
  option(map.wrap == "clamp", "-clamp", "on")
  option(strength ~= 1 and (field == "bump_map" or field == "normal_map"), "-bm", strength)
  option(true, self.files:name_for(map))
  self:line(table.unpack(words))
  if map.wrap == "mirror" or map.filter ~= "linear" or map.green_down or not map.mipmaps then
    option(true, "-wrap", map.wrap, "-filter", map.filter)
    option(map.green_down, "-green", "down")
    option(not map.mipmaps, "-mipmaps", "off")
    self:line("#matlab", table.unpack(words))
  end
end

---A PBR reader takes a metal's colour from Kd. Ours is in Ks, so without a Pm and a changed Kd it would be black.
---@param values ml.Material
---@return number? metalness if it is mostly a metal
local function metalness_of(values)
  local kd, ks = math.max(table.unpack(values.diffuse)), math.max(table.unpack(values.specular))
  local physical = values.reflection == "ggx" and values.fresnel and values.roughness
  if physical and ks > math.max(kd, 0.1) and not values.diffuse_map then return ks / (kd + ks) end
end

---@param name string
---@param values ml.Material
function Writer:material(name, values)
  self:line("\nnewmtl", name)
  self:line("#matlab exact")
  local colors = { { "Ka", values.ambient }, { "Kd", values.diffuse }, { "Ks", values.specular } }
  local metalness = metalness_of(values)
  for _, color in ipairs(colors) do
    local shown = metalness and color[1] == "Kd" and values.diffuse + values.specular or color[2]
    local function tinted(i) return math.min(shown[i] * values.color[i], types.LARGEST) end
    self:line(color[1], tinted(1), tinted(2), tinted(3))
  end
  if values.color ~= WHITE or metalness then
    for _, color in ipairs(colors) do
      self:line("#matlab", color[1], table.unpack(color[2]))
    end
  end
  self:line("Ke", table.unpack(values.emissive))
  self:line("Ns", values.shininess)
  if values.roughness then self:line("Pr", values.roughness) end
  if metalness then self:line("Pm", metalness) end
  -- Other programs know no anisotropy below 0.
  if values.anisotropy ~= 0 then self:line(values.anisotropy > 0 and "aniso" or "#matlab aniso", values.anisotropy) end
  self:line("d", values.opacity)
  if values.reflection == "blinn" then
    self:line("illum", values.fresnel and 5 or 2)
  elseif values.reflection then
    self:line("#matlab reflection", syntax.escaped(values.reflection))
  end
  for _, field in ipairs(material.MAPS) do
    if values[field] then self:map(field, values[field], values.bump_strength) end
  end
  for _, words in ipairs(extras.statements(values)) do
    self:line("#matlab", table.unpack(words))
  end
end

---@class matlab.MtlEntry
---@field name string
---@field source ml.Material

---@param materials table<string, ml.Material>|ml.Material[]
---@return matlab.MtlEntry[] fronts, table<string, boolean> taken their names
local function name_fronts(materials)
  local fronts, taken = {}, {}
  for key, given in ordered.pairs(materials) do
    local source = record.check(("ml.save_mtl: materials[%s]"):format(format.value(key)), material.type, given)
    local name = type(key) == "string" and key or source.name or "material" .. tostring(key)
    if taken[name] or not syntax.round_trips(name) then
      errors.fail(
        "ml.save_mtl: the name %s %s",
        format.value(name),
        taken[name] and "is used twice"
          or "cannot stand in an MTL file, which takes one line of UTF-8 words with single spaces, "
            .. "no comment and no backslash at its end"
      )
    end
    fronts[#fronts + 1], taken[name] = { name = name, source = source }, true
  end
  return fronts, taken
end

---Writes the chain of a material's back materials, stopping if one repeats.
---@param front matlab.MtlEntry
---@param taken table<string, boolean>
function Writer:backs(front, taken)
  local before, back, seen, number = front.name, front.source.back, {}, 0
  while back and not seen[back] do
    local name
    repeat
      number = number + 1
      name = ("%s (back%s)"):format(front.name, number > 1 and " " .. number or ""):gsub("^ ", "")
    until not taken[name]
    self:material(name, back)
    self:line("#matlab back_of", before)
    if back.name and back.name ~= name then self:line("#matlab name", syntax.escaped(back.name)) end
    taken[name], seen[back] = true, true
    before, back = name, back.back
  end
end

---@param path string
---@param materials table<string, ml.Material>|ml.Material[]
function writer.save(path, materials)
  record.check("ml.save_mtl: the path", types.path, path)
  record.check("ml.save_mtl: the materials", types.table, materials)
  if material.class:is(materials) then materials = { materials } end
  core.check_output(path)
  local fronts, taken = name_fronts(materials)
  -- An image that is still being saved may be about to replace a map's file.
  core.finish_saves()
  local self = setmetatable({ lines = { "# Written by matlab" }, files = MapFiles.new(path) }, Writer)
  for _, front in ipairs(fronts) do
    self:material(front.name, front.source)
    self:backs(front, taken)
  end
  local text = table.concat(self.lines, "\n") .. "\n"
  if #text > syntax.MAX_BYTES then
    errors.fail("cannot write %s: it would be past the limit of %d MiB for a library", path, syntax.MAX_BYTES >> 20)
  end
  core.write_file(path, text)
end

return writer
