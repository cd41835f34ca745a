-- Comparisons. Every cell is planned and checked first, and only then is anything drawn.

local Progress = require "matlab.host.progress"
local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local find_reference = require "matlab.analysis.compare.reference"
local fit_keys = require "matlab.analysis.fit.keys"
local identical = require "matlab.analysis.compare.identical"
local image = require "matlab.picture.image"
local metrics = require "matlab.picture.metrics"
local options = require "matlab.scene.options"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local render = require "matlab.render"
local resolved_scene = require "matlab.render.resolved_scene"
local result = require "matlab.analysis.compare.result"
local source = require "matlab.analysis.source"
local tables = require "matlab.base.tables"
local types = require "matlab.base.types"
local values = require "matlab.analysis.compare.values"
local variants = require "matlab.analysis.compare.variants"

local compare = {}

local TIMED_DRAWS = 3

---@class matlab.Plan
---@field build matlab.Build
---@field columns matlab.Variant[]
---@field rows matlab.Variant[]
---@field options table checked
---@field reference any a column's number, value or label, or a picture
---@field fit matlab.FitKey[]?
---@field title string?
---@field from_command boolean? the reference is text, even if it is a number
---@field repeats_explained boolean? a warning has already told why some columns are the same
---@field tolerance number
---@field check_reference fun()? a check, once a picture has joined the columns
---@field before_drawing fun()? a last check, once every scene has been built
---@field refuse fun(message: string, ...: any) raises an error about the plan itself

---A cell that is planned but not yet drawn.
---@class matlab.Job
---@field resolved matlab.ResolvedScene
---@field param_options table the render options whose keys might have been parameters
---@field read table<string, boolean> the parameters that its scene read

