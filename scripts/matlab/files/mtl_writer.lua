-- The .mtl export. Standard statements say what they can, for every program. Lines behind "#matlab"
-- say the rest, so that loading the file gives the same materials.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local extras = require "matlab.files.mtl_extras"
local format = require "matlab.base.format"
local material = require "matlab.material"
local ordered = require "matlab.base.ordered"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local writer = {}

local KEYWORDS = {
  ambient_map = "map_Ka",
  diffuse_map = "map_Kd",
  specular_map = "map_Ks",
  emissive_map = "map_Ke",
  shininess_map = "map_Ns",
  opacity_map = "map_d",
  bump_map = "bump",
  normal_map = "norm",
}
local CHANNELS = { r = "r", g = "g", b = "b", a = "m", luminance = "l" }
local WHITE = core.new_vec3(1)

---@class matlab.MtlWriter
---@field path string
---@field lines string[]
---@field exported table<ml.Image, string> the file name of each image that has to be saved too
---@field images ml.Image[]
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

---Whether text would read back unchanged as the end of a statement.
---@param text string
---@return boolean
local function survives(text)
  return core.to_utf8(text) == text
    and not (
      text:find("[%z\1-\31]")
      or text:find("^ ")
      or text:find("[ \\]$")
      or text:find("  ")
      or text:find(" #%f[^#%d]")
      or text:find(" ##")
      or text == "#"
      or text:find("^# ")
      or text:find("\u{A0}")
      or text:find("\u{FEFF}")
    )
end

---The name under which a map's image is found from the library's folder.
---@param map table a texture's values
---@return string
function Writer:file_for(map)
  local folder = paths.split(self.path)
  local relative = map._path and paths.relative(map._path, folder)
  if relative and survives(relative) and not relative:find('[\\"#]') and not (" " .. relative):find(" %-") then
    return relative:find("^[%d.+]+ ") and "./" .. relative or relative
  end
  if not self.exported[map._image] then
    self.images[#self.images + 1] = map._image
    self.exported[map._image] = ("%s_map%d.png"):format(paths.stem(self.path):gsub("[^A-Za-z0-9_]", "_"), #self.images)
  end
  return self.exported[map._image]
end

---@param field string
---@param map table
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
  option(true, self:file_for(map))
  self:line(table.unpack(words))
  if map.wrap == "mirror" or map.filter ~= "linear" then
    option(true, "-wrap", map.wrap, "-filter", map.filter)
    self:line("#matlab", table.unpack(words))
  end
end

---@param name string
---@param values table a material's snapshot
function Writer:material(name, values)
  self:line("\nnewmtl", name)
  self:line("#matlab exact")
  local colors = { { "Ka", values.ambient }, { "Kd", values.diffuse }, { "Ks", values.specular } }
  for _, color in ipairs(colors) do
    self:line(color[1], table.unpack(color[2] * values.color))
  end
  if values.color ~= WHITE then
    for _, color in ipairs(colors) do
      self:line("#matlab", color[1], table.unpack(color[2]))
    end
  end
  self:line("Ke", table.unpack(values.emissive))
  self:line("Ns", values.shininess)
  self:line("d", values.opacity)
  if values.reflection == "blinn" then
    self:line("illum", values.fresnel and 5 or 2)
  elseif values.reflection then
    self:line("#matlab reflection", values.reflection)
  end
  for _, field in ipairs(material.MAPS) do
    if values[field] then self:map(field, values[field], values.bump_strength) end
  end
  for _, words in ipairs(extras.statements(values)) do
    self:line("#matlab", table.unpack(words))
  end
end

---@param path string
---@param materials table<string, ml.Material>|ml.Material[]
function writer.save(path, materials)
  record.check("ml.save_mtl: the path", types.path, path)
  record.check("ml.save_mtl: the materials", types.table, materials)
  if material.class:is(materials) then materials = { materials } end
  core.check_output(path)
  local self = setmetatable({ path = path, lines = { "# Written by matlab" }, exported = {}, images = {} }, Writer)
  local taken = {}
  for key, given in ordered.pairs(materials) do
    local source = record.check(("ml.save_mtl: materials[%s]"):format(format.value(key)), material.type, given)
    local values = record.snapshot(source[record.DATA])
    local name = type(key) == "string" and key or values.name or "material" .. tostring(key)
    if taken[name] or not survives(name) then
      errors.fail(
        "ml.save_mtl: the name %s %s",
        format.value(name),
        taken[name] and "is used twice"
          or "cannot stand in an MTL file, which takes one line of words with single spaces and no comment"
      )
    end
    taken[name] = true
    self:material(name, values)
    if values.back then
      self:material(name .. " (back)", values.back)
      self:line("#matlab back_of", name)
    end
  end
  for _, exported in ipairs(self.images) do
    exported:save(paths.split(path) .. self.exported[exported])
  end
  core.write_file(path, table.concat(self.lines, "\n") .. "\n")
end

return writer
