-- Reads a magnified map: the fields of ml.texture, with `texels` (see image_file.lua) for its source.
local srgb = require "reference.srgb"

local floor = math.floor

local maps = {}

local WRAPS = {
  ["repeat"] = function(i, count) return i % count end,
  clamp = function(i, count) return i < 0 and 0 or i >= count and count - 1 or i end,
  mirror = function(i, count) return i // count % 2 == 0 and i % count or count - 1 - i % count end,
}

local CHANNELS = {
  r = function(r) return r end,
  g = function(_, g) return g end,
  b = function(_, _, b) return b end,
  a = function(_, _, _, a) return a end,
  luminance = function(r, g, b) return 0.2126 * r + 0.7152 * g + 0.0722 * b end,
}

local linear_copies = setmetatable({}, { __mode = "k" })

-- Texels are decoded before they are blended.
local function decoded(texels)
  if not linear_copies[texels] then
    local copy = { width = texels.width, height = texels.height }
    for at = 0, #texels do
      copy[at] = srgb.decode(texels[at])
    end
    linear_copies[texels] = copy
  end
  return linear_copies[texels]
end

-- In texels from the image's bottom left corner.
local function place(map, uv)
  local texels, scale, offset = map.texels, map.scale, map.offset
  return (uv[1] * scale[1] + offset[1]) * texels.width, (uv[2] * scale[2] + offset[2]) * texels.height
end

local function filtered(map, texels, x, y)
  local wrap, width, height = WRAPS[map.wrap], texels.width, texels.height
  if map.filter == "nearest" then
    x, y = floor(x) + 0.5, floor(y) + 0.5
  end
  local column, row = floor(x - 0.5), floor(y - 0.5)
  local s, t = x - 0.5 - column, y - 0.5 - row
  local left, right = wrap(column, width), wrap(column + 1, width)
  local low, high = (height - 1 - wrap(row, height)) * width, (height - 1 - wrap(row + 1, height)) * width
  local a, b, c, d = texels[low + left], texels[low + right], texels[high + left], texels[high + right]
  local wa, wb, wc, wd = (1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t
  return wa * a[1] + wb * b[1] + wc * c[1] + wd * d[1],
    wa * a[2] + wb * b[2] + wc * c[2] + wd * d[2],
    wa * a[3] + wb * b[3] + wc * c[3] + wd * d[3],
    a[4] and wa * a[4] + wb * b[4] + wc * c[4] + wd * d[4] or 1
end

local function number_at(map, x, y, automatic)
  local channel = CHANNELS[map.channel] or CHANNELS[automatic]
  return map.base + map.gain * channel(filtered(map, map.texels, x, y))
end

function maps.color(map, uv, decode)
  local r, g, b, a = filtered(map, decode and decoded(map.texels) or map.texels, place(map, uv))
  if map.channel ~= "auto" then
    r = CHANNELS[map.channel](r, g, b, a)
    g, b = r, r
  end
  return { map.base + map.gain * r, map.base + map.gain * g, map.base + map.gain * b }
end

-- `automatic` is the channel that "auto" stands for.
function maps.number(map, uv, automatic)
  local x, y = place(map, uv)
  return number_at(map, x, y, automatic)
end

-- The slopes of a bump map along the image's own axes, by central differences. White stands above black
-- by 1/20 of the map's width, and texels are square.
function maps.slopes(map, uv)
  local x, y = place(map, uv)
  local function slope(dx, dy)
    local rise = number_at(map, x + dx, y + dy, "luminance") - number_at(map, x - dx, y - dy, "luminance")
    return rise * map.texels.width / 20 / 2
  end
  return slope(1, 0), slope(0, 1)
end

-- How many texels lie between two UVs.
function maps.distance(map, uv, other)
  local x, y = place(map, uv)
  local other_x, other_y = place(map, other)
  return ((x - other_x) ^ 2 + (y - other_y) ^ 2) ^ 0.5
end

return maps
