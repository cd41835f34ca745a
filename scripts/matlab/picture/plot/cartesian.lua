-- Draws the axes, grid and labels of a plot of y against x.

local Page = require "matlab.picture.plot.page"
local axis = require "matlab.picture.plot.axis"
local core = require "matlab.core"

local TICK, MINOR_TICK, GAP = 5, 3, 9
-- The reference line is pale and broad, so that it looks like no curve, and a curve that lies on it still shows.
local LEVEL = { 0.76, 0.76, 0.79 }

---@param along matlab.PlotAxis
---@return number widest of its labels, number closest that two of them are
local function measure(along)
  local widest, closest, previous = 0, 1, nil
  for _, tick in ipairs(along.ticks) do
    if tick.label then
      widest = math.max(widest, core.text_width(tick.label, Page.TICK_SIZE))
      closest, previous = math.min(closest, previous and tick.at - previous or 1), tick.at
    end
  end
  return widest, closest
end

---@param plot table
---@param width number
---@return matlab.PlotAxis axis with as many ticks as have room for their labels
local function x_axis(plot, width)
  local low, high, made = plot._extent.x[1], plot._extent.x[2], nil
  for intervals = math.max(math.min(width // 50, 12), 2), 2, -1 do
    made = axis.new(low, high, { intervals = intervals, log = plot.log_x, degrees = plot._notes.degrees })
    local widest, closest = measure(made)
    if widest + 14 <= closest * (width - widest) then break end
  end
  return made
end

---@param page matlab.PlotPage
---@param plot table a plot's values
---@return matlab.PlotFrame
return function(page, plot)
  local write_x_label = page:caption("bottom", plot.x_label, Page.LABEL_SIZE)
  local write_y_label = page:caption("left", plot.y_label, Page.LABEL_SIZE)
  local free = page.free
  local top, bottom = free.top + 6, free.bottom - GAP - Page.TICK_SIZE
  local intervals = math.max(math.min((bottom - top) // 30, 10), 2)
  local how = { intervals = intervals, log = plot.log_y, widen = not plot.y_range }
  local ys = axis.new(plot._extent.y[1], plot._extent.y[2], how)
  local left = free.left + measure(ys) + GAP
  local xs = x_axis(plot, free.right - left)
  local overhang = measure(xs) / 2
  local right = free.right - overhang
  left = math.max(left, overhang + 2)
  local function project(u, v) return left + u * (right - left), bottom - v * (bottom - top) end
  for _, tick in ipairs(xs.ticks) do
    local x = project(tick.at, 0)
    page:path({ x, top, x, bottom }, tick.label and Page.GRID or Page.FAINT_GRID, 0.75)
    page:path({ x, bottom, x, bottom + (tick.label and TICK or MINOR_TICK) }, Page.INK, 0.9)
    page:text(tick.label or "", x, bottom + GAP + Page.TICK_SIZE / 2, { size = Page.TICK_SIZE })
  end
  for _, tick in ipairs(ys.ticks) do
    local _, y = project(0, tick.at)
    page:path({ left, y, right, y }, tick.label and Page.GRID or Page.FAINT_GRID, 0.75)
    page:path({ left, y, left - (tick.label and TICK or MINOR_TICK), y }, Page.INK, 0.9)
    page:text(tick.label or "", left - GAP, y, { size = Page.TICK_SIZE, align = 1 })
  end
  page:path({ left, top, left, bottom, right, bottom }, Page.INK, 0.9)
  if plot._notes.level then
    local _, y = project(0, ys.place(plot._notes.level))
    page:path({ left, y, right, y }, LEVEL, 3.5)
  end
  local middle = (left + right) / 2
  write_x_label(middle)
  write_y_label((top + bottom) / 2)
  return { middle = middle, project = project, unit = function(x, y) return xs.place(x), ys.place(y) end }
end
