-- A plain scene as triangles and lights in world space.
local camera = require "reference.camera"
local lights = require "reference.lights"
local style = require "reference.style"
local trace = require "reference.trace"
local transform = require "reference.transform"
local vector = require "reference.vector"

local WHITE = { 1, 1, 1 }

local function triangle_of(object, first, placement, own)
  local triangle = { material = object.material, own = own, positions = {}, normals = {}, colors = {} }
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

-- `node` is the scene or an object. Either may have `objects` and `lights`.
local function gather(world, node, placement, own)
  for first = 1, #(node.positions or {}), 3 do
    table.insert(world.triangles, triangle_of(node, first, placement, own))
  end
  for _, light in ipairs(node.lights or {}) do
    table.insert(world.lights, lights.place(light, light.space == "camera" and camera.space(world.camera) or placement))
  end
  for _, child in ipairs(node.objects or {}) do
    if child.visible ~= false then
      gather(world, child, transform.of(child, placement), style.inherit(child.options or {}, own))
    end
  end
end

return function(plain)
  local world = { camera = camera.new(plain.camera), ambient = plain.ambient, triangles = {}, lights = {} }
  gather(world, plain, transform.of {}, {})
  return world
end
