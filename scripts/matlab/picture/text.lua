-- Draws text on a canvas, and wraps, shrinks or shortens it to fit a width.

local core = require "matlab.core"
local log = require "matlab.host.log"

local text = {}

-- From one baseline to the next, as a share of the size.
text.LEADING = 1.2

local MAX_LINES, MIN_SCALE = 40, 0.67

-- Each captures a name up to the end of one of its words, as in wall_paint, wall.001 and WallPaint.
local JOINED_WORDS = { "^(.+[_/-]).", "^(.*%a%.).", "^(.*%l)%u" }

local EAST_ASIAN =
  { { 0x1100, 0x11FF }, { 0x2E80, 0xA4CF }, { 0xAC00, 0xD7FF }, { 0xF900, 0xFAFF }, { 0xFF00, 0xFFEF } }

---@param character integer
local function warn_of_missing(character)
  local package = "fonts-noto-core"
  for _, range in ipairs(EAST_ASIAN) do
    if character >= range[1] and character <= range[2] then package = "fonts-noto-cjk" end
  end
  log.warn_of(
    { package },
    core.where(),
    "no font has %s (U+%04X), so it shows as a box; on Debian or Ubuntu: sudo apt install fontconfig %s",
    utf8.char(character),
    character,
    package
  )
end

---@param line string
---@return string
local function drawable(line)
  line = core.to_utf8(line)
  -- Only text that may need composing loads the module. These bytes start combining marks, Hangul letters and kana.
  return line:find "[\xCC\xE1\xE3]" and require("matlab.base.unicode").composed(line) or line
end

---Draws one line.
---@param canvas ml.Image
---@param left number
---@param baseline number
---@param color number[]
---@param line string
---@param size number
---@param face string?
function text.draw(canvas, left, baseline, color, line, size, face)
  local missing = core.draw_text(canvas, left, baseline, color, drawable(line), size, face)
  if missing then warn_of_missing(missing) end
end

---Shortens a line with an ellipsis until it fits.
---@param line string
---@param width number
---@param size number
---@param face string?
---@return string
function text.fitted(line, width, size, face)
  line = drawable(line:sub(1, 2000))
  local full = core.text_width(line, size, face)
  if full <= math.max(width, 0) + 0.5 then return line end
  for count = math.min(math.ceil(utf8.len(line) * width / full) + 2, utf8.len(line)), 1, -1 do
    local short = line:sub(1, utf8.offset(line, count + 1) - 1) .. "…"
    if core.text_width(short, size, face) <= width then return short end
  end
  return ""
end

