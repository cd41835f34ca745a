-- Lays random maps over a random scene.
local dice = require "random.dice"
local image_file = require "image_file"

local between, sometimes = dice.between, dice.sometimes

local maps = {}

local function either_sign(x) return sometimes() and x or -x end

local function any_color() return between(0.1, 0.9), between(0.1, 0.9), between(0.1, 0.9) end
local function any_normal() return between(0.25, 0.75), between(0.25, 0.75), between(0.8, 1) end
local function any_height() return math.random(), math.random(), math.random() end

-- The first two columns are solid and the fourth is a hole, in every channel.
local function any_opacity(x)
  local plain = ({ [0] = 1, 1, [3] = 0 })[x]
  if plain then return plain, plain, plain, plain end
  return any_color()
end

local COLOR_AT = { normal_map = any_normal, bump_map = any_height, opacity_map = any_opacity }

-- Few texels, so that they are magnified; and not square, so that the two axes cannot be confused.
local function texels_for(slot, kind)
  return image_file.texels(5, 3, kind.bits or 8, function(x)
    local r, g, b, a = (COLOR_AT[slot] or any_color)(x)
    return r, g, b, kind.alpha and (a or between(0.1, 0.9)) or nil
  end)
end

local function channel_for(slot, kind)
  if slot == "normal_map" or sometimes() then return "auto" end
  return ({ "r", "g", "b", "luminance", "a" })[math.random(kind.alpha and 5 or 4)]
end

local function map_for(slot, kind)
  local adjusted = sometimes()
  return {
    texels = texels_for(slot, kind),
    scale = { either_sign(between(0.6, 1.4)), either_sign(between(0.6, 1.4)) },
    offset = { between(-0.5, 1), between(-0.5, 1) },
    wrap = kind.wrap or "repeat",
    filter = kind.filter or "linear",
    channel = channel_for(slot, kind),
    base = adjusted and between(0.05, 0.2) or 0,
    gain = adjusted and between(0.7, 0.9) or 1,
  }
end

-- The UVs are a turned view of the mesh from its front, mirrored on every other triangle. The normals
-- are drawn in, so that each stays on its triangle's side and gives a tangent frame of the same hand.
local function unwrap(object)
  local turn = between(0, 2 * math.pi)
  object.uvs = {}
  for i, p in ipairs(object.positions) do
    local x, y = 0.6 * p[1] * ((i - 1) // 3 % 2 == 0 and 1 or -1), 0.6 * p[2]
    object.uvs[i] = { 0.3 + x * math.cos(turn) - y * math.sin(turn), 0.3 + x * math.sin(turn) + y * math.cos(turn) }
    object.normals[i][3] = 4
  end
end

-- `kinds` gives, for each slot to fill, the map's `wrap`, `filter` and `bits`, and whether it has `alpha`.
-- These are the same on every material, since the driver compiles a program for each mixture. All the
-- rest differs from map to map.
function maps.cover(scene, kinds)
  local slots = {}
  for slot in pairs(kinds) do
    slots[#slots + 1] = slot
  end
  table.sort(slots)
  for _, object in ipairs(scene.objects) do
    unwrap(object)
    for _, m in ipairs { object.material, object.material.back } do
      m.emissive, m.shininess, m.bump_strength = dice.triple(0.05, 0.25), between(4, 40), between(0.5, 1.5)
      for _, slot in ipairs(slots) do
        m[slot] = map_for(slot, kinds[slot])
      end
    end
  end
  return scene
end

return maps
