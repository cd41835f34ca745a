-- Descends where an unknown moves a sharp edge, such as a shadow's or a toon band's. A pixel then keeps its value
-- until the edge crosses it, and jumps. Small finite differences see either no slope or a cliff.

local descent = require "matlab.analysis.fit.descent"
local search = require "matlab.analysis.fit.search"
local unknowns = require "matlab.analysis.fit.unknowns"

local jumps = {}

local SHORT_STEP, LONG_STEP = 0.002, 0.03
local WIDE_STEPS, WIDE_TRIALS = { 0.1, 0.025, 0.006 }, 8
local REACH, SECTIONS = 0.05, 14
local SCAN_POINTS = 40

---@param objective matlab.Objective
---@param x number[]
---@return integer[] places of the unknowns that act in jumps about x
function jumps.among(objective, x)
  local places = {}
  for i, unknown in ipairs(objective.unknowns) do
    local short = not unknown.channel and descent.central_difference(objective, x, i, SHORT_STEP)
    local long = short and descent.central_difference(objective, x, i, LONG_STEP)
    if short and long and not descent.is_same_slope(objective, x, short, long) then places[#places + 1] = i end
  end
  return places
end

---Implicit filtering: Levenberg-Marquardt on differences so wide that many jumps add up to a slope, and then on
---narrower and narrower ones.
---@param objective matlab.Objective
---@param x number[]
---@param places integer[]
---@return number[] x
local function filter(objective, x, places)
  for _, size in ipairs(WIDE_STEPS) do
    local function steps_at(at)
      local steps = descent.finite_differences(objective, at)
      for _, i in ipairs(places) do
        steps[i] = descent.central_difference(objective, at, i, size) or steps[i]
      end
      return steps
    end
    x = descent.least_squares(objective, x, steps_at, WIDE_TRIALS)
  end
  return x
end

---Tries each of the unknowns all along its range, since a row of edges gives the error a row of narrow valleys.
---@param objective matlab.Objective
---@param x number[]
---@param places integer[]
---@return number[] x
function jumps.scan(objective, x, places)
  local point = descent.point(objective, x)
  for _, i in ipairs(places) do
    local unknown = objective.unknowns[i]
    local interval = #unknown.grid > 0 and unknown.likely or unknowns.around(unknown, x[i])
    local grid = search.grid(interval[1], interval[2], SCAN_POINTS)
    descent.search_along(objective, point, i, function(cost, best) return search.among(cost, grid, best) end)
  end
  return point.x
end

---Goes to the bottom of the valley that `start` is in, over any jumps.
---@param objective matlab.Objective
---@param start number[]
---@return number[] x, boolean settled
function jumps.descend(objective, start)
  local x, settled = descent.least_squares(objective, start)
  local places = descent.matches(objective, x) and {} or jumps.among(objective, x)
  if #places == 0 then return x, settled end
  local point = descent.point(objective, filter(objective, x, places))
  -- The last few pixels of an edge are put right by golden-section search, which needs no slope.
  for _, i in ipairs(places) do
    if descent.matches(objective, point.x) then break end
    local interval = unknowns.around(objective.unknowns[i], point.x[i], REACH)
    local function find(cost, best) return search.within(cost, interval, SECTIONS, best) end
    descent.search_along(objective, point, i, find)
  end
  return descent.least_squares(objective, point.x)
end

return jumps
