-- The search for the fewest mistakes that explain a picture. It adds one at a time to the best few
-- sets so far.

local mistaken = require "matlab.render.mistaken"
local mistakes = require "matlab.mistakes"
local reflection = require "matlab.material.reflection"
local tuning = require "matlab.analysis.explain.value_fit"

local search = {}

search.MOST_CAUSES = 3
local KEPT, KEPT_FOR_SHAPE, MOST_RIVALS = 3, 2, 4
-- A mistake is named even within the tolerances, if it leaves this share of a cost that is not trifling.
local DECISIVE_SHARE, TRIFLING = 0.25, 40
-- Under `partly`, each cause must take this share off what the others leave.
local WORTHWHILE = 0.3
-- And the shares that it leaves of the cost and of the shape must add up to no more than this.
local CREDIBLE = 1.25

---Settles a tie: for a plain way before another, for no value before a value, and then by the order
---of the catalogue.
---@param slip matlab.Slip
---@return number
local function handicap(slip)
  return (slip.mistake.way and 1 or 0) + (slip.mistake.value and 0.5 or 0) + slip.mistake.rank / 100
end

---@param guess matlab.Guess
---@return number its cost, and a trifle for its handicaps
local function score(guess)
  local sum = 0
  for _, slip in ipairs(guess.slips) do
    sum = sum + handicap(slip)
  end
  return guess.cost + sum * (0.5 + guess.cost / 200)
end

---@param guesses matlab.Guess[]
---@return matlab.Guess[]
local function by_cost(guesses)
  table.sort(guesses, function(a, b) return score(a) < score(b) or score(a) == score(b) and a.key < b.key end)
  return guesses
end

---@param guess matlab.Guess
---@return string the same for sets that differ only in ways and numbers
local function kind_of(guess)
  local words = {}
  for i, slip in ipairs(guess.slips) do
    local chosen = slip.mistake.value and slip.mistake.value.choices
    words[i] = slip.mistake.id .. (chosen and ":" .. slip.value or "")
  end
  return table.concat(words, "+")
end

---@param case matlab.Case
---@param guess matlab.Guess
---@return boolean, integer? place
local function has_slight_value(case, guess)
  for place, slip in ipairs(guess.slips) do
    local is_slight = slip.mistake.value and slip.mistake.value.is_slight
    if is_slight and is_slight(slip.value, case.frame) then return true, place end
  end
  return false
end

