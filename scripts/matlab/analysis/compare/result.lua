-- What ml.compare returns.

local format = require "matlab.base.format"
local metrics = require "matlab.picture.metrics"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local result = {}

local Comparison = record.class("comparison", {
  { "cells", types.given "ml.Cell[][]", read_only = true, help = "By row, then by column." },
  { "rows", types.given "string[]", read_only = true, help = "The rows' labels." },
  { "columns", types.given "string[]", read_only = true, help = "The columns' labels." },
  { "reference", types.given "integer", read_only = true, help = "The column that the others are measured against." },
})
result.class = Comparison

Comparison:method("save", function(self, folder)
  local data = Comparison:data(self)
  require("matlab.analysis.compare.report").save(data, record.check("comparison:save: the folder", types.path, folder))
end)

Comparison.meta.__tostring = function(self)
  local data = self[record.DATA]
  local has_rows = data.rows[1] ~= ""
  local lines = { { "column" } }
  for _, metric in ipairs(metrics.ALL) do
    table.insert(lines[1], metric.heading)
  end
  table.insert(lines[1], "worst at")
  table.insert(lines[1], "ms")
  if has_rows then table.insert(lines[1], 1, "row") end
  for r, row in ipairs(data.cells) do
    for c, cell in ipairs(row) do
      local line = { data.columns[c] .. (c == data.reference and " (reference)" or "") }
      for _, metric in ipairs(metrics.ALL) do
        line[#line + 1] = metrics.show(metric, cell.metrics)
      end
      line[#line + 1] = metrics.show_worst(cell.metrics)
      line[#line + 1] = format.fixed("%.1f", cell.frame_ms)
      if has_rows then table.insert(line, 1, data.rows[r]) end
      lines[#lines + 1] = line
    end
  end
  return format.table(lines, has_rows and 2 or 1):sub(1, -2)
end

---@param cells ml.Cell[][]
---@param rows matlab.Variant[]
---@param columns matlab.Variant[]
---@param reference integer
---@param tolerance number
---@return ml.Comparison
function result.new(cells, rows, columns, reference, tolerance)
  local self, data = Comparison:new()
  data.cells, data.reference, data.rows, data.columns = cells, reference, {}, {}
  data._rows, data._columns, data._tolerance = rows, columns, tolerance
  for i, row in ipairs(rows) do
    data.rows[i] = row.label
  end
  for i, column in ipairs(columns) do
    data.columns[i] = column.label
  end
  return self
end

return result
