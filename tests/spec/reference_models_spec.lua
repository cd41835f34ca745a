-- Pictures under the newer reflection models against the CPU reference.
local agreement = require "agreement"
local check = require "check"
local dice = require "random.dice"
local maps = require "random.maps"
local random_scene = require "random_scene"

local SHADINGS = { "flat", "gouraud", "phong" }

local function scene_of(seed, kinds)
  local plain = random_scene.alike(random_scene.make(seed, 3), { fresnel = true })
  if kinds then maps.cover(plain, kinds) end
  for _, object in ipairs(plain.objects) do
    for _, m in ipairs { object.material, object.material.back } do
      m.shininess, m.roughness = math.min(m.shininess, 60), dice.sometimes() and dice.between(0.4, 1) or nil
      m.anisotropy, m.uniforms = dice.between(0.2, 0.9), { sigma = dice.between(0, 1), k = dice.between(0.8, 1.5) }
    end
  end
  return plain
end

local number = 0
for name in ("modified-phong modified-blinn cook-torrance ggx ward oren-nayar minnaert toon"):gmatch "%S+" do
  number = number + 1
  local shading = SHADINGS[number % 2 + 1]
  check.test(
    ("%s under phong and %s shading and every kind of light"):format(name, shading),
    function()
      agreement.with_cpu(scene_of(1000 + number), { reflection = name }, { reflection = name, shading = shading })
    end
  )
end

check.test("an anisotropic highlight follows the UVs, with a roughness map, under every shading", function()
  for seed, shading in ipairs(SHADINGS) do
    agreement.with_cpu(
      scene_of(1020 + seed, { roughness_map = { bits = 16 } }),
      { reflection = "ggx", shading = shading }
    )
  end
end)
