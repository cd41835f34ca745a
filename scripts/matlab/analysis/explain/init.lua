-- Says why a picture differs from a scene.

local Case = require "matlab.analysis.explain.scorer"
local Progress = require "matlab.host.progress"
local Studio = require "matlab.analysis.explain.renderer"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local find_hidden = require "matlab.analysis.explain.hidden"
local find_rest = require "matlab.analysis.explain.residual"
local image = require "matlab.picture.image"
local metrics = require "matlab.picture.metrics"
local mistakes = require "matlab.mistakes"
local options = require "matlab.scene.options"
local search = require "matlab.analysis.explain.search"
local source = require "matlab.analysis.source"
local text = require "matlab.analysis.explain.text"

local explain = {}

local BLACK = core.new_vec3(0)
-- With fewer pixels of the scene, too many of them are edges for a match to mean anything.
local FEWEST_COVERED = 200
-- Judging takes some 200 bytes a pixel, and one photograph must not end the marking of a class.
local MOST_PIXELS = 3840 * 2400
-- A mean error that a lossy step could account for.
local FAINT = 4 / 255

---@class matlab.Examiner
---@field recording matlab.Recording
---@field given table render options
---@field studio matlab.Studio? for the last picture's size
local Examiner = {}
Examiner.__index = Examiner

---@param scene ml.Scene
---@param given ml.RenderOptions?
---@return matlab.Examiner
function explain.examiner(scene, given)
  given = options.class:given(given)
  local recording = source.capture(function() return scene, {} end, {}, given)
  if recording:options(given).mistakes ~= "none" then
    errors.fail("a picture is explained against the scene as it should be; leave out the option mistakes")
  end
  return setmetatable({ recording = recording, given = given }, Examiner)
end

---Only the last size keeps its renders, which bounds the memory.
---@param picture ml.Image
---@return matlab.Studio
function Examiner:studio_for(picture)
  local resolved = self.recording:options(source.sized_as(picture, self.given, errors.fail))
  local size = self.studio and self.studio.subject.resolved.size
  if not (size and size[1] == picture.width and size[2] == picture.height) then
    self.studio = Studio.new(self.recording, resolved)
  end
  self.studio:check()
  return self.studio
end

---@param picture ml.Image
---@return boolean
local function is_one_color(picture)
  local r, g, b = picture:pixel(0, 0)
  for channel, value in ipairs { r, g, b } do
    local weights = { 0, 0, 0, 0 }
    weights[channel] = 1
    local least, _, most = core.image_reading_range(picture, 0, table.unpack(weights))
    if math.max(value - least, most - value) > 1.5 / 255 then return false end
  end
  return true
end

