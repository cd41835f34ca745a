-- Vectors and colours as lists of three numbers.
local vector = {}

function vector.add(a, b) return { a[1] + b[1], a[2] + b[2], a[3] + b[3] } end
function vector.sub(a, b) return { a[1] - b[1], a[2] - b[2], a[3] - b[3] } end
function vector.mul(a, b) return { a[1] * b[1], a[2] * b[2], a[3] * b[3] } end
function vector.scale(a, k) return { a[1] * k, a[2] * k, a[3] * k } end
function vector.dot(a, b) return a[1] * b[1] + a[2] * b[2] + a[3] * b[3] end

function vector.cross(a, b)
  return { a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1] }
end

function vector.unit(a)
  local x, y, z = a[1], a[2], a[3]
  local length = (x * x + y * y + z * z) ^ 0.5
  return { x / length, y / length, z / length }
end

-- The unit vector from one point towards another, and their distance.
function vector.towards(from, to)
  local x, y, z = to[1] - from[1], to[2] - from[2], to[3] - from[3]
  local length = (x * x + y * y + z * z) ^ 0.5
  return { x / length, y / length, z / length }, length
end

-- The sum of three vectors, by three weights.
function vector.mix(vectors, weights)
  local a, b, c, u, v, w = vectors[1], vectors[2], vectors[3], weights[1], weights[2], weights[3]
  return { a[1] * u + b[1] * v + c[1] * w, a[2] * u + b[2] * v + c[2] * w, a[3] * u + b[3] * v + c[3] * w }
end

-- Likewise for UVs, if there are any.
function vector.mix_uv(uvs, weights)
  if not uvs then return nil end
  local a, b, c, u, v, w = uvs[1], uvs[2], uvs[3], weights[1], weights[2], weights[3]
  return { a[1] * u + b[1] * v + c[1] * w, a[2] * u + b[2] * v + c[2] * w }
end

return vector
