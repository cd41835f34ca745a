-- Which model comes closest to GGX? With the same numbers that is luck, since each reads them in its own
-- way. So each is first given the specular colour and exponent that suit it best, and then they are ranked.
--   matlab ranking.lua [--param out=FOLDER]
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, fov = 21 }, ambient = 0.7 }
local paint = ml.materials.gold:with { diffuse = { 0.5, 0.36, 0.1 }, specular = 0.1 }
scene:add { mesh = ml.shapes.sphere(), material = paint }
scene:add(ml.light.directional { direction = { 0.8, -0.6, -0.6 } })

local function ranking(fit)
  return ml.compare {
    title = "Four models fitted to GGX",
    scene = scene,
    columns = { reflection = { "phong", "blinn", "ward", "cook-torrance", "ggx" } },
    rows = { ["material.shininess"] = { 10, 100 } },
    options = { size = { 200, 200 } },
    fit = fit,
  }
end

local given, fitted = ranking(), ranking { "material.specular", "material.shininess" }
fitted:save(ml.param("out", "ranking"))
print(fitted)
local before, after = given.summary[1].mean.rmse, fitted.summary[1].mean.rmse
print(("\nPhong's error is %.4f as given, and %.4f once fitted."):format(before, after))
