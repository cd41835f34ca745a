-- Lays out and draws the panel of sliders, and says what lies where.

local Pen = require "matlab.viewer.sliders.pen"
local format = require "matlab.base.format"
local lobe = require "matlab.viewer.sliders.lobe"

local panel = {}

local WIDTH, LEAST_WIDTH, MARGIN, PADDING = 244, 150, 8, 8
local LINE, BAR, GAP, RADIUS, LOBE, LEAST_LOBE = 22, 19, 3, 4, 112, 66
local SHADE, TRACK, LEVEL = { 0.06, 0.06, 0.075, 0.92 }, { 1, 1, 1, 0.09 }, { 0.45, 0.56, 0.78, 0.5 }
local CHANNELS = { { 0.92, 0.3, 0.28, 0.5 }, { 0.3, 0.75, 0.36, 0.45 }, { 0.3, 0.5, 1, 0.55 } }

---A line of the panel: a heading, a lobe, or a row from one of its components on.
---@class matlab.PanelItem
---@field title string?
---@field note string? beside the title
---@field folded boolean?
---@field section string?
---@field lobe (fun(): number[]?)?
---@field row matlab.Row?
---@field first integer?

---Somewhere to click, in points.
---@class matlab.Spot: matlab.Box
---@field section string?
---@field row matlab.Row?
---@field component integer?

---@class matlab.PanelLayout: matlab.Box
---@field spots matlab.Spot[]
---@field scroll integer how many items are above the top
---@field most_scroll integer

---@param number number
---@param digits integer
---@return string
local function short(number, digits)
  if math.type(number) == "integer" then return tostring(number) end
  local size = math.abs(number)
  if size >= 100 and size < 1e6 then return format.fixed("%.0f", number) end
  return format.fixed(("%%.%dg"):format(digits), number)
end

---@param row matlab.Row
---@return number[]
local function ink_of(row)
  return row.changes.by_key[row.key] and Pen.ACCENT or Pen.INK
end

---@param pen matlab.Pen
---@param box matlab.Box
---@param scale matlab.Scale
---@param value number
---@param color number[]
local function draw_bar(pen, box, scale, value, color)
  local zero, share = scale.low < 0 and scale:share_of(0) or 0, scale:share_of(value)
  pen:box(box, RADIUS, TRACK)
  pen:box(box, RADIUS, color, math.min(zero, share), math.max(zero, share))
end

---@param pen matlab.Pen
---@param box matlab.Box
---@param row matlab.Row
local function draw_single(pen, box, row)
  local middle, right, used = box.y + BAR / 2, box.x + box.width, 26
  if type(row.value) == "boolean" then
    pen:box({ x = right - 28, y = middle - 7, width = 28, height = 14 }, 7, row.value and LEVEL or TRACK)
    local knob = { x = right - (row.value and 12 or 26), y = middle - 5, width = 10, height = 10 }
    pen:box(knob, 5, row.value and Pen.INK or Pen.FAINT)
  else
    if row.scale then draw_bar(pen, box, row.scale, row.value, LEVEL) end
    local shown = row.scale and short(row.value, 4) or format.value(row.value)
    local style = { color = row.scale and ink_of(row) or Pen.FAINT, align = 1, room = box.width / 2 }
    used = pen:text(shown, right - 6, middle, style)
  end
  pen:text(format.printable(row.label), box.x + 6, middle, { color = ink_of(row), room = box.width - used - 18 })
end

---@param row matlab.Row
---@return integer
local function per_line(row)
  return #row.value % 3 ~= 0 and #row.value % 2 == 0 and 2 or 3
end

