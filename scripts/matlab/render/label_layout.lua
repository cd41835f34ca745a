-- Chooses one size for a picture's labels, and places each label clear of the others.

local text = require "matlab.picture.text"

local label_layout = {}

-- In pixels. Labels shrink to SMALLEST to save wrapping, and to SMALLEST_CROWDED only if they would collide or be cut.
local SMALLEST_USUAL, SMALLEST, SMALLEST_CROWDED = 11, 9, 6
-- The usual size of a label is the picture's height divided by this.
local LABELS_HIGH = 38
-- Each shrinking leaves at least this share of the size.
local LEAST_SHARE = 0.6
-- How many smaller sizes are tried for crowded labels, and how many labels one label may be moved below.
local STEPS, MOST_MOVES = 6, 3

-- The rest are multiples of the text's size. Letters reach ASCENT above their baseline, and most stay within DESCENT.
local ASCENT, DESCENT = 0.76, 0.1
-- A label with less room than this is not wrapped.
local NARROWEST_WRAPPED = 2.5
-- The least space under the last baseline, at the bottom of the picture.
local FOOT = 0.35

---@class matlab.LabelSpacing
---@field drop number from the object to the first baseline
---@field leading number from one baseline to the next
local ROOMY, TIGHT = { drop = 1.3, leading = text.LEADING }, { drop = 0.9, leading = 1 }

---@class matlab.LabelBox
---@field left number
---@field right number
---@field top number
---@field bottom number

---@class matlab.LabelAnchor
---@field text string
---@field order integer in which the scene drew it
---@field x number the middle of the object's lower edge
---@field y number
---@field left number the object's other edges
---@field right number
---@field top number
---@field room number? the width that the label's neighbours leave it
---@field gap number? down to the next labelled object

---@class matlab.PlacedLabel
---@field anchor matlab.LabelAnchor
---@field lines string[]
---@field shortened boolean
---@field width number
---@field left number?
---@field baseline number? of the first line

---@class matlab.LabelLayout
---@field size number
---@field drop number in pixels
---@field leading number in pixels
---@field labels matlab.PlacedLabel[]
---@field faults integer how many times a label is cut, left out, or over an object

---@param width number
---@param height number
---@param count integer of labels
---@return number
function label_layout.usual_size(width, height, count)
  local spacing = count > 1 and math.sqrt(width * height / count) or math.huge
  return math.max(math.min(height / LABELS_HIGH, spacing / 9), SMALLEST_USUAL)
end

---Gives each label the width that its neighbours leave it, and finds one size at which all fit.
---@param anchors matlab.LabelAnchor[] from left to right
---@param size number
---@param width number
---@return number size
local function share_room(anchors, size, width)
  local last_in_row, fitting = {}, size
  for _, anchor in ipairs(anchors) do
    local row = math.floor(anchor.y / size)
    anchor.room = width
    for near = row - 1, row + 1 do
      local other = last_in_row[near]
      if other and math.abs(other.y - anchor.y) < size and anchor.x - other.x > size then
        local room = anchor.x - other.x - 0.8 * size
        anchor.room, other.room = math.min(anchor.room, room), math.min(other.room, room)
      end
    end
    last_in_row[row] = anchor
  end
  for _, anchor in ipairs(anchors) do
    fitting = math.min(fitting, size * anchor.room / math.max(text.widest(anchor.text, size), 1))
  end
  return math.max(fitting, LEAST_SHARE * size, SMALLEST)
end

