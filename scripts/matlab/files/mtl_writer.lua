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
local standard = require "matlab.files.mtl_standard"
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
  metalness_map = "map_Pm",
  opacity_map = "map_d",
  bump_map = "bump",
  normal_map = "norm",
}
local CHANNELS = { r = "r", g = "g", b = "b", a = "m", luminance = "l" }
local COLORS = { { "Ka", "ambient" }, { "Kd", "diffuse" }, { "Ks", "specular" } }

---@class matlab.MtlWriter
---@field lines string[]
---@field files matlab.MapFiles
---@field memory matlab.PbrMemory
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

---The words of a map's standard statement, after the keyword.
---@param field string
---@param map ml.Texture
---@param strength number
---@return (string|number)[]
function Writer:map_words(field, map, strength)
  local words = {}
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
  return words
end

---The options that only a line behind "#matlab" can have.
---@param map ml.Texture
---@return string? words nil if they are all as usual
local function private_options(map)
  local wrap = type(map.wrap) == "string" and map.wrap or map.wrap[1] .. "," .. map.wrap[2]
  local rest = (map.green_down and " -green down" or "")
    .. (map.mipmaps and "" or " -mipmaps off")
    .. (map.uv_set == 1 and "" or " -uvset " .. map.uv_set)
  if (wrap == "repeat" or wrap == "clamp") and map.filter == "linear" and rest == "" then return nil end
  return ("-wrap %s -filter %s%s"):format(wrap, map.filter, rest)
end

---@param field string
---@param shown ml.Texture? the map for other programs
---@param own ml.Texture? the material's
---@param strength number
function Writer:map(field, shown, own, strength)
  local keyword, options = KEYWORDS[field], own and private_options(own)
  if shown then self:line(keyword, table.unpack(self:map_words(field, shown, strength))) end
  if shown == own and not options then return end
  local words = own and self:map_words(field, own, strength) or { syntax.NO_MAP }
  words[#words + 1] = options
  self:line("#matlab", keyword, table.unpack(words))
end

---@param values ml.Material
---@param shown table<string, ml.Texture?>
function Writer:maps(values, shown)
  -- Blender skips `norm`, and looks for a normal map under `bump`.
  shown.bump_map = shown.bump_map or shown.normal_map
  for _, field in ipairs(material.MAPS) do
    self:map(field, shown[field], values[field], values.bump_strength)
  end
  self:map("metalness_map", shown.metalness_map, shown.metalness_map, 1)
end

---@param name string
---@param values ml.Material
function Writer:material(name, values)
  self:line("\nnewmtl", name)
  self:line("#matlab exact")
  local shown = standard.of(values, self.memory)
  for _, color in ipairs(COLORS) do
    local keyword, field = color[1], color[2]
    self:line(keyword, table.unpack(shown[field]))
    if shown[field] ~= values[field] then self:line("#matlab", keyword, table.unpack(values[field])) end
  end
  self:line("Ke", table.unpack(values.emissive))
  self:line("Ns", shown.shininess)
  if shown.shininess ~= values.shininess then self:line("#matlab Ns", values.shininess) end
  if shown.roughness then self:line("Pr", shown.roughness) end
  if shown.roughness ~= values.roughness then self:line("#matlab Pr", values.roughness) end
  if shown.metalness then self:line("Pm", shown.metalness) end
  -- Other programs know no anisotropy below 0.
  if values.anisotropy ~= 0 then self:line(values.anisotropy > 0 and "aniso" or "#matlab aniso", values.anisotropy) end
  self:line("d", values.opacity)
  if values.reflection == "blinn" then
    self:line("illum", values.fresnel and 5 or 2)
  elseif values.reflection then
    self:line("#matlab reflection", syntax.escaped(values.reflection))
  end
  self:maps(values, shown.maps)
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
  local self = setmetatable({ lines = { "# Written by matlab" }, files = MapFiles.new(path), memory = {} }, Writer)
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