---@param pen matlab.Pen
---@param box matlab.Box
---@param item matlab.PanelItem
---@param spots matlab.Spot[]
local function draw_components(pen, box, item, spots)
  local row, middle, count = item.row, box.y + BAR / 2, per_line(item.row)
  local indent = math.floor(0.39 * box.width)
  local pitch = (box.width - indent + GAP) / count
  if item.first == 1 then
    local style = { color = ink_of(row), room = indent - (row.is_color and 23 or 9) }
    pen:text(format.printable(row.label), box.x + 6, middle, style)
    spots[#spots + 1] = { x = box.x, y = box.y, width = indent - GAP, height = BAR, row = row }
  end
  if row.is_color then
    pen:box({ x = box.x + indent - 16, y = middle - 6.5, width = 13, height = 13 }, 3.5, { 1, 1, 1, 0.3 })
    pen:box({ x = box.x + indent - 15, y = middle - 5.5, width = 11, height = 11 }, 2.5, row.value)
  end
  for i = item.first, math.min(item.first + count - 1, #row.value) do
    local left = math.floor(box.x + indent + (i - item.first) * pitch)
    local spot = { x = left, y = box.y, width = math.ceil(pitch - GAP), height = BAR, row = row, component = i }
    draw_bar(pen, spot, row.scale, row.value[i], row.is_color and CHANNELS[i] or LEVEL)
    local shown = short(row.value[i], math.abs(row.value[i]) < 1 and 2 or 3)
    pen:text(shown, left + spot.width / 2, middle, { color = ink_of(row), size = 11, align = 0.5, room = spot.width })
    spots[#spots + 1] = spot
  end
end

---@param pen matlab.Pen
---@param box matlab.Box
---@param item matlab.PanelItem
local function draw_heading(pen, box, item)
  local x, y = box.x + 5, box.y + BAR / 2
  local chevron = item.folded and { x - 2, y - 4, x + 2, y, x - 2, y + 4 } or { x - 4, y - 2, x, y + 2, x + 4, y - 2 }
  pen:stroke(chevron, 1.5, Pen.FAINT)
  local style = { color = Pen.FAINT, size = 11, align = 1, room = box.width / 2 }
  local used = pen:text(format.printable(item.note), box.x + box.width, y, style)
  pen:text(format.printable(item.title), box.x + 15, y, { face = "bold", room = box.width - used - 21 })
end

---Adds the lines that rows take.
---@param items matlab.PanelItem[]
---@param rows matlab.Row[]
function panel.add_rows(items, rows)
  for _, row in ipairs(rows) do
    local is_list = row.scale and type(row.value) == "table"
    for first = 1, is_list and #row.value or 1, is_list and per_line(row) or 1 do
      items[#items + 1] = { row = row, first = is_list and first or nil }
    end
  end
end

---@param items matlab.PanelItem[]
---@param room number
---@return number[] heights, number total
local function heights_of(items, room)
  local heights, total = {}, 0
  for i, item in ipairs(items) do
    heights[i] = item.lobe and math.min(math.max(room - (#items - 1) * LINE, LEAST_LOBE), LOBE) or LINE
    total = total + heights[i]
  end
  return heights, total
end

---@param pen matlab.Pen
---@param items matlab.PanelItem[]
---@param top number what must stay clear above it
---@param scroll integer
---@return matlab.PanelLayout
function panel.draw(pen, items, top, scroll)
  local across, down = pen.canvas.width // pen.scale, pen.canvas.height // pen.scale
  local width = math.min(WIDTH, math.max(across * 11 // 20, LEAST_WIDTH), math.max(across - 2 * MARGIN, 60))
  local room = math.max(down - top - 2 * MARGIN - 2 * PADDING + GAP, LINE)
  local heights, total = heights_of(items, room)
  local layout = { x = across - MARGIN - width, y = top + MARGIN, width = width, spots = {}, most_scroll = 0 }
  local rest = total
  while rest > room and layout.most_scroll < #items - 1 do
    layout.most_scroll = layout.most_scroll + 1
    rest = rest - heights[layout.most_scroll]
  end
  layout.height, layout.scroll = math.min(total, room) + 2 * PADDING - GAP, math.min(scroll, layout.most_scroll)
  pen:box(layout, 7, SHADE)
  local used = 0
  for i = layout.scroll + 1, #items do
    if used + heights[i] > room then break end
    local item = items[i]
    local box = { x = layout.x + PADDING, y = layout.y + PADDING + used, width = width - 2 * PADDING, height = BAR }
    box.row, box.section, used = item.row, item.section, used + heights[i]
    if item.lobe then
      box.height = heights[i]
      lobe.draw(pen, box, item.lobe())
    elseif item.first then
      draw_components(pen, box, item, layout.spots)
    else
      layout.spots[#layout.spots + 1] = box
      if item.row then draw_single(pen, box, item.row) else draw_heading(pen, box, item) end
    end
  end
  if layout.most_scroll > 0 then
    local length = room * room / total
    local x, y = layout.x + width - 3.5, layout.y + PADDING + (room - GAP - length) * layout.scroll / layout.most_scroll
    pen:stroke({ x, y, x, y + length }, 3, { 1, 1, 1, 0.35 })
  end
  return layout
end

return panel
