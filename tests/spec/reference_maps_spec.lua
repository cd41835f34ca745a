-- Maps and the sRGB colour space against the CPU reference.
local agreement = require "agreement"
local check = require "check"
local maps = require "random.maps"
local random_scene = require "random_scene"

local function mapped(seed, kinds)
  return maps.cover(random_scene.alike(random_scene.make(seed, 3), { colors = true, fresnel = true }), kinds)
end

local COLORS = {
  ambient_map = { wrap = "clamp" },
  diffuse_map = { wrap = "mirror", alpha = true },
  specular_map = { filter = "nearest" },
  emissive_map = { alpha = true },
}
-- llvmpipe blends 8-bit texels in 8 bits, which a highlight would magnify past the bar. So maps that
-- shape the light have 16 bits, or are not blended.
local NORMAL, SHININESS = { bits = 16 }, { bits = 16, wrap = "mirror" }

local function with_colors(kinds)
  for slot, kind in pairs(COLORS) do
    kinds[slot] = kind
  end
  return kinds
end

for number, shading in ipairs { "flat", "gouraud", "phong" } do
  check.test(("maps act where they should under %s shading"):format(shading), function()
    for seed = 800 + 10 * number, 801 + 10 * number do
      local plain = mapped(seed, with_colors { shininess_map = SHININESS, normal_map = NORMAL, bump_map = {} })
      agreement.with_cpu(plain, { shading = shading })
    end
  end)
end

check.test("a normal map is mirrored with its placement, its UVs and its object", function()
  for seed = 841, 843 do
    agreement.with_cpu(mapped(seed, { normal_map = { filter = "nearest" } }), {})
  end
end)

check.test("a bump map is mirrored likewise, and raw normals keep their length", function()
  for seed = 851, 852 do
    agreement.with_cpu(mapped(seed, { bump_map = { alpha = true } }), { normals = "raw", reflection = "blinn" })
  end
end)

check.test("slopes turn round in mirrored tiles, and a bump map is level past a clamped edge", function()
  for seed, wrap in pairs { [881] = "mirror", [882] = "clamp" } do
    agreement.with_cpu(mapped(seed, { normal_map = { bits = 16, wrap = wrap }, bump_map = { wrap = wrap } }), {})
  end
end)

check.test("the diffuse map stands in for a missing ambient map, in either colour space", function()
  agreement.with_cpu(mapped(861, { diffuse_map = {} }), {}, { color_space = "srgb" })
end)

check.test("sRGB decodes the four colour maps and no other, and encodes the result", function()
  for seed = 871, 872 do
    local unblended = { filter = "nearest" }
    local plain = mapped(seed, with_colors { shininess_map = unblended, normal_map = unblended, bump_map = {} })
    agreement.with_cpu(plain, { color_space = "srgb", background = { 0.2, 0.4, 0.6 } })
  end
end)
