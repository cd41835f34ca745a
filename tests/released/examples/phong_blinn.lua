-- Which Blinn exponent best matches each Phong one? About four times as large, head on.
-- At grazing angles no exponent matches: Blinn's highlight stretches, and Phong's stays round.
--   matlab phong_blinn.lua [--param out=FOLDER]
local ml = require "matlab"

local shiny = ml.material { diffuse = "#24344f", specular = 0.8 }

---A floor seen from this many degrees above it, with the light mirrored in its middle.
local function floor(elevation)
  local up, along = math.sin(math.rad(elevation)), math.cos(math.rad(elevation))
  local scene = ml.scene { camera = { position = { 0, up, along }, target = { 0, 0, 0 }, fov = 60 } }
  scene:add { mesh = ml.shapes.plane { size = 200 }, material = shiny }
  scene:add(ml.light.directional { direction = { 0, -up, along } })
  return scene
end

local head_on = floor(90)
local function render(reflection, shininess)
  return head_on:render {
    size = { 96, 96 },
    samples = 1,
    float = true,
    reflection = reflection,
    material = shiny:with { shininess = shininess },
  }
end

---A ternary search for the least error.
local function best_blinn_exponent(phong_exponent)
  local reference, low, high = render("phong", phong_exponent), phong_exponent, 10 * phong_exponent
  local function error_at(exponent) return ml.diff(reference, render("blinn", exponent)).rmse end
  while high - low > 0.01 * phong_exponent do
    local third = (high - low) / 3
    if error_at(low + third) < error_at(high - third) then
      high = high - third
    else
      low = low + third
    end
  end
  return (low + high) / 2
end

print("Phong  best Blinn  ratio")
local best = {}
for _, exponent in ipairs { 10, 40, 160 } do
  best[exponent] = best_blinn_exponent(exponent)
  print(("%5d  %10.1f  %5.2f"):format(exponent, best[exponent], best[exponent] / exponent))
end

local result = ml.compare {
  scene = function(params) return floor(params.elevation) end,
  columns = {
    { label = ("Blinn, n = %.0f"):format(best[40]), reflection = "blinn", ["material.shininess"] = best[40] },
    { label = "Phong, n = 40", reflection = "phong", ["material.shininess"] = 40 },
  },
  rows = { elevation = { 90, 45, 15 } },
  options = { size = { 400, 300 } },
}
result:save(ml.param("out", "phong_blinn"))
print(result)
