-- Runs the steps that explain one picture: the search, and then the findings that the report shows.

local Progress = require "matlab.host.progress"
local Renderer = require "matlab.analysis.explain.renderer"
local Scorer = require "matlab.analysis.explain.scorer"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local find_hidden = require "matlab.analysis.explain.hidden"
local image = require "matlab.picture.image"
local locate_residual = require "matlab.analysis.explain.residual"
local metrics = require "matlab.picture.metrics"
local mistakes = require "matlab.mistakes"
local options = require "matlab.scene.options"
local pixels = require "matlab.analysis.explain.pixels"
local resolved_scene = require "matlab.render.resolved_scene"
local search = require "matlab.analysis.explain.search"
local source = require "matlab.analysis.source"
local text = require "matlab.analysis.explain.text"

local BLACK = core.new_vec3(0)
-- If the scene covers fewer pixels than this, too many of them are edges for a match to mean anything.
local MIN_COVERED = 200
-- The match test takes some 200 bytes a pixel, so one huge photograph could end the marking of a whole class.
local MAX_PIXELS = 3840 * 2400
-- A mean error up to this, where white is 1, could come from compression or resizing alone.
local LOSSY_ERROR = 4 / 255
local ONE_WRONG_PIXEL = 1

---Explains any number of pictures against one scene.
---@class matlab.Explainer
---@field recording matlab.Recording
---@field given table render options
---@field renderer matlab.CandidateRenderer? for the last picture's size
local Explainer = {}
Explainer.__index = Explainer

---@param scene ml.Scene
---@param given ml.RenderOptions?
---@return matlab.Explainer
function Explainer.new(scene, given)
  given = options.class:given(given)
  local recording = source.capture(function() return scene, {} end, {}, given)
  if resolved_scene.options(recording, given).mistakes ~= "none" then
    errors.fail("a picture is explained against the scene as it should be; leave out the option mistakes")
  end
  return setmetatable({ recording = recording, given = given }, Explainer)
end

---Pictures of one size share a renderer and its cache. Only the latest is kept, which bounds the memory.
---@param picture ml.Image
---@return matlab.CandidateRenderer
function Explainer:renderer_for(picture)
  local given = source.sized_as(picture, self.given, errors.fail)
  local size = self.renderer and self.renderer.resolved.options.size
  if not (size and size[1] == picture.width and size[2] == picture.height) then
    self.renderer = Renderer.new(resolved_scene.new(self.recording, given))
  end
  self.renderer:prepare()
  return self.renderer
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

