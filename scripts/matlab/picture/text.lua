-- Draws text on a canvas, and wraps, shrinks or shortens it to fit a width.

local core = require "matlab.core"
local log = require "matlab.host.log"

local text = {}

-- From one baseline to the next, as a share of the size.
text.LEADING = 1.2

local MAX_LINES, MIN_SCALE = 40, 0.67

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
  if full <= width + 0.5 then return line end
  for count = math.min(math.ceil(utf8.len(line) * width / full) + 2, utf8.len(line)), 1, -1 do
    local short = line:sub(1, utf8.offset(line, count + 1) - 1) .. "…"
    if core.text_width(short, size, face) <= width then return short end
  end
  return ""
end

---Breaks text into lines that fit, at spaces where it can.
---@param paragraph string
---@param width number
---@param size number
---@param face string?
---@return string[]
function text.wrapped(paragraph, width, size, face)
  local lines = {}
  for given in (drawable(paragraph:sub(1, 8000)) .. "\n"):gmatch("([^\n]*)\n") do
    local line, used = "", 0
    for character in given:gmatch(utf8.charpattern) do
      line, used = line .. character, used + core.text_width(character, size, face)
      if used > width and #line > #character then
        local kept, rest = line:match("^(.*%S) +(.-)$")
        lines[#lines + 1] = kept or line:sub(1, -#character - 1)
        line = rest or character
        used = core.text_width(line, size, face)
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

---Splits a label into its lines, and wraps those that are too wide. After `max_lines`, an ellipsis ends it.
---@param label string
---@param width number
---@param style { size: number, face: string? }
---@param max_lines number?
---@return string[]
function text.lines(label, width, style, max_lines)
  local lines, size, face = {}, style.size, style.face
  for given in drawable(label:sub(1, 8000)):gsub("\r\n?", "\n"):gsub("\n?$", "\n", 1):gmatch "([^\n]*)\n" do
    local parts = core.text_width(given, size, face) <= width + 0.5 and { given }
      or text.wrapped(given, width, size, face)
    table.move(parts, 1, #parts, #lines + 1, lines)
  end
  max_lines = math.max(math.floor(math.min(max_lines or MAX_LINES, MAX_LINES)), 1)
  if #lines <= max_lines then return lines end
  lines[max_lines] = text.fitted(lines[max_lines] .. "…", width, size, face)
  return table.move(lines, 1, max_lines, 1, {})
end

---@class matlab.TextBlock
---@field lines string[]
---@field size number
---@field face string?
---@field extra integer the height that the lines after the first take

---Fits a label to a width: up to a third smaller if that is enough, and else wrapped.
---@param label string
---@param width number
---@param style { size: number, face: string? }
---@param max_lines number?
---@return matlab.TextBlock
function text.block(label, width, style, max_lines)
  local function size_for(pattern)
    local shrink = width / math.max(text.widest(drawable(label), style.size, style.face, pattern), 1)
    return style.size * math.min(1, math.max(shrink, MIN_SCALE))
  end
  local block = { size = size_for(), face = style.face }
  if text.widest(drawable(label), block.size, style.face) > width + 0.5 then
    -- With a little to spare, so that the longest word stays whole.
    block.size = 0.95 * size_for "[^ \r\n]+"
  end
  block.lines = text.lines(label, width, block, max_lines)
  block.extra = math.ceil((#block.lines - 1) * text.LEADING * block.size)
  return block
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
