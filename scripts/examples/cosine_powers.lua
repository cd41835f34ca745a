-- Why a larger exponent gives a smaller highlight: four times n halves the width of cos^n.
--   matlab cosine_powers.lua [--param out=FILE]
local ml = require "matlab"

local series = {}
for i, n in ipairs { 1, 4, 16, 64, 256 } do
  local function power(degrees) return math.cos(math.rad(degrees)) ^ n end
  series[i] = { label = "n = " .. n, f = power, range = { -90, 90 } }
end

ml.plot({ series = series, title = "Powers of the cosine", x_label = "θ (degrees)", y_label = "cosⁿ θ" })
  :save(ml.param("out", "cosine_powers.png"))
