-- The types that a record's fields may have, each with its check and its wording for error messages.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local record = require "matlab.base.record"

local DATA, to_vec3 = record.DATA, core.to_vec3

local types = {}

core.vec3.__pairs = ipairs

-- Past this, single precision on the GPU overflows when it is squared.
local LARGEST = 1e15
types.LARGEST = LARGEST

---@param text string
---@return number|string
local function parse_number(text)
  return tonumber(text) or text
end

---"1,2,3", "{1, 2, 3}" or "640x480" as a list, one number as itself, and anything else as text.
---@param text string
---@return any
function types.parse_numbers(text)
  local numbers = {}
  for word in (text:match("^{(.*)}$") or text):gmatch("[^,xX ]+") do
    if not tonumber(word) then return text end
    numbers[#numbers + 1] = tonumber(word)
  end
  if #numbers == 1 then return tonumber(text) or text end
  return #numbers > 0 and numbers or text
end

---@param low number
---@param high number
---@param expects string
---@return matlab.Type
function types.range(low, high, expects)
  return {
    accepts = "number",
    expects = expects,
    parse = parse_number,
    check = function(value)
      if type(value) ~= "number" then return nil end
      if value >= low and value <= high then return value end
      return nil, math.abs(value) > LARGEST and " (the limit is 1e15)" or nil
    end,
  }
end

---@param low integer
---@param high integer
---@return matlab.Type
function types.integer(low, high)
  return {
    accepts = "integer",
    expects = ("a whole number from %d to %d"):format(low, high),
    parse = parse_number,
    check = function(value)
      value = type(value) == "number" and math.tointeger(value)
      return value and value >= low and value <= high and value or nil
    end,
  }
end

types.number = types.range(-LARGEST, LARGEST, "a finite number")
types.unsigned = types.range(0, LARGEST, "a number from 0 up")
types.positive = types.range(1 / LARGEST, LARGEST, "a number above 0")
types.fraction = types.range(0, 1, "a number from 0 to 1")

---@param lua_type string
---@param expects string
---@return matlab.Type
local function plain(lua_type, expects)
  return {
    accepts = lua_type,
    expects = expects,
    check = function(value)
      if type(value) == lua_type then return value end
    end,
  }
end

types.string = plain("string", "a string")
types.table = plain("table", "a table")
types.boolean = plain("boolean", "true or false")

local TRUTH = { ["true"] = true, on = true, yes = true, ["1"] = true }
local FALSEHOOD = { ["false"] = true, off = true, no = true, ["0"] = true }
function types.boolean.parse(text)
  if FALSEHOOD[text] then return false end
  return TRUTH[text] or text
end

---@type matlab.Type
types.text = {
  accepts = "string|number",
  holds = "string",
  expects = "a string",
  check = function(value)
    return type(value) == "string" and value or type(value) == "number" and format.value(value) or nil
  end,
}

---@type matlab.Type
types.path = {
  accepts = "string",
  expects = "a file's path",
  check = function(value) return type(value) == "string" and value ~= "" and value or nil end,
}

---@param signature string
---@return matlab.Type
function types.callback(signature)
  local kind = plain("function", "a function")
  kind.accepts = signature
  return kind
end

---The type of a read-only field, which needs no check.
---@param lua_type string
---@return matlab.Type
function types.given(lua_type)
  return { accepts = lua_type }
end

---@param ... string
---@return matlab.Type
function types.enum(...)
  local names, known = { ... }, {}
  for _, name in ipairs(names) do
    known[name] = name
  end
  return {
    accepts = '"' .. table.concat(names, '"|"') .. '"',
    expects = format.choices(names),
    choices = names,
    check = function(value)
      if known[value] then return value end
      return nil, errors.nearest(value, names) and errors.hint(value, names)
    end,
  }
end

---A vec3 from any way of writing one, such as {x = 1, y = 2, z = 3}.
---@param value any
---@param unsigned boolean?
---@return ml.Vec3?
local function vector(value, unsigned)
  local result = to_vec3(value, unsigned)
  if result or type(value) ~= "table" or getmetatable(value) or #value > 0 then return result end
  return (to_vec3({ value.x or value.r, value.y or value.g, value.z or value.b }, unsigned))
end

---@type matlab.Type
types.vector = {
  accepts = "ml.Vector",
  holds = "ml.Vec3",
  expects = "a vector of three finite numbers, {x, y, z}",
  parse = types.parse_numbers,
  check = vector,
}

---@type matlab.Type
types.direction = {
  accepts = "ml.Vector",
  holds = "ml.Vec3",
  expects = "a direction, {x, y, z}, that is finite and not zero",
  check = function(value)
    local result = vector(value)
    return result and result:length() > 0 and result or nil
  end,
}

---@type matlab.Type
types.scale = {
  accepts = "number|ml.Vector",
  holds = "ml.Vec3",
  expects = "a finite number, or three as {x, y, z}",
  check = function(value) return vector(type(value) == "number" and { value, value, value } or value) end,
}

---@type matlab.Type
types.unsigned_vector = {
  accepts = "ml.Vector",
  holds = "ml.Vec3",
  expects = "three numbers from 0 up",
  check = function(value) return vector(value, true) end,
}

---@type matlab.Type
types.color = {
  accepts = "ml.Color",
  holds = "ml.Vec3",
  expects = "a colour (a number, {r, g, b} or '#rrggbb', none below 0)",
  parse = types.parse_numbers,
  check = function(value)
    if type(value) == "number" then
      value = { value, value, value }
    elseif type(value) == "string" then
      local r, g, b = value:match("^#(%x%x)(%x%x)(%x%x)$")
      value = r and { tonumber(r, 16) / 255, tonumber(g, 16) / 255, tonumber(b, 16) / 255 }
    end
    return vector(value, true)
  end,
}

---A list of fixed length whose items stay checked when they are assigned one by one.
---@param length integer
---@param item matlab.Type
---@param aliases table<string, integer>? names for positions
---@return fun(value: any): table? check
function types.list(length, item, aliases)
  aliases = aliases or {}
  local meta = {
    __name = "list",
    __len = function() return length end,
    __pairs = ipairs,
    __index = function(self, key) return self[DATA][aliases[key] or key] end,
    __newindex = function(self, key, value)
      local data, position = self[DATA], aliases[key] or key
      if data._frozen then errors.fail("a preset is read-only") end
      if data[position] == nil then
        errors.fail("index %s is out of range: this list has %d numbers", format.value(key), length)
      end
      data[position] = record.check("item " .. tostring(key), item, value)
    end,
  }
  return function(value)
    if (type(value) ~= "table" and getmetatable(value) ~= core.vec3) or #value ~= length then return nil end
    local data = {}
    for i = 1, length do
      data[i] = item.check(value[i])
      if data[i] == nil then return nil end
    end
    return setmetatable({ [DATA] = data }, meta)
  end
end

local check_pair = types.list(2, types.number, { x = 1, y = 2, u = 1, v = 2 })

---@type matlab.Type
types.pair = {
  accepts = "number|number[]",
  holds = "number[]",
  expects = "a finite number, or two as {u, v}",
  check = function(value) return check_pair(type(value) == "number" and { value, value } or value) end,
}

local check_sixteen = types.list(16, types.number)

---@param value any 16 numbers column by column, or four rows of four
---@return number[]? columns
function types.four_by_four(value)
  if type(value) ~= "table" or #value ~= 4 then return check_sixteen(value) end
  local columns = {}
  for row = 1, 4 do
    if type(value[row]) ~= "table" or #value[row] ~= 4 then return nil end
    for column = 1, 4 do
      columns[4 * (column - 1) + row] = value[row][column]
    end
  end
  return check_sixteen(columns)
end

---@type matlab.Type
types.matrix = {
  accepts = "number[]|number[][]",
  holds = "number[]",
  expects = "16 finite numbers column by column, or four rows of four",
  check = function(value)
    local m = types.four_by_four(value)
    if not m or (m[4] == 0 and m[8] == 0 and m[12] == 0 and m[16] == 1) then return m end
    return nil, " (its bottom row must be 0 0 0 1; is it transposed?)"
  end,
}

return types
