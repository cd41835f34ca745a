-- Draws the rings, spokes and labels of a polar plot. Angles are degrees clockwise from the top, as from a normal.

local Page = require "matlab.picture.plot.page"
local axis = require "matlab.picture.plot.axis"
local core = require "matlab.core"

local RIM, ARROW_RIM, SCALE_DEPTH = 24, 42, 26
local ARROW = { 0.42, 0.42, 0.46 }

---@alias matlab.PolarPoint fun(degrees: number, distance: number): number, number

---@param point matlab.PolarPoint
---@param ... number degrees and distance, for each point
---@return number[]
local function through(point, ...)
  local places = { ... }
  for i = 1, #places, 2 do
    places[i], places[i + 1] = point(places[i], places[i + 1])
  end
  return places
end

---@param page matlab.PlotPage
---@param point matlab.PolarPoint
local function draw_arc(page, point, reach, distance, color)
  local points = {}
  for degrees = -reach, reach, 2 do
    points[#points + 1], points[#points + 2] = point(degrees, distance)
  end
  page:path(points, color, 0.8)
end

---@param page matlab.PlotPage
---@param point matlab.PolarPoint
---@param arrow { angle: number, label: string }
local function draw_arrow(page, point, radius, arrow)
  local angle, neck, flare = arrow.angle, radius - 11, math.deg(4 / radius)
  page:path(through(point, angle, 0, angle, neck), ARROW, 1.1)
  page:path(through(point, angle, radius, angle - flare, neck, angle + flare, neck), ARROW)
  local x, y = point(angle, radius + 32 + 14 * math.abs(math.sin(math.rad(angle))))
  page:text(arrow.label, x, y, { size = Page.LABEL_SIZE, face = "bold" })
end

---Labels the rings along the horizontal, leaving out those that would touch.
---@param page matlab.PlotPage
---@param rings matlab.PlotAxis
local function label_rings(page, rings, x0, y0, radius, sides)
  local size, widest, named = Page.TICK_SIZE - 1, 0, {}
  for _, tick in ipairs(rings.ticks) do
    named[#named + 1] = tick.label and tick or nil
    widest = math.max(widest, core.text_width(tick.label or "", size))
  end
  local last = -math.huge
  for _, tick in ipairs(named) do
    local distance = tick.at * radius
    if distance - last >= widest + 5 then
      last = distance
      for side = 1, distance > widest / 2 and sides or 1 do
        local x = x0 + (side == 1 and distance or -distance)
        -- In a whole disc the rings continue below the horizontal, so each label is set just inside its ring.
        page:text(tick.label, sides == 1 and x - 4 or x, y0 + 13, { size = size, align = sides == 1 and 1 or 0.5 })
      end
    end
  end
end

---@param page matlab.PlotPage
---@param plot table a plot's values
---@return matlab.PlotFrame
return function(page, plot)
  local extent, arrows = plot._extent, plot._notes.arrows
  local half = extent.x[1] >= -90 and extent.x[2] <= 90
  local captions = {}
  captions[#captions + 1] = plot.x_label and "Angle: " .. plot.x_label
  captions[#captions + 1] = plot.y_label and "Radius: " .. plot.y_label
  local write_caption = page:caption("bottom", table.concat(captions, "     "), Page.TICK_SIZE)
  local free, rim = page.free, arrows and ARROW_RIM or RIM
  local height = free.bottom - free.top - rim - (half and SCALE_DEPTH or rim)
  local radius = math.max(math.min((free.right - free.left) / 2 - rim - 12, half and height or height / 2), 15)
  local x0, y0 = (free.left + free.right) / 2, free.top + rim + (height + (half and radius or 0)) / 2
  local function point(degrees, distance)
    return x0 + distance * math.sin(math.rad(degrees)), y0 - distance * math.cos(math.rad(degrees))
  end
  local low, high = (plot.log_y or plot.y_range) and extent.y[1] or 0, extent.y[2]
  local how = { intervals = math.max(radius // 36, 5), log = plot.log_y, widen = not plot.y_range }
  local rings, reach = axis.new(low, high > 0 and high or 1, how), half and 90 or 180
  for _, tick in ipairs(rings.ticks) do
    draw_arc(page, point, reach, tick.at * radius, tick.label and Page.GRID or Page.FAINT_GRID)
  end
  local from = half and -90 or extent.x[1] < 0 and -150 or 0
  for degrees = from, half and 90 or from + 330, half and radius > 150 and 15 or 30 do
    page:path(through(point, degrees, 0, degrees, radius), Page.GRID, 0.75)
    local x, y = point(degrees, radius + 12 + 9 * math.abs(math.sin(math.rad(degrees))))
    local label = (degrees < 0 and "−" or "") .. math.abs(degrees) .. "°"
    page:text(label, x, math.abs(degrees) % 180 == 90 and y - 3 or y, { size = Page.TICK_SIZE })
  end
  draw_arc(page, point, reach, radius, ARROW)
  if half then page:path(through(point, -90, radius, 90, radius), Page.INK, 1.2) end
  label_rings(page, rings, x0, y0, radius, half and 2 or 1)
  for _, arrow in ipairs(arrows or {}) do
    draw_arrow(page, point, radius, arrow)
  end
  write_caption(x0)
  local start, sweep = extent.x[1], math.max(extent.x[2] - extent.x[1], 1e-9)
  return {
    middle = x0,
    unit = function(x, y) return (x - start) / sweep, rings.place(y) end,
    project = function(u, v) return point(start + u * sweep, v * radius) end,
  }
end
