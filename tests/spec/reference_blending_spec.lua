-- Pixels that mix several surfaces, against the CPU reference.
local agreement = require "agreement"
local check = require "check"
local maps = require "random.maps"
local random_scene = require "random_scene"
local reference = require "cpu_reference"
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

-- Lit until many faces pass white, so that it matters whether samples or pixels are clamped. The view
-- is orthographic: in perspective, llvmpipe's centroid interpolation is up to 1% off at edges, even for a constant.
local function glaring(plain)
  plain.camera.ortho = 3
  for _, light in ipairs(plain.lights) do
    light.intensity = 6 * light.intensity
  end
  return plain
end

local function edges_agree(plain, options, expected_options)
  options.shading, options.samples, options.background = "flat", 4, BACKGROUND
  local view = agreement.view(plain)
  local expected_at = reference.multisampled(view, expected_options or options)
  agreement.assert_edges(agreement.render(plain, options), view, expected_at, options.float)
end

check.test_with_samples(4, "samples are clamped before they are averaged: plain, in sRGB and blended", function()
  edges_agree(glaring(scene_of(961)), {})
  edges_agree(glaring(scene_of(962)), { color_space = "srgb" })
  edges_agree(glaring(translucency.veil(scene_of(963))), {})
end)

check.test_with_samples(4, "with float, samples are averaged as they are", function()
  edges_agree(glaring(scene_of(961)), { float = true })
end)

check.test_with_samples(4, "the comparison can fail: clamping samples is not clamping pixels", function()
  local unclamped = { shading = "flat", background = BACKGROUND, float = true }
  check.fails(function() edges_agree(glaring(scene_of(961)), {}, unclamped) end, "pixels are off")
end)
