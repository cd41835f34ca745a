-- The lighting equation and the three shadings, with the mistakes in terms, vectors and lights.
local lights = require "reference.lights"
local material = require "reference.material"
local reflection = require "reference.reflection"
local surface = require "student.surface"
local vector = require "reference.vector"

local dot, max, scale, unit = vector.dot, math.max, vector.scale, vector.unit

local BLACK, CENTROID, NONE = { 0, 0, 0 }, { 1 / 3, 1 / 3, 1 / 3 }, {}

-- Each lamp has the `light` that arrives, the one that casts its `shadow`, and its `direction` as it was given.
local function lamps_of(plain, world, made)
  local lamps = {}
  for number, placed in ipairs(world.lights) do
    local light = {}
    for key, value in pairs(placed) do
      light[key] = value
    end
    if made.no_attenuation then light.attenuation = { 1, 0, 0 } end
    if made.no_spot_cone and light.position then light.axis = nil end
    local k = light.attenuation
    if made.attenuation_not_squared and k then light.attenuation = { k[1], k[2] + k[3], 0 } end
    if made.light_moved == number then light.position = vector.add(light.position, { -1.5, 0.5, 0.5 }) end
    if made.light_recolored == number then
      light.Ld, light.Ls = vector.mul(light.Ld, { 1, 0.7, 0.4 }), vector.mul(light.Ls, { 1, 0.7, 0.4 })
    end
    if made.light_missing ~= number then
      local shadow = made.light_moved == number and light or placed
      lamps[#lamps + 1] = { light = light, shadow = shadow, direction = plain.lights[number].direction }
    end
  end
  return lamps
end

-- D and S, from N, L, V and the exponent.
local function model_of(name, made)
  if name ~= "phong" and name ~= "blinn" then
    return function(N, L, V, n)
      -- These scenes are isotropic, so any tangent will do.
      local T = unit(vector.cross({ 0.36, 0.48, 0.8 }, N))
      local site = { shininess = n, anisotropy = 0, uniforms = NONE, T = T, B = vector.cross(unit(N), T) }
      site.alpha = material.alpha(site)
      return reflection[name](N, L, V, site)
    end
  end
  local mirror = made.reflection_reversed and -1 or 1
  local half_length = made.half_not_normalized and (made.half_not_normalized == "halved" and 2 or 1)
  local dark_side = made.specular_on_dark_side
  return function(N, L, V, n)
    local NL = dot(N, L)
    if NL <= 0 and not dark_side then return 0, 0 end
    local cosine
    if name == "phong" then
      cosine = mirror * (2 * NL * dot(N, V) - dot(L, V))
    else
      local H = vector.add(L, V)
      cosine = dot(N, H) / (half_length or dot(H, H) ^ 0.5)
    end
    return NL > 0 and NL or 0, cosine > 0 and cosine ^ n or 0
  end
end

local function towards_viewer(eye, P, made)
  if made.distant_viewer then return eye.backward end
  return (vector.towards(P, made.viewer_at_origin and BLACK or eye.eye))
end

local function equation_of(plain, world, options, made)
  local lamps, model = lamps_of(plain, world, made), model_of(made.other_reflection or options.reflection, made)
  local shadows = options.shadows and not made.no_shadows or made.extra_shadows
  local Sa = scale(world.ambient, made.ambient_per_light and #lamps or 1)
  local diffuse = made.no_diffuse and 0 or made.diffuse_over_pi and 1 / math.pi or 1
  return function(point, P, N)
    local k, V = point.k, towards_viewer(world.camera, P, made)
    local ka, kd, ke = made.no_ambient and BLACK or k.ka, k.kd, made.no_emissive and BLACK or k.ke
    local ks = made.no_specular and BLACK or made.specular_tinted and vector.mul(k.ks, kd) or k.ks
    if (point.hit.side < 0) ~= (made.normal_reversed or false) then N = scale(N, -1) end
    local I = { ke[1] + ka[1] * Sa[1], ke[2] + ka[2] * Sa[2], ke[3] + ka[3] * Sa[3] }
    for i = 1, #lamps do
      local lamp, light = lamps[i], lamps[i].light
      local L, reach = lights.arrival(light, P)
      if reach > 0 then
        if made.light_not_normalized then
          L = light.position and vector.sub(light.position, P) or scale(lamp.direction, -1)
        end
        if made.light_reversed then L = scale(L, -1) end
        local D, S = model(N, L, V, made.other_shininess or point.material.shininess)
        if made.diffuse_not_clamped and dot(N, L) < 0 then D = dot(N, L) end
        if made.diffuse_absolute then D = math.abs(dot(N, L)) end
        if made.half_lambert then D = (dot(N, L) / 2 + 0.5) ^ 2 end
        if made.specular_times_cosine then S = S * max(dot(N, L), 0) end
        local seen = shadows and (D ~= 0 or S ~= 0) and surface.visibility(world, point, lamp.shadow) or 1
        local La, Ld, Ls = light.La, light.Ld, light.Ls
        D, S = seen * diffuse * D, seen * S
        for c = 1, 3 do
          I[c] = I[c] + reach * (ka[c] * La[c] + kd[c] * Ld[c] * D + ks[c] * Ls[c] * S)
        end
      end
    end
    return I
  end
end

local shadings = {}

function shadings.phong(lit, point) return lit(point, point.P, point.N) end

function shadings.flat(lit, point)
  local triangle = point.hit.triangle
  return lit(point, vector.mix(triangle.positions, CENTROID), triangle.front)
end

function shadings.gouraud(lit, point)
  local p, n = point.hit.triangle.positions, point.normals
  return vector.mix({ lit(point, p[1], n[1]), lit(point, p[2], n[2]), lit(point, p[3], n[3]) }, point.hit.weights)
end

-- A function from what surface.reader gives to the linear colour there.
return function(plain, world, options, made)
  local lit, shading = equation_of(plain, world, options, made), shadings[made.other_shading or "phong"]
  return function(point) return shading(lit, point) end
end