---Finds the gap from each object down to the next labelled one. An object that is too close to leave room for any
---text does not count, since no size of label would be clear of that object.
---@param anchors matlab.LabelAnchor[]
---@param size number
---@param width number
local function measure_gaps(anchors, size, width)
  local strips, strip_width = {}, 2 * size
  for _, anchor in ipairs(anchors) do
    for strip = math.max(anchor.left - size, 0) // strip_width, math.min(anchor.right + size, width) // strip_width do
      strips[strip] = strips[strip] or {}
      table.insert(strips[strip], anchor)
    end
  end
  for _, anchor in ipairs(anchors) do
    anchor.gap = math.huge
    for _, other in ipairs(strips[anchor.x // strip_width] or {}) do
      local gap, has_body = other.top - anchor.y, other.right > other.left
      if gap >= SMALLEST_CROWDED and has_body and anchor.x > other.left - size and anchor.x < other.right + size then
        anchor.gap = math.min(anchor.gap, gap)
      end
    end
  end
end

---@param anchor matlab.LabelAnchor
---@param size number
---@param most number lines
---@return matlab.PlacedLabel
local function wrap(anchor, size, most)
  local lines, shortened = text.lines(anchor.text, anchor.room, { size = size }, most)
  return { anchor = anchor, lines = lines, shortened = shortened, width = text.widest(table.concat(lines, "\n"), size) }
end

---How many lines fit between a label's object and the next object or the bottom of the picture.
---@param layout matlab.LabelLayout
---@param anchor matlab.LabelAnchor
---@param height number
---@return integer
local function lines_clear_of_objects(layout, anchor, height)
  local size = layout.size
  local spare = anchor.gap - layout.drop - DESCENT * size
  -- At the bottom of the picture a label may rise as far as its own object.
  local above_foot = height - anchor.y - (ASCENT + FOOT) * size
  if height - anchor.y >= SMALLEST_CROWDED then spare = math.min(spare, math.max(above_foot, 0)) end
  return math.floor(math.min(spare, height) / layout.leading) + 1
end

---Breaks each label into lines, as many as fit above the label or the object below it.
---@param layout matlab.LabelLayout
---@param anchors matlab.LabelAnchor[]
---@param height number
---@return matlab.PlacedLabel[]
local function break_lines(layout, anchors, height)
  local size, leading, wrapped, rows = layout.size, layout.leading, {}, {}
  local function row_of(anchor) return math.floor(math.min(anchor.y, height) / leading) end
  for i, anchor in ipairs(anchors) do
    local row = row_of(anchor)
    wrapped[i] = wrap(anchor, size, anchor.room < NARROWEST_WRAPPED * size and 1 or height / leading)
    rows[row] = rows[row] or {}
    table.insert(rows[row], wrapped[i])
  end
  for i, label in ipairs(wrapped) do
    local anchor, most = label.anchor, #label.lines
    local clear = lines_clear_of_objects(layout, anchor, height)
    -- In a large picture one line may lie over an object, or all labels would change size as things pass each other.
    if most > clear and (most > 1 or size > height / LABELS_HIGH) then
      layout.faults = layout.faults + 1
      -- The script's own lines are kept.
      most = math.min(most, math.max(clear, select(2, anchor.text:gsub("\n.", "")) + 1))
    end
    for row = row_of(anchor) + 1, most > 1 and row_of(anchor) + most or 0 do
      for _, other in ipairs(rows[row] or {}) do
        local across, down = math.abs(other.anchor.x - anchor.x), other.anchor.y - anchor.y
        if down >= size and across < (label.width + other.width) / 2 then most = math.min(most, down // leading) end
      end
    end
    if most < #label.lines then wrapped[i] = wrap(anchor, size, most) end
  end
  return wrapped
end

---The boxes that hold text already, filed by the cells of a grid so that few need be compared.
---@class matlab.TakenBoxes
---@field cell number its side, in pixels
---@field boxes table<number, matlab.LabelBox[]>

-- More than the cells across any picture.
local CELLS_IN_ROW = 1 << 16

---Files a box, unless it overlaps one that is filed.
---@param taken matlab.TakenBoxes
---@param box matlab.LabelBox
---@return matlab.LabelBox? blocker
local function claim(taken, box)
  local cells = {}
  for row = box.top // taken.cell, box.bottom // taken.cell do
    for column = box.left // taken.cell, box.right // taken.cell do
      local key = row * CELLS_IN_ROW + column
      taken.boxes[key] = taken.boxes[key] or {}
      cells[#cells + 1] = taken.boxes[key]
      for _, other in ipairs(taken.boxes[key]) do
        if box.left < other.right and other.left < box.right and box.top < other.bottom and other.top < box.bottom then
          return other
        end
      end
    end
  end
  for _, boxes in ipairs(cells) do
    boxes[#boxes + 1] = box
  end
  return nil
end

---Puts a label under its object, or else under the text that is in its way.
---@param layout matlab.LabelLayout
---@param label matlab.PlacedLabel
---@param picture ml.Image
---@param taken matlab.TakenBoxes
---@return boolean placed
local function place(layout, label, picture, taken)
  local size, depth = layout.size, (#label.lines - 1) * layout.leading
  local lowest = picture.height - FOOT * size - depth
  local left = math.max(2, math.min(label.anchor.x - label.width / 2, picture.width - label.width - 2))
  local baseline = math.min(label.anchor.y + layout.drop, lowest)
  for _ = 0, MOST_MOVES do
    local top, bottom = baseline - ASCENT * size, baseline + depth + DESCENT * size
    local blocker = claim(taken, { left = left, right = left + label.width, top = top, bottom = bottom })
    if not blocker then
      label.left, label.baseline = left, baseline
      return true
    end
    baseline = blocker.bottom + layout.leading - DESCENT * size
    if baseline > lowest then break end
  end
  return false
end

---@param anchors matlab.LabelAnchor[]
---@param picture ml.Image
---@param size number
---@param spacing matlab.LabelSpacing
---@param title matlab.LabelBox?
---@return matlab.LabelLayout
local function lay_out(anchors, picture, size, spacing, title)
  local layout = { size = size, drop = spacing.drop * size, leading = spacing.leading * size, labels = {}, faults = 0 }
  local taken = { cell = 4 * size, boxes = {} }
  if title then claim(taken, title) end
  local wrapped = break_lines(layout, anchors, picture.height)
  table.sort(wrapped, function(a, b) return a.anchor.order < b.anchor.order end)
  for _, label in ipairs(wrapped) do
    local placed = label.width > 0 and place(layout, label, picture, taken)
    if placed then table.insert(layout.labels, label) end
    if label.shortened or label.width > 0 and not placed then layout.faults = layout.faults + 1 end
  end
  return layout
end

---Crowded labels are set closer and smaller, at the largest size that mends as much as the smallest size does.
---@param anchors matlab.LabelAnchor[]
---@param picture ml.Image
---@param given number? the scene's `label_size`
---@param title matlab.LabelBox?
---@return matlab.LabelLayout
function label_layout.arrange(anchors, picture, given, title)
  table.sort(anchors, function(a, b) return a.x < b.x or (a.x == b.x and a.order < b.order) end)
  local width = picture.width - 4
  local fitting = share_room(anchors, given or label_layout.usual_size(picture.width, picture.height, #anchors), width)
  local size = given or fitting
  measure_gaps(anchors, size, picture.width)
  local usual = lay_out(anchors, picture, size, ROOMY, title)
  if usual.faults == 0 then return usual end
  local function tight(smaller)
    share_room(anchors, smaller, width)
    return lay_out(anchors, picture, smaller, TIGHT, title)
  end
  local least = given or math.max(LEAST_SHARE * size, SMALLEST_CROWDED)
  local best = tight(least)
  if best.faults >= usual.faults then return usual end
  for step = 1, given and 0 or STEPS do
    local larger = tight(least + (size - least) * step / STEPS)
    if larger.faults > best.faults then break end
    best = larger
  end
  return best
end

return label_layout
