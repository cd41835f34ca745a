-- Lists the mistakes that a scene cannot show, because drawing them changes next to nothing.

local core = require "matlab.core"
local mistakes = require "matlab.mistakes"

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
    local _, _, differing = core.cost_of_render(correct, render)
    return differing * renderer.step ^ 2 >= MIN_DIFFERING
  end
  for _, mistake in ipairs(mistakes.all()) do
    local value_type, seen = mistake.value, false
    if not mistake.applies or mistake.applies(scorer.frame) then
      local values = value_type
        and (
          value_type.choices and value_type.choices(scorer.frame)
          or { value_type.example, value_type.range and (value_type.range[1] + value_type.range[2]) / 2 }
        )
      seen = not value_type and shows(mistake)
      for _, value in ipairs(values or {}) do
        seen = seen or shows(mistake, value)
      end
    end
    if not seen then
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
