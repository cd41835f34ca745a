-- Reads JSON. A null counts as absent.

local reader = {}

local DEEPEST = 100
local ESCAPES = { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }
local QUOTE, BRACE, BRACKET = ('"{['):byte(1, 3)
local CONSTANTS = { ["true"] = true, ["false"] = false }

---@param at integer
---@param expected string
local function stop(at, expected)
  error({ at = at, expected = expected }, 0)
end

---@param text string
---@param at integer
---@return integer
local function skip_space(text, at)
  return text:match("^[ \t\r\n]*()", at)
end

---@param text string
---@param at integer just past the opening quote
---@return string value
---@return integer after
local function read_string(text, at)
  local pieces = {}
  while true do
    local mark = text:match('^[^"\\]*()', at)
    if mark > #text then stop(mark, "a closing quote") end
    pieces[#pieces + 1] = text:sub(at, mark - 1)
    if text:sub(mark, mark) == '"' then return pieces[2] and table.concat(pieces) or pieces[1], mark + 1 end
    local high, low = text:match("^\\u([dD][89abAB]%x%x)\\u([dD][c-fC-F]%x%x)", mark)
    local code = high and 0x10000 + ((tonumber(high, 16) & 0x3FF) << 10 | tonumber(low, 16) & 0x3FF)
      or tonumber(text:match("^\\u(%x%x%x%x)", mark) or "", 16)
    pieces[#pieces + 1] = code and utf8.char(code) or ESCAPES[text:sub(mark + 1, mark + 1)] or stop(mark, "an escape")
    at = mark + (high and 12 or code and 6 or 2)
  end
end

---@param text string
---@param at integer
---@return string name of an object's member
---@return integer after its colon and any space
local function read_name(text, at)
  -- Nearly every name is without escapes, and one pattern is much faster than several.
  local name, after = text:match('^"([^"\\]*)"[ \t\r\n]*:[ \t\r\n]*()', at)
  if name then return name, after end
  name, at = read_string(text, text:match('^"()', at) or stop(at, "a name in quotes"))
  return name, text:match("^[ \t\r\n]*:[ \t\r\n]*()", at) or stop(at, "a colon")
end

---@param text string
---@param at integer where the value starts
---@param depth integer
---@return any value
---@return integer after
local function read_value(text, at, depth)
  local first = text:byte(at)
  if first == QUOTE then return read_string(text, at + 1) end
  if first ~= BRACE and first ~= BRACKET then
    local word = text:match("^[%w.+-]*", at)
    local value = tonumber(word) or CONSTANTS[word]
    if value == nil and word ~= "null" then stop(at, "a value") end
    return value, at + #word
  end
  if depth > DEEPEST then stop(at, "less nesting") end
  local made, count, close = {}, 0, first == BRACE and "}" or "]"
  at = skip_space(text, at + 1)
  if text:sub(at, at) == close then return made, at + 1 end
  while true do
    count = count + 1
    local key = count
    if first == BRACE then
      key, at = read_name(text, at)
    end
    made[key], at = read_value(text, at, depth + 1)
    local following = text:match("^[ \t\r\n]*,[ \t\r\n]*()", at)
    if not following then break end
    at = following
  end
  at = skip_space(text, at)
  if text:sub(at, at) ~= close then stop(at, "a comma or " .. close) end
  return made, at + 1
end

---Reads the first value in the text.
---@param text string
---@return any value
---@return string? fault
function reader.decode(text)
  local read, result = pcall(read_value, text, skip_space(text, 1), 1)
  if read then return result end
  if type(result) ~= "table" then error(result, 0) end
  if result.at > #text then return nil, "its JSON is cut short" end
  local line = select(2, text:sub(1, result.at - 1):gsub("\n", "")) + 1
  return nil, ("line %d of its JSON: expected %s"):format(line, result.expected)
end

return reader
