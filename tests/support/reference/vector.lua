-- Vectors and colours as lists of three numbers.
local function add(a, b) return { a[1] + b[1], a[2] + b[2], a[3] + b[3] } end
local function sub(a, b) return { a[1] - b[1], a[2] - b[2], a[3] - b[3] } end
local function mul(a, b) return { a[1] * b[1], a[2] * b[2], a[3] * b[3] } end
local function scale(a, k) return { a[1] * k, a[2] * k, a[3] * k } end
local function dot(a, b) return a[1] * b[1] + a[2] * b[2] + a[3] * b[3] end
local function cross(a, b)
  return { a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1] }
end
local function unit(a) return scale(a, 1 / math.sqrt(dot(a, a))) end
local function mix(v, w) return add(add(scale(v[1], w[1]), scale(v[2], w[2])), scale(v[3], w[3])) end

return { add = add, sub = sub, mul = mul, scale = scale, dot = dot, cross = cross, unit = unit, mix = mix }
