-- The text under objects.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local text = require "matlab.picture.text"

local labels = {}

local SMALLEST = 9

---Where a point on the view's plane falls in a picture.
---@param picture ml.Image
---@param viewpoint matlab.Viewpoint
---@param x number
---@param y number
---@return number column, number row
local function to_pixels(picture, viewpoint, x, y)
  local scale = picture.height / 2 / camera.half_height(viewpoint)
  return picture.width / 2 + x * scale, picture.height / 2 - y * scale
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
    anchor.room, anchor.width = width, core.text_width(anchor.text, size)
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

---@param picture ml.Image
---@param recording matlab.Recording
---@param viewpoint matlab.Viewpoint
---@param background ml.Vec3|"transparent"
function labels.draw(picture, recording, viewpoint, background)
  local anchors = anchors_of(picture, recording, viewpoint)
  local spacing = math.sqrt(picture.width * picture.height / math.max(#anchors, 1))
  local size =
    share_room(anchors, math.max(math.min(picture.height / 38, spacing / 9), SMALLEST + 2), picture.width - 4)
  local bright = background ~= "transparent" and background:dot { 0.2126, 0.7152, 0.0722 } > 0.5
  local ink, halo =
    bright and { 0.08, 0.08, 0.08 } or { 0.94, 0.94, 0.94 }, bright and { 1, 1, 1, 0.4 } or { 0, 0, 0, 0.4 }
  for _, anchor in ipairs(anchors) do
    local line = text.fitted(anchor.text, anchor.room, size)
    local width = core.text_width(line, size)
    local left = math.max(2, math.min(anchor.x - width / 2, picture.width - width - 2))
    local baseline = math.min(anchor.y + 1.3 * size, picture.height - 0.35 * size)
    for _, shift in ipairs { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } } do
      text.draw(picture, left + shift[1], baseline + shift[2], halo, line, size)
    end
    text.draw(picture, left, baseline, ink, line, size)
  end
end

return labels
