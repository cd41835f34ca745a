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

-- Of the pixels with an expected colour that show a surface, 99.9% must be within 1/255.
local function judge(image, view, expected_at, ceiling, fewest)
  local compared, wrong, worst, levels = 0, 0, 0, {}
  for at = 0, WIDTH * HEIGHT - 1 do
    local expected = expected_at(at)
    if expected then
      local r, g, b = image:pixel(at % WIDTH, at // WIDTH)
      local R, G, B = min(expected[1], ceiling), min(expected[2], ceiling), min(expected[3], ceiling)
      local apart = 255 * max(abs(r - R), abs(g - G), abs(b - B))
      assert(R + G + B >= 0, "the reference gives no number")
      if view.hits[at] then compared = compared + 1 end
      if apart > 1 then
        wrong, worst = wrong + 1, max(worst, apart)
      end
      levels[r] = true
    end
  end
  assert(compared > fewest and next(levels, (next(levels))), "the scene shows too little to judge")
  assert(wrong <= compared / 1000, ("%d of %d pixels are off, the worst by %.1f/255"):format(wrong, compared, worst))
end

-- Judges an 8-bit image away from triangle edges.
function agreement.assert(image, view, expected_at)
  judge(image, view, function(at) return reference.covers(view, at) and expected_at(at) end, 1, 2000)
end

-- Judges a multisampled image at the edges alone. Only a `float` one may pass 1.
function agreement.assert_edges(image, view, expected_at, float)
  local function at_edge(at) return not reference.away_from_edges(view, at) and expected_at(at) end
  judge(image, view, at_edge, float and math.huge or 1, 300)
end

-- Holds the scene to the CPU reference under each set of render options, and traces it once.
function agreement.with_cpu(plain, ...)
  local view = agreement.view(plain)
  for _, options in ipairs { ... } do
    agreement.assert(agreement.render(plain, options), view, reference.picture(view, options))
  end
end

return agreement
