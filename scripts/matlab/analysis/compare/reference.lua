-- Finds the column that a comparison's `reference` names. A picture becomes one more column.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local options = require "matlab.scene.options"
local values = require "matlab.analysis.compare.values"
local variants = require "matlab.analysis.compare.variants"

local MOST_LABELS_LISTED = 8

---@param value any
---@return number?
local function as_number(value)
  return (type(value) == "number" or type(value) == "string") and tonumber(value) or nil
end

---@param column matlab.Variant
---@param wanted any
---@return boolean
local function is_written_as(column, wanted)
  local key = #column.keys == 1 and column.keys[1]
  return wanted == column.label or key and (wanted == column.settings[key] or wanted == column.texts[key])
end

---Whether a column's only value is the wanted value in another spelling, as 1e3 is 1000 and `on` is true.
---@param column matlab.Variant
---@param wanted any
---@return boolean
local function has_value(column, wanted)
  if #column.keys ~= 1 then return false end
  local value, field = column.settings[column.keys[1]], variants.field_of(column.keys[1])
  if as_number(wanted) and as_number(wanted) == as_number(value) then return true end
  if field and type(wanted) == "string" then wanted = options.parse(field, wanted) end
  return values.identity(wanted) == values.identity(value)
end

---@param columns matlab.Variant[]
---@param wanted any
---@return integer?
local function find_by_value(columns, wanted)
  for _, matches in ipairs { is_written_as, has_value } do
    for number, column in ipairs(columns) do
      if matches(column, wanted) then return number end
    end
  end
end

---@param plan matlab.Plan
---@param wanted any
local function refuse(plan, wanted)
  local labels = {}
  for i = 1, math.min(#plan.columns, MOST_LABELS_LISTED) do
    labels[i] = format.value(plan.columns[i].label)
  end
  plan.refuse(
    "the reference must be a column's number, from 1 to %d, or its value or label (%s%s), but got %s%s",
    #plan.columns,
    table.concat(labels, ", "),
    #plan.columns > #labels and ", ..." or "",
    format.value(wanted),
    type(wanted) == "string" and ", which is no picture's path either" or ""
  )
end

---@param plan matlab.Plan
---@param wanted any
---@return integer? column
local function add_picture(plan, wanted)
  local picture = image.type.check(wanted)
  if type(wanted) == "string" and wanted ~= "" then
    local path = plan.from_command and wanted or inputs.look_for(wanted)
    picture = path and core.file_status(path) == "file" and image.load_all({ path })[path]
    if type(picture) == "string" then errors.fail("%s", picture) end
  end
  if not picture then return nil end
  image.check_measurable(picture)
  local column = variants.product({})[1]
  column.label, column.named, column.picture = type(wanted) == "string" and wanted or "picture", true, picture
  table.insert(plan.columns, column)
  return #plan.columns
end

---@param plan matlab.Plan
---@return integer column
return function(plan)
  local columns, wanted = plan.columns, plan.reference
  if wanted == nil then return #columns end
  local by_value = find_by_value(columns, wanted)
  -- On the command line, a number is text too.
  local number = (plan.from_command or type(wanted) == "number") and as_number(wanted)
  local index = number and columns[number] and math.tointeger(number)
  if not index then
    return by_value or wanted == false and #columns or add_picture(plan, wanted) or refuse(plan, wanted)
  end
  if by_value and by_value ~= index and not has_value(columns[index], wanted) then
    log.warn(
      core.where(),
      "the reference %d is taken as a column's number, so it is %s; for the value, give %s; for the column, %s",
      index,
      columns[index].label,
      format.value(columns[by_value].label),
      format.value(columns[index].label)
    )
  end
  return index
end
