-- The scene of bare_gl.c:  frames.lua -- MODEL LIGHTS SAMPLES FRAMES PREFIX last|every
local ml = require "matlab"
local path, lights, samples, frames, prefix, kept = ...
local scene = ml.scene { camera = { target = { 0, 0, 0 } }, samples = tonumber(samples), background = 0 }
scene:add {
  model = ml.load_obj(path),
  material = ml.material { diffuse = { 0.8, 0.5, 0.3 }, specular = 0.6, shininess = 40 },
}
local lamps = {}
for i = 1, tonumber(lights) do
  local color = { 0.7 + 0.3 * math.cos(i), 0.7 + 0.3 * math.cos(i + 2), 0.7 + 0.3 * math.cos(i + 4) }
  lamps[i] = scene:add(ml.light.point { color = color, intensity = 1 / lights })
end
for frame = 1, tonumber(frames) do
  for i, lamp in ipairs(lamps) do
    lamp.position = { 3 * math.cos(i + frame / 30), 3 * math.sin(i + frame / 30), 4 }
  end
  local angle = 0.6 * math.sin(frame / 20)
  scene.camera.position = { 3.2 * math.sin(angle), 0, 3.2 * math.cos(angle) }
  local image = scene:render()
  if kept == "every" or frame == tonumber(frames) then image:save(prefix .. frame .. ".png") end
end
