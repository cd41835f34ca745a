-- 60 shininess values to 60 PNGs:  sweep.lua -- MODEL FOLDER
local ml = require "matlab"
local path, folder = ...
local scene = ml.scene { camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, fov = 30 }, samples = 1, ambient = 1 }
-- VTK's headlight has this highlight.
scene.reflection, scene.viewer = "blinn", "distant"
local material = ml.material { color = { 0.9, 0.5, 0.3 }, ambient = 0.1, diffuse = 0.7, specular = 0.6 }
scene:add { model = ml.load_obj(path), material = material }
for i = 1, 60 do
  material.shininess = 2 * i
  scene:render():save(("%s/%02d.png"):format(folder, i))
end
