-- A model with several materials: as its files have it, and changed from Lua.
local ml = require "matlab"

local camera = { position = { 0, 3.6, 9 }, target = { 0, 1.15, 0 }, fov = 22 }
local scene = ml.scene { camera = camera, ambient = 0.5, shadows = true }
local floor = ml.material { ambient = "#4a505c", diffuse = "#4a505c" }
scene:add { mesh = ml.shapes.plane { size = 200 }, material = floor }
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

scene:add(ml.light.directional { direction = { 0.5, -0.7, -0.8 } })

return scene
