-- Shapes that start from a polyhedron. Each takes checked fields and returns a mesh.

local Builder = require "matlab.scene.shapes.builder"
local core = require "matlab.core"

local vec3 = core.new_vec3

---@type table<string, fun(shape: table): ml.Mesh>
local faceted = {}

function faceted.box(shape)
  local half = vec3(shape.width or shape.size.x, shape.height or shape.size.y, shape.depth or shape.size.z) / 2
  local x, y, z = vec3(1, 0, 0), vec3(0, 1, 0), vec3(0, 0, 1)
  local builder = Builder.new()
  for _, axes in ipairs { { x, y }, { -z, y }, { -x, y }, { z, y }, { x, -z }, { x, z } } do
    local right, up = axes[1], axes[2]
    local normal, indices, even = right:cross(up), {}, nil
    for i, uv in ipairs { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 } } do
      local sign = normal + right * (2 * uv[1] - 1) + up * (2 * uv[2] - 1)
      local corner = sign * half
      indices[i] = builder:vertex(uv[1], uv[2], corner.x, corner.y, corner.z, normal.x, normal.y, normal.z)
      even = sign.x * sign.y * sign.z > 0
    end
    -- The diagonals form a tetrahedron, so that each corner has as many triangles on each of its faces.
    if even then table.insert(indices, 1, table.remove(indices)) end
    builder:triangle(indices[1], indices[2], indices[3])
    builder:triangle(indices[1], indices[3], indices[4])
  end
  return builder:mesh()
end

-- A round brilliant, simplified: a table, two rings of crown facets, and a pointed pavilion.
function faceted.diamond(shape)
  local count, radius, height = shape.slices, shape.radius, shape.height or 1.4 * shape.radius
  local function ring(share, level, turn)
    local points = {}
    for i = 0, count do
      local sin, cos = Builder.around((i + turn) / count)
      points[i] = vec3(radius * share * sin, height * level, radius * share * cos)
    end
    return points
  end
  local top, girdle, tip = ring(0.56, 0.5, 0.5), ring(1, 0.22, 0), vec3(0, -height / 2, 0)
  local builder, table_face = Builder.new(), {}
  local function from_above(point) return (1 + point.x / radius) / 2, (1 - point.z / radius) / 2 end
  for i = 0, count - 1 do
    builder:face({ girdle[i], girdle[i + 1], top[i] }, from_above)
    builder:face({ girdle[i + 1], top[i + 1], top[i] }, from_above)
    builder:face({ girdle[i + 1], girdle[i], tip }, from_above)
    table_face[i + 1] = top[i]
  end
  builder:face(table_face, from_above)
  return builder:mesh()
end

---@return ml.Vec3[] points, integer[][] faces
local function icosahedron()
  local points, faces = { vec3(0, 1, 0), vec3(0, -1, 0) }, {}
  for i = 0, 9 do
    local sin, cos = Builder.around(i / 10)
    points[3 + i] = vec3(2 * sin, i % 2 == 0 and 1 or -1, 2 * cos):normalized()
    local here, beside, after = 3 + i, 3 + (i + 1) % 10, 3 + (i + 2) % 10
    faces[#faces + 1] = i % 2 == 0 and { here, beside, after } or { here, after, beside }
    faces[#faces + 1] = i % 2 == 0 and { here, after, 1 } or { here, 2, after }
  end
  return points, faces
end

---@param points ml.Vec3[] added to
---@param faces integer[][]
---@return integer[][]
local function subdivided(points, faces)
  local middles, finer = {}, {}
  local function middle(a, b)
    local key = math.min(a, b) << 32 | math.max(a, b)
    if not middles[key] then
      points[#points + 1] = (points[a] + points[b]):normalized()
      middles[key] = #points
    end
    return middles[key]
  end
  for _, face in ipairs(faces) do
    local a, b, c = face[1], face[2], face[3]
    local ab, bc, ca = middle(a, b), middle(b, c), middle(c, a)
    table.move({ { a, ab, ca }, { ab, b, bc }, { ca, bc, c }, { ab, bc, ca } }, 1, 4, #finer + 1, finer)
  end
  return finer
end

function faceted.icosphere(shape)
  local points, faces = icosahedron()
  for _ = 1, shape.subdivisions do
    faces = subdivided(points, faces)
  end
  local builder, made = Builder.new(), {}
  local function longitude(point) return math.atan(point.x, point.z) / (2 * math.pi) + 0.5 end
  for _, face in ipairs(faces) do
    local centre, corners = longitude(points[face[1]] + points[face[2]] + points[face[3]]), {}
    for i, number in ipairs(face) do
      local point = points[number]
      -- A vertex on the seam takes the U on this face's side; a pole takes the face's own.
      local u = number <= 2 and centre or longitude(point)
      u = u + math.floor(centre - u + 0.5)
      made[number] = made[number] or {}
      made[number][u] = made[number][u]
        or builder:vertex(
          u,
          math.acos(-point.y) / math.pi,
          shape.radius * point.x,
          shape.radius * point.y,
          shape.radius * point.z,
          point.x,
          point.y,
          point.z
        )
      corners[i] = made[number][u]
    end
    builder:triangle(corners[1], corners[2], corners[3])
  end
  return builder:mesh()
end

return faceted
