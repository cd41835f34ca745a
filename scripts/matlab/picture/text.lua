-- Fitting text into pictures.

local core = require "matlab.core"
local log = require "matlab.host.log"

local text = {}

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

---Draws a line centred on x, made up to a third smaller and then shortened if it is too wide.
---@param canvas ml.Image
---@param line string
---@param place { x: number, baseline: number, width: number }
---@param style { size: number, face: string?, color: number[] }
function text.centred(canvas, line, place, style)
  local shrink = place.width / math.max(core.text_width(drawable(line), style.size, style.face), 1)
  local size = style.size * math.min(1, math.max(shrink, 0.67))
  line = text.fitted(line, place.width, size, style.face)
  local left = place.x - core.text_width(line, size, style.face) / 2
  text.draw(canvas, left, place.baseline, style.color, line, size, style.face)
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

return text
