-- Writes a comparison's folder. Files are named by position, so no label ever becomes a path.

local Progress = require "matlab.host.progress"
local core = require "matlab.core"
local csv = require "matlab.files.csv"
local figure = require "matlab.analysis.compare.figure"
local fit_text = require "matlab.analysis.fit.text"
local json = require "matlab.files.json"
local metrics = require "matlab.picture.metrics"
local ordered = require "matlab.base.ordered"
local report_folder = require "matlab.analysis.report_folder"
local run = require "matlab.host.run"
local shared = require "matlab.analysis.report"
local summary = require "matlab.analysis.compare.summary"
local types = require "matlab.base.types"
local values = require "matlab.analysis.compare.values"

local report = {}

-- The version of metrics.json. Raise it only if a reader of the last version would misread the new file.
local FORMAT_VERSION = 1

-- Readers may count columns, so whatever came after the first release goes after these.
local RELEASED_CSV_COLUMNS = "mae rmse max psnr ssim flip covered_mae covered_flip frame_ms image"

---A cell's setting in full, or else as its label shows it.
---@param data table a comparison's values
---@param row integer
---@param column integer
---@param key string
---@return string
local function setting_text(data, row, column, key)
  return values.exact(data.cells[row][column].settings[key])
    or data._columns[column].texts[key]
    or data._rows[row].texts[key]
end

---@param value any
---@return any plain what JSON can hold; nil if it must go as text
local function plain(value)
  local kind = type(value)
  if kind == "number" or kind == "boolean" or kind == "string" then return value end
  local vector = types.vector.check(value) or types.pair.check(value)
  return vector and { table.unpack(vector) }
end

---@param row integer
---@param column integer
---@return string picture, string heat_map
local function names_of(row, column)
  return ("r%dc%d.png"):format(row, column), ("r%dc%d-flip.png"):format(row, column)
end

---@param measured ml.Metrics
---@return table
function report.metrics_as_data(measured)
  local data = json.object()
  for _, key in ipairs(metrics.FIELDS) do
    data[key] = measured[key] or json.null
  end
  data.coverage = measured.coverage or 0
  return data
end

---@param columns ml.ColumnSummary[]
---@return table[]
local function summary_as_data(columns)
  local list = {}
  for c, entry in ipairs(columns) do
    local mean, worst = json.object(), json.object()
    for _, key in ipairs(metrics.KEYS) do
      mean[key], worst[key] = entry.mean[key] or json.null, entry.worst[key] or json.null
    end
    list[c] = json.object("column", c, "label", entry.label, "rank", entry.rank, "mean", mean, "worst", worst)
  end
  return list
end

---The contents of metrics.json.
---@param data table a comparison's values
---@param with_files boolean whether the images are saved beside it
---@return table
function report.as_data(data, with_files)
  local cells = {}
  for r, row in ipairs(data.cells) do
    cells[r] = {}
    for c, cell in ipairs(row) do
      local settings = json.object()
      for key, value in ordered.pairs(cell.settings) do
        local held = plain(value)
        settings[key] = held == nil and setting_text(data, r, c, key) or held
      end
      local entry = json.object("row", r, "column", c, "label", cell.label, "settings", settings)
      entry.width = cell.image.width
      entry.height = cell.image.height
      entry.metrics = report.metrics_as_data(cell.metrics)
      entry.frame_ms = cell.frame_ms
      if cell.fitted then
        entry.fitted, entry.warnings = fit_text.as_data(cell.fitted, data._fit), cell.warnings
      end
      if with_files then
        entry.image, entry.heat_map = names_of(r, c)
      end
      cells[r][c] = entry
    end
  end
  local gl = core.gl_info()
  local all = json.object("version", FORMAT_VERSION, "program", "matlab " .. run.VERSION)
  all.command = run.settings.command or json.null
  all.renderer = gl.renderer
  all.gl_version = gl.version
  all.reference = data.reference
  all.tolerance = data._tolerance
  all.rows = data.rows
  all.columns = data.columns
  all.title = data._title or json.null
  all.fit = data._fit or json.null
  all.reference_is_picture = data._columns[data.reference].picture ~= nil
  all.ranked_by = summary.RANKED_BY
  all.summary = summary_as_data(data.summary)
  all.cells = cells
  return all
end

