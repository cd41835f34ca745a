-- docs/lighting.md in double precision, on rays through the pixels. It works on plain tables and shares
-- no code with the renderer. Its parts are in reference/.
local camera = require "reference.camera"
local shading = require "reference.shading"
local trace = require "reference.trace"
local world_of = require "reference.world"

local reference = {}

local function hit_at(view, x, y)
  return trace.ray(view.world.triangles, camera.ray(view.world.camera, x, y, view.width, view.height))
end

-- A view holds the `hits` of the pixels' centres, row by row from 0. It serves any render options.
function reference.view(plain, width, height)
  local view = { world = world_of(plain), width = width, height = height, hits = {} }
  for at = 0, width * height - 1 do
    view.hits[at] = hit_at(view, at % width + 0.5, at // width + 0.5) or false
  end
  return view
end

local function alike(a, b) return (a and a.triangle or false) == (b and b.triangle or false) end

-- Whether the pixel and its four neighbours all show one triangle, or all the background.
function reference.away_from_edges(view, at)
  local hits, width = view.hits, view.width
  local here = hits[at]
  return alike(here, hits[at - 1]) and alike(here, hits[at + 1])
    and alike(here, hits[at - width]) and alike(here, hits[at + width])
end

-- A function from a pixel's number to its unclamped colour.
function reference.picture(view, options)
  local faces = {}
  for _, triangle in ipairs(view.world.triangles) do
    faces[triangle] = {}
  end
  return function(at)
    local hit = view.hits[at]
    if not hit then return { 0, 0, 0 } end
    local sides = faces[hit.triangle]
    sides[hit.side] = sides[hit.side] or shading(view.world, options, hit.triangle, hit.side)
    return sides[hit.side](hit.weights)
  end
end

return reference
