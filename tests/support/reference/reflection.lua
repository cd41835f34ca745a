-- The reflection models by name. Each gives D and S.
local vector = require "reference.vector"

local dot = vector.dot

local reflection = {}

-- Lua's 0^0 is 1, as the equation's is.
local function power(x, n) return (x > 0 and x or 0) ^ n end

function reflection.lambert(N, L) return math.max(dot(N, L), 0), 0 end

function reflection.phong(N, L, V, shininess)
  local NL = dot(N, L)
  if NL <= 0 then return 0, 0 end
  local RV = 2 * NL * dot(N, V) - dot(L, V)
  return NL, power(RV, shininess)
end

function reflection.blinn(N, L, V, shininess)
  local NL = dot(N, L)
  if NL <= 0 then return 0, 0 end
  local H = vector.add(L, V)
  return NL, power(dot(N, H) / dot(H, H) ^ 0.5, shininess)
end

return reflection
