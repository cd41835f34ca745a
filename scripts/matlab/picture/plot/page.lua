-- A plot as a list of marks (lines, shapes and text), from which every format is made. Positions are from the top left.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local text = require "matlab.picture.text"

---@class matlab.PlotBox
---@field left number
---@field top number
---@field right number
---@field bottom number

---@class matlab.PlotPage
---@field marks table[]
---@field size integer[] in pixels
---@field scale number pixels to a unit
---@field free matlab.PlotBox the space that captions and the legend have not yet taken
local Page = { INK = { 0.13, 0.13, 0.15 }, GRID = { 0.88, 0.88, 0.9 }, FAINT_GRID = { 0.95, 0.95, 0.96 } }
Page.__index = Page
Page.TICK_SIZE, Page.LABEL_SIZE, Page.LEADING = 12.5, 14, 1.3

local MARGIN = 16

---The scale grows with the size, so that a larger plot is the same plot enlarged.
---@param size integer[]
---@return matlab.PlotPage
function Page.new(size)
  local width, height = size[1], size[2]
  local scale = math.min(math.sqrt(width * height / (720 * 480)), width / 400, height / 300)
  scale = math.max(scale, math.min(0.85, width / 400, height / 300))
  local free = { left = MARGIN, top = MARGIN, right = width / scale - MARGIN, bottom = height / scale - MARGIN }
  return setmetatable({ marks = {}, size = size, scale = scale, free = free }, Page)
end

---@param points number[] x, y, x, y, ...
---@param color number[]
---@param width number? none fills the shape
---@param dashes number[]?
function Page:path(points, color, width, dashes)
  self.marks[#self.marks + 1] = { points = points, color = color, width = width, dashes = dashes }
end

---@param line string
---@param x number
---@param y number of the middle of a digit's height
---@param style { size: number, align: number?, face: "bold"?, upwards: true? } `align` is 0 left, 1 right
function Page:text(line, x, y, style)
  if line == "" then return end
  local length = core.text_width(line, style.size, style.face)
  local back, drop = length * (style.align or 0.5), 0.36 * style.size
  self.marks[#self.marks + 1] = {
    points = style.upwards and { x + drop, y + back } or { x - back, y + drop },
    color = Page.INK,
    text = line,
    length = length,
    size = style.size,
    face = style.face,
    upwards = style.upwards,
  }
  -- Drawing on a dummy canvas gives the warning about a character that no font has.
  if line:find "[\128-\255]" then text.draw(core.new_canvas(1, 1, {}), 0, 0, {}, line, 1, style.face) end
end

---The user's text, broken into lines.
---@param paragraph string
---@param width number
---@param size number
---@param face string?
---@return string[]
function Page.lines(paragraph, width, size, face)
  local clean = core.to_utf8(paragraph):gsub("[\0-\9\11-\31\127]", " "):gsub("\194[\128-\159]", " ")
  -- Neither XML nor Cairo takes Unicode's noncharacters.
  clean = clean:gsub(utf8.charpattern, function(character)
    local code = utf8.codepoint(character)
    return (code & 0xFFFE == 0xFFFE or code >= 0xFDD0 and code <= 0xFDEF) and "\u{FFFD}" or nil
  end)
  return text.wrapped(clean, width, size, face)
end

---Reserves room at one side for a title or an axis' label. Returns a function that writes it, centred on `middle`.
---@param side "top"|"bottom"|"left"
---@param paragraph string?
---@param size number
---@param face "bold"?
---@return fun(middle: number)
function Page:caption(side, paragraph, size, face)
  if (paragraph or "") == "" then return function() end end
  local free, upwards = self.free, side == "left" or nil
  local from, to = free[upwards and "top" or "left"], free[upwards and "bottom" or "right"]
  local lines = Page.lines(paragraph, to - from, size, face)
  while #lines > 2 and size > 9 do
    size = size - 1
    lines = Page.lines(paragraph, to - from, size, face)
  end
  local depth = #lines * size * Page.LEADING
  local start = side == "bottom" and free.bottom - depth or free[side]
  free[side] = side == "bottom" and start - 4 or start + depth + 6
  self:check_room()
  return function(middle)
    for i, line in ipairs(lines) do
      local half = core.text_width(line, size, face) / 2
      local along, across = math.max(math.min(middle, to - half), from + half), start + (i - 0.5) * size * Page.LEADING
      local style = { size = size, face = face, upwards = upwards }
      self:text(line, upwards and across or along, upwards and along or across, style)
    end
  end
end

function Page:check_room()
  if self.free.right - self.free.left >= 120 and self.free.bottom - self.free.top >= 90 then return end
  errors.fail("the plot's text leaves no room for its curves; shorten the labels, or draw fewer series")
end

---@return ml.Image
function Page:image()
  return errors.check(core.drawing_to_image(self.marks, self.size[1], self.size[2], self.scale))
end

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }

---@param line string
---@return string markup for XML or HTML
function Page.escaped(line)
  return (line:gsub('[&<>"]', ENTITIES))
end

---Cairo writes an SVG's letters as outlines. This invisible text over them can be searched and copied.
---@return string
function Page:text_layer()
  local function number(value) return format.fixed("%.2f", value * self.scale) end
  local parts = { '<g fill-opacity="0" font-family="DejaVu Sans, sans-serif">\n' }
  for _, mark in ipairs(self.marks) do
    parts[#parts + 1] = mark.text
      and ('<text transform="translate(%s %s)%s" font-size="%s" textLength="%s">%s</text>\n'):format(
        number(mark.points[1]),
        number(mark.points[2]),
        mark.upwards and " rotate(-90)" or "",
        number(mark.size),
        number(mark.length),
        Page.escaped(mark.text)
      )
  end
  return table.concat(parts) .. "</g>\n"
end

---@param kind "svg"|"pdf"
---@return string
function Page:encoded(kind)
  local bytes = errors.check(core.encode_drawing(self.marks, self.size[1], self.size[2], self.scale, kind))
  if kind == "pdf" then return bytes end
  -- Cairo numbers the surfaces of a run, which would make a file depend on those before it.
  return bytes:gsub(' id="surface%d+"', ""):gsub("</svg>%s*$", "") .. self:text_layer() .. "</svg>\n"
end

return Page
