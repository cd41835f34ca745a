-- Gouraud's error against Phong's falls as a sphere gets finer; on a coarse one the highlight is lost.
--   matlab tessellation.lua [--param out=FOLDER]
local ml = require "matlab"

local function sphere(params)
  local scene = ml.scene { camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, fov = 22 }, ambient = 0.7 }
  scene:add { mesh = ml.shapes.sphere { slices = params.slices, stacks = params.slices // 2 }, material = "ruby" }
  scene:add(ml.light.directional { direction = { 0.66, -0.5, -0.6 } })
  return scene
end

local result = ml.compare {
  scene = sphere,
  columns = { shading = { "gouraud", "phong" } },
  rows = { slices = { 8, 16, 32, 64, 128 } },
  options = { size = { 320, 320 } },
}
result:save(ml.param("out", "tessellation"))

-- Ruby has almost no green of its own, so the green channel shows the highlight alone.
local function highlight(image)
  local brightest = 0
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do
      brightest = math.max(brightest, (select(2, image:pixel(x, y))))
    end
  end
  return brightest
end

print("slices  covered FLIP  Gouraud's highlight  Phong's")
for _, row in ipairs(result.cells) do
  print(
    ("%6d  %12.4f  %19.2f  %7.2f"):format(
      row[1].settings.slices,
      row[1].metrics.covered_flip,
      highlight(row[1].image),
      highlight(row[2].image)
    )
  )
end
