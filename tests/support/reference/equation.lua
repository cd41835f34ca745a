-- I = ke + ka·Sa + Σ att·spot·(ka·La + visibility·(kd·Ld·D + ks·Ls·S)), at one place.
local camera = require "reference.camera"
local lights = require "reference.lights"
local reflection = require "reference.reflection"
local vector = require "reference.vector"

local BLACK = { 0, 0, 0 }

-- `site` has P, N, the vertex `color` and what reflection.lua needs; `k` has ka, kd, ks, ke and `fresnel`.
return function(world, style, k, site)
  local terms, model, P, N = style.terms, reflection[style.reflection], site.P, site.N
  local V = camera.towards_eye(world.camera, P)
  local ka = terms.ambient and vector.mul(k.ka, site.color) or BLACK
  local kd = terms.diffuse and vector.mul(k.kd, site.color) or BLACK
  local ks, ke, Sa = k.ks, terms.emissive and k.ke or BLACK, world.ambient
  local I = { ke[1] + ka[1] * Sa[1], ke[2] + ka[2] * Sa[2], ke[3] + ka[3] * Sa[3] }
  for i = 1, #world.lights do
    local light = world.lights[i]
    local L, reach = lights.arrival(light, P)
    if reach > 0 then
      local La, Ld, Ls, D, S = light.La, light.Ld, light.Ls, model(N, L, V, site)
      local sheen = k.fresnel and reflection.fresnel(style.reflection, N, L, V) or 0
      local seen = site.visibility and site.visibility[i] or 1
      D, S = seen * D, terms.specular and seen * S or 0
      for c = 1, 3 do
        I[c] = I[c] + reach * (ka[c] * La[c] + kd[c] * Ld[c] * D + (ks[c] + (1 - ks[c]) * sheen) * Ls[c] * S)
      end
    end
  end
  return I
end
