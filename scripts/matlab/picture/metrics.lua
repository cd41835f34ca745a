-- The metrics: each one's name, meaning and form, for tables, reports and editors.

local format = require "matlab.base.format"

local metrics = {}

---@class matlab.Metric
---@field key string as the core names it
---@field heading string
---@field digits integer after the point
---@field help string
---@field unit string?
---@field needs string? what it takes for it to be defined
---@field renders_only boolean?

local COVERAGE = "renders in which something is drawn"

---@type matlab.Metric[]
metrics.ALL = {
  { key = "mae", heading = "MAE", digits = 5, help = "The mean absolute difference." },
  { key = "rmse", heading = "RMSE", digits = 5, help = "The root of the mean squared difference." },
  { key = "max", heading = "max", digits = 4, help = "The largest difference in any channel." },
  { key = "psnr", heading = "PSNR", digits = 2, unit = "dB", help = "In decibels; `math.huge` for equal images." },
  {
    key = "ssim",
    heading = "SSIM",
    digits = 5,
    needs = "11x11 pixels",
    help = "Structural similarity; nil below 11×11 pixels.",
  },
  { key = "flip", heading = "FLIP", digits = 5, help = "The mean FLIP error." },
  {
    key = "covered_mae",
    heading = "covered MAE",
    digits = 5,
    needs = COVERAGE,
    renders_only = true,
    help = "MAE over the pixels that either render covers.",
  },
  {
    key = "covered_flip",
    heading = "covered FLIP",
    digits = 5,
    needs = COVERAGE,
    renders_only = true,
    help = "FLIP over the same.",
  },
}

---@type string[]
metrics.KEYS = {}
---@type table<string, matlab.Metric>
metrics.by_key = {}
for i, metric in ipairs(metrics.ALL) do
  metrics.KEYS[i], metrics.by_key[metric.key] = metric.key, metric
end

---@param metric matlab.Metric
---@param values ml.Metrics
---@return string
function metrics.show(metric, values)
  local value = values[metric.key]
  return value == nil and "-" or value == math.huge and "inf" or format.fixed("%." .. metric.digits .. "f", value)
end

return metrics