---The picture as it is judged: opaque, clamped, and in the scene's colour space if its format says
---that it is linear.
---@param picture ml.Image
---@param studio matlab.Studio
---@param notes string[]
---@return matlab.Case
local function open_case(picture, studio, notes)
  local linear = core.image_is_linear(picture) and image.is_from_file(picture)
  if select(3, core.image_reading_range(picture, 0, 0, 0, 0, 1)) == 0 then
    picture, notes[#notes + 1] = core.image_without_alpha(picture), "Its alpha is 0 everywhere, and was ignored."
  end
  if core.image_quality(picture) > 0 then
    notes[#notes + 1] = "It has been compressed with loss, which can hide a faint mistake. PNG or PPM would not."
  end
  local case = Case.new(studio, core.image_laid_over(picture, BLACK))
  if not (linear and studio.subject.resolved.color_space == "srgb") then return case end
  local encoded = Case.new(studio, core.image_laid_over(core.image_encoded_as_srgb(picture), BLACK))
  if encoded.right.cost >= case.right.cost then return case end
  notes[#notes + 1] = "Its floats were taken as linear light, and encoded as sRGB."
  return encoded
end

---@param case matlab.Case
---@param slip matlab.Slip
---@return table
local function cause_of(case, slip)
  local mistake = slip.mistake
  local told = mistakes.told(slip, case.frame)
  return { id = mistake.id, text = told, advice = mistake.advice, value = slip.value, way = mistake.way }
end

---The one that removes most error comes first.
---@param case matlab.Case
---@param guess matlab.Guess
---@param alternatives table<string, matlab.Slip[]>
---@return table[]
local function causes_of(case, guess, alternatives)
  local causes, costs = {}, {}
  for place, slip in ipairs(guess.slips) do
    local cause = cause_of(case, slip)
    causes[place], costs[cause], cause.alternatives = cause, case:without(guess, place).cost + place * 1e-6, {}
    for i, other in ipairs(alternatives[slip.mistake.id]) do
      cause.alternatives[i] = cause_of(case, other)
    end
  end
  table.sort(causes, function(a, b) return costs[a] > costs[b] end)
  return causes
end

---Of the right ways to draw it, the nearest to the picture, on the picture's background.
---@param case matlab.Case
---@param guess matlab.Guess
---@param background ml.Vec3
---@return ml.Image
local function nearest_way(case, guess, background)
  local nearest, least = nil, math.huge
  for _, way in ipairs(case.studio:right_ways(guess.slips)) do
    local cost = core.misfit(case.picture, way)
    if cost < least then
      nearest, least = way, cost
    end
  end
  -- So near, the picture may be this program's own, which rounds each sample.
  local own = (least < 1 or case.studio:figures()) and case.studio:as_drawn(guess.slips)
  return core.image_laid_over(own and core.misfit(case.picture, own) <= least and own or nearest, background)
end

---@param case matlab.Case
---@param guess matlab.Guess
---@param result table
local function add_pictures(case, guess, result)
  local background = case:likeness(guess).background
  local ours = nearest_way(case, case.right, background)
  local with_causes = guess == case.right and ours or nearest_way(case, guess, background)
  local pictures = { picture = case.picture, ours = ours, with_causes = with_causes }
  for name, picture in pairs(pictures) do
    pictures[name] = core.image_in_8_bits(picture)
  end
  result.before = metrics.measure(pictures.ours, pictures.picture, 0)
  result.after = guess == case.right and result.before or metrics.measure(pictures.with_causes, pictures.picture, 0)
  local typical = math.max(4 * (result.after.covered_mae or result.after.mae), 1 / 32)
  result.gain = math.max(2 ^ math.floor(math.log(0.5 / typical, 2)) // 1 | 0, 1)
  pictures.remains, result.pictures = core.signed_difference(case.picture, with_causes, result.gain), pictures
end

---@param case matlab.Case
---@param guess matlab.Guess
---@param result table
local function add_caveats(case, guess, result)
  local after, notes = case:likeness(guess), result.notes
  if after.too_little then
    notes[#notes + 1] = "Its background is not plain, and too little of the scene is solid to be judged without it."
  elseif not after.plain_background then
    notes[#notes + 1] = "Its background is not plain, and was not judged."
  end
  local _, near_edges = core.tally_errors(after.errors, after.errors, 1, 2)
  if after.alike and near_edges[1] > after.covered then
    notes[#notes + 1] = "The scene's detail is as fine as the pixels, so only a broad mistake would show."
  end
  if after.alike then return end
  if result.verdict == "partly" then
    notes[#notes + 1] = "Something else is wrong too, and a cause here may only resemble the true one."
  end
  if case.studio:figures() == "many" then
    notes[#notes + 1] = "The scene has many wires, lines or letters. Compare a picture without them."
  end
  if (result.after.covered_mae or 1) < FAINT then
    notes[#notes + 1] = "If it was ever a JPEG, resized or cut to a palette, try the renderer's own file."
  end
end

---@param picture ml.Image
---@param how { silent: boolean? }?
---@return table
function Examiner:explain(picture, how)
  if picture.width * picture.height > MOST_PIXELS then
    errors.fail("a picture of %dx%d is too large to explain; the most is 3840x2400", picture.width, picture.height)
  end
  image.check_measurable(picture)
  local progress <close> = not (how and how.silent) and Progress.new("steps", search.STEPS + 1) or nil
  local function step() return progress and progress:step() end
  local studio, notes = self:studio_for(picture), {}
  local renders_before = studio.renders
  local case = open_case(picture, studio, notes)
  local before = case:likeness(case.right)
  if before.covered < FEWEST_COVERED then
    local message = "the scene covers %s of a %dx%d picture, and it takes %d to judge one"
    errors.fail(message, text.counted(before.covered, "pixel"), picture.width, picture.height, FEWEST_COVERED)
  end
  local verdict, guess = "unknown", case.right
  -- An object of one colour would vanish into a background of that colour.
  if is_one_color(case.picture) and not (before.alike and is_one_color(studio:as_drawn {})) then
    notes[#notes + 1] = "It is all one colour, so nothing was drawn, or nothing was read back."
  else
    verdict, guess = search.run(case, step)
  end
  local alternatives
  guess, alternatives = search.settle(case, guess)
  local after = case:likeness(guess)
  local result =
    { verdict = verdict, causes = causes_of(case, guess, alternatives), mistakes = guess.key, notes = notes }
  result.removed = guess == case.right and 0 or after.alike and 1 or 1 - after.error / before.error
  result.hidden = find_hidden(case)
  add_pictures(case, guess, result)
  add_caveats(case, guess, result)
  if not after.alike then result.rest = find_rest(case, guess) end
  result.renders = studio.renders - renders_before
  return result
end

return explain
