-- A comparison as one figure: the pictures, and their heat maps on one scale.

local fit_text = require "matlab.analysis.fit.text"
local format = require "matlab.base.format"
local sheet = require "matlab.picture.sheet"

local figure = {}

local WIDEST_TILE = 640
-- With more columns than this, the heat maps go under the pictures and not beside them.
local MOST_COLUMNS_BESIDE = 3

---@param variant matlab.Variant
---@param separator string
---@return string
local function heading_of(variant, separator)
  if variant.named then return variant.label end
  local parts = {}
  for i, key in ipairs(variant.keys) do
    parts[i] = ("%s = %s"):format(key:gsub("^material%.", ""), variant.texts[key])
  end
  return table.concat(parts, separator)
end

---@param cell ml.Cell
---@return matlab.Tile
local function heat_tile(cell)
  local caption = "mean FLIP " .. format.fixed("%.4f", cell.metrics.flip)
  if cell.metrics.backdrop then caption = caption .. " over " .. cell.metrics.backdrop end
  if cell.metrics.covered_flip then
    caption = caption .. ", covered " .. format.fixed("%.4f", cell.metrics.covered_flip)
  end
  return { image = cell.metrics.map, caption = caption }
end

---@param cell ml.Cell
---@param keys string[]?
---@return string[] lines
local function fitted_lines(cell, keys)
  local lines = {}
  for i, key in ipairs(cell.fitted and keys or {}) do
    lines[i] = ("%s = %s"):format(fit_text.short_key(key), fit_text.value(cell.fitted[key], 3))
  end
  return lines
end

---@param data table a comparison's values
---@return ml.Image
function figure.draw(data)
  local count, reference = #data.columns, data.reference
  local beside = count <= MOST_COLUMNS_BESIDE
  local layout = {
    title = data._title,
    rows = {},
    column_headings = {},
    row_headings = {},
    widest = WIDEST_TILE,
    small_captions = true,
    legend = count > 1 and "FLIP against the reference: 0 is no visible difference, 1 the largest" or nil,
  }
  for c, column in ipairs(data._columns) do
    layout.column_headings[c] = heading_of(column, ", ")
  end
  for c = 1, beside and count or 0 do
    if c ~= reference then table.insert(layout.column_headings, "error of " .. layout.column_headings[c]) end
  end
  -- Fitted pictures look alike, so the eye cannot rank them.
  for c, column in ipairs(data._fit and data.summary or {}) do
    layout.column_headings[c] = ("%s\nrank %d"):format(layout.column_headings[c], column.rank)
  end
  for r, row in ipairs(data.cells) do
    local pictures, maps = {}, {}
    for c, cell in ipairs(row) do
      local psnr = cell.metrics.psnr
      pictures[c] = {
        image = cell.image,
        notes = fitted_lines(cell, data._fit),
        caption = c == reference and "reference"
          or psnr == math.huge and "identical"
          or format.fixed("PSNR %.1f dB", psnr),
      }
      if c ~= reference then
        maps[#maps + 1] = heat_tile(cell)
      elseif not beside then
        maps[c] = {}
      end
    end
    table.insert(layout.rows, beside and table.move(maps, 1, #maps, count + 1, pictures) or pictures)
    table.insert(layout.row_headings, heading_of(data._rows[r], "\n"))
    if not beside then
      table.insert(layout.rows, maps)
      table.insert(layout.row_headings, "error")
    end
  end
  return sheet.draw(layout)
end

return figure
