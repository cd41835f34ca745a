-- Lines, arrows, text and normals: what is drawn among the surfaces to explain them.

local core = require "matlab.core"
local doubts = require "matlab.host.doubts"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local record = require "matlab.base.record"
local text = require "matlab.picture.text"
local types = require "matlab.base.types"

local vec3 = core.new_vec3

local marks = {}

local WIDEST_TEXT = 4000
local LUMINANCE = vec3(0.2126, 0.7152, 0.0722)
local NORMAL_COLORS = { face = vec3(1, 0.62, 0.15), vertex = vec3(0.25, 0.72, 1) }

marks.style_class = record.class("style", {
  {
    "color",
    types.color,
    doubt = doubts.color,
    help = "As it is to show. Else white or black, to suit the background.",
  },
  { "width", types.range(0.01, 200, "a width from 0.01 to 200 pixels"), default = 2, help = "Of a line, in pixels." },
  { "size", types.range(1, 500, "a size from 1 to 500 pixels"), default = 18, help = "Of text, in pixels." },
  { "label", types.text, help = "Text beyond the last point." },
  { "on_top", types.boolean, default = false, help = "If true, nothing hides it." },
})

---@class matlab.Mark
---@field kind string one of MARK_KINDS in src/render/description.h
---@field style table
---@field points ml.Vec3[]?
---@field letters ml.Image?
---@field draw integer? whose normals it shows, from 0
---@field length number? of those

---@class matlab.Marks: { [integer]: matlab.Mark }
---@field low ml.Vec3?
---@field high ml.Vec3?
---@field lettered number[]? how many pixels any text reaches past its point, across and down

---Widens a bounding box to hold some points. With no box, it gives the bounds of the points.
---@param low ml.Vec3?
---@param high ml.Vec3?
---@param points ml.Vec3[]
---@return ml.Vec3 low, ml.Vec3 high
function marks.widened(low, high, points)
  low, high = core.copy_vec3(low or points[1]), core.copy_vec3(high or points[1])
  for _, point in ipairs(points) do
    low.x, low.y, low.z = math.min(low.x, point.x), math.min(low.y, point.y), math.min(low.z, point.z)
    high.x, high.y, high.z = math.max(high.x, point.x), math.max(high.y, point.y), math.max(high.z, point.z)
  end
  return low, high
end

---@type table<string, ml.Image>
local lettered = setmetatable({}, { __mode = "v" })

