-- The sliders' values as Lua to paste.

local Changes = require "matlab.viewer.sliders.changes"
local format = require "matlab.base.format"
local material = require "matlab.material"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local resolved_scene = require "matlab.render.resolved_scene"
local run = require "matlab.host.run"

local source = {}

local KEYWORDS = " and elseif end function goto local nil not or repeat then until "

---@param value any
---@param keeps_floats boolean? since a parameter's slider steps if it is given an integer
---@return string
local function literal(value, keeps_floats)
  if type(value) == "string" then return (("%q"):format(value):gsub("\\\n", "\\n")) end
  if type(value) == "number" then
    local text = format.exact(value):gsub("inf", "math.huge")
    return keeps_floats and math.type(value) == "float" and text:find "^-?%d+$" and text .. ".0" or text
  end
  if type(value) ~= "table" and type(value) ~= "userdata" then return tostring(value) end
  local items = {}
  for i = 1, #value do
    items[i] = literal(value[i])
  end
  return "{ " .. table.concat(items, ", ") .. " }"
end

---@param row matlab.Row
---@return string
local function as_flag(row)
  local text = type(row.value) == "string" and row.value or literal(row.value):gsub("[{} ]", "")
  local word = format.printable(row.key .. "=" .. text)
  return "--param " .. (word:find "^[%w%%+,./:=@_-]+$" and word or "'" .. word:gsub("'", "'\\''") .. "'")
end

---@param rows matlab.Row[]
---@param read table<string, matlab.Parameter>
---@return string
function source.of_parameters(rows, read)
  local lines, flags = {}, {}
  for i, row in ipairs(rows) do
    local value = literal(row.value, true)
    if type(read[row.key].default) == "userdata" then value = "ml.vec3(" .. value:sub(3, -3) .. ")" end
    local range = row.range and (", { %s, %s }"):format(literal(row.range[1], true), literal(row.range[2], true))
    lines[i] = ("ml.param(%s, %s%s)\n"):format(literal(row.key), value, range or "")
    if row.changes.by_key[row.key] or run.settings.params[row.key] then flags[#flags + 1] = as_flag(row) end
  end
  return table.concat(lines) .. (flags[1] and "-- " .. table.concat(flags, " ") .. "\n" or "")
end

---@param values table a snapshot with its changes
---@return string? field
local function uniforms_of(values)
  local items = {}
  for name, value in ordered.sorted_pairs(values.uniforms or {}) do
    local key = KEYWORDS:find(" " .. name .. " ", 1, true) and ("[%q]"):format(name) or name
    items[#items + 1] = ("%s = %s"):format(key, literal(value))
  end
  return items[1] and "uniforms = { " .. table.concat(items, ", ") .. " }"
end

---@param tuned matlab.Tuned
---@param title string
---@return string
function source.of_material(tuned, title)
  local values, given = tuned.values, tuned.use.source[record.DATA]
  local is_preset = given._frozen and given.name
  local base, items, left_out = is_preset and given or material.default[record.DATA], {}, {}
  for _, name in ipairs(material.class.names) do
    local value = values[name]
    if name == "uniforms" then
      items[#items + 1] = uniforms_of(values)
    elseif type(value) == "table" then
      left_out[#left_out + 1] = not is_preset and name or nil
    elseif name == "reflection" and tuned.model and tuned.model ~= resolved_scene.reflection_of(values) then
      items[#items + 1] = "reflection = " .. literal(tuned.model)
    elseif not Changes.same(value, base[name]) then
      items[#items + 1] = ("%s = %s"):format(name, literal(value))
    end
  end
  return ("-- %s%s\n%s {%s}\n"):format(
    format.printable(title),
    left_out[1] and "; add its " .. table.concat(left_out, ", ") or "",
    is_preset and ("ml.materials.%s:with"):format(given.name) or "ml.material",
    items[1] and "\n  " .. table.concat(items, ",\n  ") .. ",\n" or ""
  )
end

return source
