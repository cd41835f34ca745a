-- A beam search over sets of mistakes, for the smallest set that explains a picture. Each round extends each
-- candidate in the beam, and keeps the best few results as the next beam.

local mistaken = require "matlab.render.mistaken"
local mistakes = require "matlab.mistakes"
local reflection = require "matlab.material.reflection"
local value_fit = require "matlab.analysis.explain.value_fit"

local search = {}

search.MAX_CAUSES = 3
-- The beam holds this many candidates of least cost, and this many more of least gradient cost.
local BEAM_WIDTH, GRADIENT_BEAM_WIDTH = 3, 2
local MAX_ALTERNATIVES = 4
-- A cost, or a difference of costs, below this many wrong pixels is noise.
local MIN_COST = 40
-- A mistake too faint for the match test is still named if it cuts the cost, where it acts, to this share.
local DECISIVE_SHARE = 0.25
-- A longer partial explanation replaces a shorter only if the error falls by this share for each further cause.
local MIN_ERROR_DROP = 0.3
-- A cause leaves some share of the cost and some share of the gradient cost, so a useless cause has a sum of 2 and a
-- perfect cause 0. Above this sum, a cause in a partial explanation is taken for a coincidence.
local MAX_SHARES_LEFT = 1.25
-- Two costs are a near tie if they differ by about this many wrong pixels plus this share.
local NEAR_TIE_COST, NEAR_TIE_SHARE = 0.5, 0.005
-- The slow match test is spent only on candidates within this factor of the least cost.
local WORTH_TESTING = 1.25
-- Dropping a mistake whose value is negligible may raise the cost by this factor.
local MAX_RISE_WITHOUT_NEGLIGIBLE = 2
-- A substitute may lose these shares of the cost that a mistake saves, before and after its values are fitted.
local MAX_LOSS_COARSE, MAX_LOSS_FITTED = 0.5, 0.1
-- Where the two renders differ, a substitute may cost this many times as much as the mistake.
local MAX_LOCAL_RISE = 1.5

---Lower is preferred: a plain mistake before its variants, then no value before a value, then the catalogue's order.
---@param instance matlab.MistakeInstance
---@return number
local function tie_break(instance)
  return (instance.mistake.way and 1 or 0) + (instance.mistake.value and 0.5 or 0) + instance.mistake.rank / 100
end

---@param candidate matlab.Candidate
---@return number its cost, plus a small penalty that breaks near ties
local function score(candidate)
  local sum = 0
  for _, instance in ipairs(candidate.instances) do
    sum = sum + tie_break(instance)
  end
  return candidate.cost + sum * (NEAR_TIE_COST + NEAR_TIE_SHARE * candidate.cost)
end

---@param candidates matlab.Candidate[]
---@return matlab.Candidate[]
local function sort_by_score(candidates)
  table.sort(candidates, function(a, b) return score(a) < score(b) or score(a) == score(b) and a.key < b.key end)
  return candidates
end

---Candidates are of one family if they have the same mistakes, whatever the variants and the fitted numbers.
---@param candidate matlab.Candidate
---@return string
local function family_of(candidate)
  local words = {}
  for i, instance in ipairs(candidate.instances) do
    local chosen = instance.mistake.value and instance.mistake.value.choices
    words[i] = instance.mistake.id .. (chosen and ":" .. instance.value or "")
  end
  return table.concat(words, "+")
end

---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return integer? index of an instance whose value is too near the correct value to be a mistake
local function find_negligible(scorer, candidate)
  for index, instance in ipairs(candidate.instances) do
    local is_negligible = instance.mistake.value and instance.mistake.value.is_negligible
    if is_negligible and is_negligible(instance.value, scorer.correct_scene) then return index end
  end
end

