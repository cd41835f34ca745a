-- Where a light is, and how much of it reaches a point.
local transform = require "reference.transform"
local vector = require "reference.vector"

local lights = {}

-- The light taken from `space` to the world, with `color` and `intensity` multiplied out.
function lights.place(plain, space)
  local tint = vector.scale(plain.color, plain.intensity)
  local axis = plain.direction and vector.unit(transform.direction(space, plain.direction))
  return {
    position = plain.position and transform.point(space, plain.position),
    axis = axis,
    against_axis = axis and vector.scale(axis, -1),
    La = vector.mul(plain.ambient, tint),
    Ld = vector.mul(plain.diffuse, tint),
    Ls = vector.mul(plain.specular, tint),
    attenuation = plain.attenuation,
    cos_inner = plain.inner and math.cos(math.rad(plain.inner)),
    cos_outer = plain.outer and math.cos(math.rad(plain.outer)),
    exponent = plain.exponent,
  }
end

local function spot(light, L)
  local cosine, inner, outer = -vector.dot(L, light.axis), light.cos_inner, light.cos_outer
  if cosine < outer then return 0 end
  local edge = inner and cosine < inner and (cosine - outer) / (inner - outer) or 1
  return edge * (cosine > 0 and cosine or 0) ^ light.exponent
end

-- L, and att·spot.
function lights.arrival(light, P)
  if not light.position then return light.against_axis, 1 end
  local k, L, d = light.attenuation, vector.towards(P, light.position)
  return L, (light.axis and spot(light, L) or 1) / (k[1] + k[2] * d + k[3] * d * d)
end

return lights
