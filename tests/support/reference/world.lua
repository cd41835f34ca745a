-- A plain scene as triangles and lights in world space.
local camera = require "reference.camera"
local lights = require "reference.lights"
local relief = require "reference.relief"
local style = require "reference.style"
local trace = require "reference.trace"
local transform = require "reference.transform"
local vector = require "reference.vector"

local WHITE = { 1, 1, 1 }

local function triangle_of(object, first, placement, own)
  local function corners(list) return list and { table.unpack(list, first, first + 2) } end
  local positions, normals = corners(object.positions), corners(object.normals)
  local triangle = { material = object.material, own = own, positions = {}, normals = {} }
  triangle.placement, triangle.mesh_normals = placement, normals
  for i = 1, 3 do
    triangle.positions[i] = transform.point(placement, positions[i])
    triangle.normals[i] = transform.normal(placement, normals[i])
  end
  triangle.colors, triangle.uvs = corners(object.colors) or { WHITE, WHITE, WHITE }, corners(object.uvs)
  triangle.frame = triangle.uvs and relief.frame(positions, normals, triangle.uvs, placement)
  -- Taken before the transform, so that a mirror keeps the front in front.
  local a, b, c = table.unpack(positions)
  triangle.front = transform.normal(placement, vector.cross(vector.sub(b, a), vector.sub(c, a)))
  triangle.planes = trace.planes_of(triangle)
  return triangle
end

-- `node` is the scene or an object. Either may have `objects` and `lights`.
local function gather(world, node, placement, own, casts, receives)
  casts, receives = casts and node.casts_shadows ~= false, receives and node.receives_shadows ~= false
  for first = 1, #(node.positions or {}), 3 do
    local triangle = triangle_of(node, first, placement, own)
    triangle.node, triangle.casts, triangle.receives = node, casts, receives
    table.insert(world.triangles, triangle)
  end
  for _, light in ipairs(node.lights or {}) do
    local placed = lights.place(light, light.space == "camera" and camera.space(world.camera) or placement)
    placed.parent, placed.shadows = node, light.shadows ~= false
    table.insert(world.lights, placed)
  end
  for _, child in ipairs(node.objects or {}) do
    if child.visible ~= false then
      gather(world, child, transform.of(child, placement), style.inherit(child.options or {}, own), casts, receives)
    end
  end
end

return function(plain)
  local world = { camera = camera.new(plain.camera), ambient = plain.ambient, triangles = {}, lights = {} }
  gather(world, plain, transform.of {}, {}, true, true)
  return world
end
