-- Each column of a comparison over all its rows, and its rank.

local metrics = require "matlab.picture.metrics"
local ordered = require "matlab.base.ordered"

local summary = {}

summary.RANKED_BY = "flip"
---The metrics that a printed ranking has room for.
summary.SHOWN = { "flip", "rmse", "psnr", "ssim" }

local HIGHER_IS_BETTER = { psnr = true, ssim = true }

---@param cells ml.Cell[][]
---@param column integer
---@return table mean, table worst over the rows in which each metric is defined
local function over_rows(cells, column)
  local mean, worst = {}, {}
  for _, key in ipairs(metrics.KEYS) do
    local sum, count, worse = 0, 0, HIGHER_IS_BETTER[key] and math.min or math.max
    for _, row in ipairs(cells) do
      local value = row[column].metrics[key]
      if value then
        sum, count, worst[key] = sum + value, count + 1, worse(worst[key] or value, value)
      end
    end
    mean[key] = count > 0 and sum / count or nil
  end
  return ordered.sorted(mean), ordered.sorted(worst)
end

---@param cells ml.Cell[][]
---@param labels string[] of the columns
---@return ml.ColumnSummary[]
function summary.of(cells, labels)
  local columns = {}
  for c, label in ipairs(labels) do
    local mean, worst = over_rows(cells, c)
    columns[c] = ordered.sorted { column = c, label = label, mean = mean, worst = worst }
  end
  local ranked = summary.ranked(columns)
  for place, entry in ipairs(ranked) do
    local before = ranked[place - 1]
    entry.rank = before and before.mean[summary.RANKED_BY] == entry.mean[summary.RANKED_BY] and before.rank or place
  end
  return columns
end

---@param columns ml.ColumnSummary[]
---@return ml.ColumnSummary[] ranked the best first
function summary.ranked(columns)
  local ranked = table.move(columns, 1, #columns, 1, {})
  table.sort(ranked, function(a, b)
    local one, other = a.mean[summary.RANKED_BY], b.mean[summary.RANKED_BY]
    return one < other or one == other and a.column < b.column
  end)
  return ranked
end

return summary