---Returns the candidate's children that change its cost. A child has one more mistake, with only a coarse value, or
---has all the camera mistakes of one of the three best alignments of the edges, which replace any of the same id.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param with_rare_models boolean try the rarer reflection models too, each of which must be compiled
---@return matlab.Candidate[]
local function expand(scorer, candidate, with_rare_models)
  local found, present, scene = {}, {}, mistaken.edited_scene(scorer.renderer.resolved, candidate.instances)
  for _, instance in ipairs(candidate.instances) do
    present[instance.mistake.id] = true
  end
  local function add(child)
    if math.abs(child.cost - candidate.cost) > 1e-6 * candidate.cost then
      found[#found + 1] = value_fit.refit_brightness(scorer, child)
    end
  end
  local function add_variant(variant)
    if not variant.value then
      add(scorer:with(candidate, { mistake = variant }))
    elseif variant.value.choices then
      for _, value in ipairs(variant.value.choices(scene)) do
        local is_rare_model = variant.id == "other_reflection" and not reflection.is_classic(value)
        if with_rare_models or not is_rare_model then
          add(scorer:with(candidate, { mistake = variant, value = value }))
        end
      end
    elseif variant.value.first_guess ~= "edges" then
      add(value_fit.add_coarse(scorer, candidate, variant))
    end
  end
  for _, mistake in ipairs(mistakes.all()) do
    for _, variant in ipairs(present[mistake.id] and {} or mistakes.forms_of(mistake)) do
      if not variant.applies or variant.applies(scene) then add_variant(variant) end
    end
  end
  for i = 1, math.min(#scorer.alignments, 3) do
    add(scorer:with(candidate, table.unpack(scorer.alignments[i])))
  end
  return found
end

---If a value has fitted to nearly the correct value, the candidate's other mistakes may be the whole answer.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return matlab.Candidate
local function drop_negligible(scorer, candidate)
  local index = find_negligible(scorer, candidate)
  if not index then return candidate end
  local others = scorer:without(candidate, index)
  local as_good = others.cost < MAX_RISE_WITHOUT_NEGLIGIBLE * candidate.cost + MIN_COST
  return as_good and scorer:match(others).matches and others or candidate
end

---Fits the values of the most promising candidates, and returns the best of each of the `count` best families.
---@param scorer matlab.Scorer
---@param candidates matlab.Candidate[]
---@param count integer
---@return matlab.Candidate[]
local function best_fitted(scorer, candidates, count)
  local best_of_family, family_count, already_fitted = {}, 0, {}
  for _, candidate in ipairs(sort_by_score(candidates)) do
    local family = family_of(candidate)
    local rival, family_and_variants = best_of_family[family], family
    if family_count > count and not rival then break end
    for _, instance in ipairs(candidate.instances) do
      family_and_variants = family_and_variants .. ":" .. (instance.mistake.way or "")
    end
    if not already_fitted[family_and_variants] then
      already_fitted[family_and_variants] = true
      local fitted = value_fit.fit(scorer, candidate)
      if family_count == 0 then fitted = drop_negligible(scorer, fitted) end
      if not find_negligible(scorer, fitted) then
        if not rival then family_count = family_count + 1 end
        if not rival or score(fitted) < score(rival) then best_of_family[family] = fitted end
      end
    end
  end
  local list = {}
  for _, candidate in pairs(best_of_family) do
    list[#list + 1] = candidate
  end
  return { table.unpack(sort_by_score(list), 1, math.min(count, #list)) }
end

---Whether `better` beats `worse` by far more than noise could account for.
---@param scorer matlab.Scorer
---@param better matlab.Candidate
---@param worse matlab.Candidate
---@return boolean
local function is_decisive(scorer, better, worse)
  if worse.cost - better.cost < MIN_COST then return false end
  local less, more = scorer:costs_where_different(better, worse)
  return less <= DECISIVE_SHARE * more and more - less >= MIN_COST
end

---Drops each mistake without which the picture still matches, unless that mistake is decisive.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate that matches the picture
---@return matlab.Candidate
local function prune(scorer, candidate)
  for index = 1, #candidate.instances do
    local fewer = scorer:without(candidate, index)
    if not is_decisive(scorer, candidate, fewer) then fewer = value_fit.fit(scorer, fewer) end
    local as_good = not is_decisive(scorer, candidate, fewer) and not find_negligible(scorer, fewer)
    if as_good and scorer:match(fewer).matches then return prune(scorer, fewer) end
  end
  return candidate
end

---Adds mistakes that are too faint to fail the match test, but decisively lower the cost.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate that matches the picture
---@return matlab.Candidate
local function add_faint_mistakes(scorer, candidate)
  if candidate.cost < MIN_COST or #candidate.instances == search.MAX_CAUSES then return candidate end
  local promising = {}
  for _, child in ipairs(expand(scorer, candidate, false)) do
    if child.cost < candidate.cost - MIN_COST / 2 and #child.instances <= search.MAX_CAUSES then
      promising[#promising + 1] = child
    end
  end
  local best = best_fitted(scorer, promising, 1)[1]
  if not (best and is_decisive(scorer, best, candidate) and scorer:match(best).matches) then return candidate end
  return add_faint_mistakes(scorer, prune(scorer, best))
end

---Drops each mistake that lowers the cost only by coincidence. A true cause makes some pixels exactly right, which cuts
---the cost, or corrects how the shading varies, which cuts the gradient cost.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return matlab.Candidate
local function drop_coincidences(scorer, candidate)
  local weakest, most = nil, MAX_SHARES_LEFT
  for index = 1, #candidate.instances do
    local fewer = scorer:without(candidate, index)
    local with, without = scorer:costs_where_different(candidate, fewer)
    local shares_left = (with + 1) / (without + 1) + (candidate.gradient_cost + 1) / (fewer.gradient_cost + 1)
    if shares_left > most then
      weakest, most = fewer, shares_left
    end
  end
  return weakest and drop_coincidences(scorer, value_fit.fit(scorer, weakest)) or candidate
end

---When nothing matches, finds a candidate that removes at least half of the error.
---@param scorer matlab.Scorer
---@param best matlab.Candidate[] the best with one mistake, with two, and so on
---@return matlab.Candidate?
local function best_partial(scorer, best)
  local chosen = scorer.baseline
  for _, candidate in ipairs(best) do
    candidate = drop_coincidences(scorer, candidate)
    local enough = (1 - MIN_ERROR_DROP) ^ (#candidate.instances - #chosen.instances) * scorer:match(chosen).error
    if scorer:match(candidate).error < enough and not find_negligible(scorer, candidate) then
      chosen = candidate
    end
  end
  local halves_error = scorer:match(chosen).error <= scorer:match(scorer.baseline).error / 2
  return halves_error and chosen ~= scorer.baseline and chosen or nil
end

---The candidates of least cost, and those of least gradient cost. The gradient cost finds a true mistake even while a
---second mistake adds an even error to every pixel.
---@param scorer matlab.Scorer
---@param pool matlab.Candidate[]
---@return matlab.Candidate[]
local function next_beam(scorer, pool)
  local beam, seen, by_gradient = best_fitted(scorer, pool, BEAM_WIDTH), {}, { table.unpack(pool) }
  for _, candidate in ipairs(beam) do
    seen[family_of(candidate)] = true
  end
  table.sort(by_gradient, function(a, b)
    return a.gradient_cost < b.gradient_cost or a.gradient_cost == b.gradient_cost and a.key < b.key
  end)
  local added = 0
  for _, candidate in ipairs(by_gradient) do
    if added < GRADIENT_BEAM_WIDTH and not seen[family_of(candidate)] and not find_negligible(scorer, candidate) then
      -- The last round expands only the first BEAM_WIDTH, which must include the least gradient cost.
      table.insert(beam, added == 0 and math.min(#beam + 1, BEAM_WIDTH) or #beam + 1, candidate)
      added = added + 1
      seen[family_of(candidate)] = true
    end
  end
  return beam
end

---@param scorer matlab.Scorer
---@param candidates matlab.Candidate[] the cheapest first
---@return matlab.Candidate?
local function first_match(scorer, candidates)
  for _, candidate in ipairs(candidates) do
    local near_the_best = candidate.cost <= WORTH_TESTING * candidates[1].cost + MIN_COST
    if near_the_best and scorer:match(candidate).matches then return candidate end
  end
end

---@param scorer matlab.Scorer
---@param step fun()
---@return matlab.Candidate? found that matches the picture
---@return matlab.Candidate[] best the best candidate of each size tried
local function beam_search(scorer, step)
  local pools, best, beam = { {}, {}, {} }, {}, { scorer.baseline }
  local function pool(candidate) table.insert(pools[#candidate.instances] or {}, candidate) end
  for _, instances in ipairs(scorer.alignments) do
    pool(scorer:candidate(instances))
  end
  for size = 1, search.MAX_CAUSES do
    local is_last_round = size == search.MAX_CAUSES
    local last_with_rare_models = is_last_round and 1 or BEAM_WIDTH
    for index, candidate in ipairs(beam) do
      if is_last_round and index > BEAM_WIDTH then break end
      for _, child in ipairs(expand(scorer, candidate, index <= last_with_rare_models)) do
        pool(child)
      end
      step()
      -- The first in the beam usually leads to the answer, and stopping there saves rendering the others' children.
      local found = index == 1 and first_match(scorer, best_fitted(scorer, pools[size], 1))
      -- The first round has no others to save, so it goes on to fit more families.
      if found and size > 1 then return found, best end
    end
    local leading = best_fitted(scorer, pools[size], BEAM_WIDTH)
    local found = first_match(scorer, leading)
    if found then return found, best end
    best[#best + 1], beam = leading[1], next_beam(scorer, pools[size])
  end
  return nil, best
end

---@param scorer matlab.Scorer
---@param step fun() called after each candidate is expanded, at most search.STEPS times
---@return "matches"|"explained"|"partly"|"unknown", matlab.Candidate
function search.run(scorer, step)
  local found, best = scorer:match(scorer.baseline).matches and scorer.baseline, {}
  scorer.alignments = found and found.cost < MIN_COST and {} or value_fit.from_edges(scorer)
  step()
  if not found then
    found, best = beam_search(scorer, step)
  end
  if found then
    found = add_faint_mistakes(scorer, prune(scorer, found))
    return #found.instances == 0 and "matches" or "explained", found
  end
  local part = best_partial(scorer, best)
  if not part then return "unknown", scorer.baseline end
  return scorer:match(part).matches and "explained" or "partly", part
end

search.STEPS = 2 + 2 * BEAM_WIDTH + GRADIENT_BEAM_WIDTH

---The candidates that explain the picture as well, with another mistake in place of the instance at `index`.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param index integer
---@return { candidate: matlab.Candidate, instance: matlab.MistakeInstance }[] in the order of tie_break
local function substitutes_for(scorer, candidate, index)
  local others = scorer:without(candidate, index)
  local close, found, taken, cost_saved = {}, {}, {}, others.cost - candidate.cost
  for _, other in ipairs(others.instances) do
    taken[other.mistake.id] = true
  end
  for _, substitute in ipairs(expand(scorer, others, #candidate.instances == 1)) do
    local is_other = family_of(substitute) ~= family_of(candidate) and #substitute.instances == #candidate.instances
    local is_close = substitute.cost < candidate.cost + MAX_LOSS_COARSE * cost_saved
    if is_other and is_close then close[#close + 1] = substitute end
  end
  for _, substitute in ipairs(best_fitted(scorer, close, MAX_ALTERNATIVES)) do
    local candidate_cost, substitute_cost = scorer:costs_where_different(candidate, substitute)
    local as_good = substitute.cost <= candidate.cost + MAX_LOSS_FITTED * cost_saved
      and substitute_cost <= MAX_LOCAL_RISE * candidate_cost + MIN_COST / 2
    local same_size = #substitute.instances == #candidate.instances
    if as_good and same_size and scorer:match(substitute).matches == scorer:match(candidate).matches then
      for _, instance in ipairs(substitute.instances) do
        if not taken[instance.mistake.id] then found[#found + 1] = { candidate = substitute, instance = instance } end
      end
    end
  end
  table.sort(found, function(a, b) return tie_break(a.instance) < tie_break(b.instance) end)
  return found
end

---A substitution may reorder the candidate's mistakes, so the next to examine is found by its id.
---@param candidate matlab.Candidate
---@param examined table<string, any> by id
---@return integer? index
local function first_unexamined(candidate, examined)
  for index, instance in ipairs(candidate.instances) do
    if not examined[instance.mistake.id] then return index end
  end
end

---For each mistake, finds the others that the picture cannot tell from it. Of each such group, the mistake that
---tie_break prefers goes into the candidate, and the rest are its alternatives.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return matlab.Candidate
---@return table<string, matlab.MistakeInstance[]> alternatives by the id of each of its mistakes
function search.find_alternatives(scorer, candidate)
  local alternatives = {}
  for _ = 1, #candidate.instances do
    local index = assert(first_unexamined(candidate, alternatives))
    local named, substitutes, unnamed = candidate.instances[index], substitutes_for(scorer, candidate, index), {}
    for i, substitute in ipairs(substitutes) do
      unnamed[i] = substitute.instance
    end
    local first = substitutes[1]
    local is_preferred = first and tie_break(first.instance) < tie_break(named)
    if is_preferred and first.candidate.cost < candidate.cost + MIN_COST then
      named, unnamed[1] = unnamed[1], named
      candidate = first.candidate
    end
    alternatives[named.mistake.id] = unnamed
  end
  return candidate, alternatives
end

return search
