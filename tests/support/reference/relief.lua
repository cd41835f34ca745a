-- How normal maps and bump maps tilt the normal.
local maps = require "reference.maps"
local transform = require "reference.transform"
local vector = require "reference.vector"

local cross, dot, mix, scale, sub, unit = vector.cross, vector.dot, vector.mix, vector.scale, vector.sub, vector.unit

local relief = {}

local function sign(x) return x < 0 and -1 or 1 end
local function perpendicular(v, unit_normal) return unit(sub(v, scale(unit_normal, dot(v, unit_normal)))) end

-- From a triangle's corners in its mesh: the `tangents` at them, which follow U, and the directions in
-- which U and V grow. All are in world space.
function relief.frame(positions, normals, uvs, placement)
  local du2, dv2 = uvs[2][1] - uvs[1][1], uvs[2][2] - uvs[1][2]
  local du3, dv3 = uvs[3][1] - uvs[1][1], uvs[3][2] - uvs[1][2]
  local area = du2 * dv3 - du3 * dv2
  local along_u = scale(mix(positions, { dv2 - dv3, dv3, -dv2 }), 1 / area)
  local along_v = scale(mix(positions, { du3 - du2, -du3, du2 }), 1 / area)
  local tangents = {}
  for i, normal in ipairs(normals) do
    tangents[i] = unit(transform.direction(placement, perpendicular(along_u, unit(normal))))
  end
  return {
    tangents = tangents,
    along_u = transform.direction(placement, along_u),
    along_v = transform.direction(placement, along_v),
  }
end

-- The slopes along U and V. Where a map is mirrored, its slopes are too.
local function slopes_at(m, uv)
  local along_u, along_v = 0, 0
  if m.normal_map then
    local texel, placed = maps.color(m.normal_map, uv), { maps.handedness(m.normal_map, uv) }
    local x, y, z = 2 * texel[1] - 1, 2 * texel[2] - 1, 2 * texel[3] - 1
    along_u, along_v = -x / z * placed[1], -y / z * placed[2]
  end
  if m.bump_map then
    local placed, x, y = { maps.handedness(m.bump_map, uv) }, maps.slopes(m.bump_map, uv)
    along_u, along_v = along_u + x * placed[1], along_v + y * placed[2]
  end
  return along_u * m.bump_strength, along_v * m.bump_strength
end

-- Along U; or without UVs, round the Y axis.
function relief.tangent(N, triangle, weights)
  return perpendicular(triangle.frame and mix(triangle.frame.tangents, weights) or cross({ 0, 1, 0 }, N), N)
end

-- The front's normal after the material's maps, read at `uv` if that is given. It keeps its length,
-- which `raw` normals need.
function relief.tilted(normal, m, triangle, weights, uv)
  if not (m.normal_map or m.bump_map) then return normal end
  local frame, N = triangle.frame, unit(normal)
  local T = perpendicular(mix(frame.tangents, weights), N)
  local B = scale(cross(N, T), sign(dot(cross(frame.along_u, frame.along_v), triangle.front)))
  local along_u, along_v = slopes_at(m, uv or vector.mix_uv(triangle.uvs, weights))
  return scale(unit(mix({ T, B, N }, { -along_u, -along_v, 1 })), dot(normal, N))
end

return relief
