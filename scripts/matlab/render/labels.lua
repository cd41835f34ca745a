-- The text under objects, and a scene's title.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local text = require "matlab.picture.text"

local labels = {}

local SMALLEST = 9
-- The usual size of a label, and of a title, is the picture's height divided by these.
local LABELS_HIGH, TITLES_HIGH = 38, 24
-- As a multiple of the text's size. A label with less room is not wrapped, or it would be a column of letters.
local NARROWEST_WRAPPED = 2.5
local LUMINANCE = { 0.2126, 0.7152, 0.0722 }

---Where a point on the view's plane falls in a picture.
---@param picture ml.Image
---@param viewpoint matlab.Viewpoint
---@param x number
---@param y number
---@return number column, number row
local function to_pixels(picture, viewpoint, x, y)
  local across, down = camera.pixels_per_unit(viewpoint, picture.width, picture.height)
  local axis = viewpoint.axis
  return picture.width / 2 * (1 + axis[1]) + x * across, picture.height / 2 * (1 - axis[2]) - y * down
end

---Where a point in the world falls in a picture; nothing if it is behind the camera.
---@param picture ml.Image
---@param viewpoint matlab.Viewpoint
---@param point ml.Vec3
---@return number? column, number? row
function labels.project(picture, viewpoint, point)
  local offset = point - viewpoint.eye
  if offset:dot(viewpoint.forward) <= 0 then return nil end
  local divisor = viewpoint.ortho and 1 or offset:dot(viewpoint.forward)
  return to_pixels(picture, viewpoint, offset:dot(viewpoint.right) / divisor, offset:dot(viewpoint.up) / divisor)
end

