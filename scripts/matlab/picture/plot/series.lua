-- Checks a plot's series, and turns its lists or its function into points.

local core = require "matlab.core"
local curve = require "matlab.picture.plot.curve"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local log = require "matlab.host.log"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local sample = require "matlab.picture.plot.sample"
local types = require "matlab.base.types"

local series = {}

---@class matlab.Series
---@field label string?
---@field x number[]
---@field y number[]
---@field gaps table<integer, true> the points that cannot be shown
---@field pen matlab.CurvePen

---@param value any
---@return string?
local function channel_hint(value)
  return getmetatable(value) == core.vec3 and " (choose a channel, such as .r)" or nil
end

---@type matlab.Type
local numbers = {
  accepts = "number[]",
  expects = "a list of numbers",
  check = function(value)
    if type(value) ~= "table" then return nil end
    local copy, count = {}, 0
    for _ in pairs(value) do
      count = count + 1
    end
    for i = 1, count do
      if type(value[i]) ~= "number" then
        return nil, (" (item %d is %s)%s"):format(i, format.value(value[i]), channel_hint(value[i]) or "")
      end
      copy[i] = value[i]
    end
    return copy
  end,
}

---@type matlab.Type
series.range_type = {
  accepts = "number[]",
  expects = "two finite numbers, { low, high }, with low below high",
  check = function(value)
    local ends = numbers.check(value)
    return ends and #ends == 2 and -math.huge < ends[1] and ends[1] < ends[2] and ends[2] < math.huge and ends or nil
  end,
}

series.class = record.class("series", {
  { "label", types.text, help = "Its name in the legend." },
  { "x", numbers, help = "Else 1, 2, 3 and so on. In a polar plot, degrees." },
  { "y", numbers, help = "As many as `x`." },
  { "f", types.callback "fun(x: number): number", help = "In place of `x` and `y`." },
  { "range", series.range_type, help = "The x over which `f` is drawn." },
  { "color", types.color, help = "Else the next of Okabe and Ito's." },
})

---@param given table
---@param name string
---@param log_x boolean
---@return number[] xs, number[] ys
local function points_of_function(given, name, log_x)
  if given.x or given.y then errors.fail("%s has both f and %s; give one", name, given.x and "x" or "y") end
  if not given.range then errors.fail("%s has f, so it needs range = { low, high }", name) end
  if log_x and given.range[1] <= 0 then errors.fail("%s: with log_x, the range must start above 0", name) end
  return sample(function(xs)
    local ys = {}
    for i, x in ipairs(xs) do
      local y = given.f(x)
      if type(y) ~= "number" then
        local call = ("f(%s)"):format(format.value(x))
        errors.fail("%s: %s must be a number, but got %s%s", name, call, format.value(y), channel_hint(y) or "")
      end
      ys[i] = y + 0.0
    end
    return ys
  end, given.range[1], given.range[2], log_x)
end

---@param given table
---@param name string
---@return number[] xs, number[] ys
local function listed_points(given, name)
  if not given.y then errors.fail("%s needs x and y, or f and range", name) end
  if given.range then errors.fail("%s has a range but no f; to show a part of it, give the plot x_range", name) end
  local xs = given.x or {}
  for i = 1, given.x and 0 or #given.y do
    xs[i] = i
  end
  if #xs ~= #given.y then errors.fail("%s has %d values of x but %d of y", name, #xs, #given.y) end
  if #xs == 0 then errors.fail("%s has no points", name) end
  return xs, given.y
end

---@param plot table
---@return string? reason that the point cannot be shown
local function fault_of(plot, x, y)
  if not (math.abs(x + 0.0) < math.huge and math.abs(y + 0.0) < math.huge) then return "NaN or infinite" end
  if y == 0 and plot._notes.zero_is_small then return nil end
  if plot.log_x and x <= 0 or plot.log_y and y <= 0 then return "0 or less on a log axis" end
  if plot.polar and y < 0 then return "at a radius below 0" end
end

---@param fields any
---@param number integer
---@param plot table a plot's values
---@return matlab.Series
function series.read(fields, number, plot)
  local given = series.class:fill(record.check(("plot.series[%d]"):format(number), types.table, fields))
  local name = "series " .. (given.label and format.value(given.label) or number)
  local xs, ys = (given.f and points_of_function or listed_points)(given, name, plot.log_x)
  local gaps, faults = {}, ordered.by_arrival()
  for i, x in ipairs(xs) do
    local reason = fault_of(plot, x, ys[i])
    if reason then
      faults[reason] = faults[reason] or { first = x, count = 0 }
      gaps[i], faults[reason].count = true, faults[reason].count + 1
    end
  end
  for reason, fault in pairs(faults) do
    local message = "%s has a gap where it is %s: %d of %d points, the first at x = %s"
    log.warn(core.where(), message, name, reason, fault.count, #xs, format.value(fault.first))
  end
  return { label = given.label, x = xs, y = ys, gaps = gaps, pen = curve.pen(number, given.color) }
end

return series
