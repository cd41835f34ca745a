-- A second of a scene at its own settings:  example.lua -- SCENE PREFIX last|every
local path, prefix, kept = ...
local scene = dofile(path)
for frame = 1, 30 do
  local image = scene:render { time = frame / 30 }
  if kept == "every" or frame == 30 then image:save(prefix .. frame .. ".png") end
end