---Builds and captures each scene once, however many cells show it, and leaves it as it was.
---@param plan matlab.Plan
---@return fun(params: table, given: table): matlab.Recording, table<string, boolean> and the names that it read
local function recording_source(plan)
  local built, numbers, count = {}, {}, 0
  ---A short name for a value; tables and functions count as the same only if they are.
  local function number_of(value)
    -- A table would take 1 and 1.0 as the same key, but a script can tell them apart.
    if type(value) == "number" then return values.identity(value) end
    if not numbers[value] then
      numbers[value], count = count, count + 1
    end
    return numbers[value]
  end
  ---@return string key of the parameters, without those that turned out to be render options
  local function key_of(params, read)
    local parts = {}
    for key, value in ordered.pairs(params) do
      if read[key] or not variants.is_param_first(key) then
        parts[#parts + 1] = number_of(key) .. "=" .. number_of(value)
      end
    end
    return table.concat(parts, ",")
  end
  return function(params, given)
    local entry = built[key_of(params, {})]
    if entry then entry = built[key_of(params, entry.read)] end
    entry = entry or { recordings = {} }
    local moment = given.time or "the scene's own"
    if not entry.recordings[moment] then
      -- Built again for a new moment, since a function may hand out one scene and change it.
      local recording, read = source.capture(plan.build, params, given, entry.framed)
      entry.recordings[moment], entry.framed = recording, recording.framed
      for key in ordered.pairs(params) do
        if not (read[key] or variants.is_param_first(key)) then variants.refuse_key(key, read, plan.refuse) end
      end
      entry.read, built[key_of(params, read)] = read, entry
      built[key_of(params, {})] = built[key_of(params, {})] or entry
    end
    return entry.recordings[moment], entry.read
  end
end

---@param plan matlab.Plan
---@param recording_for fun(params: table, given: table): matlab.Recording
---@param row matlab.Variant
---@param column matlab.Variant
---@return matlab.Job
local function plan_cell(plan, recording_for, row, column)
  for _, key in ipairs(column.keys) do
    if row.settings[key] ~= nil then plan.refuse("'%s' is set by both the rows and the columns", key) end
  end
  local given = tables.merged(plan.options, tables.merged(row.options, column.options))
  local captured, read = recording_for(tables.merged(row.params, column.params), given)
  local checked, param_options = pcall(function()
    return tables.merged(variants.options_among_params(row, read), variants.options_among_params(column, read))
  end)
  if not checked then plan.refuse("%s", tostring(param_options):gsub("^[^\n]-:%d+: ", "")) end
  local resolved = resolved_scene.new(captured, tables.merged(given, param_options)):with {
    material_fields = tables.merged(row.material_fields, column.material_fields),
    -- The title would count in the metrics, so it is left out. A reference that is a picture, which is always
    -- the last column, may show the title, and then the cells keep it.
    options = { untitled = not plan.columns[#plan.columns].picture },
  }
  return { resolved = resolved, param_options = param_options, read = read }
end

---Fits a cell's camera to what its reference shows, so that the two pictures line up.
---@param resolved matlab.ResolvedScene
---@param reference matlab.Job? none if the reference is a picture
---@return matlab.ResolvedScene
local function framed_like(resolved, reference)
  local other, size = reference and reference.resolved.recording, resolved.options.size
  if not other or other == resolved.recording then return resolved end
  local own = camera.upright(resolved.recording.values.camera, resolved.options.up)
  return resolved:with { viewpoint = camera.fit_beside(own, other.values.camera, other:framing(size), size) }
end

---@param plan matlab.Plan
---@param reference integer
---@return matlab.Job[][] jobs by row and column; a picture has none
local function plan_cells(plan, reference)
  local jobs, recording_for = {}, recording_source(plan)
  for r, row in ipairs(plan.rows) do
    jobs[r] = {}
    for c, column in ipairs(plan.columns) do
      jobs[r][c] = not column.picture and plan_cell(plan, recording_for, row, column) or nil
    end
    local picture = plan.columns[reference].picture
    local size = picture and { picture.width, picture.height } or jobs[r][reference].resolved.options.size
    for _, job in ipairs(jobs[r]) do
      job.resolved = framed_like(job.resolved, jobs[r][reference])
      if job.resolved.options.size[1] ~= size[1] or job.resolved.options.size[2] ~= size[2] then
        plan.refuse("the cells of a row must have one size to be compared; vary `size` by rows instead")
      end
    end
  end
  if plan.before_drawing then plan.before_drawing() end
  for _, row in ipairs(jobs) do
    for _, job in ipairs(row) do
      render.call(core.check_description, render.describe(job.resolved))
    end
  end
  return jobs
end

---@param resolved matlab.ResolvedScene
---@return ml.Image picture, number frame_ms
local function draw(resolved)
  -- The picture comes first, so that compiling and uploading are over before the timing starts.
  local picture = render.image(resolved)
  image.check_measurable(picture)
  local description, times = render.describe(resolved), {}
  for i = 1, TIMED_DRAWS do
    times[i] = render.call(core.time_render, description)
  end
  table.sort(times)
  return picture, times[(TIMED_DRAWS + 1) // 2]
end

---@param plan matlab.Plan
---@param row matlab.Variant
---@param column matlab.Variant
---@param reference matlab.Job?
---@return fun(params: table<string, any>): matlab.ResolvedScene rebuild the cell with fitted parameters over its own
local function rebuilder(plan, row, column, reference)
  return function(fitted)
    local function recording_for(params, given)
      return source.capture(plan.build, tables.merged(params, fitted), given)
    end
    return framed_like(plan_cell(plan, recording_for, row, column).resolved, reference)
  end
end

---@param plan matlab.Plan
---@param jobs matlab.Job[][] each gets its fitted scene, if the plan fits
---@param reference integer
---@return ml.Cell[][]
local function draw_cells(plan, jobs, reference)
  local cells = {}
  local fit_cell = plan.fit and require "matlab.analysis.compare.fitting"(plan, jobs)
  local progress <close> = Progress.new("cells", #plan.rows * #plan.columns)
  for r, row in ipairs(plan.rows) do
    cells[r] = {}
    for c, column in ipairs(plan.columns) do
      cells[r][c] = ordered.sorted {
        label = row.label == "" and column.label or row.label .. ", " .. column.label,
        settings = ordered.sorted(tables.merged(row.settings, column.settings)),
      }
    end
    local target = cells[r][reference]
    if jobs[r][reference] then
      target.image, target.frame_ms = draw(jobs[r][reference].resolved)
    else
      target.image, target.frame_ms = plan.columns[reference].picture, 0
    end
    for c, cell in ipairs(cells[r]) do
      if c ~= reference then
        local job, rebuild = jobs[r][c], rebuilder(plan, row, plan.columns[c], jobs[r][reference])
        if fit_cell then job.resolved = fit_cell(cell, job.resolved, rebuild, target.image) end
        cell.image, cell.frame_ms = draw(job.resolved)
      end
      cell.metrics = metrics.measure(target.image, cell.image, plan.tolerance)
      progress:step()
    end
  end
  return cells
end

---@param plan matlab.Plan
---@return ml.Comparison
function compare.carry_out(plan)
  local _ <close> = source.keeping_geometry()
  local reference = find_reference(plan)
  local picture = plan.columns[reference].picture
  if picture then plan.options = source.sized_as(picture, plan.options, plan.refuse) end
  if plan.fit and #plan.columns == 1 then plan.refuse("the only column is the reference, leaving nothing to fit") end
  if plan.check_reference then plan.check_reference() end
  local jobs = plan_cells(plan, reference)
  local cells = draw_cells(plan, jobs, reference)
  -- A cell that equals its reference is suspect, unless the aim was to match a picture or to fit.
  if not (picture or plan.fit) then identical.warn(plan, jobs, cells, reference) end
  require("matlab.analysis.model_plots.report").remember(cells, jobs)
  return result.new(cells, plan, reference)
end

local AXES = "table<string, any[]>|table<string, any>[]"

compare.fields_class = record.class("compare", {
  source.SCENE,
  {
    "columns",
    { accepts = AXES, expects = "a table such as { shading = { 'flat', 'phong' } }", check = types.table.check },
    required = true,
    help = "Keys with their values, or a list of tables of settings, each perhaps with a `label`.",
  },
  { "rows", { accepts = AXES, expects = "a table", check = types.table.check }, default = {}, help = "As `columns`." },
  { "options", source.OPTIONS, default = {}, help = "Render options for every cell." },
  {
    "reference",
    { accepts = "number|string|boolean|ml.Image", expects = "a column", check = function(value) return value end },
    help = "The column that the others are measured against, by number, value or label; or a picture. Else the last.",
  },
  metrics.TOLERANCE,
  { "fit", fit_keys.type, help = "Keys to fit in each cell to its row's reference, before it is measured." },
  { "title", types.text, help = "Heads the table, the sheet and the report." },
})

---@param fields ml.CompareFields
---@return ml.Comparison
function compare.run(fields)
  local given = compare.fields_class:fill(fields)
  if next(given.columns) == nil then errors.fail("compare.columns is empty; give it at least one key or variant") end
  return compare.carry_out {
    columns = variants.expand("columns", given.columns),
    rows = variants.expand("rows", given.rows),
    options = options.class:given(given.options),
    reference = given.reference,
    tolerance = given.tolerance,
    fit = given.fit and fit_keys.read(given.fit),
    title = given.title,
    build = source.builder(given.scene, "compare.scene"),
    refuse = errors.fail,
  }
end

return compare
