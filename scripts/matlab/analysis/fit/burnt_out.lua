-- Gets a fit out of a local minimum. A highlight whose middle is clipped to white looks much like a narrower
-- and far brighter highlight. The gradient hardly leads from one to the other, so this tries the brighter directly.

local descent = require "matlab.analysis.fit.descent"
local tables = require "matlab.base.tables"
local unknowns = require "matlab.analysis.fit.unknowns"

local BRIGHTER, A_LITTLE_BRIGHTER, MOST_TRIES = 4, 1.25, 4
-- Only a picture that is all but matched is worth the renders.
local NEARLY_MATCHED = 0.005
-- A sum of squared errors that rounding to eight bits could account for.
local ROUNDING = 25 / 12 / 255 ^ 2

---@param objective matlab.Objective
---@param x number[]
---@param factor number
---@return number[]? brighter with the best values of the others, if a specular and a width are both fitted
local function brighter_than(objective, x, factor)
  local held, free, places, start, has_width = {}, {}, {}, {}, false
  for i, unknown in ipairs(objective.unknowns) do
    held[i], has_width = x[i], has_width or unknowns.is_width(unknown)
    if unknown.key.key == "material.specular" then
      held[i] = math.min(factor * x[i], unknown.high)
    else
      free[#free + 1], places[#places + 1], start[#start + 1] = unknown, i, x[i]
    end
  end
  if not has_width or #free == #x then return nil end
  -- A model that makes no use of the specular has no brighter highlight.
  if descent.point(objective, held).cost == descent.point(objective, x).cost then return nil end
  local function whole(values)
    local all = table.move(held, 1, #held, 1, {})
    for i, place in ipairs(places) do
      all[place] = values[i]
    end
    return all
  end
  local function reading_at(values) return objective.reading_at(whole(values)) end
  return whole((descent.least_squares(tables.merged(objective, { unknowns = free, reading_at = reading_at }), start)))
end

---@param objective matlab.Objective
---@param x number[] the least-squares solution
---@return number[] x, string? warning
return function(objective, x)
  local mask, warning = objective.mask, nil
  local function error_at(at) return (mask:error(objective.reading_at(at))) end
  local function loss_at(at) return 3 * mask.count * (error_at(at) ^ 2 - error_at(x) ^ 2) end
  for _ = 1, mask.burnt_out and error_at(x) < NEARLY_MATCHED and MOST_TRIES or 0 do
    local brighter = brighter_than(objective, x, BRIGHTER)
    if not brighter then break end
    local loss = loss_at(brighter)
    -- The global search may have come most of the way already, and a smaller doubt still deserves the warning.
    if loss > ROUNDING and loss_at(brighter_than(objective, x, A_LITTLE_BRIGHTER) or brighter) > ROUNDING then break end
    warning = "the picture does not determine material.specular well: the highlight is burnt out, and a "
      .. "narrower, brighter one looks much the same; use a larger picture or dimmer lights"
    if loss > -ROUNDING then break end
    x = descent.least_squares(objective, brighter)
  end
  return x, warning
end