---@return string[] names of the columns that follow the settings
local function csv_results()
  local names, placed = {}, {}
  for name in (RELEASED_CSV_COLUMNS .. " " .. table.concat(metrics.FIELDS, " ")):gmatch("%S+") do
    if not placed[name] then
      names[#names + 1], placed[name] = name, true
    end
  end
  return names
end

---Adds a column for each fitted number, so that a colour takes three.
---@param data table
---@param rows any[][] the headings, then the cells in order
local function add_fitted(data, rows)
  local example = data.cells[1][data.reference == 1 and 2 or 1].fitted
  for _, key in ipairs(data._fit) do
    local is_list = type(example[key]) ~= "number"
    for part = 1, is_list and #example[key] or 1 do
      local place = #rows[1] + 1
      rows[1][place] = "fitted." .. key .. (is_list and "." .. part or "")
      for r, row in ipairs(data.cells) do
        for c, cell in ipairs(row) do
          local value = cell.fitted and cell.fitted[key]
          rows[1 + (r - 1) * #row + c][place] = is_list and value and value[part] or value
        end
      end
    end
  end
end

---@param data table
---@return any[][]
local function csv_rows(data)
  local used, headings = {}, { "row", "column", "label", "reference" }
  for _, row in ipairs(data.cells) do
    for _, cell in ipairs(row) do
      for key in next, cell.settings do
        used[key] = true
      end
    end
  end
  local keys = ordered.sorted_keys(used)
  for _, key in ipairs(keys) do
    headings[#headings + 1] = "settings." .. key
  end
  local results = csv_results()
  table.move(results, 1, #results, #headings + 1, headings)
  local rows = { headings }
  for r, row in ipairs(data.cells) do
    for c, cell in ipairs(row) do
      local line = { r, c, cell.label, c == data.reference }
      for i, key in ipairs(keys) do
        local value = cell.settings[key]
        line[4 + i] = type(value) == "number" and value or value ~= nil and setting_text(data, r, c, key) or nil
      end
      local own = { frame_ms = cell.frame_ms, image = (names_of(r, c)) }
      for i, key in ipairs(results) do
        line[4 + #keys + i] = own[key] or cell.metrics[key]
      end
      rows[#rows + 1] = line
    end
  end
  if data._fit then add_fitted(data, rows) end
  return rows
end

---@param contents string the text of metrics.json, which is safe inside a <script>
---@param models string the section of lobes and albedos
---@return string
local function page(contents, models)
  return shared.filled("index.html", {
    models = models,
    inspector = shared.filled("inspector.html", { cell = "Cell", reference = "Reference", beside = "" }),
    style = shared.assets "report.css",
    data = contents,
    metrics = json.encode(metrics.ALL),
    script = shared.assets("plots.js", "inspector.js", "report.js"),
  })
end

---Refuses, before the work, a folder that the report could not be written to.
---@param folder string
---@return string folder with its final slash
function report.check_folder(folder)
  return report_folder.check(folder, "a comparison", "figure", report_folder.COMPARISON_FILES, "sheet.png")
end

---Refuses, before the work, cells' pictures that could not be replaced.
---@param folder string with its final slash
---@param rows integer
---@param columns integer
function report.check_cells(folder, rows, columns)
  for r = 1, rows do
    for c = 1, columns do
      report_folder.check_files(folder, { names_of(r, c) })
    end
  end
end

---@param data table a comparison's values
---@param path_of matlab.PathOf
local function write(data, path_of)
  -- Images are compressed in the background. The sheet takes as long as all the others, so it starts first.
  figure.draw(data):save(path_of "sheet.png")
  local progress <close> = Progress.new("images saved", #data.rows * #data.columns)
  for r, row in ipairs(data.cells) do
    for c, cell in ipairs(row) do
      local picture, heat_map = names_of(r, c)
      cell.image:save(path_of(picture))
      cell.metrics.map:save(path_of(heat_map))
      progress:step()
    end
  end
  core.heat_ramp():save(path_of "scale.png")
  local contents = json.encode(report.as_data(data, true))
  core.write_file(path_of "metrics.json", contents)
  csv.save(path_of "metrics.csv", csv_rows(data))
  local models = require("matlab.analysis.model_plots.report").save(data, path_of)
  core.write_file(path_of "index.html", page(contents, models))
end

---@param data table a comparison's values
---@param folder string
function report.save(data, folder)
  report_folder.replace(report.check_folder(folder), function(path_of) write(data, path_of) end)
end

return report
