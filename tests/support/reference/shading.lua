-- Where the equation is evaluated, and with which normal.
local equation = require "reference.equation"
local vector = require "reference.vector"

local add, sub, scale, dot, unit, mix = vector.add, vector.sub, vector.scale, vector.dot, vector.unit, vector.mix

local shading = {}

-- Minimises the weighted sum of squared angles, in small steps.
local function spherical_mean(n, w)
  local mean = unit(mix(n, w))
  for _ = 1, 25 do
    local logs = {}
    for i = 1, 3 do
      local angle = math.acos(math.min(dot(n[i], mean), 1))
      logs[i] = scale(sub(n[i], scale(mean, math.cos(angle))), angle > 1e-9 and angle / math.sin(angle) or 1)
    end
    mean = unit(add(mean, scale(mix(logs, w), 0.8)))
  end
  return mean
end

function shading.color(scene, options, hit)
  local t, w, side = hit.triangle, hit.weights, hit.side
  local m = side < 0 and t.object.material.back or t.object.material
  if options.shading == "flat" then
    local third = { 1 / 3, 1 / 3, 1 / 3 }
    return equation(scene, options, m, mix(t.p, third), scale(t.front, side), mix(t.c, third))
  elseif options.shading == "gouraud" then
    local corners = {}
    for i = 1, 3 do
      corners[i] = equation(scene, options, m, t.p[i], scale(t.n[i], side), t.c[i])
    end
    return mix(corners, w)
  end
  local N = options.normals == "slerp" and spherical_mean(t.n, w)
    or options.normals == "raw" and mix(t.n, w)
    or unit(mix(t.n, w))
  return equation(scene, options, m, mix(t.p, w), scale(N, side), mix(t.c, w))
end

return shading
