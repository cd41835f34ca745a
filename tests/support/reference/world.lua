-- A plain scene in world space.
local vector = require "reference.vector"

local add, sub, mul, cross, unit = vector.add, vector.sub, vector.mul, vector.cross, vector.unit

local function rotated(v, degrees)
  v = { v[1], v[2], v[3] }
  for axis = 1, 3 do
    local i, j, angle = axis % 3 + 1, (axis + 1) % 3 + 1, math.rad(degrees[axis])
    v[i], v[j] = v[i] * math.cos(angle) - v[j] * math.sin(angle), v[i] * math.sin(angle) + v[j] * math.cos(angle)
  end
  return v
end

local function world_triangles(scene)
  local triangles = {}
  for _, object in ipairs(scene.objects) do
    local s = object.scale
    local inverse = { 1 / s[1], 1 / s[2], 1 / s[3] }
    for first = 1, #object.positions, 3 do
      local t = { object = object, p = {}, n = {}, c = {} }
      for i = 1, 3 do
        t.p[i] = add(rotated(mul(object.positions[first + i - 1], s), object.rotation), object.position)
        t.n[i] = unit(rotated(mul(object.normals[first + i - 1], inverse), object.rotation))
        t.c[i] = object.colors and object.colors[first + i - 1] or { 1, 1, 1 }
      end
      local a, b, c = table.unpack(object.positions, first, first + 2)
      t.front = unit(rotated(mul(cross(sub(b, a), sub(c, a)), inverse), object.rotation))
      t.e1, t.e2 = sub(t.p[2], t.p[1]), sub(t.p[3], t.p[1])
      triangles[#triangles + 1] = t
    end
  end
  return triangles
end

return { triangles = world_triangles }
