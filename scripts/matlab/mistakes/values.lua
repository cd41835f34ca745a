-- The kinds of value that a mistake may have: how each is read, shown and searched for.

local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local reflection = require "matlab.material.reflection"

local values = {}

---@class matlab.MistakeValue
---@field example any one that shows on most scenes
---@field expects string
---@field read fun(text: string): any nil if the text is not one
---@field show (fun(value: any, frame: ml.Frame?): string)? for a sentence
---@field choices (fun(frame: ml.Frame): any[])? all that are worth trying
---@field range number[]? else a number from low to high is fitted
---@field by_ratio boolean? its steps are factors
---@field precision number? what it is fitted to: a difference, or under `by_ratio` a share
---@field is_slight (fun(value: any, frame: ml.Frame): boolean)? too near the right one to be called a mistake
---@field found_by "outline"|"level"|nil what gives a first guess, in place of a search of the whole range

---@param low number
---@param high number
---@return fun(text: string): number?
local function number_reader(low, high)
  return function(text)
    local number = tonumber(text)
    return number and number >= low and number <= high and number or nil
  end
end

---@param example string
---@param all fun(): string[]
---@param choices fun(frame: ml.Frame): string[]
---@return matlab.MistakeValue
function values.choice(example, all, choices)
  return {
    example = example,
    expects = format.choices(all()),
    choices = choices,
    read = function(text)
      for _, choice in ipairs(all()) do
        if text == choice then return text end
      end
    end,
  }
end

---@param choices fun(frame: ml.Frame): string[]
---@return matlab.MistakeValue
function values.model(choices)
  return {
    example = "blinn",
    expects = "the name of a reflection model",
    choices = choices,
    read = function(text) return (reflection.type.check(text)) end,
  }
end

---A number from 0 up, which is sought by factors.
---@param example number
---@param low number
---@param high number
---@param right number? the one that changes nothing
---@return matlab.MistakeValue
function values.ratio(example, low, high, right)
  return {
    example = example,
    expects = "a number from 0 up",
    read = number_reader(0, 1e9),
    range = { low, high },
    by_ratio = true,
    precision = 0.01,
    is_slight = right and function(value) return math.abs(value / right - 1) < 0.019 end,
  }
end

---@param low number
---@param high number
---@return matlab.MistakeValue
function values.between(low, high)
  local by_ratio = low > 0 and high > 20 * low
  return {
    example = by_ratio and tonumber(("%.2g"):format(math.sqrt(low * high))) or low + (high - low) / 4,
    expects = ("a number from %s to %s"):format(format.value(low), format.value(high)),
    read = number_reader(low, high),
    range = { low, high },
    by_ratio = by_ratio,
    precision = by_ratio and 0.01 or (high - low) / 1000,
  }
end

values.brightness = values.ratio(0.5, 1 / 32, 32, 1)
values.brightness.found_by, values.brightness.precision = "level", 0.002

---@type matlab.MistakeValue
values.fov = {
  example = 60,
  expects = "an angle above 0 and below 180 degrees",
  read = number_reader(1e-6, 179.999),
  range = { 0.1, 179 },
  by_ratio = true,
  precision = 0.0005,
  found_by = "outline",
  is_slight = function(fov, frame) return math.abs(fov / frame.camera.fov - 1) < 0.005 end,
}

---@type matlab.MistakeValue
values.shift = {
  example = { 12, 8 },
  expects = "pixels right and down, as 3,-2 or 3x-2",
  precision = 0.06,
  found_by = "outline",
  is_slight = function(by) return math.max(math.abs(by[1]), math.abs(by[2])) < 0.4 end,
  read = function(text)
    local right, down = text:match "^([^,x]+)[,x]([^,x]+)$"
    local read = number_reader(-1e6, 1e6)
    return right and read(right) and read(down) and { read(right), read(down) } or nil
  end,
  show = function(by)
    local parts = {}
    for axis, ways in ipairs { { "left", "right" }, { "up", "down" } } do
      local size = math.abs(by[axis])
      local unit = #parts > 0 and "" or size == 1 and " pixel" or " pixels"
      if size > 0 then parts[#parts + 1] = ("%g%s %s"):format(size, unit, ways[by[axis] < 0 and 1 or 2]) end
    end
    return #parts > 0 and table.concat(parts, " and ") or "by nothing"
  end,
}

---@param name fun(frame: ml.Frame, number: integer): string
---@return matlab.MistakeValue
function values.light(name)
  return {
    example = 1,
    expects = "a light's number, from 1",
    read = function(text) return math.tointeger(number_reader(1, 1e6)(text)) end,
    show = function(number, frame) return frame and name(frame, number) or tostring(number) end,
    choices = function(frame)
      local numbers = {}
      for number in ipairs(frame.lights) do
        numbers[number] = number
      end
      return numbers
    end,
  }
end

---@param frame ml.Frame
---@param number integer
---@return table
function values.light_in(frame, number)
  return frame.lights[number]
    or errors.fail("mistakes: there is no light %d to leave out; the scene has %d", number, #frame.lights)
end

return values
