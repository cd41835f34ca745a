-- Chooses where to ask a function, so that its curve is smooth and its peaks have their height.

local INTERVALS, ROUNDS, MOST_POINTS = 3600, 26, 40000
-- However low a bump is, it may be the foot of a peak, so it is looked into for so many rounds.
local SEARCHING_ROUNDS = 8
-- How far a point may lie from its neighbours' line: by the curve's height, and at a peak by its own.
local BEND, UNSETTLED = 2e-4, 0.1

local abs, huge = math.abs, math.huge

---@param low number
---@param high number
---@param log boolean?
---@return number[] xs evenly spaced, and 0, where peaks so often are
local function first_places(low, high, log)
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
local function doubtful(xs, ys, searching)
  local split, middles, offs, bends, height = {}, {}, {}, {}, height_of(ys)
  for i = 2, #xs - 1 do
    local back, on = xs[i] - xs[i - 1], xs[i + 1] - xs[i]
    local t = back / (back + on)
    offs[i] = abs(ys[i - 1] * (1 - t) + ys[i + 1] * t - ys[i])
    bends[i] = offs[i] / back / on
  end
  for i = 2, #xs - 1 do
    local off, y = offs[i], ys[i]
    local turns = y > ys[i - 1] and y >= ys[i + 1] or y < ys[i - 1] and y <= ys[i + 1]
    local bump = searching and (turns or bends[i] > 4 * math.max(bends[i - 2] or 0, bends[i + 2] or 0))
    if off < huge and off > 1e-12 * abs(y) and (off > BEND * height or bump or turns and off > UNSETTLED * abs(y)) then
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

---A pole has no height to find, and what was seen of it would flatten the rest, so it becomes a gap.
---@return number[] xs, number[] ys
local function without_poles(xs, ys, first_xs, first_ys)
  local kept_xs, kept_ys, from = { xs[1] }, { ys[1] }, 1
  for first = 2, #first_xs do
    local finest = (first_xs[first] - first_xs[first - 1]) / 2 ^ (ROUNDS - 4)
    local towering, to, pole = 1e4 * math.max(abs(first_ys[first - 1]), abs(first_ys[first])), from, nil
    while xs[to] < first_xs[first] do
      local size = abs(ys[to])
      if size > towering and xs[to + 1] - xs[to] < finest and abs(ys[to + 1] - ys[to]) > UNSETTLED * size then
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
  local first_xs = first_places(low + 0.0, high + 0.0, log)
  local first_ys = values_at(first_xs)
  local xs, ys = first_xs, first_ys
  for round = 1, ROUNDS do
    local middles = doubtful(xs, ys, round <= SEARCHING_ROUNDS)
    if #middles == 0 or #xs + #middles > MOST_POINTS then break end
    xs, ys = merged(xs, ys, middles, values_at(middles))
  end
  return without_poles(xs, ys, first_xs, first_ys)
end
