-- One picture under study: what each set of mistakes costs, and whether the picture is like it.

local core = require "matlab.core"
local mistaken = require "matlab.render.mistaken"
local mistakes = require "matlab.mistakes"

local FEWEST_JUDGED, FEW_PIXELS = 100, 4
-- A mean error that may come from slivers of shadow or highlight between the pixels' centres.
local NEAR_MISS = 0.01

---A set of mistakes that has been drawn.
---@class matlab.Guess
---@field slips matlab.Slip[] in the order of drawing
---@field key string as the option takes them
---@field cost number roughly, the pixels that are wrong
---@field shape number the same for the steps between pixels
---@field likeness matlab.Likeness?
---@field fitted matlab.Guess? the same with its values fitted

---@class matlab.Likeness
---@field alike boolean
---@field error number
---@field errors ml.Image
---@field background ml.Vec3
---@field plain_background boolean
---@field covered integer
---@field judged integer of those
---@field too_little boolean? was judged for a match
---@field worst_x integer
---@field worst_y integer

---@class matlab.Case
---@field studio matlab.Studio
---@field picture ml.Image opaque, in floats
---@field grid ml.Image
---@field right matlab.Guess the scene as it is
---@field frame ml.Frame likewise
local Case = {}
Case.__index = Case

---@param studio matlab.Studio
---@param picture ml.Image opaque, in floats
---@return matlab.Case
function Case.new(studio, picture)
  local self = setmetatable({ studio = studio, picture = picture, guesses = {} }, Case)
  self.grid, self.frame = core.misfit_grid(picture, studio.step), mistaken.frame(studio.subject, {})
  self.right = self:guess {}
  return self
end

---@param slips matlab.Slip[]
---@return matlab.Guess
function Case:guess(slips)
  local key = mistakes.spelled(slips)
  if not self.guesses[key] then
    local cost, shape = core.misfit(self.grid, self.studio:on_grid(slips, self.grid))
    self.guesses[key] =
      { slips = mistakes.in_order(slips), key = key, cost = cost * self.studio.step ^ 2, shape = shape }
  end
  return self.guesses[key]
end

---@param guess matlab.Guess
---@param ... matlab.Slip each in place of any of its id
---@return matlab.Guess
function Case:with(guess, ...)
  local slips, taken = { ... }, {}
  for _, slip in ipairs(slips) do
    taken[slip.mistake.id] = true
  end
  for _, slip in ipairs(guess.slips) do
    if not taken[slip.mistake.id] then slips[#slips + 1] = slip end
  end
  return self:guess(slips)
end

---@param guess matlab.Guess
---@param place integer
---@return matlab.Guess
function Case:without(guess, place)
  local slips = { table.unpack(guess.slips) }
  table.remove(slips, place)
  return self:guess(slips)
end

---What each costs where they differ, which leaves out the noise that they share.
---@param a matlab.Guess
---@param b matlab.Guess
---@return number, number
function Case:duel(a, b)
  local studio, grid = self.studio, self.grid
  local first, second = core.misfit_duel(grid, studio:on_grid(a.slips, grid), studio:on_grid(b.slips, grid))
  return first * studio.step ^ 2, second * studio.step ^ 2
end

---The factor by which the picture is brighter.
---@param guess matlab.Guess
---@return number
function Case:level(guess)
  return core.misfit_level(self.grid, self.studio:on_grid(guess.slips, self.grid))
end

---Lines and text excuse the pixels that they touch, so where they touch many the picture must be ours.
---@param slips matlab.Slip[]
---@return matlab.Likeness
function Case:judge(slips)
  local studio, ways = self.studio, self.studio:right_ways(slips)
  local figures = studio:figures()
  if figures == "few" or figures and select(3, core.misfit(self.picture, studio:as_drawn(slips))) <= FEW_PIXELS then
    ways[#ways + 1] = studio:as_drawn(slips)
  end
  local found = core.judge_likeness(self.picture, table.unpack(ways))
  if found.alike or found.error > NEAR_MISS * found.covered then return found end
  local supersampled = studio:supersampled(slips, found.background)
  -- One more way widens the allowances, so the picture must really look like it.
  local cost = core.misfit(self.picture, supersampled)
  for _, way in ipairs(ways) do
    if core.misfit(self.picture, core.image_laid_over(way, found.background)) <= cost then return found end
  end
  ways[#ways + 1] = supersampled
  local again = core.judge_likeness(self.picture, table.unpack(ways))
  return again.alike and again or found
end

---At full size, and with the allowances for other renderers.
---@param guess matlab.Guess
---@return matlab.Likeness
function Case:likeness(guess)
  if not guess.likeness then
    local found = self:judge(guess.slips)
    guess.likeness = found
    -- With the background unjudged, a scene that is thin, translucent or out of sight would match anything.
    local enough = found.covered >= self:likeness(self.right).covered / 4
      and found.judged >= math.max(found.covered / 10, FEWEST_JUDGED)
    found.too_little = not (found.plain_background or enough)
    found.alike = found.alike and not found.too_little
  end
  return guess.likeness
end

return Case
