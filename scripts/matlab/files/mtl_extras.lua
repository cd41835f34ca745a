-- The fields of a material that MTL has no statement for. Each is saved as "#matlab NAME VALUE", so a
-- new number, colour or switch needs nothing here. A uniform is saved as "#matlab uniform NAME VALUE".

local errors = require "matlab.base.errors"
local material = require "matlab.material"
local record = require "matlab.base.record"
local syntax = require "matlab.files.mtl_syntax"
local types = require "matlab.base.types"
local uniforms = require "matlab.material.uniforms"

local extras = {}

local STANDARD = { ambient = true, diffuse = true, specular = true, emissive = true, shininess = true, opacity = true }
STANDARD.roughness, STANDARD.anisotropy = true, true

---@type matlab.Field[], table<string, matlab.Field>
local fields, by_name = {}, {}
for _, field in ipairs(material.class.fields) do
  local kind = field[2]
  if not STANDARD[field[1]] and (kind == types.color or kind == types.boolean or kind.accepts == "number") then
    fields[#fields + 1], by_name[field[1]] = field, field
  end
end

---@param values ml.Material
---@return (string|number)[][] statements the words of each, for the fields that are not at their defaults
function extras.statements(values)
  local statements = {}
  for _, field in ipairs(fields) do
    local name, value = field[1], values[field[1]]
    if value ~= material.class:checked(name, nil) then
      local words = field[2] == types.color and { name, table.unpack(value) }
        or { name, value ~= true and (value or 0) or nil }
      statements[#statements + 1] = words
    end
  end
  for name, value in pairs(values[record.DATA].uniforms or {}) do
    if type(value) ~= "table" then value = { type(value) == "boolean" and tostring(value) or value } end
    statements[#statements + 1] = { "uniform", name, table.unpack(value) }
  end
  return statements
end

---@param statement matlab.Statement
---@param own table? the uniforms that its material has so far
---@return table uniforms
function extras.read_uniform(statement, own)
  local name, word = statement.words[1], statement.words[2]
  local value = word == "true"
  if not value and word ~= "false" then
    local numbers = syntax.numbers(statement, 2)
    value = #numbers == 1 and numbers[1] or numbers
  end
  own = own or uniforms.own_type.check {}
  if not pcall(function() own[name] = value end) then
    errors.fail_at(statement.where, "uniform needs a GLSL name of its own, then true, false or 1 to 4 numbers")
  end
  return own
end

---@param keyword string
---@param statement matlab.Statement
---@return any value nil if the keyword is not such a field
function extras.read(keyword, statement)
  local kind = by_name[keyword] and by_name[keyword][2]
  if not kind then return nil end
  if kind == types.boolean then return statement.words[1] ~= "0" end
  local value = kind == types.color and syntax.color(statement) or syntax.numbers(statement)[1]
  return kind.check(value) or errors.fail_at(statement.where, "%s must be %s", keyword, kind.expects)
end

return extras