---The labels of objects that are in sight, each at the middle of its object's lower edge.
---@param picture ml.Image
---@param recording matlab.Recording
---@param viewpoint matlab.Viewpoint
---@return { text: string, x: number, y: number }[]
local function anchors_of(picture, recording, viewpoint)
  local anchors = {}
  for i, label in ipairs(recording.labels) do
    local left, bottom, right, top
    if label.point then
      left, bottom = labels.project(picture, viewpoint, label.point)
      right, top = left, bottom
    else
      local low, high = core.draws_projected_bounds(
        recording.draws,
        label.first,
        label.last,
        viewpoint.eye,
        viewpoint.right,
        viewpoint.up,
        viewpoint.forward,
        not viewpoint.ortho
      )
      if low then
        left, bottom = to_pixels(picture, viewpoint, low.x, low.y)
        right, top = to_pixels(picture, viewpoint, high.x, high.y)
      end
    end
    if left and right >= 0 and left <= picture.width and bottom >= 0 and top <= picture.height then
      local x = (math.max(left, 0) + math.min(right, picture.width)) / 2
      anchors[#anchors + 1] = { text = label.text, x = x, y = bottom, order = i }
    end
  end
  return anchors
end

---Gives each label the width that its neighbours leave it, and finds one size at which all fit.
---@param anchors table[]
---@param size number
---@param width number
---@return number size
local function share_room(anchors, size, width)
  table.sort(anchors, function(a, b) return a.x < b.x or (a.x == b.x and a.order < b.order) end)
  local last_in_row, fitting = {}, size
  for _, anchor in ipairs(anchors) do
    local row = math.floor(anchor.y / size)
    anchor.room, anchor.width = width, text.widest(anchor.text, size)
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
    fitting = math.min(fitting, size * anchor.room / math.max(anchor.width, 1))
  end
  return math.max(fitting, 0.6 * size, SMALLEST)
end

---@param values table a scene's
---@param width number
---@param height number
---@return matlab.TextBlock? block, number bottom of the room that it takes
local function title_of(values, width, height)
  if not values.title or not values.title:find "%S" then return nil, 0 end
  local size = math.max(height / TITLES_HIGH, SMALLEST + 4, 1.2 * (values.label_size or 0))
  local most = (height / 3 - size) / (text.LEADING * size) + 1
  local block = text.block(values.title, math.max(width - size, width / 2), { size = size, face = "bold" }, most)
  return block, 2 * block.size + block.extra
end

---How much larger than the objects a fitted view must be, for the title and for large or tall labels.
---@param recording matlab.Recording
---@param width number
---@param height number
---@return number
function labels.margin(recording, width, height)
  local given = recording.values.label_size
  local size, room = given or math.max(height / LABELS_HIGH, SMALLEST + 2), 0
  for _, label in ipairs(recording.labels) do
    local breaks = select(2, label.text:gsub("\n.", ""))
    if given or breaks > 0 then room = math.max(room, (1.8 + breaks * text.LEADING) * size) end
  end
  room = math.max(room, (select(2, title_of(recording.values, width, height))))
  return 1 / math.max(1 - 2 * room / height, 0.2)
end

---Breaks each label into lines, as many as fit in the picture and above the label below it.
---@param anchors table[]
---@param size number
---@param height number
local function break_lines(anchors, size, height)
  local style, leading, rows = { size = size }, text.LEADING * size, {}
  for _, anchor in ipairs(anchors) do
    local most = anchor.room < NARROWEST_WRAPPED * size and 1 or height / leading
    anchor.lines, anchor.width = text.lines(anchor.text, anchor.room, style, most), 0
    for _, line in ipairs(anchor.lines) do
      anchor.width = math.max(anchor.width, core.text_width(line, size))
    end
    anchor.row = math.floor(math.min(anchor.y, height) / leading)
    rows[anchor.row] = rows[anchor.row] or {}
    table.insert(rows[anchor.row], anchor)
  end
  for _, anchor in ipairs(anchors) do
    local most = #anchor.lines
    for row = anchor.row + 1, most > 1 and anchor.row + most or 0 do
      for _, other in ipairs(rows[row] or {}) do
        if other.y - anchor.y >= size and math.abs(other.x - anchor.x) < (anchor.width + other.width) / 2 then
          most = math.min(most, (other.y - anchor.y) / leading)
        end
      end
    end
    if most < #anchor.lines then anchor.lines = text.lines(anchor.text, anchor.room, style, most) end
  end
end

---@param color ml.Vec3? the scene's `label_color`
---@param background ml.Vec3|"transparent"
---@return number[] ink, number[] halo
local function colors_of(color, background)
  local dark = background ~= "transparent" and background:dot(LUMINANCE) > 0.5
  local ink = dark and { 0.08, 0.08, 0.08 } or { 0.94, 0.94, 0.94 }
  if color then
    ink, dark = { color.x, color.y, color.z }, color:dot(LUMINANCE) < 0.35
  end
  return ink, dark and { 1, 1, 1, 0.4 } or { 0, 0, 0, 0.4 }
end

---A title may lie over anything, so its halo is a whole outline.
---@param picture ml.Image
---@param title matlab.TextBlock
---@param ink number[]
---@param halo number[]
local function draw_title(picture, title, ink, halo)
  local x, baseline, reach = picture.width / 2, 1.35 * title.size, math.max(title.size / 18, 1)
  for step = 1, 12 do
    local angle = step * math.pi / 6
    text.centred(picture, title, x + reach * math.cos(angle), baseline + reach * math.sin(angle), halo)
  end
  text.centred(picture, title, x, baseline, ink)
end

---@param picture ml.Image
---@param resolved matlab.ResolvedScene
function labels.draw(picture, resolved)
  local anchors, values = anchors_of(picture, resolved.recording, resolved.viewpoint), resolved.recording.values
  local spacing = math.sqrt(picture.width * picture.height / math.max(#anchors, 1))
  local usual = math.max(math.min(picture.height / LABELS_HIGH, spacing / 9), SMALLEST + 2)
  local fitting = share_room(anchors, values.label_size or usual, picture.width - 4)
  local size = values.label_size or fitting
  local ink, halo = colors_of(values.label_color, resolved.options.background)
  break_lines(anchors, size, picture.height)
  for _, anchor in ipairs(anchors) do
    local leading = text.LEADING * size
    local first = math.min(anchor.y + 1.3 * size, picture.height - 0.35 * size - (#anchor.lines - 1) * leading)
    for i, line in ipairs(anchor.lines) do
      local width, baseline = core.text_width(line, size), first + (i - 1) * leading
      local block_width = #anchor.lines > 1 and anchor.width or width
      local left = math.max(2, math.min(anchor.x - block_width / 2, picture.width - block_width - 2))
        + (block_width - width) / 2
      for _, shift in ipairs { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } } do
        text.draw(picture, left + shift[1], baseline + shift[2], halo, line, size)
      end
      text.draw(picture, left, baseline, ink, line, size)
    end
  end
  local title = title_of(values, picture.width, picture.height)
  if title and not resolved.options.untitled then draw_title(picture, title, ink, halo) end
end

return labels