---Text as marks.frag takes it: red covers the letters, and green the letters with their halo.
---@param words string
---@param size number
---@return ml.Image
local function letters_of(words, size)
  local key = size .. " " .. words
  local canvas = lettered[key]
  if canvas then return canvas end
  local lines, width, halo = text.wrapped(words, WIDEST_TEXT, size), 0, math.max(size // 16, 1)
  for _, line in ipairs(lines) do
    width = math.max(width, core.text_width(line, size))
  end
  local pad = halo + 1 + size // 10
  canvas = core.new_canvas(math.ceil(width + 2 * pad), math.ceil(1.2 * size * #lines + 2 * halo), { 0, 0, 0 })
  local function write(right, down, color)
    for i, line in ipairs(lines) do
      local left = (canvas.width - core.text_width(line, size)) // 2
      text.draw(canvas, left + right, halo + size * (1.2 * i - 0.25) + down, color, line, size)
    end
  end
  for step = 1, 8 do
    write(halo * math.cos(step * math.pi / 4), halo * math.sin(step * math.pi / 4), { 0, 1, 0 })
  end
  write(0, 0, { 1, 1, 0 })
  lettered[key] = canvas
  return canvas
end

---@param list matlab.Marks
---@param kind string
---@param points ml.Vec3[]
---@param style table
---@param words string?
local function add(list, kind, points, style, words)
  list[#list + 1] = { kind = kind, points = points, style = style, letters = words and letters_of(words, style.size) }
  if words then
    local width, height = core.image_size(list[#list].letters)
    local share, room = kind == "label" and 1 or 0.5, list.lettered or { 0, 0 }
    local gap = style.width + 4
    list.lettered = { math.max(room[1], share * width + gap), math.max(room[2], share * height + gap) }
  end
  list.low, list.high = marks.widened(list.low, list.high, points)
end

---@param list matlab.Marks
---@param kind "line"|"arrow"
---@param points ml.Vec3[]
---@param given ml.MarkStyle?
local function add_labelled(list, kind, points, given)
  local style = marks.style_class:fill(given)
  add(list, kind, points, style)
  if style.label then add(list, "label", { points[#points - 1], points[#points] }, style, style.label) end
end

---@param what string
---@param value any
---@return ml.Vec3
local function point_of(what, value)
  return core.copy_vec3(record.check(what, types.vector, value))
end

---@param list matlab.Marks
---@param points ml.Vector[]
---@param style ml.MarkStyle?
function marks.line(list, points, style)
  if type(points) ~= "table" or #points < 2 then
    errors.fail("pass:line needs a list of two or more points, but got %s", format.value(points))
  end
  local kept = {}
  for i = 1, #points do
    local point = point_of("pass:line: point " .. i, points[i])
    if point ~= kept[#kept] then kept[#kept + 1] = point end
  end
  kept[2] = kept[2] or kept[1]
  add_labelled(list, "line", kept, style)
end

---@param list matlab.Marks
---@param from ml.Vector
---@param to ml.Vector
---@param style ml.MarkStyle?
function marks.arrow(list, from, to, style)
  add_labelled(list, "arrow", { point_of("pass:arrow: `from`", from), point_of("pass:arrow: `to`", to) }, style)
end

---@param list matlab.Marks
---@param position ml.Vector
---@param words string|number
---@param given ml.MarkStyle?
function marks.text(list, position, words, given)
  position = point_of("pass:text: the position", position)
  words = record.check("pass:text: the text", types.text, words)
  local style = marks.style_class:fill(given)
  add(list, "text", { position }, style, style.label and words .. "\n" .. style.label or words)
end

---Shows the normals of an object's draws.
---@param list matlab.Marks
---@param draws userdata
---@param first integer
---@param last integer
---@param shown true|number|"vertex"|"face"
function marks.normals(list, draws, first, last, shown)
  local low, high, triangles = core.draws_extent(draws, first, last)
  if not low then return end
  local which = shown == "face" and "face" or "vertex"
  local share = math.max(0.025, math.min(1 / math.sqrt(triangles), 0.12))
  local length = type(shown) == "number" and shown or share * (high - low):length()
  local style = { color = NORMAL_COLORS[which], width = triangles > 500 and 1 or 2, on_top = false }
  for draw = first, last do
    list[#list + 1] = { kind = which .. "_normals", style = style, draw = draw - 1, length = length }
  end
  list.low, list.high = marks.widened(list.low, list.high, { low - length, high + length })
end

---Adds the marks, as the core takes them, to `described`.
---@param described table[]
---@param list matlab.Marks
---@param background ml.Vec3|"transparent"
function marks.describe(described, list, background)
  local bright = background ~= "transparent" and background:dot(LUMINANCE) > 0.5
  local ink = vec3(bright and 0.08 or 0.94)
  for _, mark in ipairs(list) do
    local color = mark.style.color or ink
    described[#described + 1] = {
      kind = mark.kind,
      points = mark.points or {},
      letters = mark.letters or false,
      draw = mark.draw or 0,
      length = mark.length or 0,
      color = color,
      -- The halo is light or dark like the background, unless the letters would then not stand out from it.
      light_halo = mark.letters ~= nil and color:dot(LUMINANCE) < (bright and 0.7 or 0.25),
      width = mark.style.width,
      on_top = mark.style.on_top,
    }
  end
end

return marks
