-- The metrics: each one's name, meaning and form, for tables, reports and editors.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"
local types = require "matlab.base.types"

local metrics = {}

---@class matlab.Metric
---@field key string as the core names it
---@field heading string
---@field digits integer after the point; 0 for a whole number
---@field help string
---@field least integer? with `most`, where it is bounded
---@field most integer?
---@field unit string?
---@field needs string? what the images need for the metric to be defined

local COVERAGE = "a picture that shows more than its background"

---@type matlab.Metric[]
metrics.ALL = {
  { key = "mae", heading = "MAE", digits = 5, help = "The mean absolute difference." },
  { key = "rmse", heading = "RMSE", digits = 5, help = "The root of the mean squared difference." },
  { key = "max", heading = "max", digits = 4, help = "The largest difference in any channel." },
  { key = "psnr", heading = "PSNR", digits = 2, unit = "dB", help = "In decibels; `math.huge` for equal images." },
  {
    key = "ssim",
    least = -1,
    most = 1,
    heading = "SSIM",
    digits = 5,
    needs = "11x11 pixels",
    help = "Structural similarity; nil below 11×11 pixels.",
  },
  { key = "flip", heading = "FLIP", digits = 5, least = 0, most = 1, help = "The mean FLIP error." },
  {
    key = "covered_mae",
    heading = "covered MAE",
    digits = 5,
    needs = COVERAGE,
    help = "MAE over the pixels that either image covers.",
  },
  {
    key = "covered_flip",
    least = 0,
    most = 1,
    heading = "covered FLIP",
    digits = 5,
    needs = COVERAGE,
    help = "FLIP over the same.",
  },
  {
    key = "differing_pixels",
    heading = "differing",
    digits = 0,
    unit = "pixels",
    help = "How many pixels differ by more than `tolerance` in some channel.",
  },
}

---The other results of a comparison. They do not measure error, so they take no threshold.
---@type { key: string, type: string, help: string }[]
metrics.DETAILS = {
  { key = "coverage", type = "number", help = "The share of the picture that either image covers." },
  { key = "worst_x", type = "integer", help = "The column of the first pixel that differs by `max`; nil if equal." },
  { key = "worst_y", type = "integer", help = "Its row." },
  { key = "backdrop", type = "string", help = "With transparency, `black` or `white`: what `map` was taken over." },
}

---The field of `ml.diff`'s options and of `ml.compare`.
---@type matlab.Field
metrics.TOLERANCE = {
  "tolerance",
  types.range(0, 1, "a number from 0 to 1, where 1 is white"),
  default = 0,
  help = "The difference in a channel that `differing_pixels` lets pass; 1 is white.",
}

---@type string[]
metrics.KEYS = {}
---@type table<string, matlab.Metric>
metrics.by_key = {}
for i, metric in ipairs(metrics.ALL) do
  metrics.KEYS[i], metrics.by_key[metric.key] = metric.key, metric
end

---The keys of the metrics, then of the details.
---@type string[]
metrics.FIELDS = { table.unpack(metrics.KEYS) }
for _, detail in ipairs(metrics.DETAILS) do
  table.insert(metrics.FIELDS, detail.key)
end

---@param reference ml.Image
---@param test ml.Image
---@param tolerance number
---@return ml.Metrics
function metrics.measure(reference, test, tolerance)
  local values = errors.check(core.compare_images(reference, test, tolerance))
  for _, metric in ipairs(metrics.ALL) do
    if metric.digits == 0 then values[metric.key] = math.tointeger(values[metric.key]) end
  end
  for _, detail in ipairs(metrics.DETAILS) do
    if detail.type == "integer" then values[detail.key] = values[detail.key] and math.tointeger(values[detail.key]) end
  end
  return ordered.sorted(values)
end

---The position of the worst pixel, as --probe takes it.
---@param values ml.Metrics
---@return string
function metrics.show_worst(values)
  return values.worst_x and ("%d,%d"):format(values.worst_x, values.worst_y) or "-"
end

---@param metric matlab.Metric
---@param values ml.Metrics
---@return string
function metrics.show(metric, values)
  local value = values[metric.key]
  return value == nil and "-" or value == math.huge and "inf" or format.fixed("%." .. metric.digits .. "f", value)
end

return metrics
