-- Fits the numbers that mistakes carry, such as an exponent or a shift: a coarse guess, a local search, then rounding.

local core = require "matlab.core"
local line_search = require "matlab.analysis.fit.search"
local mistakes = require "matlab.mistakes"

local value_fit = {}

-- The coarse guess tries this many values, spread evenly over the range.
local COARSE_POINTS = 9
-- A rounder value fits about as well if it raises the cost by no more than its square root (its noise) plus this.
local ROUNDING_COST = 3
-- A shift this near to a round shift, in pixels, is rounded whatever the cost.
local SHIFT_NOISE = 0.2
-- A variant must bring the cost below the first share to be chosen, and the plain mistake only below the second.
local VARIANT_SHARE, PLAIN_SHARE = 0.9, 1.01
-- The descent stops after a round that leaves more than this share of the cost.
local STALLED_SHARE = 0.95

---@param a matlab.Candidate?
---@param b matlab.Candidate
---@return matlab.Candidate
local function cheaper(a, b)
  return a and a.cost <= b.cost and a or b
end

---@param value_type matlab.MistakeValueType
---@return fun(value: number): number to the search's scale, which is linear or logarithmic
---@return fun(at: number): number? from the search's scale, clamped to the range
local function scale_of(value_type)
  local function same(x) return x end
  local from, range = value_type.log_scale and math.exp or same, assert(value_type.range)
  return value_type.log_scale and math.log or same,
    function(at) return tonumber(("%.6g"):format(math.min(math.max(from(at), range[1]), range[2]))) end
end

---@param value_type matlab.MistakeValueType
---@return number[] points on the search's scale
---@return number spacing
local function coarse_points(value_type)
  local to = scale_of(value_type)
  local low, high = to(value_type.range[1]), to(value_type.range[2])
  return line_search.grid(low, high, COARSE_POINTS), (high - low) / COARSE_POINTS
end

---Adds a mistake whose value is a number, with the best of a few values.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate that lacks the mistake
---@param mistake matlab.Mistake
---@return matlab.Candidate
function value_fit.add_coarse(scorer, candidate, mistake)
  local to, from = scale_of(mistake.value)
  local is_brightness, best = mistake.value.first_guess == "brightness", nil
  for _, at in ipairs(is_brightness and { to(scorer:brightness_ratio(candidate)) } or coarse_points(mistake.value)) do
    best = cheaper(best, scorer:with(candidate, { mistake = mistake, value = from(at) }))
  end
  return best
end

---Estimates the brightness factor again, since the earlier estimate may have made up for the mistake just added.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return matlab.Candidate
function value_fit.refit_brightness(scorer, candidate)
  for index, instance in ipairs(candidate.instances) do
    if instance.mistake.value and instance.mistake.value.first_guess == "brightness" then
      return cheaper(candidate, value_fit.add_coarse(scorer, scorer:without(candidate, index), instance.mistake))
    end
  end
  return candidate
end

---@param candidate matlab.Candidate
---@param mistake matlab.Mistake
---@return any
local function value_in(candidate, mistake)
  for _, instance in ipairs(candidate.instances) do
    if instance.mistake == mistake then return instance.value end
  end
end

---A golden-section search around the best coarse value.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param index integer of the instance
---@return matlab.Candidate
local function fit_number(scorer, candidate, index)
  local mistake = candidate.instances[index].mistake
  local value_type, best = assert(mistake.value), candidate
  local to, from = scale_of(value_type)
  local radius = select(2, coarse_points(value_type))
  if value_type.first_guess == "edges" then
    -- The edges give the field of view to within about 3 pixels at the picture's top and bottom.
    radius = 6 / scorer.picture.height
  else
    best = cheaper(best, value_fit.add_coarse(scorer, scorer:without(candidate, index), mistake))
  end
  local function cost(at)
    local tried = scorer:with(candidate, { mistake = mistake, value = from(at) })
    best = cheaper(best, tried)
    return tried.cost
  end
  local middle = to(value_in(best, mistake))
  local steps_to_precision = math.ceil(math.log(2 * radius / value_type.precision, 1.618))
  line_search.within(cost, { middle - radius, middle + radius }, steps_to_precision, { at = middle, cost = best.cost })
  return best
end

---A compass search: tries a step in each direction, and halves the step (in pixels) when none helps.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param index integer of the instance
---@return matlab.Candidate
local function fit_shift(scorer, candidate, index)
  local mistake = candidate.instances[index].mistake
  for _, step in ipairs { 1, 0.5, 0.25, 0.125 } do
    for _ = 1, 4 do
      local before, at = candidate, value_in(candidate, mistake)
      for _, direction in ipairs { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } } do
        local moved = { at[1] + step * direction[1], at[2] + step * direction[2] }
        candidate = cheaper(candidate, scorer:with(before, { mistake = mistake, value = moved }))
      end
      if candidate == before then break end
    end
  end
  return candidate
end

