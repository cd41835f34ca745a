-- One fit: from a scene, a picture and keys to the best values.

local Trials = require "matlab.analysis.fit.trials"
local burnt_out = require "matlab.analysis.fit.burnt_out"
local core = require "matlab.core"
local descent = require "matlab.analysis.fit.descent"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local jumps = require "matlab.analysis.fit.jumps"
local ordered = require "matlab.base.ordered"
local render = require "matlab.render"
local residuals = require "matlab.analysis.fit.residuals"
local unknowns = require "matlab.analysis.fit.unknowns"
local valleys = require "matlab.analysis.fit.valleys"
local verdict = require "matlab.analysis.fit.verdict"

local EXPLORED_PIXELS, COARSE_PIXELS, FIT_PIXELS = 1500, 8000, 50000
-- A parameter may move the edges, which are then found again.
local MOST_MASKS = 3
-- Multisampled renders are slow, so they are used only if they leave this share of the error or less.
local WORTH_MULTISAMPLING = 0.97
-- A small picture is quick to draw, so there they are tried unless they are clearly worse.
local WORTH_IF_SMALL = 1.1
-- Rounding is not random where a picture is smooth: a faint glow may round to 0 all over. Least squares then draws a
-- weak value far off, so the last steps ignore errors of up to half a level, if the error is mostly from rounding.
local HALF_LEVEL, MOSTLY_ROUNDING, POLISH_TRIALS = 0.5 / 255, 0.6 / 255, 30
local DIGITS = "%.6g"

---@class matlab.FitProblem
---@field keys matlab.FitKey[]
---@field target ml.Image
---@field start matlab.ResolvedScene the scene before the fit, at the target's size
---@field parameters table<string, matlab.Parameter> for the keys that are parameters
---@field rebuild fun(params: table<string, any>): matlab.ResolvedScene builds the scene again
---@field on_render fun()?

---@class matlab.Solution
---@field values table<string, any>
---@field resolved matlab.ResolvedScene with those values
---@field renders integer
---@field warnings string[] about the values
---@field poor string? a warning that the picture is not matched

---@alias matlab.Descend fun(objective: matlab.Objective, start: number[]): number[], boolean

---The bottom of one valley of the error.
---@class matlab.Minimum
---@field x number[]
---@field settled boolean
---@field edges matlab.Edges
---@field objective matlab.Objective on the pixels away from those edges
---@field judge matlab.Objective the same, or without the edges of shadows that the parameters move

---Multisampling softens a sharp highlight on small triangles, which a fit at one sample takes for a lower
---exponent, and where it is burnt out for a much lower specular.
---@param trials matlab.Trials
---@param found matlab.Minimum moved to the multisampled minimum, if that comes closer to the target
---@param start number[]
---@param descend matlab.Descend
local function multisample_if_closer(trials, found, start, descend)
  local mask = found.objective.mask
  local other = trials:objective(mask, trials.problem.start.options.samples)
  local function error_at(at) return descent.point(other, at).cost end
  local single, outliers = mask:error(found.objective.reading_at(found.x))
  local from = error_at(start) < error_at(found.x) and start or found.x
  local worth = mask.count < COARSE_PIXELS and WORTH_IF_SMALL or WORTH_MULTISAMPLING
  if error_at(from) >= worth * single and not verdict.has_few_outliers(outliers) then return end
  local best, settled = descend(other, from)
  if error_at(best) < single then
    found.objective, found.x, found.settled = other, best, settled
  end
end

---Where parameters may move the shadows, a search needs the shadows' edges to line them up. Otherwise those edges
---are left out like any other.
---@param trials matlab.Trials
---@param x number[]
---@return matlab.Edges
local function edges_for_search(trials, x)
  return trials:edges_at(x, trials.problem.start.options.shadows and not next(trials.problem.parameters))
end

---Once the shadows are lined up, what is left at their edges is how another renderer draws them.
---@param trials matlab.Trials
---@param found matlab.Minimum moved to the minimum without those edges
local function leave_out_shadow_edges(trials, found)
  local mask = residuals.mask(trials.problem.target, trials:edges_at(found.x, true), FIT_PIXELS)
  if not trials:has_enough(mask) then return end
  found.judge = trials:objective(mask, found.objective.samples)
  found.x, found.settled = descent.least_squares(found.judge, found.x)
end

