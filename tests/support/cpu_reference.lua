-- The lighting equation in double precision, on rays through the pixels. It works on plain tables
-- and shares no code with the renderer.
local reference = {}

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

reference.unit, reference.cross = unit, cross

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

-- For each pixel, the nearest triangle and the weights of its corners.
function reference.trace(scene, width, height)
  local camera, triangles, hits = scene.camera, world_triangles(scene), {}
  local forward = unit(sub(camera.target, camera.position))
  local right = unit(cross(forward, camera.up))
  local up, half = cross(right, forward), camera.ortho and camera.ortho / 2 or math.tan(math.rad(camera.fov) / 2)
  for at = 0, width * height - 1 do
    local across = add(
      scale(right, half * (2 * (at % width) + 1 - width) / height),
      scale(up, half * (height - 2 * (at // width) - 1) / height)
    )
    local origin = camera.ortho and add(camera.position, across) or camera.position
    local ray, nearest = camera.ortho and forward or add(forward, across), math.huge
    for _, t in ipairs(triangles) do
      local h, offset = cross(ray, t.e2), sub(origin, t.p[1])
      local u = dot(offset, h) / dot(t.e1, h)
      if u >= 0 and u <= 1 then
        local q = cross(offset, t.e1)
        local v, distance = dot(ray, q) / dot(t.e1, h), dot(t.e2, q) / dot(t.e1, h)
        if v >= 0 and u + v <= 1 and distance > 0 and distance < nearest then
          nearest = distance
          hits[at] = { triangle = t, weights = { 1 - u - v, u, v }, side = dot(t.front, ray) < 0 and 1 or -1 }
        end
      end
    end
  end
  return hits
end

-- Whether the pixel and its four neighbours all show one triangle, or all the background.
function reference.away_from_edges(hits, at, width)
  local function shown(other) return hits[other] and hits[other].triangle end
  local here = shown(at)
  return here == shown(at - 1) and here == shown(at + 1) and here == shown(at - width) and here == shown(at + width)
end

local function power(x, n) return n == 0 and 1 or math.max(x, 0) ^ n end

local function arrival(light, P)
  if light.kind == "directional" then return unit(scale(light.direction, -1)), 1 end
  local offset = sub(light.position, P)
  local d, L, k = math.sqrt(dot(offset, offset)), unit(offset), light.attenuation
  local reach = 1 / (k[1] + k[2] * d + k[3] * d * d)
  if light.kind == "point" then return L, reach end
  local cosine, outer = -dot(L, unit(light.direction)), math.cos(math.rad(light.outer))
  local edge = light.inner and math.min(math.max((cosine - outer) / (math.cos(math.rad(light.inner)) - outer), 0), 1)
    or cosine >= outer and 1
    or 0
  return L, reach * edge * power(cosine, light.exponent)
end

local function equation(scene, options, m, P, N, tint)
  local camera = scene.camera
  local V = unit(sub(camera.position, camera.ortho and camera.target or P))
  local function term(name, value) return options.terms:find(name) and value or { 0, 0, 0 } end
  local ka, kd, ks = mul(mul(m.ambient, m.color), tint), mul(mul(m.diffuse, m.color), tint), mul(m.specular, m.color)
  local I = add(term("emissive", m.emissive), term("ambient", mul(ka, scene.ambient)))
  for _, light in ipairs(scene.lights) do
    local L, reach = arrival(light, P)
    local NL, S = dot(N, L), 0
    if NL > 0 and options.reflection == "phong" then S = power(dot(sub(scale(N, 2 * NL), L), V), m.shininess) end
    if NL > 0 and options.reflection == "blinn" then S = power(dot(N, unit(add(L, V))), m.shininess) end
    local k = m.fresnel and add(ks, scale(sub({ 1, 1, 1 }, ks), (1 - math.min(NL, 1)) ^ 5)) or ks
    local sum = add(
      add(term("ambient", mul(ka, light.ambient)), term("diffuse", scale(mul(kd, light.diffuse), math.max(NL, 0)))),
      term("specular", scale(mul(k, light.specular), S))
    )
    I = add(I, scale(mul(sum, light.color), reach * light.intensity))
  end
  return I
end

-- Minimises the weighted sum of squared angles, in small steps.
local function spherical_mean(n, w)
  local mean = unit(mix(n, w))
  for _ = 1, 25 do
    local logs = {}
    for i = 1, 3 do
      local angle = math.acos(math.min(dot(n[i], mean), 1))
      logs[i] = scale(sub(n[i], scale(mean, math.cos(angle))), angle > 1e-9 and angle / math.sin(angle) or 1)
    end
    mean = unit(add(mean, scale(mix(logs, w), 0.8)))
  end
  return mean
end

function reference.color(scene, options, hit)
  local t, w, side = hit.triangle, hit.weights, hit.side
  local m = side < 0 and t.object.material.back or t.object.material
  if options.shading == "flat" then
    local third = { 1 / 3, 1 / 3, 1 / 3 }
    return equation(scene, options, m, mix(t.p, third), scale(t.front, side), mix(t.c, third))
  elseif options.shading == "gouraud" then
    local corners = {}
    for i = 1, 3 do
      corners[i] = equation(scene, options, m, t.p[i], scale(t.n[i], side), t.c[i])
    end
    return mix(corners, w)
  end
  local N = options.normals == "slerp" and spherical_mean(t.n, w)
    or options.normals == "raw" and mix(t.n, w)
    or unit(mix(t.n, w))
  return equation(scene, options, m, mix(t.p, w), scale(N, side), mix(t.c, w))
end

return reference
