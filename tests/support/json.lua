-- A strict JSON reader, independent of the writer under test.
local json = { null = setmetatable({}, { __name = "null" }) }

local ESCAPES = { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", n = "\n", t = "\t", r = "\r", b = "\b", f = "\f" }

local function read_string(text, at)
  local parts = {}
  while text:sub(at, at) ~= '"' do
    local character, code = text:sub(at, at), text:match("^\\u(%x%x%x%x)", at)
    assert(character >= " ", "a control character or the end inside a string")
    parts[#parts + 1] = code and utf8.char(tonumber(code, 16))
      or character == "\\" and assert(ESCAPES[text:sub(at + 1, at + 1)])
      or character
    at = at + (code and 6 or character == "\\" and 2 or 1)
  end
  return table.concat(parts), at + 1
end

local function read_value(text, at)
  at = assert(text:find("%S", at))
  local first = text:sub(at, at)
  if first == '"' then return read_string(text, at + 1) end
  if first ~= "{" and first ~= "[" then
    local word = assert(text:match("^[%w.+-]+", at), "not JSON: " .. text:sub(at, at + 20))
    local constant = ({ ["true"] = true, ["false"] = false, null = json.null })[word]
    if constant == nil then constant = assert(word:find "^%-?%d" and tonumber(word), word) end
    return constant, at + #word
  end
  local result, close = {}, first == "{" and "}" or "]"
  at = text:find("%S", at + 1)
  while text:sub(at, at) ~= close do
    local key = #result + 1
    if next(result) ~= nil then at = assert(text:match("^,()", at), "a comma is missing") end
    if first == "{" then
      key, at = read_string(text, assert(text:match('^%s*"()', at)))
      at = assert(text:match("^%s*:()", at))
    end
    result[key], at = read_value(text, at)
    at = text:find("%S", at)
  end
  return result, at + 1
end

function json.decode(text)
  assert(utf8.len(text), "not UTF-8")
  local value, at = read_value(text, 1)
  assert(not text:find("%S", at), "text after the JSON")
  return value
end

return json
