-- Finds the values of mistakes: a first guess, and then a fit.

local core = require "matlab.core"
local mistakes = require "matlab.mistakes"
local search = require "matlab.analysis.fit.search"

local tuning = {}

local GRID_POINTS = 9
-- A rounder value is taken if it costs no more than the noise, which goes as a root, and so many pixels.
local ROUNDER_PIXELS = 3

---@param a matlab.Guess?
---@param b matlab.Guess
---@return matlab.Guess
local function cheaper(a, b)
  return a and a.cost <= b.cost and a or b
end

---@param kind matlab.MistakeValue
---@return fun(value: number): number, fun(place: number): number to and from the scale that is searched
local function scale_of(kind)
  local function same(x) return x end
  local from = kind.by_ratio and math.exp or same
  return kind.by_ratio and math.log or same,
    function(place) return tonumber(("%.6g"):format(math.min(math.max(from(place), kind.range[1]), kind.range[2]))) end
end

---@param kind matlab.MistakeValue
---@return number[] places, number gap
local function grid_of(kind)
  local to = scale_of(kind)
  local low, high = to(kind.range[1]), to(kind.range[2])
  return search.grid(low, high, GRID_POINTS), (high - low) / GRID_POINTS
end

---The guess with one more mistake, whose value is a number: the best of a few.
---@param case matlab.Case
---@param guess matlab.Guess without it
---@param mistake matlab.Mistake
---@return matlab.Guess
function tuning.roughly(case, guess, mistake)
  local to, from = scale_of(mistake.value)
  local places, best = mistake.value.found_by == "level" and { to(case:level(guess)) } or grid_of(mistake.value), nil
  for _, place in ipairs(places) do
    best = cheaper(best, case:with(guess, { mistake = mistake, value = from(place) }))
  end
  return best
end

---A brightness that was found before the latest mistake may have stood in for some of it.
---@param case matlab.Case
---@param guess matlab.Guess
---@return matlab.Guess
function tuning.levelled(case, guess)
  for place, slip in ipairs(guess.slips) do
    if slip.mistake.value and slip.mistake.value.found_by == "level" then
      return cheaper(guess, tuning.roughly(case, case:without(guess, place), slip.mistake))
    end
  end
  return guess
end

---@param guess matlab.Guess
---@param mistake matlab.Mistake
---@return any
local function value_in(guess, mistake)
  for _, slip in ipairs(guess.slips) do
    if slip.mistake == mistake then return slip.value end
  end
end

---@param case matlab.Case
---@param guess matlab.Guess
---@param place integer of the slip
---@return matlab.Guess
local function fit_number(case, guess, place)
  local mistake = guess.slips[place].mistake
  local kind, best = mistake.value, guess
  local to, from = scale_of(kind)
  local reach = select(2, grid_of(kind))
  if kind.found_by == "outline" then
    reach = 6 / case.picture.height
  else
    best = cheaper(best, tuning.roughly(case, case:without(guess, place), mistake))
  end
  local function cost(at)
    local tried = case:with(guess, { mistake = mistake, value = from(at) })
    best = cheaper(best, tried)
    return tried.cost
  end
  local middle, sections = to(value_in(best, mistake)), math.ceil(math.log(2 * reach / kind.precision, 1.618))
  search.within(cost, { middle - reach, middle + reach }, sections, { at = middle, cost = best.cost })
  return best
end

---@param case matlab.Case
---@param guess matlab.Guess
---@param place integer of the slip
---@return matlab.Guess
local function fit_shift(case, guess, place)
  local mistake = guess.slips[place].mistake
  for _, step in ipairs { 1, 0.5, 0.25, 0.125 } do
    for _ = 1, 4 do
      local before, at = guess, value_in(guess, mistake)
      for _, way in ipairs { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } } do
        local moved = { at[1] + step * way[1], at[2] + step * way[2] }
        guess = cheaper(guess, case:with(before, { mistake = mistake, value = moved }))
      end
      if guess == before then break end
    end
  end
  return guess
