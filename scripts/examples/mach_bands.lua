-- Mach bands: the eye sees bright and dark lines where the light, or its slope, changes suddenly. Each
-- facet looks fluted, and Gouraud's joins look like stripes; the scanline shows that neither is there.
--   matlab mach_bands.lua [--param out=FILE]
local ml = require "matlab"

local WIDTH, HEIGHT = 480, 320

local camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, ortho = 1.6 * HEIGHT / WIDTH }
local scene = ml.scene { camera = camera, size = { WIDTH, HEIGHT }, ambient = 1 }
scene:add { mesh = ml.shapes.cylinder { slices = 16 }, material = { ambient = 0.15, diffuse = 0.8 } }
scene:add(ml.light.directional { direction = { 0.55, 0, -1 } })

local pictures, plots = {}, {}
for i, shading in ipairs { "flat", "gouraud", "phong" } do
  pictures[i] = scene:render { shading = shading }
  local columns, levels = {}, {}
  for x = 0, WIDTH - 1 do
    columns[x + 1], levels[x + 1] = x, pictures[i]:pixel(x, HEIGHT // 2)
  end
  plots[i] = ml.plot({
    series = { { x = columns, y = levels } },
    x_label = "Pixel of the middle row",
    y_label = "Brightness",
    x_range = { 0, WIDTH },
    y_range = { 0, 1 },
    size = { WIDTH, HEIGHT },
  }):image()
end

ml.sheet({
  title = "Mach bands on a cylinder of 16 sides",
  images = table.move(plots, 1, 3, 4, pictures),
  labels = { "flat", "Gouraud", "Phong", "level steps", "straight ramps", "nearly smooth" },
  columns = 3,
}):save(ml.param("out", "mach_bands.png"))
