-- Minimises a fit's error: a grid search over each unknown's range, then Levenberg-Marquardt.

local core = require "matlab.core"
local search = require "matlab.analysis.fit.search"

local descent = {}

local DIFFERENCE_STEP, FINE_STEP = 0.004, 0.0001
local SAME_SQUARED_SLOPE = 2
local MOST_TRIALS, MOST_LINEAR_TRIALS = 60, 20
-- The RMS error that rounding to eight bits leaves, with some room.
local ROUNDING = 0.4 / 255

---@class matlab.Point
---@field x number[]
---@field cost number

---@class matlab.Objective
---@field unknowns matlab.Unknown[]
---@field mask matlab.Mask
---@field samples integer to a pixel
---@field reading_at fun(x: number[]): userdata? nil where the scene cannot be drawn

---@param x number[]
---@return number[]
local function copy_of(x)
  return table.move(x, 1, #x, 1, {})
end

---@param unknowns matlab.Unknown[]
---@param name string
---@return number[]
local function each(unknowns, name)
  local list = {}
  for i, unknown in ipairs(unknowns) do
    list[i] = unknown[name]
  end
  return list
end

---The picture after a small step in each unknown, from which the core builds the Jacobian. A colour's three
---unknowns share one render, since each acts only on its own channel.
---@param objective matlab.Objective
---@param x number[]
---@param only_linear boolean? step only in the linear unknowns, where a long step is exact
---@return table[] steps { reading, step, channel }
function descent.finite_differences(objective, x, only_linear)
  local steps, unknowns = {}, objective.unknowns
  for i, unknown in ipairs(unknowns) do
    if (unknown.channel or 1) == 1 and (unknown.linear or not only_linear) then
      local last, moved = unknown.channel and i + 2 or i, copy_of(x)
      local size = math.min(only_linear and 1 or DIFFERENCE_STEP, (unknown.high - unknown.low) / 2)
      for j = i, last do
        moved[j] = x[j] + (x[j] + size <= unknown.high and size or -size)
      end
      local reading = objective.reading_at(moved)
      if not reading and x[i] - size >= unknown.low and i == last then
        moved[i] = x[i] - size
        reading = objective.reading_at(moved)
      end
      for j = i, last do
        steps[#steps + 1] = { reading or objective.reading_at(x), moved[j] - x[j], unknowns[j].channel or 0 }
      end
    end
  end
  return steps
end

---The readings a step to each side of x, in one unknown.
---@param objective matlab.Objective
---@param x number[]
---@param i integer
---@param size number
---@return table? step as in descent.finite_differences, with the reading before it
function descent.central_difference(objective, x, i, size)
  local unknown = objective.unknowns[i]
  local before, after = copy_of(x), copy_of(x)
  before[i], after[i] = math.max(x[i] - size, unknown.low), math.min(x[i] + size, unknown.high)
  local to, from = objective.reading_at(after), objective.reading_at(before)
  return from and to and { to, after[i] - before[i], 0, from }
end

---Whether two differences in one unknown agree, as they do unless the picture jumps.
---@param objective matlab.Objective
---@param x number[]
---@param a table
---@param b table
---@return boolean
function descent.is_same_slope(objective, x, a, b)
  local normal = core.normal_equations(objective.mask.samples, objective.reading_at(x), { a, b })
  return math.max(normal[1][1], normal[2][2]) <= SAME_SQUARED_SLOPE * math.min(normal[1][1], normal[2][2])
end

---Differences that are good enough to show that some unknowns can stand in for another. The error of a forward
---difference, or of a step that crosses the clip at white, would pass for an effect of that unknown's own.
---@param objective matlab.Objective
---@param x number[]
---@return table[] steps
function descent.precise_differences(objective, x)
  local steps = descent.finite_differences(objective, x)
  for i, unknown in ipairs(objective.unknowns) do
    local fine = unknown.key.field and not unknown.channel and descent.central_difference(objective, x, i, FINE_STEP)
    if fine and descent.is_same_slope(objective, x, fine, steps[i]) then steps[i] = fine end
  end
  return steps
end

---Finds the best colours with the other unknowns fixed. The picture is linear in the colours, so each is
---rendered once, and every trial after that is a weighted sum of those renders.
---@param objective matlab.Objective
---@param x number[]
---@return number cost, number[] x
function descent.with_best_colors(objective, x)
  local mask, base, linear, places, start = objective.mask, objective.reading_at(x), {}, {}, {}
  for i, unknown in ipairs(objective.unknowns) do
    if unknown.linear then
      linear[#linear + 1], places[#places + 1], start[#start + 1] = unknown, i, x[i]
    end
  end
  if not base or #linear == 0 then return mask:error(base), x end
  local steps, others = descent.finite_differences(objective, x, true), {}
  for i = 1, #steps, 3 do
    others[#others + 1] = steps[i][1]
  end
  local function reading_at(colors)
    local weights = {}
    for i, step in ipairs(steps) do
      weights[i] = (colors[i] - start[i]) / step[2]
    end
    return core.mix_readings(base, others, weights)
  end
  local mixed = { unknowns = linear, reading_at = reading_at }
  local function steps_at(colors) return descent.finite_differences(mixed, colors) end
  local low, high = each(linear, "low"), each(linear, "high")
  local colors = core.least_squares(mask.samples, start, low, high, reading_at, steps_at, MOST_LINEAR_TRIALS)
  local best = copy_of(x)
  for i, place in ipairs(places) do
    best[place] = colors[i]
  end
  return mask:error(reading_at(colors)), best
end

---Searches along one unknown, with the best colours for each of its values.
---@param objective matlab.Objective
---@param point matlab.Point moved to what is found
---@param i integer
---@param find fun(cost: (fun(at: number): number), best: matlab.Best): matlab.Best
---@return boolean moved
function descent.search_along(objective, point, i, find)
  local found, from = {}, point.x[i]
  local best = find(function(at)
    local x = copy_of(point.x)
    x[i] = at
    local cost, best_x = descent.with_best_colors(objective, x)
    found[at] = best_x
    return cost
  end, { at = from, cost = point.cost })
  point.x, point.cost = best.at ~= from and found[best.at] or point.x, best.cost
  return best.at ~= from
end

---Finds a start for Levenberg-Marquardt, which would be stuck at a black specular or a shininess of 0, where
---the gradient is zero.
---@param objective matlab.Objective
---@return number[] x
function descent.grid_search(objective)
  local point, searched = {}, 0
  point.cost, point.x = descent.with_best_colors(objective, each(objective.unknowns, "start"))
  for _ = 1, 2 do
    local moved = false
    for i, unknown in ipairs(objective.unknowns) do
      if #unknown.grid > 0 and point.cost > ROUNDING then
        local function find(cost, best) return search.among(cost, unknown.grid, best) end
        moved, searched = descent.search_along(objective, point, i, find) or moved, searched + 1
      end
    end
    -- A later unknown may have changed which value is best for an earlier one, so search a second time.
    if searched < 2 or not moved then break end
  end
  return point.x
end

---@param objective matlab.Objective
---@param start number[]
---@param steps_at (fun(x: number[]): table[])? in place of the finite differences
---@param most_trials integer?
---@param slack number? so much of each value's error does not count
---@return number[] x, boolean settled
function descent.least_squares(objective, start, steps_at, most_trials, slack)
  local low, high = each(objective.unknowns, "low"), each(objective.unknowns, "high")
  steps_at = steps_at or function(x) return descent.finite_differences(objective, x) end
  local samples, trials = objective.mask.samples, most_trials or MOST_TRIALS
  return core.least_squares(samples, start, low, high, objective.reading_at, steps_at, trials, slack)
end

---@param objective matlab.Objective
---@param x number[]
---@return matlab.Point
function descent.point(objective, x)
  return { x = x, cost = objective.mask:error(objective.reading_at(x)) }
end

---@param objective matlab.Objective
---@param x number[]
---@return boolean
function descent.matches(objective, x)
  return objective.mask:matches(objective.reading_at(x))
end

return descent