---Descends at the picture's full size.
---@param trials matlab.Trials
---@param x number[]
---@param edges matlab.Edges
---@param start number[] the scene's own values
---@param descend matlab.Descend
---@return matlab.Minimum
local function minimum_from(trials, x, edges, start, descend)
  local problem = trials.problem
  local found = { x = x, edges = edges }
  found.objective = trials:objective(residuals.mask(problem.target, edges, FIT_PIXELS), 1)
  for round = 1, MOST_MASKS do
    found.x, found.settled = descend(found.objective, found.x)
    if not next(problem.parameters) or round == MOST_MASKS then break end
    local moved = edges_for_search(trials, found.x)
    local mask = residuals.mask(problem.target, moved, FIT_PIXELS)
    if mask.count == found.objective.mask.count or not trials:has_enough(mask) then break end
    found.edges, found.objective = moved, trials:objective(mask, 1)
  end
  if problem.start.options.samples > 1 then multisample_if_closer(trials, found, start, descend) end
  found.judge = found.objective
  if problem.start.options.shadows and next(problem.parameters) and not descent.matches(found.judge, found.x) then
    leave_out_shadow_edges(trials, found)
  end
  return found
end

---@param trials matlab.Trials
---@return matlab.Minimum
local function deepest_minimum(trials)
  local start = {}
  for i, unknown in ipairs(trials.unknowns) do
    start[i] = unknown.start
  end
  local edges = edges_for_search(trials, start)
  local coarse = trials:sparse_objective(edges, COARSE_PIXELS, 1)
  if not coarse.reading_at(start) then
    image.check_measurable(render.image(trials:scene_at(start)))
    errors.fail("cannot fit: the scene's colours are not finite")
  end
  local first = minimum_from(trials, descent.grid_search(coarse), edges, start, descent.least_squares)
  if descent.matches(first.objective, first.x) then return first end
  local x = valleys.deeper(trials:sparse_objective(first.edges, EXPLORED_PIXELS, first.objective.samples), first.x)
  if not x then return first end
  local other = minimum_from(trials, x, first.edges, x, jumps.descend)
  return descent.point(other.objective, other.x).cost < descent.point(first.objective, first.x).cost and other or first
end

---@param objective matlab.Objective
---@param x number[]
---@return number[][] normal the rows of J'J, each followed by its part of J'r
local function normal_equations(objective, x)
  local steps = descent.precise_differences(objective, x)
  return core.normal_equations(objective.mask.samples, objective.reading_at(x), steps)
end

---Rounds the values as they will be printed, so that the printed values give exactly the fitted picture.
---@param all matlab.Unknown[]
---@param x number[]
---@return table<string, any>
local function rounded_values(all, x)
  local values = unknowns.values(all, x)
  for _, unknown in ipairs(all) do
    local holder, place = unknown.part and values[unknown.key.key] or values, unknown.part or unknown.key.key
    local rounded = tonumber(format.fixed(DIGITS, holder[place]))
    holder[place] = math.min(math.max(rounded, unknown.min), unknown.max)
  end
  return values
end

---@param problem matlab.FitProblem
---@return matlab.Solution
return function(problem)
  if #problem.start.styles == 0 then errors.fail("cannot fit: the scene has no visible object") end
  local trials = Trials.new(problem)
  local all, found = trials.unknowns, deepest_minimum(trials)
  local x, warning = burnt_out(found.judge, found.x)

  local normal = normal_equations(found.objective, x)
  if verdict.may_be_biased(normal) and found.judge.mask:error(found.judge.reading_at(x)) <= MOSTLY_ROUNDING then
    x = descent.least_squares(found.judge, x, nil, POLISH_TRIALS, HALF_LEVEL)
    normal = normal_equations(found.objective, x)
  end
  for i, unknown in ipairs(all) do
    -- The script refused every nearby value of this parameter, perhaps since it must be a whole number.
    if trials.refusal and normal[i][i] == 0 and not unknown.key.field then error(trials.refusal, 0) end
  end
  local warnings, values = verdict.on_values(all, x, normal), rounded_values(all, x)
  warnings[#warnings + 1] = warning
  if not found.settled then table.insert(warnings, "the fit had not settled when it stopped; start from its values") end
  local poor = verdict.on_error(found.judge.mask:error(found.judge.reading_at(x)))
  local resolved = trials.scene_with(values)
  for _, key in ipairs(problem.keys) do
    local value = values[key.key]
    if key.field and type(value) == "table" and #value == 3 then values[key.key] = core.to_vec3(value) end
  end
  return {
    values = ordered.sorted(values),
    resolved = resolved,
    renders = trials.renders,
    warnings = warnings,
    poor = poor,
  }
end
