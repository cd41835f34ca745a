-- The grammar of a .mtl file: statements, numbers, colours and map options. What they mean for a
-- material is in mtl.lua.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local types = require "matlab.base.types"

local syntax = {}

syntax.MAX_BYTES = 64 << 20
-- A texture's `channel` for each value of the option -imfchan.
syntax.CHANNELS = { r = "r", g = "g", b = "b", m = "a", l = "luminance", z = "luminance" }
-- Behind "#matlab", this stands for a file's name to take back a map that was written for other programs.
syntax.NO_MAP = "-none"
local MAX_WORDS = 1000
local TAKES_NAME = { newmtl = true, back_of = true }

---One statement. Its arguments are its words after the keyword.
---@class matlab.Statement
---@field keyword string as written
---@field words string[]
---@field where string "file:line: "
---@field private boolean it stood behind "#matlab", where other programs see a comment
---@field used boolean? a repair or the PBR reader has used it, so it is not reported as skipped

---Splits a line into words, up to its comment. The "#25" of 3ds Max's "Material #25" is not a comment.
---@param line string
---@return string[]
local function words_of(line)
  local words = {}
  for word in line:gmatch("[^ ]+") do
    local is_name = #words == 1 and #word > 1 and TAKES_NAME[words[1]:lower()]
    if word:find("^#") and not is_name and (#words == 0 or not word:find("^#%d")) then break end
    words[#words + 1] = word
    if #words > MAX_WORDS then break end
  end
  return words
end

---Goes through the statements of a file's text.
---@param text string
---@param path string for messages
---@param lines integer[]? where each line stands in that file, if the text was picked out of it
---@return fun(): matlab.Statement?
function syntax.statements(text, path, lines)
  text = core.to_utf8(text):gsub("\r\n?", "\n"):gsub("[\t\v\f\26]", " "):gsub("\u{A0}", " "):gsub("\u{FEFF}", " ")
  local next_line, number = (text .. "\n"):gmatch("([^\n]*)\n"), 0
  return function()
    for line in next_line do
      number = number + 1
      local first, pieces = lines and lines[number] or number, {}
      local private = line:match("^ *#matlab (.*)")
      line = private or line
      while line and line:find("\\ *$") and not line:find("^ *#") and not line:find(" # ") do
        pieces[#pieces + 1] = line:sub(1, line:find("\\ *$") - 1)
        line, number = next_line(), number + 1
      end
      pieces[#pieces + 1] = line
      local words = words_of(table.concat(pieces, " "))
      local keyword = table.remove(words, 1)
      if keyword and not keyword:find("^%z") then
        return { keyword = keyword, words = words, private = private ~= nil, where = ("%s:%d: "):format(path, first) }
      end
    end
  end
end

---A library's opening comments, in lower case.
---@param text string
---@return string
function syntax.header_of(text)
  local comments = {}
  for line in core.to_utf8(text:sub(1, 1024)):gsub("^\u{FEFF}", ""):gmatch("[^\r\n]+") do
    if line:find("^%s*[^#%s]") then break end
    comments[#comments + 1] = line:lower()
  end
  return table.concat(comments, "\n")
end

---Whether text would read back unchanged as the end of a statement.
---@param text string
---@return boolean
function syntax.round_trips(text)
  -- Two words are kept spare for the " (back N)" in the name of a back material.
  return core.to_utf8(text) == text
    and select(2, text:gsub(" ", "")) < MAX_WORDS - 2
    and not (
      text:find("[%z\1-\31]")
      or text:find("^ ")
      or text:find("[ \\]$")
      or text:find("  ")
      or text:find(" #%f[^#%d]")
      or text:find(" ##")
      or text == "#"
      or text:find("^# ")
      or text:find("\u{A0}")
      or text:find("\u{FEFF}")
    )
end

---Percent-encodes text, if it needs that to round-trip, for a line behind "#matlab".
---@param text string
---@return string
function syntax.escaped(text)
  if syntax.round_trips(text) and not text:find("[%%#]") then return text end
  return (text:gsub("[^A-Za-z0-9]", function(byte) return ("%%%02X"):format(byte:byte()) end))
end

---@param statement matlab.Statement
---@return string
function syntax.unescaped(statement)
  local text = table.concat(statement.words, " ")
  return (text:gsub("%%(%x%x)", function(digits) return string.char(tonumber(digits, 16)) end))
end

---A decimal number, with a point or a comma. Lua's own hexadecimal forms are not numbers here.
---@param word string?
---@return number?
function syntax.number(word)
  local text = word and word:gsub(",$", ""):gsub(",", ".")
  local number = text and not text:find("[^0-9.eE+-]") and tonumber(text)
  return number and math.abs(number + 0.0) <= types.LARGEST and number + 0.0 or nil
end

---All the arguments from `first` on, as numbers.
---@param statement matlab.Statement
---@param first integer?
---@return number[]
function syntax.numbers(statement, first)
  local numbers = {}
  for i = first or 1, #statement.words do
    local word, comment = statement.words[i]:match("^([^#]*)(#?)")
    if word ~= "" then
      numbers[#numbers + 1] = not statement.words[i]:find("%.#%u") and syntax.number(word)
        or errors.fail_at(
          statement.where,
          "%s: %s is not a finite number",
          statement.keyword,
          format.value(statement.words[i])
        )
    end
    if comment ~= "" then break end
  end
  if #numbers == 0 then errors.fail_at(statement.where, "%s needs a number", statement.keyword) end
  return numbers
end

---One number is a grey. The "xyz" form is converted to linear sRGB; "spectral" gives nil.
---@param statement matlab.Statement
---@return number[]?
function syntax.color(statement)
  local form = (statement.words[1] or ""):lower()
  if form == "spectral" then return nil end
  local numbers = syntax.numbers(statement, form == "xyz" and 2 or 1)
  if #numbers == 2 or #numbers > 4 then
    errors.fail_at(statement.where, "%s needs one number or three, but has %d", statement.keyword, #numbers)
  end
  local r, g, b = numbers[1], numbers[2] or numbers[1], numbers[3] or numbers[1]
  if form == "xyz" then
    r, g, b =
      3.2404542 * r - 1.5371385 * g - 0.4985314 * b,
      -0.9692660 * r + 1.8760108 * g + 0.0415560 * b,
      0.0556434 * r - 0.2040259 * g + 1.0572252 * b
  end
  local function usable(value) return math.min(math.max(value, 0), types.LARGEST) end
  return { usable(r), usable(g), usable(b) }
end

-- How many numbers an option takes at most, or "word". The last five are ours, behind "#matlab".
local MAP_OPTIONS = {
  o = 3,
  s = 3,
  t = 3,
  mm = 2,
  bm = 1,
  boost = 1,
  texres = 1,
  clamp = "word",
  imfchan = "word",
  blendu = "word",
  blendv = "word",
  cc = "word",
  type = "word",
  colorspace = "word",
  wrap = "word",
  filter = "word",
  green = "word",
  mipmaps = "word",
  uvset = "word",
}

---@param words string[]
---@param at integer the option's index
---@param takes integer|"word"
---@return any value, integer used how many words that took
local function option_value(words, at, takes)
  if takes == "word" then return words[at + 1] and words[at + 1]:lower(), 1 end
  local numbers = {}
  while #numbers < takes and syntax.number(words[at + #numbers + 1]) do
    numbers[#numbers + 1] = syntax.number(words[at + #numbers + 1])
  end
  return numbers[1] and numbers, #numbers
end

---A map's file name, and its options, which may stand before or after the name.
---@param statement matlab.Statement
---@return string file, table<string, any> options
function syntax.map(statement)
  local words, name, options, at = statement.words, {}, {}, 1
  while words[at] do
    local option = words[at]:lower():match("^%-(%a+)$")
    local value, used = nil, 0
    if MAP_OPTIONS[option] then
      value, used = option_value(words, at, MAP_OPTIONS[option])
    end
    if value then
      options[option], at = value, at + used
    elseif MAP_OPTIONS[option] and #name == 0 then
      errors.fail_at(
        statement.where,
        "%s: the option -%s needs a %s, but got %s",
        statement.keyword,
        option,
        MAP_OPTIONS[option] == "word" and "value" or "number",
        words[at + 1] and format.value(words[at + 1]) or "nothing"
      )
    else
      name[#name + 1] = words[at]
    end
    at = at + 1
  end
  return table.concat(name, " "), options
end

return syntax
