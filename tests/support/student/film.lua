-- From the samples' linear colours to a picture's bytes, with the faults of the image and a renderer's habits.
local srgb = require "reference.srgb"
local vector = require "reference.vector"

local max, min = math.max, math.min

local film = {}

local function clamped(v) return v > 1 and 1 or v > 0 and v or 0 end

-- A function from a sample's linear colour to the one that is written.
function film.developer(options, made)
  local encode = options.color_space == "srgb" and not made.srgb_missing
  local function gamma(v) return max(v, 0) ^ (1 / made.srgb_encoded) end
  return function(c)
    if encode then c = srgb.encode(c) end
    if made.scaled_brightness then c = vector.scale(c, made.scaled_brightness) end
    if made.srgb_encoded then
      c = made.srgb_encoded == true and srgb.encode(c) or { gamma(c[1]), gamma(c[2]), gamma(c[3]) }
    end
    if not made.wrapped then c = { clamped(c[1]), clamped(c[2]), clamped(c[3]) } end
    if made.swapped_red_blue then c = { c[3], c[2], c[1] } end
    if made.swapped_green_blue then c = { c[1], c[3], c[2] } end
    return c
  end
end

-- The weights of a row of samples, two to a pixel. The tent reaches into the neighbouring pixels.
film.FILTERS = { box = { 1 / 2, 1 / 2 }, tent = { 1 / 8, 3 / 8, 3 / 8, 1 / 8 } }

-- `samples` is twice as wide and high as the result.
function film.filtered(samples, width, height, weights)
  local pixels, before = {}, #weights // 2
  for at = 0, width * height - 1 do
    local r, g, b = 0, 0, 0
    for j = 1, #weights do
      local row = min(max(at // width * 2 + j - before, 0), 2 * height - 1) * 2 * width
      for i = 1, #weights do
        local column = min(max(at % width * 2 + i - before, 0), 2 * width - 1)
        local c, weight = samples[row + column], weights[i] * weights[j]
        r, g, b = r + weight * c[1], g + weight * c[2], b + weight * c[3]
      end
    end
    pixels[at] = { r, g, b }
  end
  return pixels
end

function film.flipped(pixels, width, height, made)
  if not (made.flipped_x or made.flipped_y) then return pixels end
  local moved = {}
  for at = 0, width * height - 1 do
    local x, y = at % width, at // width
    moved[at] = pixels[(made.flipped_y and height - 1 - y or y) * width + (made.flipped_x and width - 1 - x or x)]
  end
  return moved
end

-- A byte is the whole part of a·v + b.
local ROUNDINGS = { nearest = { 255, 0.5 }, truncated = { 255, 0 }, times_256 = { 255.999, 0 } }

-- Three for each pixel. What was not clamped wraps.
function film.bytes(pixels, rounding)
  local parts, a, b = {}, table.unpack(ROUNDINGS[rounding or "nearest"])
  for at = 0, #pixels do
    local c = pixels[at]
    parts[at + 1] = string.char((a * c[1] + b) // 1 % 256, (a * c[2] + b) // 1 % 256, (a * c[3] + b) // 1 % 256)
  end
  return table.concat(parts)
end

return film
