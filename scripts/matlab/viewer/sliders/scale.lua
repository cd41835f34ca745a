-- Converts between a position along a slider and the number that it stands for.

local format = require "matlab.base.format"

---@class matlab.Scale
---@field low number
---@field high number
---@field whole boolean? it steps through integers
---@field log boolean?
local Scale = {}
Scale.__index = Scale

local scale = {}

---@param value number above 0
---@return number round 1, 2 or 5 times a power of ten, and no less than the value
local function round_above(value)
  local power = 10 ^ math.floor(math.log(value, 10))
  for _, factor in ipairs { 1, 2, 5 } do
    if factor * power >= value then return factor * power end
  end
  return 10 * power
end

---A range with room on both sides of these numbers.
---@param numbers number[]
---@param kind "whole"|"color"|"vector"|nil
---@return number low, number high
function scale.range_around(numbers, kind)
  local least, most = math.min(table.unpack(numbers)), math.max(table.unpack(numbers))
  local size = math.max(-least, most) + 0.0
  local high = size == 0 and 1 or round_above(2 * size)
  if size < 1 and size >= 0.05 or kind == "color" and size <= 1 then high = 1 end
  if kind == "whole" or kind == "vector" and size == 0 then high = math.max(high, kind == "whole" and 10 or 5) end
  return (least < 0 or kind == "vector") and -high or 0, high
end

---@param fields { low: number, high: number, whole: boolean?, log: boolean? }
---@param numbers number[] that it must reach, whatever the range says
---@return matlab.Scale
function scale.new(fields, numbers)
  local low, high = math.min(fields.low, table.unpack(numbers)), math.max(fields.high, table.unpack(numbers))
  local log = low >= 0 and (fields.log or low > 0 and high >= 100 * low)
  return setmetatable({ low = low + 0.0, high = high + 0.0, whole = fields.whole, log = log }, Scale)
end

---@param value number
---@return number share from 0 to 1
function Scale:share_of(value)
  -- A logarithm cannot start from 0, so that scale is of one more than the value.
  local shift = self.low > 0 and 0 or 1
  local share = self.log and math.log((math.max(value, self.low) + shift) / (self.low + shift), self:ratio())
    or (value - self.low) / (self.high - self.low)
  return share > 0 and math.min(share, 1) or 0
end

---@return number
function Scale:ratio()
  return self.low > 0 and self.high / self.low or self.high + 1
end

---@param share number
---@return number value with no more digits than a hand can choose
function Scale:value_at(share)
  local value = share <= 0 and self.low or share >= 1 and self.high
  if not value then
    local shift = self.low > 0 and 0 or 1
    value = self.log and (self.low + shift) * self:ratio() ^ share - shift or self.low + share * (self.high - self.low)
    local step = 10 ^ math.floor(math.log(self.log and value + shift or self.high - self.low, 10) - 2 + 1e-9)
    if not self.whole then value = tonumber(format.fixed("%.12g", math.floor(value / step + 0.5) * step)) + 0.0 end
    value = math.min(math.max(value, self.low), self.high)
  end
  return self.whole and math.floor(value + 0.5) or value
end

return scale
