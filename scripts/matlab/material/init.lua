-- Materials: the coefficients of the lighting equation, and their maps.

local core = require "matlab.core"
local doubts = require "matlab.host.doubts"
local errors = require "matlab.base.errors"
local ordered = require "matlab.base.ordered"
local presets = require "matlab.material.presets"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local tables = require "matlab.base.tables"
local texture = require "matlab.material.texture"
local types = require "matlab.base.types"
local uniforms = require "matlab.material.uniforms"

local material = {}

---@type matlab.Type
material.type = { accepts = "ml.Material|string", holds = "ml.Material", expects = "a material or a preset's name" }

---For a warning, `_specular_where` holds the line that set `specular`, until the material is given a `shininess`.
---@param data table
local function note_specular(data)
  if data._specular_where == nil and data.shininess == 0 then data._specular_where = core.where() end
end

---@param data table
local function note_shininess(data)
  data._specular_where = false
end

---@param data table
local function note_uniforms(data)
  data._uniforms_where = core.where()
end

---The material's uniforms. An empty table is made if there are none, so that a script can assign to its fields.
---@param data table
---@return table
local function own_uniforms(data)
  if data.uniforms then return data.uniforms end
  local own = uniforms.own_type.check {}
  if data._frozen then
    record.freeze(own)
  else
    data.uniforms, data._uniforms_where = own, core.where()
  end
  return own
end

---@param data table
---@param given table the fields that it has just been given
local function note_given(data, given)
  if given.shininess then note_shininess(data) end
  if given.specular then note_specular(data) end
  if given.uniforms and next(data.uniforms[record.DATA]) then note_uniforms(data) end
end

local Material = record.class("material", {
  { "name", types.text, core = false, help = "Shown by probes and reports." },
  { "ambient", types.color, default = 0.2, doubt = doubts.color, help = "ka." },
  { "diffuse", types.color, default = 0.8, doubt = doubts.color, help = "kd." },
  { "specular", types.color, default = 0, doubt = doubts.bright_color, changed = note_specular, help = "ks." },
  { "emissive", types.color, default = 0, doubt = doubts.bright_color, help = "ke." },
  { "shininess", types.unsigned, default = 0, changed = note_shininess, help = "The specular exponent n, from 0 up." },
  {
    "roughness",
    types.fraction,
    core = function(value, values) return value or values.roughness_map and 1 or -1 end,
    help = "α = roughness², for the microfacet models. If unset, α = √(2/(n + 2)).",
  },
  {
    "anisotropy",
    types.range(-1, 1, "a number from -1 to 1"),
    default = 0,
    help = "Stretches the highlight of `ggx` and `ward` along U; below 0, along V.",
  },
  {
    "color",
    types.color,
    default = 1,
    core = false,
    doubt = doubts.color,
    help = "The object's colour: multiplies ka, kd and ks.",
  },
  { "opacity", types.fraction, default = 1, help = "Below 1, blended back to front after opaque objects." },
  {
    "fresnel",
    types.boolean,
    default = false,
    help = "ks becomes ks + (1 − ks)(1 − N·L)^5, with V·H for a microfacet model.",
  },
  {
    "linear_colors",
    types.boolean,
    default = false,
    core = false,
    help = "ka, kd, ke and vertex colours are linear, as glTF's are, so the classic colour space encodes them.",
  },
  { "reflection", reflection.type, core = false, help = "This material's own reflection model." },
  {
    "uniforms",
    uniforms.own_type,
    core = false,
    get = own_uniforms,
    changed = note_uniforms,
    help = "This material's own values for its model's uniforms.",
  },
  {
    "double_sided",
    types.boolean,
    default = true,
    help = "If false, back faces are not drawn, though they still cast shadows.",
  },
  { "back", material.type, core = false, help = "Another material for back faces." },
  { "ambient_map", texture.type, help = "Multiplies ka; falls back to `diffuse_map`." },
  { "diffuse_map", texture.type, help = "Multiplies kd." },
  { "specular_map", texture.type, help = "Multiplies ks." },
  { "emissive_map", texture.type, help = "Multiplies ke." },
  { "shininess_map", texture.type, help = "Multiplies n." },
  { "roughness_map", texture.type, help = "Multiplies `roughness`, which beside it is 1 if unset." },
  { "opacity_map", texture.type, help = "Multiplies the opacity: by alpha if there is one, else by brightness." },
  { "normal_map", texture.type, help = "Tangent-space normals, green up." },
  { "bump_map", texture.type, help = "Heights: white stands above black by 1/20 of the map's width." },
  { "bump_strength", types.number, default = 1, help = "Scales the slope of the normal map and the bump map." },
})
material.class = Material

---@type string[]
material.MAPS = {}
for _, field in ipairs(Material.fields) do
  if field[2] == texture.type then table.insert(material.MAPS, field[1]) end
end

material.PRESET_NAMES = ordered.sorted_keys(presets)

---@type table<string, ml.Material>
local loaded_presets = {}

---@param name string
---@return ml.Material?
local function find_preset(name)
  if not loaded_presets[name] and presets[name] then
    loaded_presets[name] = material.new(presets[name]())
    loaded_presets[name].name = name
    record.freeze(loaded_presets[name])
  end
  return loaded_presets[name]
end

---The metatable of ml.materials.
material.PRESET_TABLE = {
  __index = function(_, name)
    if type(name) ~= "string" then return nil end
    return find_preset(name)
      or errors.fail("ml.materials has no preset '%s'%s", name, errors.hint(name, material.PRESET_NAMES))
  end,
  __newindex = function() errors.fail("ml.materials is read-only; keep your own materials in a table of your own") end,
  __pairs = function(self) return ordered.iterate(material.PRESET_NAMES, self) end,
}

function material.type.check(value)
  if Material:is(value) then return value end
  if type(value) == "string" then
    local preset = find_preset(value)
    return preset, not preset and errors.hint(value, material.PRESET_NAMES) or nil
  end
  if type(value) == "table" and not getmetatable(value) and #value == 0 then return material.new(value) end
end

---@param fields ml.MaterialFields?
---@return ml.Material
function material.new(fields)
  local self, data = Material:new(fields)
  if fields then note_given(data, fields) end
  return self
end

---Makes a material without the warnings about its colours, which are worded for a script and not for a file.
---@param fields ml.MaterialFields
---@return ml.Material
function material.of_file(fields)
  local colors = {}
  for _, name in ipairs { "ambient", "diffuse", "specular", "emissive", "color" } do
    colors[name], fields[name] = fields[name] and types.color.check(fields[name]), nil
  end
  local self = material.new(fields)
  tables.assign(self[record.DATA], colors)
  return self
end

Material:method("with", function(self, changes)
  local data = Material:data(self)
  local copy = material.new(self)
  for _, key in ipairs(material.MAPS) do
    if data[key] then copy[key] = texture.copy(data[key]) end
  end
  local copied, given = copy[record.DATA], Material:given(changes)
  tables.assign(copied, given)
  copied._specular_where = data._specular_where
  note_given(copied, given)
  return copy
end)

---For objects that are given no material.
material.default = material.new()
record.freeze(material.default)

return material
