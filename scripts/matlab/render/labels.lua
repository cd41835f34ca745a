-- The text under objects, and a scene's title.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local label_layout = require "matlab.render.label_layout"
local text = require "matlab.picture.text"

local labels = {}

-- The usual size of a title is the picture's height divided by TITLES_HIGH.
local TITLES_HIGH, SMALLEST_TITLE = 24, 13
-- As a multiple of the title's size, from the top of the picture.
local TITLE_BASELINE = 1.35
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
---@return matlab.LabelAnchor[]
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
      anchors[#anchors + 1] = { text = label.text, x = x, y = bottom, order = i, left = left, right = right, top = top }
    end
  end
  return anchors
end

---@param values table a scene's
---@param width number
---@param height number
---@return matlab.TextBlock? block, number bottom of the room that it takes
local function title_of(values, width, height)
  if not values.title or not values.title:find "%S" then return nil, 0 end
  local size = math.max(height / TITLES_HIGH, SMALLEST_TITLE, 1.2 * (values.label_size or 0))
  local most = (height / 3 - size) / (text.LEADING * size) + 1
  local room = math.max(width - size, width / 2)
  local style = text.shared_style({ values.title }, room, { size = size, face = "bold" })
  local block = text.block(values.title, room, style, most)
  return block, 2 * block.size + block.extra
end

---@param title matlab.TextBlock
---@param width number of the picture
---@return matlab.LabelBox
local function box_of(title, width)
  local half = text.widest(table.concat(title.lines, "\n"), title.size, title.face) / 2
  local bottom = TITLE_BASELINE * title.size + title.extra
  return { left = width / 2 - half, right = width / 2 + half, top = title.size / 2, bottom = bottom }
end

---How much larger than the objects a fitted view must be, for the title and for large or tall labels.
---@param recording matlab.Recording
---@param width number
---@param height number
---@return number
function labels.margin(recording, width, height)
  local given = recording.values.label_size
  local size, room = given or label_layout.usual_size(width, height, 1), 0
  for _, label in ipairs(recording.labels) do
    local breaks = select(2, label.text:gsub("\n.", ""))
    if given or breaks > 0 then room = math.max(room, (1.8 + breaks * text.LEADING) * size) end
  end
  room = math.max(room, (select(2, title_of(recording.values, width, height))))
  return 1 / math.max(1 - 2 * room / height, 0.2)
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
  local x, baseline, reach = picture.width / 2, TITLE_BASELINE * title.size, math.max(title.size / 18, 1)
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
  local ink, halo = colors_of(values.label_color, resolved.options.background)
  local title = not resolved.options.untitled and title_of(values, picture.width, picture.height) or nil
  local layout = label_layout.arrange(anchors, picture, values.label_size, title and box_of(title, picture.width))
  for _, label in ipairs(layout.labels) do
    for i, line in ipairs(label.lines) do
      local left = label.left + (label.width - core.text_width(line, layout.size)) / 2
      local baseline = label.baseline + (i - 1) * layout.leading
      for _, shift in ipairs { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } } do
        text.draw(picture, left + shift[1], baseline + shift[2], halo, line, layout.size)
      end
      text.draw(picture, left, baseline, ink, line, layout.size)
    end
  end
  if title then draw_title(picture, title, ink, halo) end
end

return labels
