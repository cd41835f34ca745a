-- ml.plot: line plots, cartesian or polar. A plot is laid out as marks on a `page`: first the `legend`, then the axes
-- (`cartesian` or `polar`, with `axis`), then each `series` as a `curve`. Its `save` is in files/plot.lua.

local Page = require "matlab.picture.plot.page"
local core = require "matlab.core"
local curve = require "matlab.picture.plot.curve"
local draw_cartesian = require "matlab.picture.plot.cartesian"
local draw_legend = require "matlab.picture.plot.legend"
local draw_polar = require "matlab.picture.plot.polar"
local log = require "matlab.host.log"
local record = require "matlab.base.record"
local series = require "matlab.picture.plot.series"
local types = require "matlab.base.types"

local plot = {}

local TITLE_SIZE = 16

plot.fields_class = record.class("plot", {
  {
    "series",
    { accepts = "ml.Series[]", expects = "a list of series", check = types.table.check },
    required = true,
    help = "The curves, each { label, x, y } or { label, f, range }.",
  },
  { "title", types.text, help = "Above the plot." },
  { "x_label", types.text, help = "What x is." },
  { "y_label", types.text, help = "What y is." },
  { "polar", types.boolean, default = false, help = "x is degrees clockwise from the top, and y the radius." },
  { "log_x", types.boolean, default = false, help = "A logarithmic x axis." },
  { "log_y", types.boolean, default = false, help = "A logarithmic y axis, or radius." },
  { "x_range", series.range_type, help = "The part of x to show; else all." },
  { "y_range", series.range_type, help = "The part of y to show; else all." },
  {
    "size",
    {
      accepts = "integer[]",
      expects = "a width and a height in whole pixels, from 64 to 16384",
      check = types.list(2, types.integer(64, 16384)),
    },
    default = { 960, 640 },
    help = "In pixels, or a PDF's points. The text grows with it.",
  },
})

---@param given table
---@return string?
function plot.fields_class.validate(given)
  if given.polar and given.log_x then return "a polar plot's x is an angle, so it cannot have log_x" end
  for _, name in ipairs { "x", "y" } do
    local range = given[name .. "_range"]
    if range and given["log_" .. name] and range[1] <= 0 then
      return ("with log_%s, plot.%s_range must start above 0"):format(name, name)
    end
  end
  if given.polar and given.y_range and given.y_range[1] < 0 then return "a polar y_range cannot start below 0" end
  local count = 0
  for _ in pairs(given.series) do
    count = count + 1
  end
  if count == 0 then return "plot.series is empty; give it at least one series" end
  if count ~= #given.series then return "plot.series must be a list of series, as in { { x = ..., y = ... } }" end
end

local Plot = record.class("plot", {})
plot.class = Plot

---@param data table
---@return { x: number[], y: number[] }
local function extent_of(data)
  local x, y, shown = { math.huge, -math.huge }, { math.huge, -math.huge }, data.x_range or { -math.huge, math.huge }
  local function include(range, value)
    range[1], range[2] = math.min(range[1], value + 0.0), math.max(range[2], value + 0.0)
  end
  for _, one in ipairs(data.series) do
    for i, at in ipairs(one.x) do
      if math.abs(at) < math.huge and (at > 0 or not data.log_x) then include(x, at) end
      -- A point outside counts if the line from it comes inside.
      local other = not one.gaps[i - 1] and one.x[i - 1] or at
      if not one.gaps[i] and math.max(at, other) >= shown[1] and math.min(at, other) <= shown[2] then
        include(y, one.y[i])
        include(y, other ~= at and one.y[i - 1] or one.y[i])
      end
    end
  end
  if y[1] > y[2] then
    log.warn(core.where(), "the plot has no point to show")
    x, y = x[1] <= x[2] and x or { 1, 10 }, { 1, 10 }
  end
  if data._notes.from_zero then include(y, 0) end
  if data._notes.level then include(y, data._notes.level * 1.05) end
  return { x = data.x_range or x, y = data.y_range or y }
end

---@param data table
---@return matlab.PlotPage
local function lay_out(data)
  local page = Page.new(data.size)
  local write_title = page:caption("top", data.title, TITLE_SIZE, "bold")
  draw_legend(page, data.series, data.polar and data._extent.x[2] - data._extent.x[1] <= 180)
  local frame = (data.polar and draw_polar or draw_cartesian)(page, data)
  write_title(frame.middle)
  for _, one in ipairs(data.series) do
    curve.draw(page, frame, one)
  end
  return page
end

---Extra settings that only the program's own plots use.
---@class matlab.PlotNotes
---@field arrows { angle: number, label: string }[]? in a polar plot
---@field level number? the y of a horizontal reference line
---@field from_zero boolean? the y axis includes 0
---@field zero_is_small boolean? on a log axis, 0 is drawn as below `y_range`, and not as a gap
---@field degrees boolean? x is an angle, so its ticks may be 15 apart

---@param fields ml.PlotFields
---@param notes matlab.PlotNotes?
---@return ml.Plot
function plot.new(fields, notes)
  local data, read = plot.fields_class:fill(fields), {}
  data._notes = notes or {}
  for number, given in ipairs(data.series) do
    read[number] = series.read(given, number, data)
  end
  data.series = read
  data._extent = extent_of(data)
  local quarter_turns = math.max(-data._extent.x[1], data._extent.x[2]) / (math.pi / 2)
  if data.polar and quarter_turns > 0.5 and quarter_turns < 4.5 and (quarter_turns + 1e-3) % 1 < 2e-3 then
    log.warn(core.where(), "a polar plot's x is in degrees, but these look like radians")
  end
  local self, held = Plot:new()
  held._plot = data
  return self
end

---@param self ml.Plot
---@return matlab.Series[]
function plot.series_of(self)
  return Plot:data(self)._plot.series
end

---@param self ml.Plot
---@param kind "svg"|"pdf"
---@return string
function plot.encoded(self, kind)
  return lay_out(Plot:data(self)._plot):encoded(kind)
end

Plot:method("image", function(self) return lay_out(Plot:data(self)._plot):image() end)

return plot