---Splits a line without spaces that its last character has made too wide.
---@param line string
---@param last string
---@param whole_words boolean?
---@return string? kept, string? rest nothing if the line is one word that must stay whole
local function split_unspaced(line, last, whole_words)
  -- These bytes start the letters of Chinese, Japanese, Korean, Thai and Lao, whose lines may end at any letter.
  if not whole_words or last:find "^[\xE3-\xED]" or last:find "^\xE0[\xB8-\xBB]" then
    return line:sub(1, -#last - 1), last
  end
  local kept = ""
  for _, pattern in ipairs(JOINED_WORDS) do
    local head = line:match(pattern) or ""
    if #head > #kept then kept = head end
  end
  if kept == "" then return nil end
  return kept, line:sub(#kept + 1)
end

---Breaks text into lines that fit, at spaces where it can.
---@param paragraph string
---@param width number
---@param size number
---@param face string?
---@param whole_words boolean? a word that is too wide is left so, and not broken
---@return string[]
function text.wrapped(paragraph, width, size, face, whole_words)
  local lines = {}
  for given in (drawable(paragraph:sub(1, 8000)) .. "\n"):gmatch("([^\n]*)\n") do
    local line, used = "", 0
    for character in given:gmatch(utf8.charpattern) do
      line, used = line .. character, used + core.text_width(character, size, face)
      -- Searching an overlong word again at each of its letters would take time with the square of its length.
      if used > width and #line > #character and (used < 4 * width or character == " " or not whole_words) then
        local kept, rest = line:match("^(.*%S) +(.-)$")
        if not kept then
          kept, rest = split_unspaced(line, character, whole_words)
        end
        if kept and rest then
          lines[#lines + 1], line, used = kept, rest, core.text_width(rest, size, face)
        end
      end
    end
    lines[#lines + 1] = line
  end
  return lines
end

---The width of the widest line, or of the widest match of a pattern.
---@param paragraph string
---@param size number
---@param face string?
---@param pattern string?
---@return number
function text.widest(paragraph, size, face, pattern)
  local widest = 0
  for part in paragraph:gmatch(pattern or "[^\r\n]+") do
    widest = math.max(widest, core.text_width(part, size, face))
  end
  return widest
end

---Splits a label into its lines, and wraps those that are too wide, between words. An ellipsis ends a word that is
---wider than a line, and the last of `max_lines`.
---@param label string
---@param width number
---@param style { size: number, face: string? }
---@param max_lines number?
---@return string[] lines, boolean shortened
function text.lines(label, width, style, max_lines)
  local lines, size, face, shortened = {}, style.size, style.face, false
  for given in drawable(label:sub(1, 8000)):gsub("\r\n?", "\n"):gsub("\n?$", "\n", 1):gmatch "([^\n]*)\n" do
    if core.text_width(given, size, face) <= width + 0.5 then
      lines[#lines + 1] = given
    else
      for _, part in ipairs(text.wrapped(given, width, size, face, true)) do
        lines[#lines + 1] = text.fitted(part, width, size, face)
        shortened = shortened or lines[#lines] ~= part
      end
    end
  end
  max_lines = math.max(math.floor(math.min(max_lines or MAX_LINES, MAX_LINES)), 1)
  if #lines <= max_lines then return lines, shortened end
  lines[max_lines] = text.fitted(lines[max_lines]:gsub("…$", "") .. "…", width, size, face)
  return table.move(lines, 1, max_lines, 1, {}), true
end

---@class matlab.TextBlock
---@field lines string[]
---@field size number
---@field face string?
---@field extra integer the height that the lines after the first take

---The size at which a label suits a width: up to a third smaller than the style's if that saves wrapping.
---@param label string
---@param width number
---@param style { size: number, face: string? }
---@return number
local function fitting_size(label, width, style)
  local function size_for(pattern)
    local shrink = width / math.max(text.widest(drawable(label), style.size, style.face, pattern), 1)
    return style.size * math.min(1, math.max(shrink, MIN_SCALE))
  end
  local size = size_for()
  if text.widest(drawable(label), size, style.face) <= width + 0.5 then return size end
  -- With a little to spare, so that the longest word stays whole.
  return 0.95 * size_for "[^ \r\n]+"
end

---A label at the style's size, wrapped to a width.
---@param label string
---@param width number
---@param style { size: number, face: string? }
---@param max_lines number?
---@return matlab.TextBlock
function text.block(label, width, style, max_lines)
  local lines = text.lines(label, width, style, max_lines)
  local extra = math.ceil((#lines - 1) * text.LEADING * style.size)
  return { lines = lines, size = style.size, face = style.face, extra = extra }
end

---The one style in which all these labels suit a width.
---@param labels string[]
---@param width number
---@param style { size: number, face: string? }
---@return { size: number, face: string? }
function text.shared_style(labels, width, style)
  local size = style.size
  for _, label in ipairs(labels) do
    size = math.min(size, fitting_size(label, width, style))
  end
  return { size = size, face = style.face }
end

---Draws each line centred on x.
---@param canvas ml.Image
---@param block matlab.TextBlock
---@param x number
---@param baseline number of the first line
---@param color number[]
function text.centred(canvas, block, x, baseline, color)
  for i, line in ipairs(block.lines) do
    local left = x - core.text_width(line, block.size, block.face) / 2
    text.draw(canvas, left, baseline + (i - 1) * text.LEADING * block.size, color, line, block.size, block.face)
  end
end

return text
