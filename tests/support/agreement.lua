-- The bar that a picture must meet against a reference.
local random_scene = require "random_scene"
local reference = require "cpu_reference"

local abs, max, min = math.abs, math.max, math.min
local WIDTH, HEIGHT = 112, 84

local agreement = { WIDTH = WIDTH, HEIGHT = HEIGHT }

function agreement.view(plain) return reference.view(plain, WIDTH, HEIGHT) end

function agreement.render(plain, options)
  options.size = { WIDTH, HEIGHT }
  return random_scene.build(plain):render(options)
end

-- Away from triangle edges, 99.9% of the pixels that show a surface must be within 1/255.
function agreement.assert(image, view, expected_at)
  local compared, wrong, worst, levels = 0, 0, 0, {}
  for at = 0, WIDTH * HEIGHT - 1 do
    local expected = reference.covers(view, at) and expected_at(at)
    if expected then
      local r, g, b = image:pixel(at % WIDTH, at // WIDTH)
      local apart =
        255 * max(abs(r - min(expected[1], 1)), abs(g - min(expected[2], 1)), abs(b - min(expected[3], 1)))
      if view.hits[at] then compared = compared + 1 end
      if apart > 1 then wrong, worst = wrong + 1, max(worst, apart) end
      levels[r] = true
    end
  end
  assert(compared > 2000 and next(levels, (next(levels))), "the scene shows too little to judge")
  assert(wrong <= compared / 1000, ("%d of %d pixels are off, the worst by %.1f/255"):format(wrong, compared, worst))
end

-- Holds the scene to the CPU reference under each set of render options, and traces it once.
function agreement.with_cpu(plain, ...)
  local view = agreement.view(plain)
  for _, options in ipairs { ... } do
    agreement.assert(agreement.render(plain, options), view, reference.picture(view, options))
  end
end

return agreement
