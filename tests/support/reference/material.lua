-- What a material gives the equation.
local vector = require "reference.vector"

local mul = vector.mul

local material = {}

function material.on(triangle, side) return side < 0 and triangle.material.back or triangle.material end

function material.coefficients(m)
  return {
    ka = mul(m.ambient, m.color),
    kd = mul(m.diffuse, m.color),
    ks = mul(m.specular, m.color),
    ke = m.emissive,
    fresnel = m.fresnel,
  }
end

return material
