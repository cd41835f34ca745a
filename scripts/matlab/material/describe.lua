-- A material as the core takes it.

local core = require "matlab.core"
local material = require "matlab.material"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local srgb = require "matlab.base.srgb"

local WHITE = core.new_vec3(1)

---The colour is multiplied in, and terms that are off are set to zero.
---@param values table a material's snapshot
---@param model matlab.CapturedModel
---@param terms string? those that are on; else all of them
---@param color_space string? the picture's, if there is one
---@return table
return function(values, model, terms, color_space)
  terms = terms or "emissive+ambient+diffuse+specular"
  local described = record.for_core(material.class.fields, values)
  for _, term in ipairs { "ambient", "diffuse", "specular" } do
    described[term] = described[term] * (terms:find(term, 1, true) and values.color or 0)
  end
  described.linear_in_classic = values.linear_colors and color_space == "classic" or false
  if described.linear_in_classic then
    -- A highlight is added to these, and encoded by itself it would be far too strong.
    for _, term in ipairs { "ambient", "diffuse", "emissive" } do
      local color = described[term]
      described[term] = core.new_vec3(srgb.encode(color[1]), srgb.encode(color[2]), srgb.encode(color[3]))
    end
  end
  if not terms:find("emissive", 1, true) then described.emissive = false end
  if not terms:find("specular", 1, true) then described.fresnel = false end
  if model.data._own_colors then described.diffuse = WHITE * (terms:find("diffuse", 1, true) and 1 or 0) end
  described.reflection = reflection.describe(model, values)
  return described
end
