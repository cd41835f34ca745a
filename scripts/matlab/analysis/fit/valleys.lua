-- The global search of a fit: descents from starts that are spread over the unknowns' ranges. A dull dielectric and a
-- metal, say, are two valleys of the error, and no slope leads from one to the other.

local descent = require "matlab.analysis.fit.descent"
local jumps = require "matlab.analysis.fit.jumps"

local valleys = {}

local STARTS_PER_UNKNOWN, EXTRA_DESCENTS, MOST_DESCENTS = 8, 2, 12
local TRIALS = 30
-- Another valley counts only if it leaves this share of the error or less.
local DEEPER = 0.98

---The strides of Roberts's sequence, whose points fill a cube of any dimension evenly. They are the powers of 1/r,
---where r^(dimensions + 1) = r + 1.
---@param dimensions integer
---@return number[]
local function strides_for(dimensions)
  local root, strides = 2.0, {}
  for _ = 1, 50 do
    root = (1 + root) ^ (1 / (dimensions + 1))
  end
  for i = 1, dimensions do
    strides[i] = root ^ -i
  end
  return strides
end

---@param objective matlab.Objective
---@param x number[] gives the values of the unknowns that are not spread
---@param places integer[] of those that are
---@return matlab.Point[] starts with their best colours, the most promising first
local function starts_for(objective, x, places)
  local starts, strides = {}, strides_for(#places)
  for number = 1, STARTS_PER_UNKNOWN * #places do
    local at = table.move(x, 1, #x, 1, {})
    for dimension, i in ipairs(places) do
      local likely = objective.unknowns[i].likely
      at[i] = likely[1] + (likely[2] - likely[1]) * ((0.5 + number * strides[dimension]) % 1)
    end
    local cost, best = descent.with_best_colors(objective, at)
    if cost < math.huge then starts[#starts + 1] = { x = best, cost = cost, number = number } end
  end
  table.sort(starts, function(a, b) return a.cost < b.cost or a.cost == b.cost and a.number < b.number end)
  return starts
end

---@param objective matlab.Objective on few pixels
---@param x number[] the bottom of the first valley
---@return number[]? x in a deeper valley; or wherever is best, if the first descent may have stopped at a jump
function valleys.deeper(objective, x)
  local places = {}
  for i, unknown in ipairs(objective.unknowns) do
    if not unknown.linear then places[#places + 1] = i end
  end
  if #places == 0 then return nil end
  -- The bar is set before any descent, since even the one from x may slip into another valley on these other pixels.
  local bar = DEEPER * descent.point(objective, x).cost
  local best = descent.point(objective, (descent.least_squares(objective, x, nil, TRIALS)))
  local jumping = jumps.among(objective, best.x)
  local function descend_from(start)
    local found = #jumping > 0 and jumps.descend(objective, jumps.scan(objective, start, jumping))
      or descent.least_squares(objective, start, nil, TRIALS)
    local point = descent.point(objective, found)
    if point.cost < best.cost then best = point end
  end
  if #jumping > 0 then descend_from(best.x) end
  local starts = descent.matches(objective, best.x) and {} or starts_for(objective, x, places)
  for i = 1, math.min(#places + EXTRA_DESCENTS, MOST_DESCENTS, #starts) do
    descend_from(starts[i].x)
    if descent.matches(objective, best.x) then break end
  end
  return (best.cost < bar or #jumping > 0) and best.x or nil
end

return valleys
