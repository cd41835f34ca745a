-- Adaptive sampling of a function: an even grid first, and then intervals are halved wherever the curve bends, so that
-- it is drawn smooth and its peaks reach their true height.

local INTERVALS, ROUNDS, MAX_POINTS = 3600, 26, 40000
-- Even a low bump may be the foot of a narrow peak, so every bump is refined for this many rounds.
local SEARCHING_ROUNDS = 8
-- How far a point may lie from the line through its neighbours: as a share of the curve's height, and at a peak as a
-- share of the peak's own value.
local MAX_DEVIATION, MAX_PEAK_DEVIATION = 2e-4, 0.1

local abs, huge = math.abs, math.huge

---@param low number
---@param high number
---@param log boolean?
---@return number[] xs evenly spaced, and also 0, where peaks often are
local function even_grid(low, high, log)
  local xs = { low }
  for i = 1, INTERVALS do
    local t = i / INTERVALS
    local x = log and math.exp(math.log(low) * (1 - t) + math.log(high) * t) or low * (1 - t) + high * t
    -- Rounded to a thousandth of a step or finer, so that 0.3 is not 0.30000000000000004.
    local round = tonumber(("%.12g"):format(x))
    if abs(round - x) < 1e-3 * (x - xs[#xs]) then x = round end
    if not log and abs(x) < 1e-3 * (x - xs[#xs]) then x = 0 end
    if xs[#xs] < 0 and x > 0 then xs[#xs + 1] = 0 end
    if i == INTERVALS then x = high end
    if x > xs[#xs] and x <= high then xs[#xs + 1] = x end
  end
  return xs
end

---@param ys number[]
---@return number
local function height_of(ys)
  local low, high = huge, -huge
  for _, y in ipairs(ys) do
    if abs(y) < huge then
      low, high = math.min(low, y), math.max(high, y)
    end
  end
  return high - low
end

---@param xs number[]
---@param ys number[]
---@param searching boolean
---@return number[] middles of the intervals in which the curve is not yet known
local function midpoints_needed(xs, ys, searching)
  local split, middles, deviations, curvatures, height = {}, {}, {}, {}, height_of(ys)
  for i = 2, #xs - 1 do
    local back, on = xs[i] - xs[i - 1], xs[i + 1] - xs[i]
    local t = back / (back + on)
    deviations[i] = abs(ys[i - 1] * (1 - t) + ys[i + 1] * t - ys[i])
    curvatures[i] = deviations[i] / back / on
  end
  for i = 2, #xs - 1 do
    local off, y = deviations[i], ys[i]
    local turns = y > ys[i - 1] and y >= ys[i + 1] or y < ys[i - 1] and y <= ys[i + 1]
    local bump = searching and (turns or curvatures[i] > 4 * math.max(curvatures[i - 2] or 0, curvatures[i + 2] or 0))
    local too_far = off > MAX_DEVIATION * height or turns and off > MAX_PEAK_DEVIATION * abs(y)
    if off < huge and off > 1e-12 * abs(y) and (too_far or bump) then
      split[i - 1], split[i] = true, true
    end
  end
  for i = 1, #xs - 1 do
    local middle = xs[i] / 2 + xs[i + 1] / 2
    if split[i] and middle > xs[i] and middle < xs[i + 1] then middles[#middles + 1] = middle end
  end
  return middles
end

---@return number[] xs, number[] ys both sorted lists as one
local function merged(xs, ys, more_xs, more_ys)
  local all_xs, all_ys, next_more = {}, {}, 1
  for i, x in ipairs(xs) do
    while more_xs[next_more] and more_xs[next_more] < x do
      all_xs[#all_xs + 1], all_ys[#all_ys + 1] = more_xs[next_more], more_ys[next_more]
      next_more = next_more + 1
    end
    all_xs[#all_xs + 1], all_ys[#all_ys + 1] = x, ys[i]
  end
  return all_xs, all_ys
end

---A pole has no finite height, and the samples near it would flatten the rest of the plot, so it becomes a gap.
---@return number[] xs, number[] ys
local function without_poles(xs, ys, first_xs, first_ys)
  local kept_xs, kept_ys, from = { xs[1] }, { ys[1] }, 1
  for first = 2, #first_xs do
    local finest = (first_xs[first] - first_xs[first - 1]) / 2 ^ (ROUNDS - 4)
    local pole_height, to, pole = 1e4 * math.max(abs(first_ys[first - 1]), abs(first_ys[first])), from, nil
    while xs[to] < first_xs[first] do
      local size = abs(ys[to])
      local is_finest = xs[to + 1] - xs[to] < finest
      if size > pole_height and is_finest and abs(ys[to + 1] - ys[to]) > MAX_PEAK_DEVIATION * size then
        pole = pole and abs(ys[pole]) > size and pole or to
      end
      to = to + 1
    end
    if pole then
      kept_xs[#kept_xs + 1], kept_ys[#kept_ys + 1], from = xs[pole], huge, to - 1
    end
    table.move(xs, from + 1, to, #kept_xs + 1, kept_xs)
    table.move(ys, from + 1, to, #kept_ys + 1, kept_ys)
    from = to
  end
  return kept_xs, kept_ys
end

---@param values_at fun(xs: number[]): number[]
---@param low number
---@param high number
---@param log boolean? of x
---@return number[] xs, number[] ys
return function(values_at, low, high, log)
  local first_xs = even_grid(low + 0.0, high + 0.0, log)
  local first_ys = values_at(first_xs)
  local xs, ys = first_xs, first_ys
  for round = 1, ROUNDS do
    local middles = midpoints_needed(xs, ys, round <= SEARCHING_ROUNDS)
    if #middles == 0 or #xs + #middles > MAX_POINTS then break end
    xs, ys = merged(xs, ys, middles, values_at(middles))
  end
  return without_poles(xs, ys, first_xs, first_ys)
end
