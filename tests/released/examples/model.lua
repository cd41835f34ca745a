-- A model with several materials: as its files have it, and changed from Lua.
local ml = require "matlab"

local scene = ml.scene { camera = { position = { 0, 2.6, 9 }, target = { 0, 1.2, 0 }, fov = 22 }, ambient = 0.35 }
local path = "../../assets/models/lantern.obj"
scene:add { model = ml.load_obj(path), position = { -1.3, 0, 0 }, label = "as imported" }

local changed = ml.load_obj(path)
changed.materials.paint.ambient = "#1f6f8b" -- change a material,
changed.materials.paint.diffuse = "#1f6f8b"
changed.materials.brass = ml.materials.pearl -- replace one everywhere,
for _, part in ipairs(changed.parts) do -- or give one part its own
  if part.name == "hood" then part.material = ml.materials.copper end
end
scene:add { model = changed, position = { 1.3, 0, 0 }, label = "changed from Lua" }

scene:add(ml.light.directional { direction = { 0.5, -0.5, -0.8 } })

return scene
