-- Draws a series in its colour and dashes.

local curve = {}

-- Okabe and Ito's colours. Their yellow is left out, since a line of it is lost on white.
local COLORS = { 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000 }
-- Six dash patterns and seven colours give 42 different pens, and consecutive series differ even in greyscale.
local DASHES = { {}, { 9, 3.5 }, { 2, 2.5 }, { 10, 3, 2, 3 }, { 5, 3 }, { 9, 2.5, 2, 2.5, 2, 2.5 } }
local WIDTH, DOT_RADIUS, TOLERANCE, CHUNK = 2, 3.2, 0.02, 256

---@class matlab.CurvePen
---@field color number[]
---@field dashes number[]

---@param number integer of the series
---@param color ml.Vec3?
---@return matlab.CurvePen
function curve.pen(number, color)
  local rgb = COLORS[(number - 1) % #COLORS + 1]
  return {
    color = color and { color.x, color.y, color.z } or { (rgb >> 16) / 255, (rgb >> 8 & 255) / 255, (rgb & 255) / 255 },
    dashes = DASHES[(number - 1) % #DASHES + 1],
  }
end

---Douglas-Peucker simplification. Adds the points after `first` up to `last`, but drops those within TOLERANCE of a
---straight line.
local function add_simplified(kept, xs, ys, first, last)
  local dx, dy = xs[last] - xs[first], ys[last] - ys[first]
  local squared, worst, farthest = math.max(dx * dx + dy * dy, 1e-30), TOLERANCE ^ 2, nil
  for i = first + 1, last - 1 do
    local x, y = xs[i] - xs[first], ys[i] - ys[first]
    local t = math.max(0, math.min(1, (x * dx + y * dy) / squared))
    local off = (x - t * dx) ^ 2 + (y - t * dy) ^ 2
    if off > worst then
      worst, farthest = off, i
    end
  end
  if not farthest then return table.move({ xs[last], ys[last] }, 1, 2, #kept + 1, kept) end
  add_simplified(kept, xs, ys, first, farthest)
  add_simplified(kept, xs, ys, farthest, last)
end

---A line, or a dot if it would be too short to see.
---@param page matlab.PlotPage
---@param pen matlab.CurvePen
---@param xs number[]
---@param ys number[]
function curve.stroke(page, pen, xs, ys)
  local points, reach = { xs[1], ys[1] }, 0
  for first = 1, #xs - 1, CHUNK do
    add_simplified(points, xs, ys, first, math.min(first + CHUNK, #xs))
  end
  for i = 3, #points, 2 do
    reach = math.max(reach, math.abs(points[i] - xs[1]), math.abs(points[i + 1] - ys[1]))
  end
  if reach > 0.5 then return page:path(points, pen.color, WIDTH, pen.dashes) end
  for i = 1, 24 do
    local angle = math.pi * i / 12
    points[2 * i - 1], points[2 * i] = xs[1] + DOT_RADIUS * math.cos(angle), ys[1] + DOT_RADIUS * math.sin(angle)
  end
  page:path(table.move(points, 1, 48, 1, {}), pen.color)
end

---Liang-Barsky clipping on one axis: narrows the part `from` to `to` of the segment a-b to where it lies in 0 to 1.
---@return number from, number to
local function clip(a, b, from, to)
  if a == b then return from, (a < -1e-9 or a > 1 + 1e-9) and -1 or to end
  local enters, leaves = (-1e-9 - a) / (b - a), (1 + 1e-9 - a) / (b - a)
  return math.max(from, math.min(enters, leaves)), math.min(to, math.max(enters, leaves))
end

---@class matlab.PlotFrame
---@field middle number across the page
---@field unit fun(x: number, y: number): number, number each from 0 to 1 inside the frame
---@field project fun(u: number, v: number): number, number to the page

---Draws what is inside the frame, with a gap at each point that cannot be shown.
---@param page matlab.PlotPage
---@param frame matlab.PlotFrame
---@param series matlab.Series
function curve.draw(page, frame, series)
  local xs, ys, last_u, last_v = {}, {}, nil, nil
  local function end_stroke()
    if not xs[1] then return end
    curve.stroke(page, series.pen, xs, ys)
    xs, ys = {}, {}
  end
  local function step_to(u, v)
    local u0, v0 = last_u or u, last_v or v
    local from, to = clip(v0, v, clip(u0, u, 0, 1))
    if from <= to then
      if last_u and not xs[1] then
        xs[1], ys[1] = frame.project(u0 + (u - u0) * from, v0 + (v - v0) * from)
      end
      xs[#xs + 1], ys[#ys + 1] = frame.project(u0 + (u - u0) * to, v0 + (v - v0) * to)
    end
    if from > to or to < 1 then end_stroke() end
    last_u, last_v = u, v
  end
  for i, x in ipairs(series.x) do
    if series.gaps[i] then
      end_stroke()
      last_u, last_v = nil, nil
    else
      local u, v = frame.unit(x, series.y[i])
      step_to(math.max(-1e9, math.min(u, 1e9)), math.max(-1e9, math.min(v, 1e9)))
    end
  end
  end_stroke()
end

return curve
