-- What the equation is given at a hit, with the mistakes in normals, maps and interpolation.
local bounds = require "student.bounds"
local lights = require "reference.lights"
local material = require "reference.material"
local relief = require "reference.relief"
local shadow = require "reference.shadow"
local transform = require "reference.transform"
local vector = require "reference.vector"

local mix, unit = vector.mix, vector.unit

local surface = {}

surface.MISTAKES = {
  "normal_not_normalized",
  "normal_by_model_matrix",
  "normal_not_transformed",
  "flipped_v",
  "green_down",
  "no_perspective_correction",
  "swapped_u_v",
}

local function remembered(make)
  return setmetatable({}, {
    __index = function(known, key)
      known[key] = make(key)
      return known[key]
    end,
  })
end

local function misread(map, upside_down, green_down)
  local from = map.texels
  local texels = { width = from.width, height = from.height }
  for at = 0, #from do
    local row = upside_down and from.height - 1 - at // from.width or at // from.width
    local r, g, b = table.unpack(from[row * from.width + at % from.width])
    texels[at] = { r, green_down and 1 - g or g, b }
  end
  return setmetatable({ texels = texels }, { __index = map })
end

local function with_maps_misread(m, made)
  local changed = {}
  for key, value in pairs(m) do
    changed[key] = key:find "_map$" and misread(value, made.flipped_v, made.green_down and key == "normal_map") or value
  end
  return changed
end

local function vertex_normals(triangle, made)
  if not (made.normal_not_transformed or made.normal_by_model_matrix) then return triangle.normals end
  local normals = {}
  for i, normal in ipairs(triangle.mesh_normals) do
    normals[i] = unit(made.normal_not_transformed and normal or transform.direction(triangle.placement, normal))
  end
  return normals
end

-- The weights of the corners in the triangle's picture.
local function on_screen(eye, hit)
  local weights = {}
  for i, corner in ipairs(hit.triangle.positions) do
    weights[i] = hit.weights[i] * vector.dot(vector.sub(corner, eye.eye), eye.forward)
  end
  return vector.scale(weights, 1 / (weights[1] + weights[2] + weights[3]))
end

-- A function from a hit to its `hit` as interpolated, P, N, the vertices' `normals`, the `material` and
-- its coefficients `k`.
function surface.reader(world, made, decode)
  local materials = remembered(function(m) return with_maps_misread(m, made) end)
  local coefficients = remembered(function(m) return not material.has_color_maps(m) and material.coefficients(m) end)
  local normals = remembered(function(triangle) return vertex_normals(triangle, made) end)
  return function(hit)
    local triangle, m = hit.triangle, materials[hit.triangle.material]
    local for_uv = made.no_perspective_correction and on_screen(world.camera, hit) or hit.weights
    if made.no_perspective_correction == "all" then hit = { triangle = triangle, side = hit.side, weights = for_uv } end
    local uv, N = vector.mix_uv(triangle.uvs, for_uv), mix(normals[triangle], hit.weights)
    if uv and made.swapped_u_v then uv = { uv[2], uv[1] } end
    return {
      hit = hit,
      P = mix(triangle.positions, hit.weights),
      N = relief.tilted(made.normal_not_normalized and N or unit(N), m, triangle, hit.weights, uv),
      normals = normals[triangle],
      material = m,
      k = coefficients[m] or material.coefficients(m, uv, decode),
    }
  end
end

-- The reference's shadow ray from a point to one light. The point's hit keeps the answer.
function surface.visibility(world, point, light)
  local hit = point.hit
  if not hit[light] then
    local near = bounds.near(world.bounds, point.P, (lights.arrival(light, point.P)))
    hit[light] = shadow({ triangles = near, lights = { light } }, hit)[1]
  end
  return hit[light]
end

return surface
