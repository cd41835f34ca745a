-- Renders that each make and drop a mesh, a texture and a picture:  renders.lua -- COUNT
local ml = require "matlab"
local image
for i = 1, tonumber((...)) do
  local map = ml.image(64, 64, function(x) return (x + i) % 7 / 7 end)
  local scene = ml.scene()
  scene:add { mesh = ml.shapes.sphere { slices = 24, stacks = 12 }, material = ml.material { diffuse_map = map } }
  image = scene:render { samples = 1 }
end
image:save "renders.png"
