-- The colour along a ray, through translucent surfaces.
local vector = require "reference.vector"

local dot = vector.dot

local blending = {}

local THIRDS = { 1 / 3, 1 / 3, 1 / 3 }

-- Whether sorting by centroids puts `near` in front of `far`, be it by depth or by distance.
local function sorted_truly(camera, near, far)
  local a = vector.sub(vector.mix(near.positions, THIRDS), camera.eye)
  local b = vector.sub(vector.mix(far.positions, THIRDS), camera.eye)
  return dot(a, camera.forward) < dot(b, camera.forward) and dot(a, a) < dot(b, b)
end

-- Blends the hits from `hit` on over the background, in their true order. `surface(hit)` gives a colour
-- and an opacity. Where the order of the centroids is another, there is no right answer, and it gives nil.
function blending.along(camera, hit, background, surface)
  local r, g, b, clear, last = 0, 0, 0, 1, nil
  while hit and clear > 0 do
    local color, opacity = surface(hit)
    if opacity == 1 and not last then return color end
    if opacity > 0 then
      if last and opacity < 1 and not sorted_truly(camera, last, hit.triangle) then return nil end
      local share = clear * opacity
      r, g, b = r + share * color[1], g + share * color[2], b + share * color[3]
      clear, last = clear - share, hit.triangle
    end
    hit = hit.behind
  end
  return { r + clear * background[1], g + clear * background[2], b + clear * background[3] }
end

return blending
