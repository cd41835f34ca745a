-- The mistakes that a scene cannot show.

local core = require "matlab.core"
local mistakes = require "matlab.mistakes"

-- Fewer pixels than this may be lost among the edges.
local FEWEST_PIXELS = 30

---@param case matlab.Case
---@return { id: string, needs: string }[]
local function find(case)
  local studio, hidden = case.studio, {}
  local right = core.image_laid_over(studio:on_grid({}, case.grid), core.new_vec3(0.5, 0.3, 0.1))
  local function shows(mistake, value)
    local _, _, differing = core.misfit(right, studio:on_grid({ { mistake = mistake, value = value } }, case.grid))
    return differing * studio.step ^ 2 >= FEWEST_PIXELS
  end
  for _, mistake in ipairs(mistakes.all()) do
    local kind, seen = mistake.value, false
    if not mistake.applies or mistake.applies(case.frame) then
      local values = kind
        and (
          kind.choices and kind.choices(case.frame)
          or { kind.example, kind.range and (kind.range[1] + kind.range[2]) / 2 }
        )
      seen = not kind and shows(mistake)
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

---@param case matlab.Case
---@return { id: string, needs: string }[] a new list
return function(case)
  case.studio.hidden = case.studio.hidden or find(case)
  local copy = {}
  for i, entry in ipairs(case.studio.hidden) do
    copy[i] = { id = entry.id, needs = entry.needs }
  end
  return copy
end
