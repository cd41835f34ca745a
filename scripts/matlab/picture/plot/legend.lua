-- The legend. It has room of its own, beside or under the frame, so it never covers a curve.

local Page = require "matlab.picture.plot.page"
local core = require "matlab.core"
local curve = require "matlab.picture.plot.curve"

local SAMPLE, INDENT, GUTTER, SPACING = 34, 41, 20, 4

---@param labelled matlab.Series[]
---@param room number across
---@param size number
---@param most_columns integer
---@return table grid each entry's lines of text, and the grid's measures
local function arrange(labelled, room, size, most_columns)
  local grid, widest = { size = size, height = 0, tops = {} }, 0
  for i, series in ipairs(labelled) do
    grid[i] = Page.lines(series.label, room - INDENT, size)
    for _, line in ipairs(grid[i]) do
      widest = math.max(widest, core.text_width(line, size))
    end
  end
  grid.pitch = INDENT + widest + GUTTER
  local fitting = math.max(1, math.min((room + GUTTER) // grid.pitch, most_columns))
  grid.columns = math.ceil(#grid / math.ceil(#grid / fitting))
  grid.width = grid.columns * grid.pitch - GUTTER
  for i, lines in ipairs(grid) do
    grid.tops[i] = (i - 1) % grid.columns == 0 and grid.height or grid.tops[i - 1]
    grid.height = math.max(grid.height, grid.tops[i] + #lines * size * Page.LEADING + SPACING)
  end
  return grid
end

---@param page matlab.PlotPage
---@param labelled matlab.Series[]
local function draw(page, labelled, grid, left, top)
  local leading = grid.size * Page.LEADING
  for i, series in ipairs(labelled) do
    local x, y = left + (i - 1) % grid.columns * grid.pitch, top + grid.tops[i] + leading / 2
    local xs = #series.x == 1 and { x + SAMPLE / 2 } or { x, x + SAMPLE }
    curve.stroke(page, series.pen, xs, { y, y })
    for n, line in ipairs(grid[i]) do
      page:text(line, x + INDENT, y + (n - 1) * leading, { size = grid.size, align = 0 })
    end
  end
end

---@param page matlab.PlotPage
---@param all matlab.Series[]
---@param beneath boolean even if it would fit at the side
return function(page, all, beneath)
  local labelled, free = {}, page.free
  for _, series in ipairs(all) do
    labelled[#labelled + 1] = (series.label or "") ~= "" and series or nil
  end
  if #labelled == 0 then return end
  local width, height = free.right - free.left, free.bottom - free.top
  local grid = arrange(labelled, width, Page.TICK_SIZE, 1)
  if not beneath and grid.width <= 0.27 * width and grid.height <= height - 40 then
    draw(page, labelled, grid, free.right - grid.width, free.top + 6)
    free.right = free.right - grid.width - 10
    return
  end
  for size = Page.TICK_SIZE, 7, -0.5 do
    grid = arrange(labelled, width, size, #labelled)
    if grid.height <= 0.36 * height then break end
  end
  draw(page, labelled, grid, free.left + (width - grid.width) / 2, free.bottom - grid.height + SPACING)
  free.bottom = free.bottom - grid.height - 6
  page:check_room()
end
