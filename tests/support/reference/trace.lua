-- What a ray meets.
local material = require "reference.material"
local vector = require "reference.vector"

local cross, dot, sub = vector.cross, vector.dot, vector.sub

local trace = {}

-- Three linear functions of a point, four numbers each: its height above the triangle, and the weights
-- of the second and third corners. With them a ray that misses allocates nothing.
function trace.planes_of(triangle)
  local p, planes = triangle.positions, {}
  local function add_plane(gradient)
    table.move({ gradient[1], gradient[2], gradient[3], -dot(gradient, p[1]) }, 1, 4, #planes + 1, planes)
  end
  add_plane(triangle.front)
  for corner = 2, 3 do
    local across = cross(triangle.front, sub(p[5 - corner], p[1]))
    add_plane(vector.scale(across, 1 / dot(across, sub(p[corner], p[1]))))
  end
  return planes
end

-- Puts a hit into a chain that runs from near to far, and ends at the first surface that hides all.
local function chained(nearest, hit)
  if nearest and nearest.distance <= hit.distance then
    if not nearest.hides_all then nearest.behind = chained(nearest.behind, hit) end
    return nearest
  end
  if not hit.hides_all then hit.behind = nearest end
  return hit
end

-- The nearest hit, if any: its `triangle`, `distance`, `side` (1 in front), the corners' `weights`, and the
-- hit `behind` it if that may show.
function trace.ray(triangles, origin, direction)
  local ox, oy, oz, dx, dy, dz = origin[1], origin[2], origin[3], direction[1], direction[2], direction[3]
  local nearest
  for i = 1, #triangles do
    local k = triangles[i].planes
    local climb = k[1] * dx + k[2] * dy + k[3] * dz
    local distance = -(k[1] * ox + k[2] * oy + k[3] * oz + k[4]) / climb
    local x, y, z = ox + distance * dx, oy + distance * dy, oz + distance * dz
    local u, v = k[5] * x + k[6] * y + k[7] * z + k[8], k[9] * x + k[10] * y + k[11] * z + k[12]
    if u >= 0 and v >= 0 and u + v <= 1 and distance > 0 then
      if not (nearest and nearest.hides_all and nearest.distance <= distance) then
        local side = climb < 0 and 1 or -1
        nearest = chained(nearest, {
          triangle = triangles[i],
          distance = distance,
          side = side,
          weights = { 1 - u - v, u, v },
          hides_all = material.hides_all(material.on(triangles[i], side)),
        })
      end
    end
  end
  return nearest
end

-- Every hit, in no order.
function trace.all(triangles, origin, direction)
  local hits, one = {}, {}
  for _, triangle in ipairs(triangles) do
    one[1] = triangle
    hits[#hits + 1] = trace.ray(one, origin, direction)
  end
  return hits
end

return trace
