-- Contact sheets: pictures laid out in a grid, with headings and captions, on white for print.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local image = require "matlab.picture.image"
local record = require "matlab.base.record"
local text = require "matlab.picture.text"
local types = require "matlab.base.types"

local sheet = {}

local INK, FAINT, PAPER = { 0.08, 0.08, 0.1 }, { 0.33, 0.33, 0.36 }, { 1, 1, 1 }
-- Larger sheets are scaled down until they fit.
local MAX_SIDE, MAX_PIXELS = 30000, 1 << 26
-- As shares of the size of a heading.
local TITLE_SIZE, NOTE_SPACING, HEADING_SPACING = 1.4, 1.1, 1.25
-- As a multiple of the text's size. A column grows no wider than this for the sake of one word.
local WIDEST_WORD = 40

---@class matlab.Tile
---@field image ml.Image?
---@field caption string?
---@field notes string[]? lines under the caption

---@class matlab.Layout
---@field title string?
---@field rows matlab.Tile[][]
---@field column_headings string[]?
---@field row_headings string[]?
---@field widest integer? the largest width of a tile, in pixels
---@field legend string? if given, the heat scale is drawn with this title
---@field small_captions boolean?

---@param layout matlab.Layout
---@return integer width, integer height, integer columns, boolean captioned
local function grid_size(layout)
  local width, height, columns, captioned = 1, 1, 1, false
  for _, row in ipairs(layout.rows) do
    columns = math.max(columns, #row)
    for _, tile in ipairs(row) do
      if tile.image then
        width, height = math.max(width, tile.image.width), math.max(height, tile.image.height)
      end
      captioned = captioned or tile.caption ~= nil
    end
  end
  return width, height, columns, captioned
end

---@param tile matlab.Tile
---@return string[] texts its caption and notes
local function texts_of(tile)
  return tile.caption and { tile.caption, table.unpack(tile.notes or {}) } or {}
end

---@param layout matlab.Layout
---@return string[] texts under all the tiles
local function all_captions(layout)
  local captions = {}
  for _, row in ipairs(layout.rows) do
    for _, tile in ipairs(row) do
      local texts = texts_of(tile)
      table.move(texts, 1, #texts, #captions + 1, captions)
    end
  end
  return captions
end

---Widens the columns if a word is too long for them, so that the word need not be cut.
---@param labels string[]
---@param style { size: number, face: string? }
---@param m table
---@return { size: number, face: string? } style that the labels share
local function make_room(labels, style, m)
  local shared = text.shared_style(labels, m.tile_width, style)
  for _, label in ipairs(labels) do
    if select(2, text.lines(label, m.tile_width, shared)) then
      local word = text.widest(core.to_utf8(label), shared.size, shared.face, "[^ \r\n]+")
      m.tile_width = math.max(m.tile_width, math.ceil(math.min(word + shared.size, WIDEST_WORD * shared.size)))
    end
  end
  return shared
end

---A tile's caption and notes, each with its baseline's distance from the caption's.
---@param tile matlab.Tile
---@param width number
---@param style { size: number }
---@param spacing number
---@return { block: matlab.TextBlock, drop: number }[] captions, number extra height past one line
local function captions_of(tile, width, style, spacing)
  local captions, wrapping, extra = {}, 0, 0
  for i, caption in ipairs(texts_of(tile)) do
    local block = text.block(caption, width, style)
    captions[i] = { block = block, drop = (i - 1) * spacing + wrapping }
    wrapping, extra = wrapping + block.extra, captions[i].drop + block.extra
  end
  return captions, extra
end

---Places the rows from `m.bottom` down, each as high as its text needs. `m` holds the sheet's measures, in pixels.
---@param layout matlab.Layout
---@param m table
local function measure_rows(layout, m)
  m.rows = {}
  for number, tiles in ipairs(layout.rows) do
    local row, extra, padding = { captions = {} }, 0, 0
    for column, tile in ipairs(tiles) do
      local captions, needed = captions_of(tile, m.tile_width, m.caption_style, NOTE_SPACING * m.size)
      row.captions[column], extra = captions, math.max(extra, needed)
    end
    if layout.row_headings then
      row.heading = text.lines(layout.row_headings[number], m.left - 2 * m.gap + m.size / 2, m.row_style)
      local height = #row.heading * HEADING_SPACING * m.size
      if #row.heading > 1 and height > m.row_height then padding = math.ceil((height - m.tile_height) / 2) end
    end
    m.rows[number], row.top = row, m.bottom + padding
    m.bottom = row.top + m.row_height + math.max(math.ceil(extra), padding)
  end
end

---@param layout matlab.Layout
---@param scale number of the pictures
---@return table measures
local function measure(layout, scale)
  local width, height, columns, captioned = grid_size(layout)
  local m = { scale = scale, columns = columns }
  m.tile_height = math.max(math.floor(height * scale), 1)
  m.size = math.max(math.min(width * scale / 20, 44), 12 * math.min(1, 4 * scale))
  m.tile_width = math.floor(math.max(width * scale, (captioned or layout.column_headings) and 7 * m.size or 1))
  m.caption_style = make_room(all_captions(layout), { size = (layout.small_captions and 0.8 or 1) * m.size }, m)
  m.row_style = { size = m.size, face = "bold" }
  local column_style = make_room(layout.column_headings or {}, m.row_style, m)
  m.gap, m.left = math.ceil(m.size * 0.45), 0
  for _, heading in ipairs(layout.row_headings or {}) do
    for line in heading:gmatch("[^\n]+") do
      local word = math.min(text.widest(line, m.size, "bold", "[^ ]+"), WIDEST_WORD * m.size)
      local wrapped = math.min(core.text_width(line, m.size, "bold"), math.max(12 * m.size, word))
      m.left = math.max(m.left, math.ceil(wrapped) + 2 * m.gap)
    end
  end
  m.margin = 2 * m.gap
  m.width = 2 * m.margin + m.left + columns * (m.tile_width + m.gap) - m.gap
  m.width = math.max(m.width, layout.legend and math.ceil(32 * m.size) or 0)
  local title_width = layout.title and math.min(core.text_width(layout.title, TITLE_SIZE * m.size, "bold"), 60 * m.size)
  m.width = math.max(m.width, title_width and math.ceil(title_width) + 2 * m.margin or 0)
  if layout.title then
    local room, style = m.width - 2 * m.margin, { size = TITLE_SIZE * m.size, face = "bold" }
    m.title = text.block(layout.title, room, text.shared_style({ layout.title }, room, style))
  end
  m.title_height = m.title and math.ceil(2.4 * m.size) + m.title.extra or 0
  m.headings = {}
  local headings_height = 0
  for column, heading in ipairs(layout.column_headings or {}) do
    m.headings[column] = text.block(heading, m.tile_width, column_style)
    headings_height = math.max(headings_height, math.ceil(1.6 * m.size) + m.headings[column].extra)
  end
  m.row_height = m.tile_height + m.gap + (captioned and math.ceil(1.4 * m.size) or 0)
  m.bottom = m.margin + m.title_height + headings_height
  measure_rows(layout, m)
  m.height = m.bottom + m.gap + (layout.legend and math.ceil(3.6 * m.size) or 0)
  return m
end

---@param canvas ml.Image
---@param title string
---@param m table
local function draw_legend(canvas, title, m)
  local width, top, size = math.floor(18 * m.size), m.bottom + 1.3 * m.size, 0.8 * m.size
  local left = m.width - m.margin - width - size
  text.draw(canvas, left + width - core.text_width(title, size), top - 0.45 * m.size, INK, title, size)
  core.draw_image(canvas, core.heat_ramp(), { left, top, width, 0.8 * m.size })
  for tick, label in ipairs { "0", "0.25", "0.5", "0.75", "1" } do
    local x = left + (width - 1) * (tick - 1) / 4
    core.fill(canvas, { x, top + 0.8 * m.size, 1, 0.25 * m.size }, INK)
    text.centred(canvas, { lines = { label }, size = size }, x, top + 1.9 * m.size, INK)
  end
end

---@param canvas ml.Image
---@param lines string[]
---@param middle number
---@param m table
local function draw_row_heading(canvas, lines, middle, m)
  for i, line in ipairs(lines) do
    local baseline = middle + (i - (#lines + 1) / 2) * HEADING_SPACING * m.size + 0.35 * m.size
    local left = m.margin + m.left - 2 * m.gap - core.text_width(line, m.size, "bold")
    text.draw(canvas, left, baseline, INK, line, m.size, "bold")
  end
end

---@param column integer
---@param m table
---@return number x
local function centre_of(column, m)
  return m.margin + m.left + (column - 1) * (m.tile_width + m.gap) + m.tile_width / 2
end

---@param canvas ml.Image
---@param layout matlab.Layout
---@param m table
local function draw_pictures(canvas, layout, m)
  local tiles = {}
  for number, row in ipairs(layout.rows) do
    for column, tile in ipairs(row) do
      if tile.image then
        local width = math.max(math.floor(tile.image.width * m.scale), 1)
        local height = math.max(math.floor(tile.image.height * m.scale), 1)
        local left, top = centre_of(column, m) - width / 2, m.rows[number].top + (m.tile_height - height) / 2
        tiles[#tiles + 1] = { tile.image, math.floor(left), math.floor(top), width, height }
      end
    end
  end
  core.draw_tiles(canvas, tiles)
end

---@param layout matlab.Layout
---@return ml.Image
function sheet.draw(layout)
  local m = measure(layout, math.min(1, (layout.widest or math.huge) / grid_size(layout)))
  while m.scale > 1e-4 and (math.max(m.width, m.height) > MAX_SIDE or m.width * m.height > MAX_PIXELS) do
    m = measure(layout, m.scale * 0.9)
  end
  local canvas = core.new_canvas(m.width, m.height, PAPER)
  draw_pictures(canvas, layout, m)
  if m.title then text.centred(canvas, m.title, m.width / 2, m.margin + TITLE_SIZE * m.size, INK) end
  for column, heading in ipairs(m.headings) do
    text.centred(canvas, heading, centre_of(column, m), m.margin + m.title_height + m.size, INK)
  end
  for _, row in ipairs(m.rows) do
    if row.heading then draw_row_heading(canvas, row.heading, row.top + m.tile_height / 2, m) end
    for column, captions in ipairs(row.captions) do
      for _, caption in ipairs(captions) do
        local baseline = row.top + m.tile_height + 1.1 * m.size + caption.drop
        text.centred(canvas, caption.block, centre_of(column, m), baseline, layout.small_captions and FAINT or INK)
      end
    end
  end
  if layout.legend then draw_legend(canvas, layout.legend, m) end
  return canvas
end

sheet.fields_class = record.class("sheet", {
  {
    "images",
    { accepts = "(ml.Image|string)[]", expects = "a list of images", check = types.table.check },
    required = true,
    help = "Images or their paths, row by row.",
  },
  {
    "labels",
    { accepts = "string[]", expects = "a list of strings", check = types.table.check },
    default = {},
    help = "The text under each.",
  },
  { "columns", types.integer(1, 10000), help = "How many to a row. Else the sheet is about square." },
  { "title", types.text, help = "A line above the pictures." },
})

---@param fields ml.SheetFields
---@return ml.Image
function sheet.of_images(fields)
  local given, rows = sheet.fields_class:fill(fields), {}
  local count = #given.images
  if count == 0 then errors.fail("ml.sheet needs at least one image") end
  if #given.labels > count then errors.fail("ml.sheet has %d labels but only %d images", #given.labels, count) end
  local columns = given.columns or (count <= 3 and count or math.ceil(math.sqrt(count)))
  for i = 1, count do
    local picture, label, row = given.images[i], given.labels[i], (i - 1) // columns + 1
    rows[row] = rows[row] or {}
    table.insert(rows[row], {
      image = type(picture) == "string" and image.load(picture)
        or record.check(("sheet.images[%d]"):format(i), image.type, picture),
      caption = label and record.check(("sheet.labels[%d]"):format(i), types.text, label) or nil,
    })
  end
  return sheet.draw { rows = rows, title = given.title }
end

return sheet
