-- Reads JSON. A null counts as absent.

local reader = {}

local DEEPEST = 100
local ESCAPES = { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }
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
    if text:sub(mark, mark) == '"' then return table.concat(pieces), mark + 1 end
    local high, low = text:match("^\\u([dD][89abAB]%x%x)\\u([dD][c-fC-F]%x%x)", mark)
    local code = high and 0x10000 + ((tonumber(high, 16) & 0x3FF) << 10 | tonumber(low, 16) & 0x3FF)
      or tonumber(text:match("^\\u(%x%x%x%x)", mark) or "", 16)
    pieces[#pieces + 1] = code and utf8.char(code) or ESCAPES[text:sub(mark + 1, mark + 1)] or stop(mark, "an escape")
    at = mark + (high and 12 or code and 6 or 2)
  end
end

---@param text string
---@param at integer
---@param depth integer
---@return any value
---@return integer after
local function read_value(text, at, depth)
  at = skip_space(text, at)
  local first = text:sub(at, at)
  if first == '"' then return read_string(text, at + 1) end
  if first ~= "{" and first ~= "[" then
    local word = text:match("^[%w.+-]*", at)
    local value = tonumber(word) or CONSTANTS[word]
    if value == nil and word ~= "null" then stop(at, "a value") end
    return value, at + #word
  end
  if depth > DEEPEST then stop(at, "less nesting") end
  local made, count, close = {}, 0, first == "{" and "}" or "]"
  at = skip_space(text, at + 1)
  while text:sub(at, at) ~= close do
    if count > 0 then at = text:match("^,[ \t\r\n]*()", at) or stop(at, "a comma or " .. close) end
    count = count + 1
    local key = count
    if first == "{" then
      key, at = read_string(text, text:match('^"()', at) or stop(at, "a name in quotes"))
      at = text:match("^[ \t\r\n]*:()", at) or stop(at, "a colon")
    end
    made[key], at = read_value(text, at, depth + 1)
    at = skip_space(text, at)
  end
  return made, at + 1
end

---Reads the first value in the text.
---@param text string
---@return any value
---@return string? fault
function reader.decode(text)
  local read, result = pcall(read_value, text, 1, 1)
  if read then return result end
  if type(result) ~= "table" then error(result, 0) end
  if result.at > #text then return nil, "its JSON is cut short" end
  local line = select(2, text:sub(1, result.at - 1):gsub("\n", "")) + 1
  return nil, ("line %d of its JSON: expected %s"):format(line, result.expected)
end

return reader
