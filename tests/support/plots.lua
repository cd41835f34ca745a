-- Reads back a plot's CSV.
local check = require "check"

local plots, Curve = {}, {}
Curve.__index = Curve

function Curve:at(x)
  for i = 2, #self.x do
    local t = (x - self.x[i - 1]) / (self.x[i] - self.x[i - 1])
    if t >= 0 and t <= 1 then return self.y[i - 1] * (1 - t) + self.y[i] * t end
  end
  error(x .. " is outside the curve", 2)
end

-- The curves, by label and in order.
function plots.read(path)
  local curves = {}
  for label, x, y in check.read(path):gmatch '\n"?([^\n]-)"?,([^,\n]*),([^,\n]*)%f[\n]' do
    if not curves[label] then
      curves[label] = setmetatable({ label = label, x = {}, y = {} }, Curve)
      table.insert(curves, curves[label])
    end
    table.insert(curves[label].x, tonumber(x))
    table.insert(curves[label].y, tonumber(y) or 0 / 0)
  end
  return curves
end

return plots
