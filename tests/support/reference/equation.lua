-- The lighting equation at one place.
local vector = require "reference.vector"

local add, sub, mul, scale, dot, unit = vector.add, vector.sub, vector.mul, vector.scale, vector.dot, vector.unit

local function power(x, n) return n == 0 and 1 or math.max(x, 0) ^ n end

local function arrival(light, P)
  if light.kind == "directional" then return unit(scale(light.direction, -1)), 1 end
  local offset = sub(light.position, P)
  local d, L, k = math.sqrt(dot(offset, offset)), unit(offset), light.attenuation
  local reach = 1 / (k[1] + k[2] * d + k[3] * d * d)
  if light.kind == "point" then return L, reach end
  local cosine, outer = -dot(L, unit(light.direction)), math.cos(math.rad(light.outer))
  local edge = light.inner and math.min(math.max((cosine - outer) / (math.cos(math.rad(light.inner)) - outer), 0), 1)
    or cosine >= outer and 1
    or 0
  return L, reach * edge * power(cosine, light.exponent)
end

local function equation(scene, options, m, P, N, tint)
  local camera = scene.camera
  local V = unit(sub(camera.position, camera.ortho and camera.target or P))
  local function term(name, value) return options.terms:find(name) and value or { 0, 0, 0 } end
  local ka, kd, ks = mul(mul(m.ambient, m.color), tint), mul(mul(m.diffuse, m.color), tint), mul(m.specular, m.color)
  local I = add(term("emissive", m.emissive), term("ambient", mul(ka, scene.ambient)))
  for _, light in ipairs(scene.lights) do
    local L, reach = arrival(light, P)
    local NL, S = dot(N, L), 0
    if NL > 0 and options.reflection == "phong" then S = power(dot(sub(scale(N, 2 * NL), L), V), m.shininess) end
    if NL > 0 and options.reflection == "blinn" then S = power(dot(N, unit(add(L, V))), m.shininess) end
    local k = m.fresnel and add(ks, scale(sub({ 1, 1, 1 }, ks), (1 - math.min(NL, 1)) ^ 5)) or ks
    local sum = add(
      add(term("ambient", mul(ka, light.ambient)), term("diffuse", scale(mul(kd, light.diffuse), math.max(NL, 0)))),
      term("specular", scale(mul(k, light.specular), S))
    )
    I = add(I, scale(mul(sum, light.color), reach * light.intensity))
  end
  return I
end

return equation
