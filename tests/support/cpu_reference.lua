-- docs/lighting.md in double precision, on rays through the pixels. It works on plain tables and shares
-- no code with the renderer. Its parts are in reference/.
local blending = require "reference.blending"
local camera = require "reference.camera"
local material = require "reference.material"
local multisampling = require "reference.multisampling"
local shading = require "reference.shading"
local shadow = require "reference.shadow"
local srgb = require "reference.srgb"
local trace = require "reference.trace"
local vector = require "reference.vector"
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

local function alike(a, b)
  while a and b and a.triangle == b.triangle do
    a, b = a.behind, b.behind
  end
  return not a and not b
end

-- Whether the pixel and its four neighbours all show the same triangles, or all the background.
function reference.away_from_edges(view, at)
  local hits, width = view.hits, view.width
  local here = hits[at]
  return alike(here, hits[at - 1]) and alike(here, hits[at + 1])
    and alike(here, hits[at - width]) and alike(here, hits[at + width])
end

local function magnified(hit, neighbour)
  if not (hit and hit.triangle.uvs) then return true end
  local uvs, m = hit.triangle.uvs, material.on(hit.triangle, hit.side)
  return material.magnified(m, vector.mix_uv(uvs, hit.weights), vector.mix_uv(uvs, neighbour.weights))
    and magnified(hit.behind, neighbour.behind)
end

-- Whether the reference can speak for the pixel: it knows neither the rasteriser's rules nor mipmaps.
function reference.covers(view, at)
  local hits = view.hits
  return reference.away_from_edges(view, at)
    and magnified(hits[at], hits[at + 1])
    and magnified(hits[at], hits[at + view.width])
end

-- A function from a hit to the linear colour along its ray.
local function shader_for(world, options)
  local faces, background = {}, options.background or { 0, 0, 0 }
  if options.color_space == "srgb" then background = srgb.decode(background) end
  for _, triangle in ipairs(world.triangles) do
    faces[triangle] = {}
  end
  local function surface(hit)
    local triangle, side, sides = hit.triangle, hit.side, faces[hit.triangle]
    if options.shadows or not sides[side] then
      sides[side] = shading(world, options, triangle, side, options.shadows and shadow(world, hit))
    end
    local opacity = hit.hides_all and 1
      or material.opacity(material.on(triangle, side), vector.mix_uv(triangle.uvs, hit.weights))
    return sides[side](hit.weights), opacity
  end
  return function(hit) return blending.along(world.camera, hit, background, surface) end
end

-- A function from a pixel's number to its unclamped colour, or to nil where that is not defined.
function reference.picture(view, options)
  local shade, encode = shader_for(view.world, options), options.color_space == "srgb"
  return function(at)
    local color = shade(view.hits[at])
    return color and encode and srgb.encode(color) or color
  end
end

-- A rasteriser snaps vertices to a grid, so a sample this near an edge, in pixels, may fall on either side.
local DOUBT = 0.02

-- As `picture`, with four samples a pixel. The driver chooses where in a pixel a triangle is shaded, so this
-- is exact only where each face has one colour: under flat shading, without maps.
function reference.multisampled(view, options)
  local shade, encode = shader_for(view.world, options), options.color_space == "srgb"
  local function color_at(x, y)
    local hit = hit_at(view, x, y)
    for dx = -DOUBT, DOUBT, 2 * DOUBT do
      for dy = -DOUBT, DOUBT, 2 * DOUBT do
        if not alike(hit, hit_at(view, x + dx, y + dy)) then return nil end
      end
    end
    return shade(hit)
  end
  return function(at)
    local color = multisampling.pixel(at % view.width, at // view.width, color_at, options.float)
    return color and encode and srgb.encode(color) or color
  end
end

return reference
