-- The scene of bare_gl.c:  frames.lua -- MODEL LIGHTS FRAMES PICTURE still|moving
local ml = require "matlab"
local path, lights, frames, picture, camera = ...
local scene = ml.scene { camera = { position = { 0, 0, 3.2 }, target = { 0, 0, 0 } }, samples = 1, background = 0 }
scene:add {
  model = ml.load_obj(path),
  material = ml.material { diffuse = { 0.8, 0.5, 0.3 }, specular = 0.6, shininess = 40 },
}
local lamps = {}
for i = 1, tonumber(lights) do
  lamps[i] = scene:add(ml.light.point { intensity = 1 / lights })
end
local image
for frame = 1, tonumber(frames) do
  for i, lamp in ipairs(lamps) do
    lamp.position = { 3 * math.cos(i + frame / 30), 3 * math.sin(i + frame / 30), 4 }
  end
  -- Costs what any movement of the camera does, and leaves the picture the same as the peer's.
  if camera == "moving" then scene.camera.far = 10 + frame end
  image = scene:render()
end
image:save(picture)
