-- What a material and its maps give the equation.
local maps = require "reference.maps"
local vector = require "reference.vector"

local mul = vector.mul

local material = {}

local COLOR_MAPS = { "ambient_map", "diffuse_map", "specular_map", "emissive_map" }
local MAPS = { "shininess_map", "roughness_map", "opacity_map", "normal_map", "bump_map", table.unpack(COLOR_MAPS) }

function material.on(triangle, side) return side < 0 and triangle.material.back or triangle.material end

function material.has_color_maps(m)
  for _, slot in ipairs(COLOR_MAPS) do
    if m[slot] then return true end
  end
  return false
end

-- With `decode`, the colour maps are sRGB.
function material.coefficients(m, uv, decode)
  local function mapped(value, map) return map and mul(value, maps.color(map, uv, decode)) or value end
  return {
    ka = mapped(mul(m.ambient, m.color), m.ambient_map or m.diffuse_map),
    kd = mapped(mul(m.diffuse, m.color), m.diffuse_map),
    ks = mapped(mul(m.specular, m.color), m.specular_map),
    ke = mapped(m.emissive, m.emissive_map),
    fresnel = m.fresnel,
  }
end

function material.shininess(m, uv)
  return m.shininess * (m.shininess_map and maps.number(m.shininess_map, uv, "luminance") or 1)
end

function material.alpha(m, uv)
  if not (m.roughness or m.roughness_map) then return math.sqrt(2 / (material.shininess(m, uv) + 2)) end
  return ((m.roughness or 1) * (m.roughness_map and maps.number(m.roughness_map, uv, "luminance") or 1)) ^ 2
end

function material.opacity(m, uv)
  local map, opacity = m.opacity_map, m.opacity or 1
  if not map then return opacity end
  opacity = opacity * maps.number(map, uv, map.texels[0][4] and "a" or "luminance")
  -- Blending solid texels may leave a rounding error.
  return opacity > 1 - 1e-9 and 1 or math.max(opacity, 0)
end

function material.hides_all(m) return (m.opacity or 1) == 1 and not m.opacity_map end

-- Whether no map passes a texel between the UVs of two pixels, with a margin for the driver's estimate.
function material.magnified(m, uv, next_uv)
  for i = 1, #MAPS do
    local map = m[MAPS[i]]
    if map and maps.distance(map, uv, next_uv) > 0.8 then return false end
  end
  return true
end

return material
