-- Makes a random scene translucent.
local dice = require "random.dice"

local translucency = {}

local function give_back(m)
  if m.back then return end
  local back = {}
  for key, value in pairs(m) do
    back[key] = value
  end
  back.diffuse, m.back = dice.triple(0.1, 0.9), back
end

-- Turns the second triangle over, so that the object shows both its sides whichever way it faces.
local function fold(object)
  object.positions[5], object.positions[6] = object.positions[6], object.positions[5]
  for i = 4, 6 do
    object.normals[i][3] = -object.normals[i][3]
  end
end

-- The first object stays opaque. Of the rest, one has a single material for both sides, one a translucent
-- back of its own, and one is opaque on one side only.
function translucency.veil(scene)
  local single, backed, half = scene.objects[2].material, scene.objects[3].material, scene.objects[4].material
  single.back = nil
  give_back(backed)
  give_back(half)
  for _, m in ipairs { single, backed, backed.back, dice.sometimes() and half or half.back } do
    m.opacity = dice.between(0.3, 0.8)
  end
  for _, object in ipairs(scene.objects) do
    fold(object)
  end
  return scene
end

return translucency
