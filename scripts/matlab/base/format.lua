-- Formats values for messages, and tables for the terminal.

local core = require "matlab.core"

local format = {}

---Formats a number with a decimal point, whatever locale a script has set.
---@param pattern string
---@param number number
---@return string
function format.fixed(pattern, number)
  return (pattern:format(number):gsub(",", "."))
end

---The shortest text that reads back as the same number.
---@param number number
---@return string
function format.exact(number)
  if math.type(number) == "integer" then return tostring(number) end
  for digits = 15, 16 do
    local text = format.fixed("%." .. digits .. "g", number)
    if tonumber(text) == number then return text end
  end
  return format.fixed("%.17g", number)
end

---Replaces control characters, which could command a terminal or break a line.
---@param text string
---@return string
function format.printable(text)
  return (core.to_utf8(text):gsub("[\0-\31\127]", "?"))
end

---@param text string
---@param limit integer in characters
---@return string
function format.shortened(text, limit)
  text = format.printable(text:sub(1, 4 * limit + 4))
  if utf8.len(text) <= limit then return text end
  return text:sub(1, utf8.offset(text, limit) - 1) .. "…"
end

---A value as a message should quote it.
---@param value any
---@param depth integer?
---@return string
function format.value(value, depth)
  if type(value) == "string" then return "'" .. format.shortened(value, 60) .. "'" end
  if type(value) == "number" then return value ~= value and "NaN" or format.fixed("%.10g", value) end
  if type(value) == "boolean" or value == nil then return tostring(value) end
  local meta = getmetatable(value)
  local kind = type(meta) == "table" and meta.__name or type(value)
  if (kind == "table" or kind == "vec3" or kind == "list") and (depth or 0) < 2 then
    local items = {}
    for i = 1, math.min(#value, 5) do
      items[i] = i == 5 and "..." or format.value(value[i], (depth or 0) + 1)
    end
    if #items > 0 or next(value) == nil then return "{" .. table.concat(items, ", ") .. "}" end
  end
  return (kind:find("^[aeio]") and "an " or "a ") .. kind
end

---"'a', 'b' or 'c'"
---@param names string[]
---@return string
function format.choices(names)
  local last = "'" .. names[#names] .. "'"
  return #names == 1 and last or ("'%s' or %s"):format(table.concat(names, "', '", 1, #names - 1), last)
end

-- First and last code point, and the columns that each takes: accents, then East Asian scripts and emoji.
local WIDTHS = {
  { 0x300, 0x36F, 0 },
  { 0x1100, 0x115F, 2 },
  { 0x1160, 0x11FF, 0 },
  { 0x3099, 0x309A, 0 },
  { 0x2E80, 0xA4CF, 2 },
  { 0xAC00, 0xD7A3, 2 },
  { 0xF900, 0xFAFF, 2 },
  { 0xFF01, 0xFF60, 2 },
  { 0x1F300, 0x1FAFF, 2 },
  { 0x20000, 0x3FFFD, 2 },
}

---@param text string printable
---@return integer
local function terminal_columns(text)
  local columns = 0
  for _, code in utf8.codes(text) do
    local width = 1
    for _, range in ipairs(WIDTHS) do
      if code >= range[1] and code <= range[2] then
        width = range[3]
        break
      end
    end
    columns = columns + width
  end
  return columns
end

---Lines up rows of cells for a terminal.
---@param rows string[][]
---@param text_columns integer how many columns are aligned left; the rest are aligned right
---@return string
function format.table(rows, text_columns)
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for i, cell in ipairs(row) do
      widths[i] = math.max(widths[i] or 0, terminal_columns(format.printable(cell)))
    end
  end
  for number, row in ipairs(rows) do
    local cells = {}
    for i, cell in ipairs(row) do
      local text = format.printable(cell)
      local padding = (" "):rep(widths[i] - terminal_columns(text))
      cells[i] = i > text_columns and padding .. text or i == #row and text or text .. padding
    end
    lines[number] = table.concat(cells, "  ") .. "\n"
  end
  return table.concat(lines)
end

core.vec3.__tostring = function(v)
  return ("vec3(%s, %s, %s)"):format(format.value(v.x), format.value(v.y), format.value(v.z))
end

return format
