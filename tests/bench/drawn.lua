-- Fails unless each picture has many shades, as a lit object has:  drawn.lua -- PICTURE...
local ml = require "matlab"
for _, path in ipairs { ... } do
  local image, seen, shades = ml.load_image(path), {}, 0
  for y = 0, 59 do
    for x = 0, 79 do
      local r, g, b = image:pixel(x * image.width // 80, y * image.height // 60)
      local shade = math.floor(255 * (r + g + b))
      shades, seen[shade] = shades + (seen[shade] and 0 or 1), true
    end
  end
  assert(shades >= 20, path .. " is nearly plain")
end
