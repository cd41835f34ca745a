-- LDR-FLIP as the paper states it: slow, in double precision, and with no separable filters.
local PPD, WHITE = 67.0206, { 0.950428545, 1, 1.088900371 }
local TO_XYZ = {
  { 10135552 / 24577794, 8788810 / 24577794, 4435075 / 24577794 },
  { 2613072 / 12288897, 8788810 / 12288897, 887015 / 12288897 },
  { 1425312 / 73733382, 8788810 / 73733382, 70074185 / 73733382 },
}

local function xyz_of(rgb)
  local xyz = {}
  for i, row in ipairs(TO_XYZ) do
    xyz[i] = (row[1] * rgb[1] + row[2] * rgb[2] + row[3] * rgb[3]) / WHITE[i]
  end
  return xyz
end

local function determinant(m)
  return m[1][1] * (m[2][2] * m[3][3] - m[2][3] * m[3][2])
    - m[1][2] * (m[2][1] * m[3][3] - m[2][3] * m[3][1])
    + m[1][3] * (m[2][1] * m[3][2] - m[2][2] * m[3][1])
end

-- By Cramer's rule.
local function clamped_rgb_of(xyz)
  local rgb = {}
  for c = 1, 3 do
    local m = {}
    for i, row in ipairs(TO_XYZ) do
      m[i] = { table.unpack(row) }
      m[i][c] = xyz[i] * WHITE[i]
    end
    rgb[c] = math.min(math.max(determinant(m) / determinant(TO_XYZ), 0), 1)
  end
  return rgb
end

local function hunt_lab_of(rgb)
  local f = {}
  for i, t in ipairs(xyz_of(rgb)) do
    f[i] = t > (6 / 29) ^ 3 and t ^ (1 / 3) or t / (3 * (6 / 29) ^ 2) + 4 / 29
  end
  local L = 116 * f[2] - 16
  return { L, 0.01 * L * 500 * (f[1] - f[2]), 0.01 * L * 200 * (f[2] - f[3]) }
end

local function distance(p, q)
  return (math.abs(p[1] - q[1]) + math.sqrt((p[2] - q[2]) ^ 2 + (p[3] - q[3]) ^ 2)) ^ 0.7
end

-- Positive weights are scaled to sum to 1, and negative ones to -1.
local function kernel(radius, weight_at)
  local taps, sums = {}, { [true] = 0, [false] = 0 }
  for y = -radius, radius do
    for x = -radius, radius do
      local weight = weight_at(x, y)
      taps[#taps + 1], sums[weight > 0] = { x, y, weight }, sums[weight > 0] + math.abs(weight)
    end
  end
  for _, tap in ipairs(taps) do
    tap[3] = tap[3] == 0 and 0 or tap[3] / sums[tap[3] > 0]
  end
  return taps
end

local function blur(...)
  local terms = { ... }
  return kernel(math.ceil(3 * math.sqrt(0.04 / (2 * math.pi ^ 2)) * PPD), function(x, y)
    local sum = 0
    for _, term in ipairs(terms) do
      sum = sum + term[1] * math.sqrt(math.pi / term[2]) * math.exp(-math.pi ^ 2 * (x * x + y * y) / PPD ^ 2 / term[2])
    end
    return sum
  end)
end

local SIGMA = 0.5 * 0.082 * PPD
local function feature(along)
  local function gaussian(x, y) return math.exp(-(x * x + y * y) / (2 * SIGMA ^ 2)) end
  return {
    kernel(math.ceil(3 * SIGMA), function(x, y) return along(x) * gaussian(x, y) end),
    kernel(math.ceil(3 * SIGMA), function(x, y) return along(y) * gaussian(x, y) end),
  }
end

local BLURS = { blur { 1, 0.0047 }, blur { 1, 0.0053 }, blur({ 34.1, 0.04 }, { 13.5, 0.025 }) }
local FEATURES = { feature(function(x) return -x end), feature(function(x) return x * x / SIGMA ^ 2 - 1 end) }

-- Past its edges an image repeats its outermost pixels. No kernel reaches further than the margin.
local function clamped_indices(count)
  local indices, margin = {}, 16
  for i = -margin, count + margin do
    indices[i] = math.min(math.max(i, 0), count - 1)
  end
  return indices
end

local function analyse(image)
  local width, height, planes, results = image.width, image.height, { {}, {}, {}, {} }, {}
  for at = 0, width * height - 1 do
    local rgb = { image:pixel(at % width, at // width) }
    for c = 1, 3 do
      rgb[c] = rgb[c] <= 0.04045 and rgb[c] / 12.92 or ((rgb[c] + 0.055) / 1.055) ^ 2.4
    end
    local X, Y, Z = table.unpack(xyz_of(rgb))
    planes[1][at], planes[2][at], planes[3][at], planes[4][at] = 116 * Y - 16, 500 * (X - Y), 200 * (Y - Z), Y
  end
  local columns, rows = clamped_indices(width), clamped_indices(height)
  for at = 0, width * height - 1 do
    local function filtered(plane, taps)
      local sum, values, x, y = 0, planes[plane], at % width, at // width
      for i = 1, #taps do
        local tap = taps[i]
        sum = sum + tap[3] * values[rows[y + tap[2]] * width + columns[x + tap[1]]]
      end
      return sum
    end
    local Y = (filtered(1, BLURS[1]) + 16) / 116
    results[at] =
      { lab = hunt_lab_of(clamped_rgb_of { Y + filtered(2, BLURS[2]) / 500, Y, Y - filtered(3, BLURS[3]) / 200 }) }
    for i, pair in ipairs(FEATURES) do
      results[at][i] = math.sqrt(filtered(4, pair[1]) ^ 2 + filtered(4, pair[2]) ^ 2)
    end
  end
  return results
end

return function(reference, test)
  local p, q, total = analyse(reference), analyse(test), 0
  local largest = distance(hunt_lab_of { 0, 1, 0 }, hunt_lab_of { 0, 0, 1 })
  for at = 0, #p do
    local e, knee = distance(p[at].lab, q[at].lab), 0.4 * largest
    local color = e < knee and 0.95 * e / knee or 0.95 + 0.05 * (e - knee) / (largest - knee)
    total = total
      + color ^ (1 - (math.max(math.abs(p[at][1] - q[at][1]), math.abs(p[at][2] - q[at][2])) / math.sqrt(2)) ^ 0.5)
  end
  return total / (#p + 1)
end
