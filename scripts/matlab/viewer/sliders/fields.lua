-- The rows for a material: its model's uniforms, and the fields that matter under that model.

local Changes = require "matlab.viewer.sliders.changes"
local materials = require "matlab.viewer.sliders.materials"
local parameters = require "matlab.viewer.sliders.parameters"

local fields = {}

local UNIT = { 0, 1 }
local RANGES = { shininess = { 0, 2000 }, anisotropy = { -1, 1 } }

---@param data table a model's
---@param values table the material's
---@return string[]
local function names_under(data, values)
  local code, names = not data._own_colors and data.glsl or "", {}
  local function add(name, matters) names[#names + 1] = matters and name or nil end
  local is_stretched = code:find "ml_alphas" or code:find "%.%s*anisotropy"
  local is_rough, is_shiny = code:find "ml_alphas" or code:find "%.%s*alpha", code:find "%.%s*shininess"
  -- A custom model may make a highlight from its own uniforms.
  local has_highlight = is_rough or is_shiny or data._custom and not data._own_colors
  add("shininess", is_shiny)
  add("roughness", is_rough)
  add("anisotropy", is_stretched)
  add("color", not Changes.same(values.color, { 1, 1, 1 }))
  add("diffuse", not data._own_colors)
  add("specular", has_highlight)
  add("ambient", true)
  add("emissive", true)
  add("opacity", true)
  add("bump_strength", values.normal_map or values.bump_map)
  add("fresnel", has_highlight)
  return names
end

---@param tuned matlab.Tuned
---@param model matlab.CapturedModel
---@return matlab.Row[]
function fields.rows(tuned, model)
  local rows, values, data = {}, tuned.use.values, model.data
  local function add(key, label, range, is_color)
    local given, change = Changes.plain(materials.given(values, key, model)), tuned.changes.by_key[key]
    local row = { key = key, label = label, given = given, value = given, changes = tuned.changes, is_color = is_color }
    if change then
      row.value = change.value
    elseif key == "roughness" then
      -- Unset, it follows the shininess, which may have a slider on the other side of the divider.
      row.value = materials.given(tuned.values, key)
    end
    rows[#rows + 1] = parameters.scaled(row, range)
  end
  for name in pairs(data._uniforms) do
    local key = "uniforms." .. name
    if not tuned.changes.by_key[key] then tuned.models[key] = data.name end
    add(key, name, data._ranges[name], data._file ~= nil)
  end
  for _, name in ipairs(names_under(data, values)) do
    add(name, name, RANGES[name] or name ~= "bump_strength" and UNIT or nil, true)
  end
  return rows
end

return fields
