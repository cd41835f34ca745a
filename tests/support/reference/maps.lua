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

-- Along each axis, -1 where the image lies mirrored on the surface.
function maps.handedness(map, uv)
  local signs = {}
  for axis = 1, 2 do
    local tile = floor(uv[axis] * map.scale[axis] + map.offset[axis])
    signs[axis] = (map.scale[axis] < 0) ~= (map.wrap == "mirror" and tile % 2 == 1) and -1 or 1
  end
  return signs[1], signs[2]
end

-- The rise per texel along one axis, between the texels on either side. Unless the map repeats, these
-- stay within it; and past a clamped edge the surface is level.
local function rise(map, at, count, height_at)
  if map.wrap == "repeat" then return (height_at(at + 1) - height_at(at - 1)) / 2 end
  if map.wrap == "clamp" and (at < 0 or at > count) then return 0 end
  if map.wrap == "mirror" then at = count - math.abs(at % (2 * count) - count) end
  local function of_texel(i)
    local before, after = math.max(i - 1, 0), math.min(i + 1, count - 1)
    return (height_at(after + 0.5) - height_at(before + 0.5)) / (after - before)
  end
  at = math.min(math.max(at - 0.5, 0), count - 1)
  return of_texel(floor(at)) * (1 - at % 1) + of_texel(math.ceil(at)) * (at % 1)
end

-- The slopes of a bump map along the image's own axes. White stands above black by 1/20 of the map's
-- width, and texels are square.
function maps.slopes(map, uv)
  local texels, x, y = map.texels, place(map, uv)
  return rise(map, x, texels.width, function(at) return number_at(map, at, y, "luminance") end) * texels.width / 20,
    rise(map, y, texels.height, function(at) return number_at(map, x, at, "luminance") end) * texels.width / 20
end

-- How many texels lie between two UVs.
function maps.distance(map, uv, other)
  local x, y = place(map, uv)
  local other_x, other_y = place(map, other)
  return ((x - other_x) ^ 2 + (y - other_y) ^ 2) ^ 0.5
end

return maps
