-- How much of each light reaches a hit: a ray to the light, against every other triangle.
local lights = require "reference.lights"
local material = require "reference.material"
local trace = require "reference.trace"
local vector = require "reference.vector"

local function through(world, light, hit, P)
  local L = lights.arrival(light, P)
  local range = light.position and select(2, vector.towards(P, light.position)) or math.huge
  local casters, share = {}, 1
  for _, triangle in ipairs(world.triangles) do
    if triangle.casts and triangle.node ~= light.parent and triangle ~= hit.triangle then
      casters[#casters + 1] = triangle
    end
  end
  local function pass(met)
    share = share
      * (1 - material.opacity(material.on(met.triangle, -met.side), vector.mix_uv(met.triangle.uvs, met.weights)))
  end
  -- Its own triangle is in the way if the light is on the side that is not seen.
  local own = hit.triangle
  if own.casts and own.node ~= light.parent and vector.dot(own.front, L) * hit.side < 0 then pass(hit) end
  for _, met in ipairs(trace.all(casters, P, L)) do
    if met.distance < range then pass(met) end
  end
  return share
end

-- A share for each light.
return function(world, hit)
  local P, shares = vector.mix(hit.triangle.positions, hit.weights), {}
  for i, light in ipairs(world.lights) do
    shares[i] = light.shadows and hit.triangle.receives and through(world, light, hit, P) or 1
  end
  return shares
end
