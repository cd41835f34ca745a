-- What a ray meets.
local world = require "reference.world"
local vector = require "reference.vector"

local add, sub, scale, dot, cross, unit = vector.add, vector.sub, vector.scale, vector.dot, vector.cross, vector.unit

local trace = {}

-- For each pixel, the nearest triangle and the weights of its corners.
function trace.pixels(scene, width, height)
  local camera, triangles, hits = scene.camera, world.triangles(scene), {}
  local forward = unit(sub(camera.target, camera.position))
  local right = unit(cross(forward, camera.up))
  local up, half = cross(right, forward), camera.ortho and camera.ortho / 2 or math.tan(math.rad(camera.fov) / 2)
  for at = 0, width * height - 1 do
    local across = add(
      scale(right, half * (2 * (at % width) + 1 - width) / height),
      scale(up, half * (height - 2 * (at // width) - 1) / height)
    )
    local origin = camera.ortho and add(camera.position, across) or camera.position
    local ray, nearest = camera.ortho and forward or add(forward, across), math.huge
    for _, t in ipairs(triangles) do
      local h, offset = cross(ray, t.e2), sub(origin, t.p[1])
      local u = dot(offset, h) / dot(t.e1, h)
      if u >= 0 and u <= 1 then
        local q = cross(offset, t.e1)
        local v, distance = dot(ray, q) / dot(t.e1, h), dot(t.e2, q) / dot(t.e1, h)
        if v >= 0 and u + v <= 1 and distance > 0 and distance < nearest then
          nearest = distance
          hits[at] = { triangle = t, weights = { 1 - u - v, u, v }, side = dot(t.front, ray) < 0 and 1 or -1 }
        end
      end
    end
  end
  return hits
end

-- Whether the pixel and its four neighbours all show one triangle, or all the background.
function trace.away_from_edges(hits, at, width)
  local function shown(other) return hits[other] and hits[other].triangle end
  local here = shown(at)
  return here == shown(at - 1) and here == shown(at + 1) and here == shown(at - width) and here == shown(at + width)
end

return trace
