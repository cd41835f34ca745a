-- Pixels that mix several surfaces, against the CPU reference.
local agreement = require "agreement"
local check = require "check"
local maps = require "random.maps"
local random_scene = require "random_scene"
local translucency = require "random.translucency"

local BACKGROUND = { 0.2, 0.4, 0.6 }

local function scene_of(seed) return random_scene.alike(random_scene.make(seed, 3), { colors = true }) end

for number, shading in ipairs { "flat", "gouraud", "phong" } do
  check.test(("translucent layers blend in order, lit on the side seen, under %s shading"):format(shading), function()
    for seed = 900 + 10 * number, 901 + 10 * number do
      agreement.with_cpu(translucency.veil(scene_of(seed)), { shading = shading, background = BACKGROUND })
    end
  end)
end

check.test("under sRGB blending is linear, and the background shows as given", function()
  agreement.with_cpu(translucency.veil(scene_of(941)), { color_space = "srgb", background = BACKGROUND })
end)

check.test("an opacity map goes by alpha or else brightness, cuts holes, and is opaque where it is solid", function()
  for seed = 951, 954 do
    local plain = maps.cover(translucency.veil(scene_of(seed)), { opacity_map = { alpha = seed % 2 == 0 } })
    local color_space = seed <= 952 and "classic" or "srgb"
    agreement.with_cpu(plain, { shading = "gouraud", background = BACKGROUND, color_space = color_space })
  end
end)
