-- Affine transforms, as the images of the three axes and of the origin.
local vector = require "reference.vector"

local cross, dot, mix = vector.cross, vector.dot, vector.mix

local transform = {}

local function rotated(v, degrees)
  for axis = 1, 3 do
    local i, j, angle = axis % 3 + 1, (axis + 1) % 3 + 1, math.rad(degrees[axis])
    v[i], v[j] = v[i] * math.cos(angle) - v[j] * math.sin(angle), v[i] * math.sin(angle) + v[j] * math.cos(angle)
  end
  return v
end

function transform.direction(self, v) return mix(self, v) end
function transform.point(self, p) return vector.add(mix(self, p), self.origin) end

-- By the inverse transpose, and normalised.
function transform.normal(self, n)
  local x, y, z = table.unpack(self)
  return vector.unit(vector.scale(mix({ cross(y, z), cross(z, x), cross(x, y) }, n), 1 / dot(x, cross(y, z))))
end

-- `inner` is applied first.
local function composed(outer, inner)
  local origin = transform.point(outer, inner.origin)
  return { mix(outer, inner[1]), mix(outer, inner[2]), mix(outer, inner[3]), origin = origin }
end

local function of_columns(m)
  local function column(first) return { table.unpack(m, first, first + 2) } end
  return { column(1), column(5), column(9), origin = column(13) }
end

-- The object's matrix, scale, rotation and position, in that order, and then its parent's.
function transform.of(object, parent)
  local s, turn = object.scale or { 1, 1, 1 }, object.rotation or { 0, 0, 0 }
  local own = {
    rotated({ s[1], 0, 0 }, turn),
    rotated({ 0, s[2], 0 }, turn),
    rotated({ 0, 0, s[3] }, turn),
    origin = object.position or { 0, 0, 0 },
  }
  if object.matrix then own = composed(own, of_columns(object.matrix)) end
  return parent and composed(parent, own) or own
end

return transform