end

---@param value number|number[]
---@return any[] roundest first
local function rounder(value)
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

---@param case matlab.Case
---@param guess matlab.Guess
---@param place integer of the slip
---@return matlab.Guess
local function rounded(case, guess, place)
  local slip = guess.slips[place]
  local range = slip.mistake.value.range
  for _, value in ipairs(rounder(slip.value)) do
    if not range or value >= range[1] and value <= range[2] then
      local tried = case:with(guess, { mistake = slip.mistake, value = value })
      local allowed = math.sqrt(guess.cost) + ROUNDER_PIXELS
      local near = type(value) == "table"
        and math.abs(value[1] - slip.value[1]) + math.abs(value[2] - slip.value[2]) < 0.2
      if near or tried.cost <= guess.cost + allowed then return tried end
    end
  end
  return guess
end

---@param case matlab.Case
---@param guess matlab.Guess
---@return matlab.Guess with the same mistakes
function tuning.fitted(case, guess)
  if guess.fitted then return guess.fitted end
  local places, best = {}, guess
  for place, slip in ipairs(guess.slips) do
    if slip.mistake.value and not slip.mistake.value.choices then places[#places + 1] = place end
    -- The way that suited it first may not, beside the mistakes that came later.
    local has_ways = #guess.slips > 1 and slip.mistake.ways and not slip.mistake.value
    for _, form in ipairs(has_ways and mistakes.forms_of(mistakes.named(slip.mistake.id)) or {}) do
      local tried = case:with(best, { mistake = form })
      if tried.cost < (form.way and 0.9 or 1.01) * best.cost then best = tried end
    end
  end
  for _ = 1, #places > 1 and 3 or 1 do
    local before = best
    for _, place in ipairs(places) do
      best = (type(best.slips[place].value) == "table" and fit_shift or fit_number)(case, best, place)
    end
    if best.cost > 0.95 * before.cost then break end
  end
  for _, place in ipairs(places) do
    best = rounded(case, best, place)
  end
  guess.fitted, best.fitted = best, best
  return best
end

---What the edges say of the camera and the flips: sets of mistakes, the likeliest first.
---@param case matlab.Case
---@return matlab.Slip[][]
function tuning.by_outline(case)
  local viewpoint, picture = case.studio.subject.viewpoint, case.picture
  local ours = core.image_laid_over(case.studio:whole {}, case:likeness(case.right).background)
  local centre = { picture.width * (1 + viewpoint.axis[1]) / 2, picture.height * (1 - viewpoint.axis[2]) / 2 }
  local overlays, sets = core.overlay_outlines(picture, ours, centre[1], centre[2]), {}
  local best = 0
  for place, overlay in ipairs(overlays) do
    overlay.place, best = place, math.max(best, overlay.likeness)
  end
  table.sort(
    overlays,
    function(a, b) return a.likeness > b.likeness or a.likeness == b.likeness and a.place < b.place end
  )
  for _, overlay in ipairs(overlays) do
    local slips = {}
    local function add(wanted, id, value)
      local mistake = mistakes.named(id)
      if wanted and not (value and mistake.value.is_slight(value, case.frame)) then
        slips[#slips + 1] = { mistake = mistake, value = value }
      end
    end
    local fov = math.deg(2 * math.atan(math.tan(math.rad(viewpoint.fov) / 2) / overlay.scale))
    add(not viewpoint.ortho, "other_fov", tonumber(("%.5g"):format(math.min(fov, 179))))
    add(true, "shifted", { math.floor(4 * overlay.right + 0.5) / 4, math.floor(4 * overlay.down + 0.5) / 4 })
    local moves = #slips > 0
    add(overlay.flip_x, "flipped_x")
    add(overlay.flip_y, "flipped_y")
    if (moves or #slips > 1) and overlay.likeness >= 0.8 * best then sets[#sets + 1] = slips end
  end
  return sets
end

return tuning
