-- The types of value that a mistake may carry, and how each is read, shown and searched for.

local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local reflection = require "matlab.material.reflection"
local tables = require "matlab.base.tables"

local values = {}

---@class matlab.MistakeValueType
---@field example any a value that visibly changes most scenes
---@field expects string describes a valid value, for error messages
---@field read fun(text: string): any nil if the text is not a valid value
---@field show (fun(value: any, frame: ml.Frame?): string)? words the value for the mistake's sentence
---@field choices (fun(frame: ml.Frame): any[])? the values to try, if they are few
---@field range number[]? otherwise, the bounds between which a number is fitted
---@field log_scale boolean? the fit searches the number's logarithm
---@field precision number? where the fit stops: an absolute step, or under `log_scale` a relative step
---@field is_negligible (fun(value: any, frame: ml.Frame): boolean)? too near the correct value to count as a mistake
---@field first_guess "edges"|"brightness"|nil what the fit starts from, if not from a scan of the range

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
---@param all string[]
---@param choices fun(frame: ml.Frame): string[]
---@return matlab.MistakeValueType
function values.choice(example, all, choices)
  return {
    example = example,
    expects = format.choices(all),
    choices = choices,
    read = function(text) return tables.index_of(all, text) and text end,
  }
end

---@param choices fun(frame: ml.Frame): string[]
---@return matlab.MistakeValueType
function values.model(choices)
  return {
    example = "blinn",
    expects = "the name of a reflection model",
    choices = choices,
    read = function(text) return (reflection.type.check(text)) end,
  }
end

---A number from 0 up, fitted on a logarithmic scale.
---@param example number
---@param low number
---@param high number
---@param correct number? the value that changes nothing
---@return matlab.MistakeValueType
function values.ratio(example, low, high, correct)
  return {
    example = example,
    expects = "a number from 0 up",
    read = number_reader(0, 1e9),
    range = { low, high },
    log_scale = true,
    precision = 0.01,
    is_negligible = correct and function(value) return math.abs(value / correct - 1) < 0.019 end,
  }
end

---@param low number
---@param high number
---@return matlab.MistakeValueType
function values.between(low, high)
  local log_scale = low > 0 and high > 20 * low
  return {
    example = log_scale and tonumber(("%.2g"):format(math.sqrt(low * high))) or low + (high - low) / 4,
    expects = ("a number from %s to %s"):format(format.value(low), format.value(high)),
    read = number_reader(low, high),
    range = { low, high },
    log_scale = log_scale,
    precision = log_scale and 0.01 or (high - low) / 1000,
  }
end

values.brightness = values.ratio(0.5, 1 / 32, 32, 1)
values.brightness.first_guess, values.brightness.precision = "brightness", 0.002

---@type matlab.MistakeValueType
values.fov = {
  example = 60,
  expects = "an angle above 0 and below 180 degrees",
  read = number_reader(1e-6, 179.999),
  range = { 0.1, 179 },
  log_scale = true,
  precision = 0.0005,
  first_guess = "edges",
  is_negligible = function(fov, frame) return math.abs(fov / frame.camera.fov - 1) < 0.005 end,
}

---@type matlab.MistakeValueType
values.shift = {
  example = { 12, 8 },
  expects = "pixels right and down, as 3,-2 or 3x-2",
  precision = 0.06,
  first_guess = "edges",
  is_negligible = function(by) return math.max(math.abs(by[1]), math.abs(by[2])) < 0.4 end,
  read = function(text)
    local right, down = text:match "^([^,x]+)[,x]([^,x]+)$"
    local read = number_reader(-1e6, 1e6)
    return right and read(right) and read(down) and { read(right), read(down) } or nil
  end,
  show = function(by)
    local parts = {}
    for axis, directions in ipairs { { "left", "right" }, { "up", "down" } } do
      local size = math.abs(by[axis])
      local unit = #parts > 0 and "" or size == 1 and " pixel" or " pixels"
      if size > 0 then parts[#parts + 1] = ("%g%s %s"):format(size, unit, directions[by[axis] < 0 and 1 or 2]) end
    end
    return #parts > 0 and table.concat(parts, " and ") or "by nothing"
  end,
}

---@param name fun(frame: ml.Frame, number: integer): string
---@return matlab.MistakeValueType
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
