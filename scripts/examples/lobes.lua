-- Phong's and Blinn's lobes. At one exponent Blinn's is twice as wide; at four times it, they agree.
--   matlab lobes.lua [--param out=FILE]
local ml = require "matlab"

local function towards(degrees) return { math.sin(math.rad(degrees)), 0, math.cos(math.rad(degrees)) } end

local angles, views = {}, {}
for i = 0, 360 do
  angles[i + 1], views[i + 1] = i / 2 - 90, towards(i / 2 - 90)
end

local function lobe(name, n, color)
  local _, S = ml.evaluate { material = { shininess = n }, reflection = name:lower(), L = towards(-45), V = views }
  for i, factor in ipairs(S) do
    S[i] = factor.r
  end
  return { label = ("%s, n = %d"):format(name, n), x = angles, y = S, color = color }
end

ml.plot({
  series = { lobe("Phong", 20, "#56B4E9"), lobe("Blinn", 20), lobe("Blinn", 80, "#000000") },
  title = "Phong's and Blinn's lobes, for a light at −45°",
  x_label = "V from N",
  y_label = "S",
  polar = true,
}):save(ml.param("out", "lobes.svg"))
