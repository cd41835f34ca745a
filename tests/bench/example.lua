-- A second of a scene at its own settings, with the last frame saved:  example.lua -- SCENE PICTURE
local path, picture = ...
local scene, image = dofile(path), nil
for frame = 1, 30 do
  image = scene:render { time = frame / 30 }
end
image:save(picture)
