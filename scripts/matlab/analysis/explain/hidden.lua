-- Lists the mistakes that a scene cannot show, because drawing them changes next to nothing.

local core = require "matlab.core"
local mistakes = require "matlab.mistakes"
local pixels = require "matlab.analysis.explain.pixels"

-- A mistake that changes fewer pixels than this may be lost among the edges.
local MIN_DIFFERING = 30

---@param scorer matlab.Scorer
---@return { id: string, needs: string }[]
local function find(scorer)
  local renderer, hidden = scorer.renderer, {}
  -- The background is an arbitrary colour, so that a black object still stands out.
  local correct = core.image_laid_over(renderer:on_grid({}, scorer.grid), core.new_vec3(0.5, 0.3, 0.1))
  local function shows(mistake, value)
    local render = renderer:on_grid({ { mistake = mistake, value = value } }, scorer.grid)
    return pixels.count_differing(correct, render) * renderer.step ^ 2 >= MIN_DIFFERING
  end
  local function can_show(mistake)
    if mistake.applies and not mistake.applies(scorer.correct_scene) then return false end
    local value_type = mistake.value
    if not value_type then return shows(mistake) end
    local values = value_type.choices and value_type.choices(scorer.correct_scene)
      or { value_type.example, value_type.range and (value_type.range[1] + value_type.range[2]) / 2 }
    for _, value in ipairs(values) do
      if shows(mistake, value) then return true end
    end
    return false
  end
  for _, mistake in ipairs(mistakes.all()) do
    if not can_show(mistake) then
      hidden[#hidden + 1] = { id = mistake.id, needs = mistake.needs or "more in view for it to change" }
    end
  end
  return hidden
end

---@param scorer matlab.Scorer
---@return { id: string, needs: string }[] a new list
return function(scorer)
  scorer.renderer.hidden = scorer.renderer.hidden or find(scorer)
  local copy = {}
  for i, entry in ipairs(scorer.renderer.hidden) do
    copy[i] = { id = entry.id, needs = entry.needs }
  end
  return copy
end
