-- Which models reflect more than they get? On a dull, white metal: Phong's and Blinn's, by far.
--   matlab energy.lua [--param out=FILE]
local ml = require "matlab"

local metal = ml.material { diffuse = 0, specular = 1, shininess = 0.5 }
local angles = { 0, 10, 20, 30, 40, 50, 60, 70, 80, 89 }

local series = {}
for i, model in ipairs { "phong", "blinn", "modified-phong", "modified-blinn", "ggx" } do
  local albedos = {}
  for n, angle in ipairs(angles) do
    albedos[n] = ml.albedo({ material = metal, reflection = model, angle = angle }).r
  end
  series[i] = { label = model, x = angles, y = albedos }
  print(("%-15s reflects up to %.2f of the light"):format(model, math.max(table.unpack(albedos))))
end
series[#series + 1] = { label = "all of the light", x = { 0, 90 }, y = { 1, 1 }, color = 0.4 }

ml.plot({ series = series, title = "Gaining energy", x_label = "Angle of view (degrees)", y_label = "Albedo" })
  :save(ml.param("out", "energy.pdf"))
