-- A material as the core takes it.

local material = require "matlab.material"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"

local WHITE = require("matlab.core").new_vec3(1)

---The colour is multiplied in, and terms that are off are set to zero.
---@param values table a material's snapshot
---@param model matlab.CapturedModel
---@param terms string those that are on
---@return table
return function(values, model, terms)
  local described = record.for_core(material.class.fields, values)
  for _, term in ipairs { "ambient", "diffuse", "specular" } do
    described[term] = described[term] * (terms:find(term, 1, true) and values.color or 0)
  end
  if not terms:find("emissive", 1, true) then described.emissive = false end
  if not terms:find("specular", 1, true) then described.fresnel = false end
  if model.data._own_colors then described.diffuse = WHITE * (terms:find("diffuse", 1, true) and 1 or 0) end
  described.reflection = reflection.describe(model, values)
  return described
end
