-- Scores candidates against one picture, in two ways. The cost is quick, looks at a grid of the pixels, and ranks
-- candidates. The match test is slow, looks at every pixel, and says whether a candidate explains the picture.

local core = require "matlab.core"
local mistaken = require "matlab.render.mistaken"
local mistakes = require "matlab.mistakes"
local pixels = require "matlab.analysis.explain.pixels"

-- Without its background, a match needs at least this many pixels of the scene.
local MIN_JUDGED = 100
-- A picture that differs from this program's own render in no more pixels than this is taken to be that render.
local MAX_DIFFERING = 4
-- A mean error up to this, where white is 1, may come from thin shadows or highlights between the pixels' centres.
local NEAR_MISS = 0.01

---A set of mistakes that has been drawn and scored.
---@class matlab.Candidate
---@field instances matlab.MistakeInstance[] in the order of drawing
---@field key string the set as the render option `mistakes` takes it
---@field cost number roughly, the number of wrong pixels in the whole picture
---@field gradient_cost number the cost of the differences between neighbours, which ignores an even error
---@field match matlab.Match? cached by Scorer:match
---@field fitted matlab.Candidate? cached by value_fit.fit

---@class matlab.Match
---@field matches boolean
---@field error number the sum over the pixels of what exceeds the tolerances, where white is 1
---@field errors ml.Image red is each pixel's error; green is 1 near an edge, blue on the background, alpha if judged
---@field background ml.Vec3 the picture's
---@field plain_background boolean
---@field covered integer how many pixels the scene covers
---@field judged integer how many of those were compared
---@field too_little_judged boolean? too few were compared for a match to count
---@field worst_x integer
---@field worst_y integer

---@class matlab.Scorer
---@field renderer matlab.CandidateRenderer
---@field picture ml.Image opaque, in floats
---@field grid ml.Image the pixels of the picture that the cost looks at
---@field baseline matlab.Candidate the candidate without mistakes
---@field correct_scene ml.Frame the materials, lights, camera and options, without mistakes
---@field candidates table<string, matlab.Candidate> all that have been scored, by key
---@field alignments matlab.MistakeInstance[][] set by search.run, from value_fit.from_edges
local Scorer = {}
Scorer.__index = Scorer

---@param renderer matlab.CandidateRenderer
---@param picture ml.Image opaque, in floats
---@return matlab.Scorer
function Scorer.new(renderer, picture)
  local self = setmetatable({ renderer = renderer, picture = picture, candidates = {} }, Scorer)
  self.grid = core.cost_grid(picture, renderer.step)
  self.correct_scene = mistaken.edited_scene(renderer.resolved, {})
  self.baseline = self:candidate {}
  return self
end

---Scores a set of mistakes. The same set always gives the same table, so candidates can be compared with ==.
---@param instances matlab.MistakeInstance[]
---@return matlab.Candidate
function Scorer:candidate(instances)
  local key = mistakes.to_string(instances)
  if not self.candidates[key] then
    local cost, gradient_cost = core.cost_of_render(self.grid, self.renderer:on_grid(instances, self.grid))
    cost = cost * self.renderer.step ^ 2
    self.candidates[key] =
      { instances = mistakes.sorted(instances), key = key, cost = cost, gradient_cost = gradient_cost }
  end
  return self.candidates[key]
end

---@param candidate matlab.Candidate
---@param ... matlab.MistakeInstance mistakes to add; each replaces any instance with the same id
---@return matlab.Candidate
function Scorer:with(candidate, ...)
  local instances, replaced = { ... }, {}
  for _, instance in ipairs(instances) do
    replaced[instance.mistake.id] = true
  end
  for _, instance in ipairs(candidate.instances) do
    if not replaced[instance.mistake.id] then instances[#instances + 1] = instance end
  end
  return self:candidate(instances)
end

---@param candidate matlab.Candidate
---@param index integer of the instance to remove
---@return matlab.Candidate
function Scorer:without(candidate, index)
  local instances = { table.unpack(candidate.instances) }
  table.remove(instances, index)
  return self:candidate(instances)
end

---The costs of two candidates over only the pixels where their renders differ. Noise that they share drops out.
---@param a matlab.Candidate
---@param b matlab.Candidate
---@return number, number
function Scorer:costs_where_different(a, b)
  local renderer, grid = self.renderer, self.grid
  local first, second =
    core.costs_where_different(grid, renderer:on_grid(a.instances, grid), renderer:on_grid(b.instances, grid))
  return first * renderer.step ^ 2, second * renderer.step ^ 2
end

---The factor by which the picture is brighter than the candidate's render.
---@param candidate matlab.Candidate
---@return number
function Scorer:brightness_ratio(candidate)
  return core.brightness_ratio(self.grid, self.renderer:on_grid(candidate.instances, self.grid))
end

---Tests whether the picture lies within the tolerances of the valid renders of these mistakes.
---@param instances matlab.MistakeInstance[]
---@return matlab.Match
function Scorer:test_match(instances)
  local renderer, renders = self.renderer, self.renderer:valid_renders(instances)
  local lines = renderer:line_coverage()
  local own = lines and renderer:own_render(instances)
  -- Adding our own render excuses every pixel that its lines and text touch. If they touch many, that would excuse too
  -- much, so the render is added only when the picture is nearly identical to it.
  if own and (lines == "few" or pixels.count_differing(self.picture, own) <= MAX_DIFFERING) then
    renders[#renders + 1] = own
  end
  local match = core.test_match(self.picture, table.unpack(renders))
  if match.matches or match.error > NEAR_MISS * match.covered then return match end
  local supersampled = renderer:supersampled(instances, match.background)
  -- Each further render widens the tolerances, so this one counts only if it is the nearest to the picture.
  local cost = core.cost_of_render(self.picture, supersampled)
  for _, render in ipairs(renders) do
    if core.cost_of_render(self.picture, core.image_laid_over(render, match.background)) <= cost then return match end
  end
  renders[#renders + 1] = supersampled
  local retried = core.test_match(self.picture, table.unpack(renders))
  return retried.matches and retried or match
end

---The cached result of the match test.
---@param candidate matlab.Candidate
---@return matlab.Match
function Scorer:match(candidate)
  if not candidate.match then
    local match = self:test_match(candidate.instances)
    candidate.match = match
    -- With the background unjudged, a scene that is thin, translucent or out of sight would match anything.
    local enough = match.covered >= self:match(self.baseline).covered / 4
      and match.judged >= math.max(match.covered / 10, MIN_JUDGED)
    match.too_little_judged = not (match.plain_background or enough)
    match.matches = match.matches and not match.too_little_judged
  end
  return candidate.match
end

return Scorer
