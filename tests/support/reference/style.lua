-- The shading, reflection, normals and terms in force on a surface.
local style = {}

local DEFAULTS =
  { shading = "phong", reflection = "phong", normals = "nlerp", terms = "emissive+ambient+diffuse+specular" }

-- An object's options over its parent's, one by one.
function style.inherit(options, inherited)
  local own = {}
  for name in pairs(DEFAULTS) do
    own[name] = options[name] or inherited[name]
  end
  return own
end

-- The object beats the render options, and they beat the material. `terms` becomes a set.
function style.resolve(own, options, material)
  local resolved, terms = {}, {}
  for name, default in pairs(DEFAULTS) do
    resolved[name] = own[name] or options[name] or material[name] or default
  end
  for term in resolved.terms:gmatch "%a+" do
    terms[term] = true
  end
  resolved.terms = terms
  return resolved
end

return style
