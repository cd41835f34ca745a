-- The metrics' names, and how each is shown.

local format = require "matlab.base.format"
local json = require "matlab.files.json"

local metrics = {}

---@type { key: string, heading: string, pattern: string }[]
metrics.ALL = {
  { key = "mae", heading = "MAE", pattern = "%.5f" },
  { key = "rmse", heading = "RMSE", pattern = "%.5f" },
  { key = "max", heading = "max", pattern = "%.4f" },
  { key = "psnr", heading = "PSNR", pattern = "%.2f" },
  { key = "ssim", heading = "SSIM", pattern = "%.5f" },
  { key = "flip", heading = "FLIP", pattern = "%.5f" },
  { key = "covered_mae", heading = "covered MAE", pattern = "%.5f", renders_only = true },
  { key = "covered_flip", heading = "covered FLIP", pattern = "%.5f", renders_only = true },
}

---@type string[]
metrics.KEYS = {}
for i, metric in ipairs(metrics.ALL) do
  metrics.KEYS[i] = metric.key
end

---@param metric table
---@param values ml.Metrics
---@return string
function metrics.show(metric, values)
  local value = values[metric.key]
  return value == nil and "-" or value == math.huge and "inf" or format.fixed(metric.pattern, value)
end

---@param values ml.Metrics
---@param of_renders boolean whether to include what only renders have
---@return table
function metrics.as_data(values, of_renders)
  local data = json.object()
  for _, metric in ipairs(metrics.ALL) do
    if of_renders or not metric.renders_only then data[metric.key] = values[metric.key] or json.null end
  end
  if of_renders then data.coverage = values.coverage or 0 end
  return data
end

return metrics
