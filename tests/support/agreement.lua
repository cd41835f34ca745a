-- The bar that a picture must meet against a reference.
local random_scene = require "random_scene"
local reference = require "cpu_reference"

local WIDTH, HEIGHT = 112, 84
local ALL_TERMS = "emissive+ambient+diffuse+specular"

-- Away from triangle edges, 99.9% of the pixels that show a surface must be within 1/255.
local function assert_agreement(image, hits, expected_at)
  local compared, wrong, worst, levels = 0, 0, 0, {}
  for at = 0, WIDTH * HEIGHT - 1 do
    if reference.away_from_edges(hits, at, WIDTH) then
      local actual, apart = { image:pixel(at % WIDTH, at // WIDTH) }, 0
      local expected = hits[at] and expected_at(at) or { 0, 0, 0 }
      for c = 1, 3 do
        apart = math.max(apart, 255 * math.abs(actual[c] - math.min(expected[c], 1)))
      end
      compared, wrong, worst = compared + (hits[at] and 1 or 0), wrong + (apart > 1 and 1 or 0), math.max(worst, apart)
      levels[actual[1]] = true
    end
  end
  assert(compared > 2000 and next(levels, (next(levels))), "the scene shows too little to judge")
  assert(wrong <= compared / 1000, ("%d of %d pixels are off, the worst by %.1f/255"):format(wrong, compared, worst))
end

local function against_cpu(seed, light_count, options)
  local plain = random_scene.make(seed, light_count)
  local hits = reference.trace(plain, WIDTH, HEIGHT)
  options.size, options.terms = { WIDTH, HEIGHT }, options.terms or ALL_TERMS
  assert_agreement(
    random_scene.build(plain):render(options),
    hits,
    function(at) return reference.color(plain, options, hits[at]) end
  )
end

return { WIDTH = WIDTH, HEIGHT = HEIGHT, ALL_TERMS = ALL_TERMS, assert = assert_agreement, with_cpu = against_cpu }
