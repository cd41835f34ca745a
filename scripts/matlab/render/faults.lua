-- Finds which reflection model gave a picture values that are not finite.

local core = require "matlab.core"
local describe = require "matlab.render.describe"
local errors = require "matlab.base.errors"
local log = require "matlab.host.log"
local reflection = require "matlab.material.reflection"

local faults = {}

---@param description matlab.Description
---@return table<table, table> reflections by each described material with a custom model
---@return table[] suspects each model's data, once
local function custom_models(description)
  local reflections, suspects = {}, {}
  for _, side in ipairs(describe.materials_in(description)) do
    local data = side.reflection._data
    if side.reflection.check_finite then
      reflections[side] = side.reflection
      if not suspects[data] then
        suspects[#suspects + 1], suspects[data] = data, true
      end
    end
  end
  return reflections, suspects
end

---Warns of each model that is at fault.
---@param description matlab.Description
---@param picture ml.Image drawn from it, with some pixels that are not finite
---@return string fault a sentence about the first
function faults.report(description, picture)
  local reflections, suspects = custom_models(description)
  local harmless, first = reflection.describe(reflection.built_in "lambert", {}), nil
  for _, data in ipairs(suspects) do
    for side, own in pairs(reflections) do
      side.reflection = own._data == data and own or harmless
    end
    local count, x, y = core.image_faults(#suspects == 1 and picture or errors.check(core.render(description)))
    if count then
      local fault = ("reflection '%s' gives NaN or infinity at pixel (%d, %d)%s"):format(
        data.name,
        x,
        y,
        count > 1 and (" and %d more"):format(count - 1) or ""
      )
      first = first or fault
      log.warn_of(
        { "not finite: " .. data.name },
        data._where,
        "%s. They show as magenta, and --probe %d,%d shows the working. "
          .. "The usual causes are pow of a negative number (use ml_power), "
          .. "normalize of zero (use ml_normalize) and division by zero",
        fault,
        x,
        y
      )
    end
  end
  for side, own in pairs(reflections) do
    side.reflection = own
  end
  return first or "the lighting overflows"
end

return faults