---A shift in whole, half and quarter pixels, or a number to 1 to 4 digits if that is within 3% of it.
---@param value any a number, or a shift's pair of numbers
---@return any[] roundest first
local function roundings_of(value)
  local list = {}
  for i, unit in ipairs(type(value) == "table" and { 1, 0.5, 0.25 } or {}) do
    list[i] = { math.floor(value[1] / unit + 0.5) * unit, math.floor(value[2] / unit + 0.5) * unit }
  end
  for digits = 1, type(value) == "number" and 4 or 0 do
    local rounded = tonumber(("%." .. digits .. "g"):format(value))
    if math.abs(rounded - value) <= 0.03 * math.abs(value) then list[#list + 1] = rounded end
  end
  return list
end

---People type round numbers, so this takes the roundest value that fits about as well, or is within SHIFT_NOISE.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param index integer of the instance
---@return matlab.Candidate
local function round_value(scorer, candidate, index)
  local instance = candidate.instances[index]
  local range = instance.mistake.value.range
  for _, value in ipairs(roundings_of(instance.value)) do
    if not range or value >= range[1] and value <= range[2] then
      local tried = scorer:with(candidate, { mistake = instance.mistake, value = value })
      local fits_as_well = tried.cost <= candidate.cost + (math.sqrt(candidate.cost) + ROUNDING_COST)
      local is_same_shift = type(value) == "table"
        and math.abs(value[1] - instance.value[1]) + math.abs(value[2] - instance.value[2]) < SHIFT_NOISE
      if fits_as_well or is_same_shift then return tried end
    end
  end
  return candidate
end

---Fits every value of the candidate by coordinate descent: one value at a time, for up to three rounds.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return matlab.Candidate with the same mistakes
function value_fit.fit(scorer, candidate)
  if candidate.fitted then return candidate.fitted end
  local to_fit, best = {}, candidate
  for index, instance in ipairs(candidate.instances) do
    if instance.mistake.value and not instance.mistake.value.choices then to_fit[#to_fit + 1] = index end
    -- The variant was chosen before the later mistakes were added, so choose again.
    local has_variants = #candidate.instances > 1 and instance.mistake.ways and not instance.mistake.value
    for _, variant in ipairs(has_variants and mistakes.forms_of(mistakes.by_id(instance.mistake.id)) or {}) do
      local tried = scorer:with(best, { mistake = variant })
      if tried.cost < (variant.way and VARIANT_SHARE or PLAIN_SHARE) * best.cost then best = tried end
    end
  end
  for _ = 1, #to_fit > 1 and 3 or 1 do
    local before = best
    for _, index in ipairs(to_fit) do
      best = (type(best.instances[index].value) == "table" and fit_shift or fit_number)(scorer, best, index)
    end
    if best.cost > STALLED_SHARE * before.cost then break end
  end
  for _, index in ipairs(to_fit) do
    best = round_value(scorer, best, index)
  end
  candidate.fitted, best.fitted = best, best
  return best
end

---Aligns the render's edges with the picture's, and turns each good alignment into the mistakes that would cause it: a
---field of view, a shift and flips. The best alignment comes first.
---@param scorer matlab.Scorer
---@return matlab.MistakeInstance[][]
function value_fit.from_edges(scorer)
  local viewpoint, picture = scorer.renderer.resolved.viewpoint, scorer.picture
  local render = core.image_laid_over(scorer.renderer:full_size {}, scorer:match(scorer.baseline).background)
  local centre = { picture.width * (1 + viewpoint.axis[1]) / 2, picture.height * (1 - viewpoint.axis[2]) / 2 }
  local alignments, sets = core.align_edges(picture, render, centre[1], centre[2]), {}
  local best = 0
  for index, alignment in ipairs(alignments) do
    alignment.index, best = index, math.max(best, alignment.correlation)
  end
  table.sort(
    alignments,
    function(a, b) return a.correlation > b.correlation or a.correlation == b.correlation and a.index < b.index end
  )
  for _, alignment in ipairs(alignments) do
    local instances = {}
    local function add(wanted, id, value)
      local mistake = mistakes.by_id(id)
      if wanted and not (value and mistake.value.is_negligible(value, scorer.correct_scene)) then
        instances[#instances + 1] = { mistake = mistake, value = value }
      end
    end
    local fov = math.deg(2 * math.atan(math.tan(math.rad(viewpoint.fov) / 2) / alignment.scale))
    add(not viewpoint.ortho, "other_fov", tonumber(("%.5g"):format(math.min(fov, 179))))
    add(true, "shifted", { math.floor(4 * alignment.right + 0.5) / 4, math.floor(4 * alignment.down + 0.5) / 4 })
    local moves = #instances > 0
    add(alignment.flip_x, "flipped_x")
    add(alignment.flip_y, "flipped_y")
    -- A single flip is left out, since the search tries that anyway.
    if (moves or #instances > 1) and alignment.correlation >= 0.8 * best then sets[#sets + 1] = instances end
  end
  return sets
end

return value_fit
