-- The vectors of a probe, as arrows.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local labels = require "matlab.render.labels"
local marks = require "matlab.render.marks"
local render = require "matlab.render"

local vectors = {}

local COLORS = { N = "#4db8ff", V = "#c9a6ff", L = "#ffd23f", R = "#ff7a59", H = "#6fdc8c" }
-- Vectors that coincide, as they do in a highlight, still show apart.
local LENGTHS = { N = 1, V = 1, L = 1.15, R = 0.9, H = 0.7 }
local SHARE_OF_PICTURE = 0.27

---Shortens the arrows, to a third at most, until their tips and names lie in the picture.
---@param found ml.Probe
---@param viewpoint matlab.Viewpoint
---@param size integer[]
---@param length number
---@return number
local function length_in_view(found, viewpoint, size, length)
  local picture, margin = { width = size[1], height = size[2] }, math.max(math.min(size[1], size[2]) / 18, 20)
  local shortest, steps = length / 3, { found.normal:normalized() * LENGTHS.N }
  for _, light in ipairs(found.lights) do
    table.move({ light.L * LENGTHS.L, light.R:normalized() * LENGTHS.R }, 1, 2, #steps + 1, steps)
  end
  local function is_in_view(step)
    local x, y = labels.project(picture, viewpoint, found.position + step * length)
    -- A title may stand at the top.
    return x and math.min(x, y - size[2] / 12, size[1] - x, size[2] - y) >= margin
  end
  for _, step in ipairs(steps) do
    while length > shortest and not is_in_view(step) do
      length = 0.95 * length
    end
  end
  return length
end

---@param found ml.Probe
---@param resolved matlab.ResolvedScene
---@return matlab.Marks
function vectors.of(found, resolved)
  local viewpoint, size = resolved.viewpoint, resolved.options.size
  local list, point, side = {}, found.position, math.min(size[1], size[2])
  local depth = viewpoint.ortho and 1 or (point - viewpoint.eye):dot(viewpoint.forward)
  local length = SHARE_OF_PICTURE * 2 * camera.half_height(viewpoint) * depth * side / size[2]
  length = length_in_view(found, viewpoint, size, length)
  local function add(name, direction, number)
    local tip, label = point + direction:normalized() * (length * LENGTHS[name]), name .. (number or "")
    local style = {
      color = COLORS[name],
      width = math.max(side / 220, 1.5),
      size = math.max(math.min(side // 30, 500), 12),
      on_top = true,
    }
    -- Seen along V, H always lies on L, so its name goes beside it.
    local aside = direction:cross(found.view)
    if name == "H" and aside:length() > 0 then
      marks.text(list, tip + aside:normalized() * (0.11 * length), label, style)
    else
      style.label = label
    end
    marks.arrow(list, point, tip, style)
  end
  add("N", found.normal)
  add("V", found.view)
  for i, light in ipairs(found.lights) do
    for _, name in ipairs { "L", "R", "H" } do
      add(name, light[name], #found.lights > 1 and i or nil)
    end
  end
  return list
end

---The arrows alone, to be laid over a picture.
---@param found ml.Probe
---@param resolved matlab.ResolvedScene
---@return ml.Image
function vectors.layer(found, resolved)
  local arrows, plain = vectors.of(found, resolved), { background = "transparent", samples = 1, shadows = false }
  local description = render.describe(resolved:with { options = plain, extra_marks = arrows })
  description.draws, description.marks = core.new_draws(), {}
  marks.describe(description.marks, arrows, "transparent")
  return render.draw_aligned(description)
end

return vectors
