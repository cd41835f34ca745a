-- The commands that measure pictures: --compare, --fit and --diff.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local input = require "matlab.cli.input"
local json = require "matlab.files.json"
local log = require "matlab.host.log"
local metrics = require "matlab.picture.metrics"
local param = require "matlab.host.param"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local run = require "matlab.host.run"

local measure = {}

---Reports each --fail-above or --fail-below threshold that the values break.
---@param command matlab.Command
---@param subject string
---@param values ml.Metrics
---@return boolean any_exceeded
local function check_thresholds(command, subject, values)
  local exceeded = false
  for _, threshold in ipairs(command.thresholds) do
    local value = values[threshold.metric]
    if value == nil then
      errors.fail(
        "%s: %s is not defined here (it needs %s), so its threshold cannot be checked",
        subject,
        threshold.metric,
        metrics.by_key[threshold.metric].needs
      )
    end
    if threshold.above and value > threshold.limit or not threshold.above and value < threshold.limit then
      exceeded = true
      errors.print(
        ("%s: %s is %s, %s the limit of %s"):format(
          subject,
          threshold.metric,
          math.type(value) == "integer" and value or format.fixed("%.6g", value),
          threshold.above and "above" or "below",
          format.value(threshold.limit)
        )
      )
    end
  end
  return exceeded
end

---A table of the whole picture's metrics, followed by those that say where the pictures differ.
---@param values ml.Metrics
---@return string
local function diff_table(values)
  local whole, parts = {}, {}
  local rows = whole
  for _, metric in ipairs(metrics.ALL) do
    if metric.key == "covered_mae" then rows = parts end
    rows[#rows + 1] = { metric.heading, metrics.show(metric, values) }
  end
  parts[#parts + 1] = { "worst at", metrics.show_worst(values) }
  parts[#parts + 1] = { "coverage", format.fixed("%.5f", values.coverage or 0) }
  parts[#parts + 1] = values.backdrop and { "heat map over", values.backdrop }
  return format.table(whole, 1) .. "\n" .. format.table(parts, 1)
end

---@param command matlab.Command
---@return integer status
function measure.diff(command)
  if command.output then core.check_output(command.output) end
  local values = image.diff(command.files[1], command.files[2], { tolerance = command.tolerance })
  if command.output then values.map:save(command.output) end
  core.finish_saves()
  local data = require("matlab.analysis.compare.report").metrics_as_data(values)
  data.tolerance, data.map = command.tolerance or 0, command.output or json.null
  core.print_result(command.json and json.encode(data) or diff_table(values))
  return check_thresholds(command, command.files[2], values) and 3 or 0
end

---A parameter's value as it was typed. Text became a number only if the number prints as the same text.
---@param value number|string|number[]
---@return string
local function as_typed(value)
  if type(value) == "table" then return require("matlab.analysis.compare.values").exact(value) end
  return type(value) == "number" and format.exact(value) or value
end

---Runs the script once for each set of parameters.
---@param command matlab.Command
---@param first table<string, any> the parameters that `loaded` was run with
---@param loaded ml.Scene
---@return fun(params: table<string, any>): ml.Scene, table<string, boolean>
local function builder(command, first, loaded)
  return function(params)
    local same = true
    for key, value in pairs(params) do
      same = same and as_typed(first[key]) == as_typed(value)
      run.current.varied[key] = as_typed(value)
    end
    if not same then
      first, loaded = params, input.load_scene(command)
    end
    return loaded, run.current.params_read
  end
end

---@param command matlab.Command
---@return matlab.FitKey[]
local function keys_to_fit(command)
  local names = {}
  for name in (table.concat(command.fit, ",") .. ","):gmatch "%s*([^,]-)%s*," do
    names[#names + 1] = name
  end
  return errors.as_usage("--fit: ", require("matlab.analysis.fit.keys").read, names)
end

---@param command matlab.Command
function measure.fit(command)
  local keys = keys_to_fit(command)
  local target = image.load(command.target)
  -- The output must not overwrite the target. Running the script clears the list of inputs, so check first.
  if command.output then core.check_output(command.output) end
  run.current.kept_geometry = {}
  local found = require("matlab.analysis.fit").carry_out {
    build = builder(command, {}, input.load_scene(command)),
    keys = keys,
    target = target,
    options = { float = command.output and paths.extension(command.output) == "pfm" or nil },
    params = {},
    refuse = errors.usage,
    before_drawing = param.check_all_read,
  }
  if command.output then found.image:save(command.output) end
  core.finish_saves()
  if not command.json then return core.print_result(tostring(found) .. "\n") end
  local data = json.object()
  data.values = require("matlab.analysis.fit.text").as_data(found.values, found[record.DATA]._keys)
  data.metrics = require("matlab.analysis.compare.report").metrics_as_data(found.metrics)
  data.renders, data.warnings = found.renders, found.warnings
  core.print_result(json.encode(data))
end

---@param command matlab.Command
---@return integer status
function measure.compare(command)
  local report, variants = require "matlab.analysis.compare.report", require "matlab.analysis.compare.variants"
  local read_axes = require("matlab.cli.axes").read
  local columns, warned_of_braces = read_axes("compare", command.compare)
  local rows = read_axes("rows", command.rows)
  local fit = command.fit and keys_to_fit(command)
  local folder = command.output and report.check_folder(command.output)
  -- The script runs before the values are checked, since it may define a reflection model.
  local first = {}
  for _, list in ipairs { columns, rows } do
    for _, axis in ipairs(list) do
      if not variants.field_of(axis.key) then
        first[axis.key], run.current.varied[axis.key] = axis.values[1], as_typed(axis.values[1])
      end
    end
  end
  run.current.kept_geometry = {}
  local loaded = input.load_scene(command)
  columns = errors.as_usage("--compare: ", variants.product, columns)
  rows = errors.as_usage("--rows: ", variants.product, rows)
  local function check_reference()
    if folder then report.check_cells(folder, #rows, #columns) end
    if #columns == 1 and command.thresholds[1] then
      errors.usage("the only column is the reference, so no threshold would be checked; give --compare another value")
    end
  end
  local result = require("matlab.analysis.compare").carry_out {
    columns = columns,
    rows = rows,
    options = {},
    reference = command.reference,
    check_reference = check_reference,
    fit = fit,
    from_command = true,
    repeats_explained = warned_of_braces,
    tolerance = command.tolerance or 0,
    build = builder(command, first, loaded),
    refuse = errors.usage,
    before_drawing = param.check_all_read,
  }
  local data = result[record.DATA]
  -- Running the script again clears the list of inputs, and the reference may be a picture of the earlier report.
  if data._columns[data.reference].picture then core.remember_read(command.reference) end
  if command.output then result:save(command.output) end
  core.print_result(
    command.json and json.encode(report.as_data(data, command.output ~= nil)) or tostring(result) .. "\n"
  )
  if command.output then log.note("wrote %s/index.html", command.output:gsub("/+$", "")) end
  local exceeded = false
  for _, row in ipairs(data.cells) do
    for column, cell in ipairs(row) do
      exceeded = column ~= data.reference and check_thresholds(command, cell.label, cell.metrics) or exceeded
    end
  end
  return exceeded and 3 or 0
end

return measure
