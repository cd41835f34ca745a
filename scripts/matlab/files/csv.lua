-- Writes CSV that a spreadsheet opens as data, never as formulas.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local csv = {}

---@param value any
---@return string
local function cell(value)
  if value == nil or value ~= value then return "" end
  if type(value) == "number" then return format.exact(value) end
  local text = core.to_utf8(tostring(value))
  if text:find("^%s*[=+@-]") or text:find("^[\t\r]") then text = "'" .. text end
  return text:find('[",;\t\r\n]') and '"' .. text:gsub('"', '""') .. '"' or text
end

---@param path string
---@param rows any[][] the first is usually the headings; nil leaves a cell empty
function csv.save(path, rows)
  record.check("ml.save_csv: the path", types.path, path)
  local lines, width = {}, 0
  for number, row in ipairs(record.check("ml.save_csv: the rows", types.table, rows)) do
    for key in pairs(record.check(("ml.save_csv: row %d"):format(number), types.table, row)) do
      if math.type(key) ~= "integer" or key < 1 then
        errors.fail("ml.save_csv: row %d must be a list, but has the key %s", number, format.value(key))
      end
      width = math.max(width, key)
    end
  end
  for number, row in ipairs(rows) do
    local cells = {}
    for i = 1, width do
      cells[i] = cell(row[i])
    end
    lines[number] = table.concat(cells, ",") .. "\n"
  end
  core.write_file(path, table.concat(lines))
end

return csv
