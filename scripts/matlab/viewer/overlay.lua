-- Everything that the window shows on top of the picture.

local controls = require "matlab.viewer.controls"
local core = require "matlab.core"
local draft = require "matlab.viewer.draft"
local format = require "matlab.base.format"
local labels = require "matlab.render.labels"
local text = require "matlab.picture.text"

local overlay = {}

local INK, ACCENT = { 0.95, 0.95, 0.95 }, { 1, 0.78, 0.25 }
local SHADE, ALARM = { 0.04, 0.04, 0.05, 0.8 }, { 0.42, 0.04, 0.06, 0.94 }
-- The help may lie over other text, which must not show through.
local OPAQUE_SHADE = { 0.06, 0.06, 0.07 }
local TEXT_SIZE, PADDING, PROBE_WIDTH = 13, 8, 390
-- As multiples of the text's size.
local LEADING, SMALLEST_HELP = 1.35, 0.5

---@class matlab.Panel
---@field x number 0 for the left edge, 1 for the right
---@field y number 0 for the top, 1 for the bottom
---@field color number[]?
---@field ink number[]?
---@field width number? the most that it may take
---@field right number? the edge that it must keep within, if not the window's
---@field bottom number? likewise
---@field below number? what it must not reach above, if there is room

---@param canvas ml.Image
---@param scale number
---@param contents string
---@param panel matlab.Panel
---@return number bottom, number top
local function draw_panel(canvas, scale, contents, panel)
  local size, padding = TEXT_SIZE * scale, PADDING * scale
  local right = math.max(panel.right or canvas.width, math.min(canvas.width, 160 * scale))
  local lines = text.wrapped(contents, (panel.width or right) - 4 * padding, size, "mono")
  local leading, width = math.ceil(LEADING * size), 0
  -- What does not fit is cut from the middle, since totals and causes come last.
  local room = math.max((canvas.height - 4 * padding) // leading, 2)
  while #lines > room do
    table.remove(lines, math.tointeger(room // 2 + 1))
    lines[room // 2 + 1] = "…"
  end
  for _, line in ipairs(lines) do
    width = math.max(width, core.text_width(line, size, "mono"))
  end
  width = width + 2 * padding
  local height = #lines * leading + padding * 1.5
  local left = padding + panel.x * (right - width - 2 * padding)
  local top = padding + panel.y * ((panel.bottom or canvas.height) - height - 2 * padding)
  top = math.max(top, math.min((panel.below or 0) + padding, canvas.height - height - padding))
  core.fill(canvas, { left, top, width, height }, panel.color or SHADE)
  for i, line in ipairs(lines) do
    text.draw(
      canvas,
      left + padding,
      top + padding / 2 + i * leading - 0.25 * size,
      panel.ink or INK,
      line,
      size,
      "mono"
    )
  end
  return top + height, top
end

---@param options table render options
---@return string
local function settings_of(options)
  local parts = {
    "shading:    " .. options.shading,
    "reflection: " .. (options.reflection or "by material"),
    "normals:    " .. options.normals,
  }
  if options.terms ~= "emissive+ambient+diffuse+specular" then parts[#parts + 1] = "terms:      " .. options.terms end
  if options.shadows then parts[#parts + 1] = "shadows:    on" end
  if options.view ~= "lit" then parts[#parts + 1] = "view:       " .. options.view end
  return table.concat(parts, "\n")
end

---@param canvas ml.Image
---@param viewer matlab.Viewer
---@return number bottom of the settings, number top of the status line
local function draw_status(canvas, viewer)
  local bottom
  for side = 1, viewer.divider and 2 or 1 do
    bottom = draw_panel(canvas, viewer.scale, settings_of(viewer:options_of(side)), {
      x = side - 1,
      y = 0,
      width = viewer.divider and canvas.width / 2,
      ink = viewer.divider and side == viewer.active and ACCENT or nil,
    })
  end
  local status = format.fixed("%.1f ms", viewer.frame_ms or 0)
  if viewer:is_animated() then
    status = status .. format.fixed(" · t = %.2f s", viewer.time) .. (viewer.paused and " (paused)" or "")
  end
  local notice = viewer.notice or viewer.always_exact and "always exact; e allows drafts" or "h for help"
  local _, top = draw_panel(canvas, viewer.scale, status .. " · " .. notice, { x = 0, y = 1 })
  return bottom, top
end

---A draft says what it lacks, even with the overlay off.
---@param canvas ml.Image
---@param viewer matlab.Viewer
---@param bottom number?
local function draw_draft_notice(canvas, viewer, bottom)
  local share = math.floor(100 * viewer.quality.scale + 0.5)
  local lacks = share < 100 and ("%d%% size, 1 sample"):format(share) or "1 sample"
  local notice = "draft: " .. lacks .. " · e for exact"
  draw_panel(canvas, viewer.scale, notice, { x = 0, y = 1, bottom = bottom, ink = ACCENT })
end

---A disc for each light, and a dotted line the way it shines. One out of sight sits at the edge.
---@param canvas ml.Image
---@param viewer matlab.Viewer
local function draw_markers(canvas, viewer)
  local viewpoint, bounds, scale = viewer.viewpoint, viewer.recording.framed, viewer.scale
  local reach = (bounds.high - bounds.low):length() / 2
  for _, source in ipairs(viewer:resolve(1, viewpoint):world_lights()) do
    local aim = source.direction and source.direction:normalized() * reach
    local position = source.position or viewpoint.target - aim
    local color = source.diffuse / math.max(source.diffuse.r, source.diffuse.g, source.diffuse.b, 1e-9)
    for dot = 1, aim and 8 or 0 do
      local x, y = labels.project(canvas, viewpoint, position + aim * (dot / 20))
      if x then core.disc(canvas, x, y, 2 * scale, color) end
    end
    local x, y = labels.project(canvas, viewpoint, position)
    if not x then
      local offset = position - viewpoint.eye
      local across = core.new_vec3(offset:dot(viewpoint.right), -offset:dot(viewpoint.up) - 1e-9, 0):normalized()
        * canvas.width
      x, y = canvas.width / 2 + across.x, canvas.height / 2 + across.y
    end
    x, y =
      math.min(math.max(x, 10 * scale), canvas.width - 10 * scale),
      math.min(math.max(y, 10 * scale), canvas.height - 10 * scale)
    core.disc(canvas, x, y, 9 * scale, SHADE)
    core.disc(canvas, x, y, 7 * scale, color)
  end
end

---@param canvas ml.Image
---@param viewer matlab.Viewer
---@param right number where the sliders start
---@param top number where the settings end
local function draw_probe(canvas, viewer, right, top)
  local probed, arm = viewer.probed, math.floor(8 * viewer.scale)
  for _, bar in ipairs { { -arm - 2, 0, arm, 1 }, { 3, 0, arm, 1 }, { 0, -arm - 2, 1, arm }, { 0, 3, 1, arm } } do
    core.fill(canvas, { probed.x + bar[1] - 1, probed.y + bar[2] - 1, bar[3] + 2, bar[4] + 2 }, SHADE)
    core.fill(canvas, { probed.x + bar[1], probed.y + bar[2], bar[3], bar[4] }, ACCENT)
  end
  local summary, y = probed.text, 0.5
  if right < canvas.width then
    y = probed.y < canvas.height / 2 and 0.82 or 0.3
    -- Its table would cover the vectors, and the whole working is on standard output.
    local room = math.max(probed.x, right - probed.x) - math.min(canvas.width, canvas.height) / 4
    if room < PROBE_WIDTH * viewer.scale then
      summary = summary:gsub(":.*\npixel +", "\n"):gsub("  ", " ") .. "\nMore in the terminal"
    end
  end
  draw_panel(canvas, viewer.scale, summary, { x = probed.x < right / 2 and 1 or 0, y = y, right = right, below = top })
end

---@return string
local function help_text()
  local rows = { table.unpack(controls.MOUSE) }
  for _, binding in ipairs(controls.KEYS) do
    rows[#rows + 1] = { table.concat(binding.keys, " "), binding.help }
  end
  return format.table(rows, 2):sub(1, -2)
end

---The help is made smaller where the window is too small for all its lines.
---@param canvas ml.Image
---@param scale number of the other panels
---@return number
local function help_scale(canvas, scale)
  local contents = help_text()
  local rows, width = select(2, contents:gsub("\n", "")) + 1, text.widest(contents, TEXT_SIZE, "mono")
  -- A line takes a whole number of pixels, so the small margin keeps its height from being rounded up.
  local leading = math.floor(canvas.height / (rows + 4 * PADDING / (LEADING * TEXT_SIZE))) - 0.01
  local fitting = math.min(leading / (LEADING * TEXT_SIZE), canvas.width / (width + 5 * PADDING))
  return math.min(scale, math.max(fitting, SMALLEST_HELP))
end

---The picture, or the two halves of the split view, with nothing on top.
---@param viewer matlab.Viewer
---@return ml.Image
function overlay.bare(viewer)
  local canvas = core.new_canvas(viewer.width, viewer.height, draft.BACKDROP)
  for side, picture in ipairs(viewer.pictures) do
    local split = math.floor((viewer.divider or 1) * viewer.width)
    core.draw_image(
      canvas,
      picture,
      { 0, 0, picture.width, picture.height },
      side == 1 and { 0, 0, split, viewer.height } or { split, 0, viewer.width, viewer.height }
    )
  end
  if viewer.divider then
    core.fill(canvas, { viewer.divider * viewer.width - viewer.scale, 0, 2 * viewer.scale, viewer.height }, INK)
  end
  return canvas
end

---@param viewer matlab.Viewer
---@return ml.Image
function overlay.compose(viewer)
  local canvas = overlay.bare(viewer)
  if viewer.divider then
    core.disc(canvas, viewer.divider * viewer.width, viewer.height / 2, 11 * viewer.scale, INK)
    core.disc(canvas, viewer.divider * viewer.width, viewer.height / 2, 8 * viewer.scale, SHADE)
  end
  local vectors = viewer.probed and viewer.probed.vectors
  if vectors then core.draw_image(canvas, vectors, { 0, 0, vectors.width, vectors.height }) end
  if viewer.markers and viewer.viewpoint then draw_markers(canvas, viewer) end
  local top, bottom = 0, nil
  local help = viewer.help and help_scale(canvas, viewer.scale)
  -- Help that fills the window would half cover the panels in the corners.
  local has_corners = not help or help == viewer.scale
  if viewer.overlay and viewer.recording and has_corners then
    top, bottom = draw_status(canvas, viewer)
  end
  if viewer.quality and has_corners then draw_draft_notice(canvas, viewer, bottom) end
  local right = viewer.sliders:draw(canvas, viewer.divider and top or 0)
  if viewer.probed and not viewer.help then draw_probe(canvas, viewer, right, top) end
  if help then draw_panel(canvas, help, help_text(), { x = 0.5, y = 0.5, color = OPAQUE_SHADE }) end
  if viewer.problem then
    local ways = viewer.sliders.layout and "Save the file, or move a slider," or "Save the file"
    draw_panel(
      canvas,
      viewer.scale,
      viewer.problem .. "\n\n" .. ways .. " to try again.",
      { x = 0.5, y = 0.15, color = ALARM, right = right }
    )
  end
  return canvas
end

return overlay
