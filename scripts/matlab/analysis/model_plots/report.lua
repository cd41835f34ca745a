-- The lobes and albedos in a report that varies the reflection model.

local core = require "matlab.core"
local log = require "matlab.host.log"
local shared = require "matlab.analysis.report"

local report = {}

local MOST_GROUPS, SIZE = 12, { 720, 480 }

---By a comparison's cells.
---@type table<table, matlab.CurveSource[][]>
local remembered = setmetatable({}, { __mode = "k" })

---@param cells ml.Cell[][]
---@return boolean
local function varies_reflection(cells)
  for _, key in ipairs { "reflection", "material.reflection" } do
    for _, row in ipairs(cells) do
      for _, cell in ipairs(row) do
        if cell.settings[key] ~= cells[1][1].settings[key] then return true end
      end
    end
  end
  return false
end

---Keeps each cell's material, since the scene may have changed by the time that the report is saved.
---@param cells ml.Cell[][]
---@param jobs matlab.Job[][]
function report.remember(cells, jobs)
  if not varies_reflection(cells) then return end
  local source_in, sources, style = require("matlab.analysis.model_plots").source_in, {}, nil
  for r, row in ipairs(jobs) do
    sources[r] = {}
    for c, job in ipairs(row) do
      sources[r][c], style = source_in(job.resolved, style)
      if not sources[r][c] then return end
    end
  end
  remembered[cells] = sources
end

---The curves of each plot: a row's cells, or a column's if it is the rows that vary the model.
---@param data table a comparison's values
---@param sources matlab.CurveSource[][]
---@return { label: string, suffix: string, [integer]: matlab.CurveSource }[]
local function groups_of(data, sources)
  local by_rows, groups = varies_reflection { data.cells[1] }, {}
  for g, label in ipairs(by_rows and data.rows or data.columns) do
    groups[g] = { label = label, suffix = (by_rows and "-r" or "-c") .. g }
    for n, curve_label in ipairs(by_rows and data.columns or data.rows) do
      local source = sources[by_rows and g or n][by_rows and n or g]
      -- A reference that is a picture has no material.
      if source then
        source.label, source.angle = curve_label, require("matlab.analysis.model_plots").ANGLE
        table.insert(groups[g], source)
      end
    end
    if #groups[g] == 0 then groups[g] = nil end
  end
  return groups
end

---@param kind "lobe"|"albedo"
---@param group matlab.CurveSource[]
---@return ml.Plot plot, string svg, string pdf
local function draw_figure(kind, group)
  local plot = require("matlab.analysis.model_plots")[kind](group, SIZE, true)
  local encoded = require("matlab.picture.plot").encoded
  return plot, encoded(plot, "svg"), encoded(plot, "pdf")
end

---@param kind "lobe"|"albedo"
---@param group { suffix: string, [integer]: matlab.CurveSource }
---@param path_of matlab.PathOf
---@return string html
local function save_figure(kind, group, path_of)
  local drawn, plot, svg, pdf = pcall(draw_figure, kind, group)
  -- The pictures and their metrics are still worth having, as when Cairo is missing. A failed write is an error.
  if not drawn then
    log.warn(core.where(), "the report has no %s: %s", kind, (tostring(plot):gsub("^[^\n]-:%d+: ", "")))
    return ""
  end
  local name = kind .. group.suffix
  core.write_file(path_of(name .. ".svg"), svg)
  core.write_file(path_of(name .. ".pdf"), pdf)
  plot:save(path_of(name .. ".csv"))
  return shared.filled("model_figure.html", { name = name, kind = kind })
end

---Writes the plots' files.
---@param data table a comparison's values
---@param path_of matlab.PathOf
---@return string html for the page; empty if there are none
function report.save(data, path_of)
  if not remembered[data.cells] then return "" end
  local escaped, parts = require("matlab.picture.plot.page").escaped, {}
  local groups = groups_of(data, remembered[data.cells])
  for g = 1, math.min(#groups, MOST_GROUPS) do
    local figures = save_figure("lobe", groups[g], path_of) .. save_figure("albedo", groups[g], path_of)
    local heading = groups[g].label ~= "" and ("<h3>%s</h3>\n"):format(escaped(core.to_utf8(groups[g].label))) or ""
    if figures ~= "" then parts[#parts + 1] = ('%s<div class="model-plots">\n%s</div>\n'):format(heading, figures) end
  end
  if #parts == 0 then return "" end
  local material_count = groups[1][1].material_count
  local lacks_maps = require("matlab.analysis.model_plots").lacks_maps(groups[1])
  local remarks = (material_count > 1 and (" They show one of the scene’s %d materials."):format(material_count) or "")
    .. (lacks_maps and " They leave out the maps that multiply kd and ks, so the surface may reflect much less." or "")
    .. (#groups > MOST_GROUPS and (" These are the first %d of %d."):format(MOST_GROUPS, #groups) or "")
  return shared.filled("models.html", { plots = table.concat(parts), remarks = remarks })
end

return report
