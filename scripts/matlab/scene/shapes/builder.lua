-- Collects vertices and triangles for the shapes.

local core = require "matlab.core"

---@class matlab.Builder
---@field count integer vertices so far
local Builder = {}
Builder.__index = Builder

---@return matlab.Builder
function Builder.new()
  return setmetatable({ count = 0, positions = {}, normals = {}, uvs = {}, triangles = {} }, Builder)
end

---@param u number
---@param v number
---@param x number
---@param y number
---@param z number
---@param nx number
---@param ny number
---@param nz number
---@return integer index
function Builder:vertex(u, v, x, y, z, nx, ny, nz)
  local n, positions, normals, uvs = self.count, self.positions, self.normals, self.uvs
  positions[3 * n + 1], positions[3 * n + 2], positions[3 * n + 3] = x, y, z
  normals[3 * n + 1], normals[3 * n + 2], normals[3 * n + 3] = nx, ny, nz
  uvs[2 * n + 1], uvs[2 * n + 2] = u, v
  self.count = n + 1
  return n + 1
end

---@param positions number[]
---@param a integer
---@param b integer
---@return boolean
local function coincide(positions, a, b)
  a, b = 3 * a, 3 * b
  return positions[a] == positions[b] and positions[a - 1] == positions[b - 1] and positions[a - 2] == positions[b - 2]
end

---Adds a triangle, unless two of its corners meet, as they do at a pole.
---@param a integer
---@param b integer
---@param c integer
function Builder:triangle(a, b, c)
  local positions, triangles = self.positions, self.triangles
  if coincide(positions, a, b) or coincide(positions, b, c) or coincide(positions, c, a) then return end
  local n = #triangles
  triangles[n + 1], triangles[n + 2], triangles[n + 3] = a, b, c
end

---Adds a sheet of quads. Its front is the side from which columns run right and rows run up.
---@param columns integer
---@param rows integer
---@param vertex_at fun(u: number, v: number): ... the arguments of Builder:vertex
---@return matlab.Builder self
function Builder:grid(columns, rows, vertex_at)
  local first = self.count + 1
  for row = 0, rows do
    for column = 0, columns do
      self:vertex(vertex_at(column / columns, row / rows))
    end
  end
  for row = 0, rows - 1 do
    for corner = first + row * (columns + 1), first + row * (columns + 1) + columns - 1 do
      local above = corner + columns + 1
      self:triangle(corner, corner + 1, above + 1)
      self:triangle(corner, above + 1, above)
    end
  end
  return self
end

---Adds a flat convex face, given counter-clockwise.
---@param corners ml.Vec3[]
---@param uv_at fun(corner: ml.Vec3): number, number
function Builder:face(corners, uv_at)
  local normal = (corners[2] - corners[1]):cross(corners[3] - corners[1])
  local first = self.count + 1
  for i, corner in ipairs(corners) do
    local u, v = uv_at(corner)
    self:vertex(u, v, corner.x, corner.y, corner.z, normal.x, normal.y, normal.z)
    if i >= 3 then self:triangle(first, first + i - 2, first + i - 1) end
  end
end

---@return ml.Mesh
function Builder:mesh()
  return core.new_mesh(self)
end

---The sine and cosine of the angle about Y at which U has this value. The seam is at the back.
---@param u number
---@return number sin, number cos
function Builder.around(u)
  local angle = 2 * math.pi * (u % 1 - 0.5)
  return math.sin(angle), math.cos(angle)
end

return Builder
