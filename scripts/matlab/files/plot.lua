-- Adds `save` to ml.plot, for PNG, SVG, PDF and CSV.

local core = require "matlab.core"
local csv = require "matlab.files.csv"
local errors = require "matlab.base.errors"
local paths = require "matlab.base.paths"
local plot = require "matlab.picture.plot"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

---@type table<string, fun(self: ml.Plot, path: string)>
local writers = {}

function writers.png(self, path) core.save_image(self:image(), path) end

function writers.svg(self, path) core.write_file(path, plot.encoded(self, "svg")) end

function writers.pdf(self, path) core.write_file(path, plot.encoded(self, "pdf")) end

function writers.csv(self, path)
  local rows = { { "series", "x", "y" } }
  for number, series in ipairs(plot.series_of(self)) do
    for i, x in ipairs(series.x) do
      rows[#rows + 1] = { series.label or number, x, series.y[i] }
    end
  end
  csv.save(path, rows)
end

---@param path string
local function check_name(path)
  if writers[paths.extension(path)] then return end
  errors.fail("%s: a plot's name must end in .png, .svg, .pdf or .csv", path)
end

plot.class:method("save", function(self, path)
  plot.class:data(self)
  check_name(record.check("plot:save: the path", types.path, path))
  writers[paths.extension(path)](self, path)
end)

return { new = plot.new, class = plot.class, check_name = check_name }
