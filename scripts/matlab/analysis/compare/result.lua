-- What ml.compare returns.

local fit_keys = require "matlab.analysis.fit.keys"
local fit_text = require "matlab.analysis.fit.text"
local format = require "matlab.base.format"
local metrics = require "matlab.picture.metrics"
local record = require "matlab.base.record"
local summary = require "matlab.analysis.compare.summary"
local types = require "matlab.base.types"

local result = {}

local Comparison = record.class("comparison", {
  { "cells", types.given "ml.Cell[][]", read_only = true, help = "By row, then by column." },
  { "rows", types.given "string[]", read_only = true, help = "The rows' labels." },
  { "columns", types.given "string[]", read_only = true, help = "The columns' labels." },
  { "reference", types.given "integer", read_only = true, help = "The column that the others are measured against." },
  { "summary", types.given "ml.ColumnSummary[]", read_only = true, help = "Each column over all the rows, ranked." },
})
result.class = Comparison

Comparison:method("save", function(self, folder)
  local data = Comparison:data(self)
  require("matlab.analysis.compare.report").save(data, record.check("comparison:save: the folder", types.path, folder))
end)

---@param data table a comparison's values
---@param column integer
---@return string
local function column_name(data, column)
  return data.columns[column] .. (column == data.reference and " (reference)" or "")
end

---@param data table
---@return string
local function cell_table(data)
  local has_rows = data.rows[1] ~= ""
  local lines = { { "column" } }
  for _, metric in ipairs(metrics.ALL) do
    table.insert(lines[1], metric.heading)
  end
  table.insert(lines[1], "worst at")
  table.insert(lines[1], "ms")
  for _, key in ipairs(data._fit or {}) do
    table.insert(lines[1], "fitted " .. fit_text.short_key(key))
  end
  if has_rows then table.insert(lines[1], 1, "row") end
  for r, row in ipairs(data.cells) do
    for c, cell in ipairs(row) do
      local line = { column_name(data, c) }
      for _, metric in ipairs(metrics.ALL) do
        line[#line + 1] = metrics.show(metric, cell.metrics)
      end
      line[#line + 1] = metrics.show_worst(cell.metrics)
      line[#line + 1] = format.fixed("%.1f", cell.frame_ms)
      for _, key in ipairs(data._fit or {}) do
        line[#line + 1] = cell.fitted and fit_text.value(cell.fitted[key], 4) or "-"
      end
      if has_rows then table.insert(line, 1, data.rows[r]) end
      lines[#lines + 1] = line
    end
  end
  return format.table(lines, has_rows and 2 or 1)
end

---@param data table
---@return string
local function ranking_table(data)
  local lines = { { "rank", "column" } }
  for _, key in ipairs(summary.SHOWN) do
    table.insert(lines[1], "mean " .. metrics.by_key[key].heading)
    table.insert(lines[1], "worst")
  end
  for _, entry in ipairs(summary.ranked(data.summary)) do
    local line = { tostring(entry.rank), column_name(data, entry.column) }
    for _, key in ipairs(summary.SHOWN) do
      line[#line + 1] = metrics.show(metrics.by_key[key], entry.mean)
      line[#line + 1] = metrics.show(metrics.by_key[key], entry.worst)
    end
    lines[#lines + 1] = line
  end
  local heading = metrics.by_key[summary.RANKED_BY].heading
  return ("\nRanked by mean %s over the rows, lowest first:\n"):format(heading) .. format.table(lines, 2)
end

Comparison.meta.__tostring = function(self)
  local data = self[record.DATA]
  local title = data._title and format.printable(data._title) .. "\n\n" or ""
  -- One cell beside its reference is its own summary.
  local ranking = #data.rows * (#data.columns - 1) > 1 and ranking_table(data) or ""
  return (title .. cell_table(data) .. ranking):sub(1, -2)
end

---@param cells ml.Cell[][]
---@param plan matlab.Plan
---@param reference integer
---@return ml.Comparison
function result.new(cells, plan, reference)
  local self, data = Comparison:new()
  data.cells, data.reference, data.rows, data.columns = cells, reference, {}, {}
  data._rows, data._columns, data._tolerance = plan.rows, plan.columns, plan.tolerance
  data._title, data._fit = plan.title, plan.fit and fit_keys.names(plan.fit)
  for i, row in ipairs(plan.rows) do
    data.rows[i] = row.label
  end
  for i, column in ipairs(plan.columns) do
    data.columns[i] = column.label
  end
  data.summary = summary.of(cells, data.columns)
  return self
end

return result
