-- Draws on the window's canvas in points, which are more than a pixel on a dense screen.

local core = require "matlab.core"
local text = require "matlab.picture.text"

---@class matlab.Pen
---@field canvas ml.Image
---@field scale number pixels to a point
local Pen = {}
Pen.__index = Pen

Pen.INK, Pen.FAINT, Pen.ACCENT = { 0.95, 0.95, 0.95 }, { 0.64, 0.65, 0.69 }, { 1, 0.78, 0.25 }

local CORNER_STEPS = 5

---@class matlab.Box
---@field x number
---@field y number
---@field width number
---@field height number

---@param canvas ml.Image
---@param scale number
---@return matlab.Pen
function Pen.new(canvas, scale)
  return setmetatable({ canvas = canvas, scale = scale }, Pen)
end

---@param points number[] x, y, x, y and so on
---@return number[]
function Pen:in_pixels(points)
  local pixels = {}
  for i, number in ipairs(points) do
    pixels[i] = number * self.scale
  end
  return pixels
end

---@param points number[]
---@param color number[]
function Pen:fill(points, color)
  core.fill_outline(self.canvas, self:in_pixels(points), color)
end

---@param points number[]
---@param width number
---@param color number[]
function Pen:stroke(points, width, color)
  core.stroke_outline(self.canvas, self:in_pixels(points), color, width * self.scale)
end

---@param box matlab.Box
---@param radius number of its corners
---@param color number[]
---@param from number? the shares of its width between which it is drawn
---@param to number?
function Pen:box(box, radius, color, from, to)
  local points = {}
  local left, right = box.x + (from or 0) * box.width, box.x + (to or 1) * box.width
  for corner = 0, 3 do
    local x = box.x + ((corner == 0 or corner == 3) and box.width - radius or radius)
    local y = box.y + (corner < 2 and box.height - radius or radius)
    for step = 0, CORNER_STEPS do
      local angle = (corner + step / CORNER_STEPS) * math.pi / 2
      points[#points + 1] = math.min(math.max(x + radius * math.cos(angle), left), right)
      points[#points + 1] = y + radius * math.sin(angle)
    end
  end
  self:fill(points, color)
end

---@param line string
---@param x number
---@param middle number of its height
---@param style { color: number[]?, size: number?, face: string?, room: number?, align: number? } 1 aligns right
---@return number width
function Pen:text(line, x, middle, style)
  local size = (style.size or 12) * self.scale
  line = text.fitted(line, (style.room or 1000) * self.scale, size, style.face)
  local width = core.text_width(line, size, style.face)
  local left = math.floor(x * self.scale - (style.align or 0) * width + 0.5)
  text.draw(self.canvas, left, middle * self.scale + 0.34 * size, style.color or Pen.INK, line, size, style.face)
  return width / self.scale
end

return Pen