---Every set with one more mistake that changes anything.
---@param case matlab.Case
---@param guess matlab.Guess
---@param thorough boolean try the rarer reflection models too, each of which must be compiled
---@return matlab.Guess[]
local function extensions(case, guess, thorough)
  local found, present, frame = {}, {}, mistaken.frame(case.studio.subject, guess.slips)
  for _, slip in ipairs(guess.slips) do
    present[slip.mistake.id] = true
  end
  local function add(next_guess)
    if math.abs(next_guess.cost - guess.cost) > 1e-6 * guess.cost then
      found[#found + 1] = tuning.levelled(case, next_guess)
    end
  end
  for _, mistake in ipairs(mistakes.all()) do
    for _, form in ipairs(present[mistake.id] and {} or mistakes.forms_of(mistake)) do
      local kind = form.value
      if (not form.applies or form.applies(frame)) and not (kind and kind.found_by == "outline") then
        for _, value in ipairs(kind and kind.choices and kind.choices(frame) or {}) do
          if thorough or form.id ~= "other_reflection" or reflection.is_classic(value) then
            add(case:with(guess, { mistake = form, value = value }))
          end
        end
        if not kind then add(case:with(guess, { mistake = form })) end
        if kind and not kind.choices then add(tuning.roughly(case, guess, form)) end
      end
    end
  end
  for i = 1, math.min(#case.outlines, 3) do
    add(case:with(guess, table.unpack(case.outlines[i])))
  end
  return found
end

---The best of several kinds, with their values fitted. Each way of a leading kind is fitted too.
---@param case matlab.Case
---@param guesses matlab.Guess[]
---@param count integer
---@return matlab.Guess[]
local function leaders(case, guesses, count)
  local best, kinds, fitted_forms = {}, 0, {}
  for _, guess in ipairs(by_cost(guesses)) do
    local kind, forms = kind_of(guess), {}
    for i, slip in ipairs(guess.slips) do
      forms[i] = slip.mistake.way or ""
    end
    local form = kind .. table.concat(forms, ":")
    if kinds > count and not best[kind] then break end
    if not fitted_forms[form] then
      local fitted = tuning.fitted(case, guess)
      fitted_forms[form] = true
      -- A value that has come to rest near the right one shows that the others are the answer.
      local _, slight = has_slight_value(case, fitted)
      local others = slight and kinds == 0 and case:without(fitted, slight)
      if others and others.cost < 2 * fitted.cost + TRIFLING and case:likeness(others).alike then fitted = others end
      if not has_slight_value(case, fitted) then
        kinds = kinds + (best[kind] and 0 or 1)
        if not best[kind] or score(fitted) < score(best[kind]) then best[kind] = fitted end
      end
    end
  end
  local list = {}
  for _, guess in pairs(best) do
    list[#list + 1] = guess
  end
  return { table.unpack(by_cost(list), 1, math.min(count, #list)) }
end

---@param case matlab.Case
---@param better matlab.Guess
---@param worse matlab.Guess
---@return boolean
local function is_decisive(case, better, worse)
  if worse.cost - better.cost < TRIFLING then return false end
  local less, more = case:duel(better, worse)
  return less <= DECISIVE_SHARE * more and more - less >= TRIFLING
end

---Drops each mistake that the picture can do without.
---@param case matlab.Case
---@param guess matlab.Guess that the picture is like
---@return matlab.Guess
local function pruned(case, guess)
  for place = 1, #guess.slips do
    local fewer = case:without(guess, place)
    if not is_decisive(case, guess, fewer) then fewer = tuning.fitted(case, fewer) end
    if not is_decisive(case, guess, fewer) and not has_slight_value(case, fewer) and case:likeness(fewer).alike then
      return pruned(case, fewer)
    end
  end
  return guess
end

---Adds what is too faint for the tolerances, but beyond doubt.
---@param case matlab.Case
---@param guess matlab.Guess that the picture is like
---@return matlab.Guess
local function completed(case, guess)
  if guess.cost < TRIFLING or #guess.slips == search.MOST_CAUSES then return guess end
  local hopeful = {}
  for _, longer in ipairs(extensions(case, guess, false)) do
    if longer.cost < guess.cost - TRIFLING / 2 and #longer.slips <= search.MOST_CAUSES then
      hopeful[#hopeful + 1] = longer
    end
  end
  local best = leaders(case, hopeful, 1)[1]
  if not (best and is_decisive(case, best, guess) and case:likeness(best).alike) then return guess end
  return completed(case, pruned(case, best))
end

---Drops each mistake that only happens to bring the picture nearer. A true one gets pixels right, or
---the shape of the shading.
---@param case matlab.Case
---@param guess matlab.Guess
---@return matlab.Guess
local function credible_part(case, guess)
  local weakest, most = nil, CREDIBLE
  for place = 1, #guess.slips do
    local fewer = case:without(guess, place)
    local with, without = case:duel(guess, fewer)
    local left = (with + 1) / (without + 1) + (guess.shape + 1) / (fewer.shape + 1)
    if left > most then
      weakest, most = fewer, left
    end
  end
  return weakest and credible_part(case, tuning.fitted(case, weakest)) or guess
end

---@param case matlab.Case
---@param best matlab.Guess[] by the number of mistakes
---@return matlab.Guess? that removes half of the error
local function partial(case, best)
  local chosen = case.right
  for _, guess in ipairs(best) do
    guess = credible_part(case, guess)
    local enough = (1 - WORTHWHILE) ^ (#guess.slips - #chosen.slips) * case:likeness(chosen).error
    if case:likeness(guess).error < enough and not has_slight_value(case, guess) then chosen = guess end
  end
  return case:likeness(chosen).error <= case:likeness(case.right).error / 2 and chosen ~= case.right and chosen or nil
end

---Those to build on: the cheapest, and those whose shading has the best shape, which finds a mistake
---that another one has buried under an even error.
---@param case matlab.Case
---@param pool matlab.Guess[]
---@return matlab.Guess[]
local function to_build_on(case, pool)
  local kept, seen, shapely = leaders(case, pool, KEPT), {}, { table.unpack(pool) }
  for _, guess in ipairs(kept) do
    seen[kind_of(guess)] = true
  end
  table.sort(shapely, function(a, b) return a.shape < b.shape or a.shape == b.shape and a.key < b.key end)
  local most = #kept + KEPT_FOR_SHAPE
  for _, guess in ipairs(shapely) do
    if #kept < most and not seen[kind_of(guess)] and not has_slight_value(case, guess) then
      table.insert(kept, #kept == most - KEPT_FOR_SHAPE and math.min(#kept + 1, 3) or #kept + 1, guess)
      seen[kind_of(guess)] = true
    end
  end
  return kept
end

---@param case matlab.Case
---@param guesses matlab.Guess[] the cheapest first
---@return matlab.Guess?
local function first_alike(case, guesses)
  for _, guess in ipairs(guesses) do
    if guess.cost <= 1.25 * guesses[1].cost + TRIFLING and case:likeness(guess).alike then return guess end
  end
end

---@param case matlab.Case
---@param step fun()
---@return matlab.Guess? found that the picture is like
---@return matlab.Guess[] best of each size
local function find_alike(case, step)
  local pools, best, kept = { {}, {}, {} }, {}, { case.right }
  local function pool(guess) table.insert(pools[#guess.slips] or {}, guess) end
  for _, slips in ipairs(case.outlines) do
    pool(case:guess(slips))
  end
  for size = 1, search.MOST_CAUSES do
    for place, guess in ipairs(kept) do
      if size == search.MOST_CAUSES and place > KEPT then break end
      for _, longer in ipairs(extensions(case, guess, size < search.MOST_CAUSES and place <= KEPT or place == 1)) do
        pool(longer)
      end
      step()
      -- The likeliest usually leads to the answer, and spares the others their renders.
      local found = place == 1 and first_alike(case, leaders(case, pools[size], 1))
      if found and size > 1 then return found, best end
    end
    local leading = leaders(case, pools[size], KEPT)
    local found = first_alike(case, leading)
    if found then return found, best end
    best[#best + 1], kept = leading[1], to_build_on(case, pools[size])
  end
  return nil, best
end

---@param case matlab.Case
---@param step fun() called after each set is extended
---@return "matches"|"explained"|"partly"|"unknown", matlab.Guess
function search.run(case, step)
  local found, best = case:likeness(case.right).alike and case.right, {}
  case.outlines = found and found.cost < TRIFLING and {} or tuning.by_outline(case)
  step()
  if not found then
    found, best = find_alike(case, step)
  end
  if found then
    found = completed(case, pruned(case, found))
    return #found.slips == 0 and "matches" or "explained", found
  end
  local part = partial(case, best)
  if not part then return "unknown", case.right end
  return case:likeness(part).alike and "explained" or "partly", part
end

search.STEPS = 2 + 2 * KEPT + KEPT_FOR_SHAPE

---The guesses that would do as well, with another mistake in place of one.
---@param case matlab.Case
---@param guess matlab.Guess
---@param place integer
---@return { guess: matlab.Guess, slip: matlab.Slip }[] the plainest first
local function rivals_of(case, guess, place)
  local others = case:without(guess, place)
  local close, found, taken, gain = {}, {}, {}, others.cost - guess.cost
  for _, other in ipairs(others.slips) do
    taken[other.mistake.id] = true
  end
  for _, rival in ipairs(extensions(case, others, #guess.slips == 1)) do
    local is_other = kind_of(rival) ~= kind_of(guess) and #rival.slips == #guess.slips
    if is_other and rival.cost < guess.cost + gain / 2 then close[#close + 1] = rival end
  end
  for _, rival in ipairs(leaders(case, close, MOST_RIVALS)) do
    local ours, theirs = case:duel(guess, rival)
    local as_good = rival.cost <= guess.cost + gain / 10 and theirs <= 1.5 * ours + TRIFLING / 2
    if as_good and #rival.slips == #guess.slips and case:likeness(rival).alike == case:likeness(guess).alike then
      for _, slip in ipairs(rival.slips) do
        if not taken[slip.mistake.id] then found[#found + 1] = { guess = rival, slip = slip } end
      end
    end
  end
  table.sort(found, function(a, b) return handicap(a.slip) < handicap(b.slip) end)
  return found
end

---Finds what the picture cannot tell from each mistake, and puts the plainest of them in its place.
---@param case matlab.Case
---@param guess matlab.Guess
---@return matlab.Guess
---@return table<string, matlab.Slip[]> alternatives by the id of each of its mistakes
function search.settle(case, guess)
  local alternatives = {}
  for _ = 1, #guess.slips do
    local place = 1
    while alternatives[guess.slips[place].mistake.id] do
      place = place + 1
    end
    local slip, rivals, list = guess.slips[place], rivals_of(case, guess, place), {}
    local first = rivals[1]
    if first and handicap(first.slip) < handicap(slip) and first.guess.cost < guess.cost + TRIFLING then
      guess, slip, rivals[1] = first.guess, first.slip, { slip = slip }
    end
    for i, rival in ipairs(rivals) do
      list[i] = rival.slip
    end
    alternatives[slip.mistake.id] = list
  end
  return guess, alternatives
end

return search
