-- ml.param: a script's parameters, which the command line, a comparison or the window's sliders may set.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local types = require "matlab.base.types"

local param = {}

---@param text string
---@param default any
---@return any value, string expected
local function convert(text, default)
  if type(default) == "number" then
    local number = tonumber(text)
    -- A seed may be past the limit that coordinates have.
    if math.type(number) ~= "integer" then number = types.number.check(number) end
    return number and (math.type(default) == "float" and number + 0.0 or number), "a number"
  elseif type(default) == "boolean" then
    return types.boolean.check(types.boolean.parse(text)), "true or false"
  elseif type(default) == "string" or default == nil then
    return text, "text"
  end
  local parsed = types.parse_numbers(text)
  if #default == 3 and text:find("^#") then parsed = { table.unpack(types.color.check(text) or {}) } end
  if type(parsed) == "number" then parsed = { parsed } end
  local fits = type(parsed) == "table" and #parsed == #default
  return fits and (type(default) == "table" and parsed or core.to_vec3(parsed)) or nil,
    ("%d numbers with commas between"):format(#default)
end

---A parameter as the script last asked for it.
---@class matlab.Parameter
---@field default any
---@field value any
---@field given any a copy of its first value in this run, before any slider
---@field min number?
---@field max number?

---@param range any
---@return number? min, number? max
local function read_range(range)
  -- Anything but a table is an extra return value, as in ml.param("a", name:gsub(...)).
  if type(range) ~= "table" then return nil end
  local min, max = types.number.check(range.min or range[1]), types.number.check(range.max or range[2])
  if not (min and max and min < max) then
    errors.fail("ml.param: the range must be { min, max }, with min below max, but got %s", format.value(range))
  end
  return min, max
end

---@param name string
---@param known matlab.Parameter
---@param value any from the script or the command line
---@return any value after the window's sliders
local function apply_slider(name, known, value)
  local is_first = known.given == nil
  if is_first then
    local is_list = type(value) == "table" or type(value) == "userdata"
    known.given = is_list and table.move(value, 1, #value, 1, {}) or value
  end
  if run.current.tune then value = run.current.tune(name, value, is_first) end
  known.value = value
  return value
end

---@generic T
---@param name string
---@param default T
---@param range number[]?
---@return T
function param.get(name, default, range)
  record.check("ml.param: the name", types.string, name)
  local kind = type(default)
  if
    kind == "function"
    or kind == "thread"
    or (kind == "userdata" and getmetatable(default) ~= core.vec3)
    or (kind == "table" and type(default[1]) ~= "number")
  then
    errors.fail(
      "ml.param: the default must be a number, a string, a boolean or a list of numbers, but got %s",
      format.value(default)
    )
  end
  local known = run.current.parameters[name] or {}
  local min, max = read_range(range)
  known.default, known.value, known.min, known.max = default, default, min or known.min, max or known.max
  run.current.params_read[name], run.current.parameters[name] = true, known
  local text = run.current.varied[name] or run.settings.params[name]
  if text == nil then return apply_slider(name, known, default) end
  local value, expected = convert(text, default)
  if value == nil then
    local was_split = run.current.varied[name] and kind ~= "number" and kind ~= "boolean" and tonumber(text)
    errors.usage(
      "%sthe parameter '%s' must be %s, like its default, but got %s%s",
      core.where(),
      name,
      expected,
      format.value(text),
      was_split and (" (in a comparison, a list goes in braces: '%s={A,B,...},{C,D,...}')"):format(name) or ""
    )
  end
  return apply_slider(name, known, value)
end

---Refuses a --param that the script never asked for.
function param.check_all_read()
  for name in ordered.pairs(run.settings.params) do
    if not run.current.params_read[name] then
      errors.usage(
        "--param %s: nothing reads this with ml.param%s",
        name,
        errors.hint(name, ordered.sorted_keys(run.current.params_read))
      )
    end
  end
end

return param
