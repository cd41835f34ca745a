-- The normal between a triangle's vertices, for each value of the option `normals`.
local vector = require "reference.vector"

local dot, mix, unit = vector.dot, vector.mix, vector.unit

local normals = { raw = mix }

function normals.nlerp(n, weights) return unit(mix(n, weights)) end

-- The weighted sum of squared angles is least where the mean lies along Σ w·(θ/sin θ)·n.
function normals.slerp(n, weights)
  local mean, pulls = unit(mix(n, weights)), {}
  for _ = 1, 25 do
    for i = 1, 3 do
      local angle = math.acos(math.min(dot(n[i], mean), 1))
      pulls[i] = weights[i] * (angle > 1e-9 and angle / math.sin(angle) or 1)
    end
    local last = mean
    mean = unit(mix(n, pulls))
    if dot(mean, last) > 1 - 1e-14 then break end
  end
  return mean
end

return normals
