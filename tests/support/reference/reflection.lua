-- The reflection models by name. Each gives D and S, from N, L, V and a surface with `shininess`,
-- `alpha`, `anisotropy`, `T`, `B` and `uniforms`.
local vector = require "reference.vector"

local dot = vector.dot

local reflection = {}

-- Lua's 0^0 is 1, as the equation's is.
local function power(x, n) return (x > 0 and x or 0) ^ n end

function reflection.lambert(N, L) return math.max(dot(N, L), 0), 0 end

function reflection.phong(N, L, V, s)
  local NL = dot(N, L)
  if NL <= 0 then return 0, 0 end
  local RV = 2 * NL * dot(N, V) - dot(L, V)
  return NL, power(RV, s.shininess)
end

function reflection.blinn(N, L, V, s)
  local NL = dot(N, L)
  if NL <= 0 then return 0, 0 end
  local H = vector.add(L, V)
  return NL, power(dot(N, H) / dot(H, H) ^ 0.5, s.shininess)
end

-- The rest, with what each of their formulas starts from.
local function define(name, formula)
  reflection[name] = function(N, L, V, s)
    local NL, H = dot(N, L), vector.unit(vector.add(L, V))
    if NL <= 0 then return 0, 0 end
    local NV = math.max(math.abs(dot(N, V)), 1e-4)
    return formula(s, { N = N, L = L, V = V, H = H, NL = NL, NV = NV, NH = dot(N, H), VH = dot(V, H) })
  end
end

local function anisotropic(s, H)
  local squeeze = math.sqrt(1 - 0.9 * s.anisotropy)
  local ax, ay = s.alpha / squeeze, s.alpha * squeeze
  return ax, ay, (dot(H, s.T) / ax) ^ 2 + (dot(H, s.B) / ay) ^ 2
end

define("modified-phong", function(s, c)
  return c.NL, (s.shininess + 2) / 2 * select(2, reflection.phong(c.N, c.L, c.V, s)) * c.NL
end)

define("modified-blinn", function(s, c) return c.NL, (s.shininess + 8) / 8 * power(c.NH, s.shininess) * c.NL end)

define("cook-torrance", function(s, c)
  if c.NH <= 0 then return c.NL, 0 end
  local beckmann = math.exp(-math.tan(math.acos(math.min(c.NH, 1))) ^ 2 / s.alpha ^ 2) / (s.alpha ^ 2 * c.NH ^ 4)
  return c.NL, beckmann * math.min(1, 2 * c.NH * math.min(c.NL, c.NV) / c.VH) / (4 * c.NV)
end)

define("ggx", function(s, c)
  local ax, ay, q = anisotropic(s, c.H)
  local function lambda(w) return math.sqrt((ax * dot(w, s.T)) ^ 2 + (ay * dot(w, s.B)) ^ 2 + dot(w, c.N) ^ 2) end
  return c.NL, c.NL / (ax * ay * (q + c.NH ^ 2) ^ 2) / (2 * (c.NL * lambda(c.V) + c.NV * lambda(c.L)))
end)

define("ward", function(s, c)
  local ax, ay, q = anisotropic(s, c.H)
  return c.NL, c.NH > 0 and c.NL * math.exp(-q / c.NH ^ 2) / (4 * ax * ay * math.sqrt(c.NL * c.NV)) or 0
end)

define("oren-nayar", function(s, c)
  local v, across = (s.uniforms.sigma or 0.5) ^ 2, math.max(dot(c.L, c.V) - c.NL * c.NV, 0)
  return c.NL * (1 - 0.5 * v / (v + 0.33) + 0.45 * v / (v + 0.09) * across / math.max(c.NL, c.NV)), 0
end)

define("minnaert", function(s, c)
  local k = s.uniforms.k or 0.75
  return c.NL ^ k * c.NV ^ (k - 1), 0
end)

define("toon", function(s, c)
  local bands = s.uniforms.bands or 4
  return math.ceil(c.NL * bands) / bands, power(c.NH, s.shininess) >= 0.5 and 1 or 0
end)

local MICROFACET = { ["cook-torrance"] = true, ggx = true, ward = true }

function reflection.fresnel(name, N, L, V)
  return (1 - math.max(math.min(MICROFACET[name] and dot(V, vector.unit(vector.add(L, V))) or dot(N, L), 1), 0)) ^ 5
end

return reflection
