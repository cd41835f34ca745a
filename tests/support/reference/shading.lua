-- Where on a triangle the equation is evaluated, and with which normal.
local equation = require "reference.equation"
local material = require "reference.material"
local normals = require "reference.normals"
local relief = require "reference.relief"
local style = require "reference.style"
local vector = require "reference.vector"

local mix, mix_uv, scale = vector.mix, vector.mix_uv, vector.scale

local CENTROID, CORNERS = { 1 / 3, 1 / 3, 1 / 3 }, { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }

local CLASSIC, NONE = { phong = true, blinn = true, lambert = true }, {}

local function lit(face, k, weights, N)
  local triangle, m = face.triangle, face.material
  local uv = mix_uv(triangle.uvs, weights)
  local site = {
    P = mix(triangle.positions, weights),
    N = face.side > 0 and N or scale(N, -1),
    color = mix(triangle.colors, weights),
    shininess = material.shininess(m, uv),
    anisotropy = m.anisotropy or 0,
    uniforms = m.uniforms or NONE,
    visibility = face.visibility,
  }
  if not CLASSIC[face.style.reflection] then
    site.alpha, site.T = material.alpha(m, uv), relief.tangent(vector.unit(N), triangle, weights)
    site.B = vector.cross(vector.unit(N), site.T)
  end
  return equation(face.world, face.style, k, site)
end

-- Each shading takes a face and its coefficients, and gives its colour as a function of the weights.
local shadings = {}

function shadings.flat(face, k)
  local color = lit(face, k, CENTROID, face.triangle.front)
  return function() return color end
end

function shadings.gouraud(face, k)
  local colors = {}
  for i, corner in ipairs(CORNERS) do
    colors[i] = lit(face, k, corner, face.triangle.normals[i])
  end
  return function(weights) return mix(colors, weights) end
end

function shadings.phong(face, k)
  local triangle, between = face.triangle, normals[face.style.normals]
  return function(weights)
    return lit(face, k, weights, relief.tilted(between(triangle.normals, weights), face.material, triangle, weights))
  end
end

-- One side of a triangle: a function from the corners' weights to the colour there. With shadows it
-- serves only the pixel whose `visibility` it was given.
return function(world, options, triangle, side, visibility)
  local m = material.on(triangle, side)
  local face = { world = world, triangle = triangle, side = side, material = m, visibility = visibility }
  face.style = style.resolve(triangle.own, options, m)
  local shading = shadings[face.style.shading]
  if not material.has_color_maps(m) then return shading(face, material.coefficients(m)) end
  -- Colour maps apply per pixel under every shading, so each pixel has the face lit with its coefficients.
  return function(weights)
    local k = material.coefficients(m, mix_uv(triangle.uvs, weights), options.color_space == "srgb")
    return shading(face, k)(weights)
  end
end
