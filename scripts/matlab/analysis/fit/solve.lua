-- One fit: from a scene, a picture and keys to the best values.

local burnt_out = require "matlab.analysis.fit.burnt_out"
local core = require "matlab.core"
local descent = require "matlab.analysis.fit.descent"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local ordered = require "matlab.base.ordered"
local render = require "matlab.render"
local residuals = require "matlab.analysis.fit.residuals"
local unknowns = require "matlab.analysis.fit.unknowns"
local verdict = require "matlab.analysis.fit.verdict"

local COARSE_PIXELS, FIT_PIXELS, FEWEST_PIXELS = 8000, 50000, 8
-- A parameter may move the edges, which are then found again.
local MOST_MASKS = 3
-- Multisampled renders are slow, so they are used only if they leave this share of the error or less.
local WORTH_MULTISAMPLING = 0.97
local READINGS_KEPT = 16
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

---@param problem matlab.FitProblem
---@return fun(values: table<string, any>): matlab.ResolvedScene
local function scene_source(problem)
  local built, built_for = problem.start, ""
  return function(values)
    local params, fields, texts = {}, {}, {}
    for _, key in ipairs(problem.keys) do
      local value = values[key.key]
      if not key.field then
        params[key.key] = value
        for _, number in ipairs(type(value) == "number" and { value } or value) do
          texts[#texts + 1] = format.exact(number)
        end
      else
        fields[key.field[1]] = not key.uniform and type(value) == "table" and core.to_vec3(value) or value
      end
    end
    -- A trial may have a specular and a shininess of 0, which must not set off the warning meant for scripts.
    if fields.shininess or fields.specular then fields._specular_where = false end
    if table.concat(texts, " ") ~= built_for then
      built, built_for = problem.rebuild(params), table.concat(texts, " ")
    end
    return built:with { material_fields = fields }
  end
end

---@param mask matlab.Mask
---@param all matlab.Unknown[]
---@param draw fun(x: number[]): ml.Image?
---@return matlab.Objective
local function objective_for(mask, all, draw)
  if mask.count < math.max(FEWEST_PIXELS, #all) then
    errors.fail(
      "cannot fit: only %d opaque pixels of the picture show the scene's objects away from their edges; "
        .. "check the camera, or use a larger picture",
      mask.count
    )
  end
  local kept, order = {}, {}
  local function reading_at(x)
    local name = ("d"):rep(#x):pack(table.unpack(x))
    if kept[name] == nil then
      local picture = draw(x)
      kept[name], order[#order + 1] = picture and mask:read(picture) or false, name
      if #order > READINGS_KEPT then kept[table.remove(order, 1)] = nil end
    end
    return kept[name] or nil
  end
  return { unknowns = all, mask = mask, reading_at = reading_at }
end

---Multisampling softens a sharp highlight on small triangles, which a fit at one sample takes for a lower
---exponent, and where it is burnt out for a much lower specular.
---@param objective matlab.Objective
---@param x number[] its best
---@param start number[]
---@param draw fun(x: number[]): ml.Image? multisampled
---@return matlab.Objective? multisampled if that comes closer to the target, number[]? x, boolean? settled
local function multisampled_if_closer(objective, x, start, draw)
  local mask = objective.mask
  local other = objective_for(mask, objective.unknowns, draw)
  local function error_at(at) return (mask:error(other.reading_at(at))) end
  local single, outliers = mask:error(objective.reading_at(x))
  local from = error_at(start) < error_at(x) and start or x
  if error_at(from) >= WORTH_MULTISAMPLING * single and not verdict.has_few_outliers(outliers) then return nil end
  local best, settled = descent.least_squares(other, from)
  if error_at(best) < single then return other, best, settled end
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
  local all, scene_with = unknowns.of(problem.keys, problem.start, problem.parameters), scene_source(problem)
  local start, renders, refusal = {}, 0, nil
  for i, unknown in ipairs(all) do
    start[i] = unknown.start
  end
  local x = start
  local function scene_at(at) return scene_with(unknowns.values(all, at)) end
  local function draw(at, samples, clamped)
    -- A script may refuse a value, such as a negative radius. The search then turns back.
    local built, resolved = pcall(scene_at, at)
    if not built then
      refusal = refusal or resolved
      return nil
    end
    renders = renders + 1
    if problem.on_render then problem.on_render() end
    local picture = residuals.draw(resolved, samples, clamped)
    return not core.image_faults(picture) and picture or nil
  end
  local function edges_at(at)
    local edges = residuals.edges(scene_at(at))
    renders = renders + #edges.guides
    return edges
  end
  local function objective_on(edges, limit)
    return objective_for(residuals.mask(problem.target, edges, limit), all, draw)
  end

  local edges = edges_at(x)
  local objective, settled = objective_on(edges, COARSE_PIXELS), true
  if not objective.reading_at(x) then
    image.check_measurable(render.image(scene_at(x)))
    errors.fail("cannot fit: the scene's colours are not finite")
  end
  x, objective = descent.grid_search(objective), objective_on(edges, FIT_PIXELS)
  for round = 1, MOST_MASKS do
    x, settled = descent.refine(objective, x)
    if not next(problem.parameters) or round == MOST_MASKS then break end
    local moved = objective_on(edges_at(x), FIT_PIXELS)
    if moved.mask.count == objective.mask.count then break end
    objective = moved
  end

  local samples = problem.start.options.samples
  if samples > 1 then
    local function draw_finer(at) return draw(at, samples, objective.mask.clipped) end
    local finer, best, settled_finer = multisampled_if_closer(objective, x, start, draw_finer)
    if finer then
      objective, x, settled = finer, best, settled_finer
    end
  end

  local warning
  x, warning = burnt_out(objective, x)

  local reading = objective.reading_at(x)
  local normal = core.normal_equations(objective.mask.samples, reading, descent.finite_differences(objective, x))
  for i, unknown in ipairs(all) do
    -- The script refused every nearby value of this parameter, perhaps since it must be a whole number.
    if refusal and normal[i][i] == 0 and not unknown.key.field then error(refusal, 0) end
  end
  local warnings, values = verdict.on_values(all, x, normal), rounded_values(all, x)
  warnings[#warnings + 1] = warning
  if not settled then warnings[#warnings + 1] = "the fit had not settled when it stopped; start from its values" end
  local resolved = scene_with(values)
  for _, unknown in ipairs(all) do
    if unknown.channel == 1 then values[unknown.key.key] = core.to_vec3(values[unknown.key.key]) end
  end
  return {
    values = ordered.sorted(values),
    resolved = resolved,
    renders = renders,
    warnings = warnings,
    poor = verdict.on_error(objective.mask:error(reading)),
  }
end
