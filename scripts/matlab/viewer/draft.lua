-- A quick stand-in for the exact picture: one sample, fewer pixels, and enlarged to the same size.

local advice = require "matlab.render.advice"
local core = require "matlab.core"
local labels = require "matlab.render.labels"
local render = require "matlab.render"
local tables = require "matlab.base.tables"

local draft = {}

---What shows through a transparent background.
draft.BACKDROP = { 0.16, 0.16, 0.16 }

---@type table<ml.Image, ml.Image> by the letters at their full size
local shrunk = setmetatable({}, { __mode = "k" })

---@param letters ml.Image
---@param scale number
---@return ml.Image
local function shrunk_letters(letters, scale)
  local width, height = core.image_size(letters)
  width, height = math.ceil(width * scale), math.ceil(height * scale)
  local small = shrunk[letters]
  if not (small and small.width == width and small.height == height) then
    small = core.new_canvas(width, height, { 0, 0, 0 })
    core.draw_image(small, letters, { 0, 0, width, height })
    shrunk[letters] = small
  end
  return small
end

---Marks are measured in pixels, so they must shrink with the picture.
---@param marks matlab.Marks
---@param scale number
---@return matlab.Marks
local function shrunk_marks(marks, scale)
  local small = { low = marks.low, high = marks.high }
  for i, mark in ipairs(marks) do
    small[i] = setmetatable({
      style = setmetatable({ width = mark.style.width * scale }, { __index = mark.style }),
      letters = mark.letters and shrunk_letters(mark.letters, scale),
    }, { __index = mark })
  end
  return small
end

---@param picture ml.Image
---@return ml.Image
local function flattened(picture)
  local canvas = core.new_canvas(picture.width, picture.height, draft.BACKDROP)
  core.draw_image(canvas, picture, { 0, 0, picture.width, picture.height })
  return canvas
end

---Lighting that is not finite is left for an exact picture to report, since the warning names a pixel.
---@param resolved matlab.ResolvedScene
---@return ml.Image
local function unlabelled(resolved)
  local description = render.describe(resolved)
  local picture = render.draw(description)
  advice.on_picture(resolved, description, picture)
  return picture
end

---@param resolved matlab.ResolvedScene of the exact picture
---@param quality matlab.Quality
---@return ml.Image
function draft.image(resolved, quality)
  local options, viewpoint = resolved.options, resolved.viewpoint
  local scale, width, height = quality.scale, table.unpack(options.size)
  local small = resolved:with {
    options = { samples = 1, size = { math.ceil(width * scale), math.ceil(height * scale) } },
    marks = scale < 1 and shrunk_marks(resolved.marks, scale) or nil,
    -- Rounding the size must not change what is in view.
    viewpoint = tables.merged(viewpoint, { aspect = viewpoint.aspect or width / height }),
  }
  -- Labels are drawn last, to be sharp, unless a mistake may move them with the rest of the picture.
  local mistaken = options.mistakes ~= "none"
  local picture = (mistaken and render.image or unlabelled)(small)
  if scale < 1 then
    picture = core.enlarged(options.background == "transparent" and flattened(picture) or picture, width, height)
  end
  if resolved.recording:has_text() and not mistaken then labels.draw(picture, resolved) end
  return picture
end

return draft
