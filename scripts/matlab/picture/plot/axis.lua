-- An axis: its ends, its ticks, and where a value lies along it.

local format = require "matlab.base.format"

local axis = {}

---@class matlab.PlotAxis
---@field ticks { at: number, label: string? }[] `at` runs from 0 to 1; a minor tick has no label
---@field place fun(value: number): number

local LARGEST = 1.7976931348623157e308
local SUPERSCRIPTS = { ["-"] = "⁻" }
for digit, code in ipairs { utf8.codepoint("⁰¹²³⁴⁵⁶⁷⁸⁹", 1, -1) } do
  SUPERSCRIPTS[tostring(digit - 1)] = utf8.char(code)
end

---@return number value digits × 10^exponent, rounded once
local function decimal(digits, exponent)
  return tonumber(("%de%d"):format(digits, exponent))
end

---@param exponent integer
---@return string
local function power_of_ten(exponent)
  return "10" .. tostring(exponent):gsub(".", SUPERSCRIPTS)
end

---@param digits integer
---@param exponent integer
---@param plain boolean without a power of ten
---@return string
local function label_of(digits, exponent, plain)
  if digits == 0 then return "0" end
  local sign, figures = digits < 0 and "−" or "", tostring(math.abs(digits))
  if plain then
    return sign .. format.fixed("%." .. math.max(-exponent, 0) .. "f", decimal(math.abs(digits), exponent))
  end
  local leading = (figures:sub(1, 1) .. "." .. figures:sub(2)):gsub("%.?0*$", "")
  return sign .. leading .. "×" .. power_of_ten(exponent + #figures - 1)
end

---@return integer digit, integer exponent of a round step that gives at most `intervals` intervals
local function round_step(low, high, intervals, degrees)
  local least = high / intervals - low / intervals
  for _, step in ipairs(degrees and least > 10 and { 15, 30, 45, 90 } or {}) do
    if step >= least then return step, 0 end
  end
  local exponent = math.floor(math.log(least, 10))
  for _, digit in ipairs { 1, 2, 5 } do
    if decimal(digit, exponent) >= least * (1 - 1e-9) then return digit, exponent end
  end
  return 1, exponent + 1
end

---@return { value: number, label: string }[] ticks, number low, number high
local function round_ticks(low, high, intervals, widen, degrees)
  local digit, exponent = round_step(low, high, intervals, degrees)
  local step = math.min(decimal(digit, exponent), LARGEST)
  local first, last = math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6)
  if widen then
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    low = math.max(math.min(decimal(first * digit, exponent), low), -LARGEST)
    high = math.min(math.max(decimal(last * digit, exponent), high), LARGEST)
  end
  local size, ticks = math.max(-low, high), {}
  for i = first, last do
    local value = decimal(i * digit, exponent)
    if math.abs(value) <= LARGEST then
      ticks[#ticks + 1] = { value = value, label = label_of(i * digit, exponent, size < 1e6 and size >= 1e-3) }
    end
  end
  return ticks, low, high
end

---@return { value: number, label: string? }[] ticks, number low, number high
local function decade_ticks(low, high, intervals, widen)
  local first, last = math.floor(math.log(low, 10) + 1e-9), math.ceil(math.log(high, 10) - 1e-9)
  local digit, exponent = round_step(0, math.max(last - first, intervals), intervals)
  local stride, ticks = math.tointeger(decimal(digit, exponent)), {}
  if widen then
    low, high = math.max(decimal(1, first), 5e-324), math.min(decimal(1, last), LARGEST)
  end
  for decade = first, last do
    for leading = 1, last - first <= 12 and 9 or 1 do
      local value, named = decimal(leading, decade), leading == 1 and decade % stride == 0
      if value >= low * (1 - 1e-9) and value <= high * (1 + 1e-9) and (named or last - first <= 60) then
        local plain = first >= -3 and last <= 4
        named = named or last - first <= 2 and (leading == 2 or leading == 5)
        local label = (plain or leading > 1) and label_of(leading, decade, plain) or power_of_ten(decade)
        ticks[#ticks + 1] = { value = value, label = named and label or nil }
      end
    end
  end
  return ticks, low, high
end

---@param low number
---@param high number
---@param how { intervals: integer, log: boolean?, widen: boolean?, degrees: boolean? } `widen` rounds the ends out
---@return matlab.PlotAxis
function axis.new(low, high, how)
  low, high = low + 0.0, high + 0.0
  local size, widen = math.max(-low, high), how.widen
  -- Values that differ by no more than rounding are one value, shown in the middle.
  if high - low <= math.max(1e-13 * size, how.log and 0 or 1e-320) then
    local room = size < 1e-320 and 1 or size / 10
    low, high = how.log and math.max(low / 3, 5e-324) or low - room, how.log and high * 3 or high + room
    low, high, widen = math.max(low, -LARGEST), math.min(high, LARGEST), true
  end
  local ticks
  if how.log and high / low >= 8 then
    ticks, low, high = decade_ticks(low, high, how.intervals, widen)
  else
    ticks, low, high = round_ticks(low, high, how.intervals, widen and not how.log, how.degrees)
  end
  -- Huge values are halved, since their difference might overflow.
  local shrink = size > 1e300 and 0.5 or 1
  local along = how.log and math.log or function(value) return value * shrink end
  local start, length = along(low), along(high) - along(low)
  local function place(value) return (along(value) - start) / length end
  for _, tick in ipairs(ticks) do
    tick.at = place(tick.value)
  end
  return { ticks = ticks, place = place }
end

return axis
