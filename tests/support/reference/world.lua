-- A plain scene as triangles and lights in world space.
local camera = require "reference.camera"
local lights = require "reference.lights"
local trace = require "reference.trace"
local transform = require "reference.transform"
local vector = require "reference.vector"

local WHITE = { 1, 1, 1 }

local function triangle_of(object, first, placement)
  local triangle = { material = object.material, positions = {}, normals = {}, colors = {} }
  for corner = 1, 3 do
    local at = first + corner - 1
    triangle.positions[corner] = transform.point(placement, object.positions[at])
    triangle.normals[corner] = transform.normal(placement, object.normals[at])
    triangle.colors[corner] = object.colors and object.colors[at] or WHITE
  end
  -- Taken before the transform, so that a mirror keeps the front in front.
  local a, b, c = table.unpack(object.positions, first, first + 2)
  triangle.front = transform.normal(placement, vector.cross(vector.sub(b, a), vector.sub(c, a)))
  triangle.planes = trace.planes_of(triangle)
  return triangle
end

return function(plain)
  local world = { camera = camera.new(plain.camera), ambient = plain.ambient, triangles = {}, lights = {} }
  for _, object in ipairs(plain.objects) do
    for first = 1, #object.positions, 3 do
      table.insert(world.triangles, triangle_of(object, first, transform.of(object)))
    end
  end
  for _, light in ipairs(plain.lights) do
    table.insert(world.lights, lights.place(light))
  end
  return world
end