---Makes the picture opaque and clamps it. A float file of an sRGB scene may hold linear or encoded values, so both
---readings are scored and the nearer is kept.
---@param picture ml.Image
---@param renderer matlab.CandidateRenderer
---@param notes string[]
---@return matlab.Scorer
local function scorer_for(picture, renderer, notes)
  local linear = core.image_is_linear(picture) and image.is_from_file(picture)
  local _, most_alpha = pixels.alpha_range(picture)
  if most_alpha == 0 then
    picture, notes[#notes + 1] = core.image_without_alpha(picture), "Its alpha is 0 everywhere, and was ignored."
  end
  if core.image_quality(picture) > 0 then
    notes[#notes + 1] = "It has been compressed with loss, which can hide a faint mistake. PNG or PPM would not."
  end
  local scorer = Scorer.new(renderer, core.image_laid_over(picture, BLACK))
  if not (linear and renderer.resolved.options.color_space == "srgb") then return scorer end
  local encoded = Scorer.new(renderer, core.image_laid_over(core.image_encoded_as_srgb(picture), BLACK))
  if encoded.baseline.cost >= scorer.baseline.cost then return scorer end
  notes[#notes + 1] = "Its floats were taken as linear light, and encoded as sRGB."
  return encoded
end

---@param scorer matlab.Scorer
---@param instance matlab.MistakeInstance
---@return table
local function cause_of(scorer, instance)
  local mistake = instance.mistake
  local sentence = mistakes.sentence(instance, scorer.correct_scene)
  return { id = mistake.id, text = sentence, advice = mistake.advice, value = instance.value, way = mistake.way }
end

---The candidate's mistakes as the user sees them, led by the mistake whose removal would raise the cost most.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param alternatives table<string, matlab.MistakeInstance[]>
---@return table[]
local function causes_of(scorer, candidate, alternatives)
  local causes, cost_without, position = {}, {}, {}
  for index, instance in ipairs(candidate.instances) do
    local cause = cause_of(scorer, instance)
    causes[index], cause.alternatives = cause, {}
    cost_without[cause], position[cause] = scorer:without(candidate, index).cost, index
    for i, other in ipairs(alternatives[instance.mistake.id]) do
      cause.alternatives[i] = cause_of(scorer, other)
    end
  end
  table.sort(causes, function(a, b)
    return cost_without[a] > cost_without[b] or cost_without[a] == cost_without[b] and position[a] > position[b]
  end)
  return causes
end

---Of the renders that a correct renderer might give for the candidate, returns the nearest to the picture.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param background ml.Vec3
---@return ml.Image
local function nearest_render(scorer, candidate, background)
  local nearest, least_cost = nil, math.huge
  for _, render in ipairs(scorer.renderer:valid_renders(candidate.instances)) do
    local cost = core.cost_of_render(scorer.picture, render)
    if cost < least_cost then
      nearest, least_cost = render, cost
    end
  end
  -- The picture may come from this program, whose 8-bit render has lines, and rounds each sample before averaging.
  if least_cost < ONE_WRONG_PIXEL or scorer.renderer:line_coverage() then
    local own_render = scorer.renderer:own_render(candidate.instances)
    if core.cost_of_render(scorer.picture, own_render) <= least_cost then nearest = own_render end
  end
  return core.image_laid_over(nearest, background)
end

---Adds the images that the page shows, and their metrics.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param result table
local function add_images(scorer, candidate, result)
  local background = scorer:match(candidate).background
  local correct = nearest_render(scorer, scorer.baseline, background)
  local with_causes = candidate == scorer.baseline and correct or nearest_render(scorer, candidate, background)
  local images = { picture = scorer.picture, ours = correct, with_causes = with_causes }
  for name, in_floats in pairs(images) do
    images[name] = core.image_in_8_bits(in_floats)
  end
  result.before = metrics.measure(images.ours, images.picture, 0)
  result.after = candidate == scorer.baseline and result.before
    or metrics.measure(images.with_causes, images.picture, 0)
  -- The gain is the largest power of two at which a typical difference still fits between mid grey and white.
  local typical = math.max(4 * (result.after.covered_mae or result.after.mae), 1 / 32)
  result.gain = 1 << math.max(math.floor(math.log(0.5 / typical, 2)), 0)
  images.remains, result.pictures = core.signed_difference(scorer.picture, with_causes, result.gain), images
end

---Adds notes on why the verdict may be less sure than it sounds.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@param result table
local function add_caveats(scorer, candidate, result)
  local after, notes = scorer:match(candidate), result.notes
  if after.too_little_judged then
    notes[#notes + 1] = "Its background is not plain, and too little of the scene is solid to be judged without it."
  elseif not after.plain_background then
    notes[#notes + 1] = "Its background is not plain, and was not judged."
  end
  local _, near_edges = pixels.errors_by_region(after, "near_edge")
  if after.matches and near_edges[1] > after.covered then
    notes[#notes + 1] = "The scene's detail is as fine as the pixels, so only a broad mistake would show."
  end
  if after.matches then return end
  if result.verdict == "partly" then
    notes[#notes + 1] = "Something else is wrong too, and a cause here may only resemble the true one."
  end
  if scorer.renderer:line_coverage() == "many" then
    notes[#notes + 1] = "The scene has many wires, lines or letters. Compare a picture without them."
  end
  if (result.after.covered_mae or 1) < LOSSY_ERROR then
    notes[#notes + 1] = "If it was ever a JPEG, resized or cut to a palette, try the renderer's own file."
  end
end

---@param picture ml.Image
---@param silent boolean? whether to show no progress
---@return table
function Explainer:explain(picture, silent)
  if picture.width * picture.height > MAX_PIXELS then
    errors.fail("a picture of %dx%d is too large to explain; the most is 3840x2400", picture.width, picture.height)
  end
  image.check_measurable(picture)
  local progress <close> = not silent and Progress.new("steps", search.STEPS + 1) or nil
  local function step() return progress and progress:step() end
  local renderer, notes = self:renderer_for(picture), {}
  local renders_before = renderer.renders
  local scorer = scorer_for(picture, renderer, notes)
  local before = scorer:match(scorer.baseline)
  if before.covered < MIN_COVERED then
    local message = "the scene covers %s of a %dx%d picture, and it takes %d to judge one"
    errors.fail(message, text.counted(before.covered, "pixel"), picture.width, picture.height, MIN_COVERED)
  end
  local verdict, candidate = "unknown", scorer.baseline
  -- A blank picture is not searched: it would match any mistake that gives the objects the background's colour.
  if is_one_color(scorer.picture) and not (before.matches and is_one_color(renderer:own_render {})) then
    notes[#notes + 1] = "It is all one colour, so nothing was drawn, or nothing was read back."
  else
    verdict, candidate = search.run(scorer, step)
  end
  local alternatives
  candidate, alternatives = search.find_alternatives(scorer, candidate)
  local after = scorer:match(candidate)
  local result =
    { verdict = verdict, causes = causes_of(scorer, candidate, alternatives), mistakes = candidate.key, notes = notes }
  result.removed = candidate == scorer.baseline and 0 or after.matches and 1 or 1 - after.error / before.error
  result.hidden = find_hidden(scorer)
  add_images(scorer, candidate, result)
  add_caveats(scorer, candidate, result)
  if not after.matches then result.rest = locate_residual(scorer, candidate) end
  result.renders = renderer.renders - renders_before
  return result
end

return Explainer
