-- Fitting text into pictures.

local core = require "matlab.core"
local log = require "matlab.host.log"

local text = {}

-- From one baseline to the next, as a share of the size.
text.LEADING = 1.2

local MOST_LINES, MOST_SHRINKING = 40, 0.67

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
  -- The first bytes of combining marks, of Hangul's letters and of kana.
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

---A label's own lines, each wrapped only if it is too wide. Past the most, an ellipsis ends it.
---@param label string
---@param width number
---@param style { size: number, face: string? }
---@param most number?
---@return string[]
function text.lines(label, width, style, most)
  local lines, size, face = {}, style.size, style.face
  for given in drawable(label:sub(1, 8000)):gsub("\r\n?", "\n"):gsub("\n?$", "\n", 1):gmatch "([^\n]*)\n" do
    local parts = core.text_width(given, size, face) <= width + 0.5 and { given }
      or text.wrapped(given, width, size, face)
    table.move(parts, 1, #parts, #lines + 1, lines)
  end
  most = math.max(math.floor(math.min(most or MOST_LINES, MOST_LINES)), 1)
  if #lines <= most then return lines end
  lines[most] = text.fitted(lines[most] .. "…", width, size, face)
  return table.move(lines, 1, most, 1, {})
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
---@param most number? lines
---@return matlab.TextBlock
function text.block(label, width, style, most)
  local function size_for(pattern)
    local shrink = width / math.max(text.widest(drawable(label), style.size, style.face, pattern), 1)
    return style.size * math.min(1, math.max(shrink, MOST_SHRINKING))
  end
  local block = { size = size_for(), face = style.face }
  if text.widest(drawable(label), block.size, style.face) > width + 0.5 then
    -- With a little to spare, so that the longest word stays whole.
    block.size = 0.95 * size_for "[^ \r\n]+"
  end
  block.lines = text.lines(label, width, block, most)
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
