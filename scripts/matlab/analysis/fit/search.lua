-- Searches in one dimension without derivatives, so that steps and plateaus in the cost do not stop them.

local search = {}

-- A value must beat the best so far by this factor, so that an unknown with no effect keeps its start.
local MIN_IMPROVEMENT = 0.995
local GOLDEN = (math.sqrt(5) - 1) / 2

---@class matlab.Best
---@field at number
---@field cost number

---@param cost fun(at: number): number
---@param candidates number[]
---@param best matlab.Best so far
---@return matlab.Best
function search.among(cost, candidates, best)
  for _, at in ipairs(candidates) do
    local found = at == best.at and best.cost or cost(at)
    if found < MIN_IMPROVEMENT * best.cost then best = { at = at, cost = found } end
  end
  return best
end

---Golden-section search. Each section leaves 0.618 of the interval.
---@param cost fun(at: number): number
---@param interval number[] low and high
---@param sections integer
---@param best matlab.Best so far
---@return matlab.Best
function search.within(cost, interval, sections, best)
  local near, far = interval[1], interval[2]
  local kept = { at = near + GOLDEN * (far - near) }
  kept.cost = cost(kept.at)
  for _ = 1, sections do
    local at = near + GOLDEN * (kept.at - near)
    local found = cost(at)
    if found < kept.cost then
      far, kept = kept.at, { at = at, cost = found }
    else
      near, far = far, at
    end
  end
  return kept.cost < MIN_IMPROVEMENT * best.cost and kept or best
end

---@param low number
---@param high number
---@param count integer
---@return number[] middles of `count` equal parts
function search.grid(low, high, count)
  local points = {}
  for i = 1, count do
    points[i] = low + (high - low) * (i - 0.5) / count
  end
  return points
end

return search
