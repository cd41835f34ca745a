-- A material's lobe: what it sends each way in the plane of the light, for a light at 45 degrees.

local Pen = require "matlab.viewer.sliders.pen"
local core = require "matlab.core"
local describe_material = require "matlab.material.describe"
local evaluate = require "matlab.analysis.evaluate"
local format = require "matlab.base.format"

local lobe = {}

local LIGHT = -45
local GRID, GROUND, BODY = { 1, 1, 1, 0.1 }, { 1, 1, 1, 0.4 }, { 1, 0.78, 0.25, 0.22 }
local RAYS = { { "L", LIGHT, { 0.55, 0.8, 1 } }, { "N", 0, { 0.8, 0.8, 0.83 } }, { "R", -LIGHT, { 0.55, 0.8, 1 } } }

-- Degrees from N. They crowd about R, where a sharp highlight is.
local ANGLES = {}
for step = -120, 80 do
  ANGLES[#ANGLES + 1] = -LIGHT + (step < 0 and -134.5 * (step / 120) ^ 2 or 44.5 * (step / 80) ^ 2)
end

---@param degrees number
---@return ml.Vec3
local function direction(degrees)
  return core.new_vec3(math.sin(math.rad(degrees)), 0, math.cos(math.rad(degrees)))
end

---@param values table a material's snapshot
---@param model matlab.CapturedModel
---@return number[] sizes the mean of the three channels, for each of the angles
function lobe.measure(values, model)
  local Ls, Vs, sizes = {}, {}, {}
  local reflector = evaluate.reflector(describe_material(values, model))
  for i, angle in ipairs(ANGLES) do
    Ls[i], Vs[i] = direction(LIGHT), direction(angle)
  end
  for i, result in ipairs(reflector:at(Ls, Vs)) do
    local total = reflector:total(result)
    sizes[i] = math.max((total.r + total.g + total.b) / 3, 0)
  end
  return sizes
end

---@param pen matlab.Pen
---@param box matlab.Box
---@param sizes number[]? none if the model gives no finite values
function lobe.draw(pen, box, sizes)
  local x, y = box.x + box.width / 2, box.y + box.height - 6.5
  local radius = math.min(box.height - 24, box.width / 2 - 4)
  local function add(points, degrees, length)
    local towards = direction(degrees) * length
    points[#points + 1], points[#points + 2] = x + towards.x, y - towards.z
    return points
  end
  for _, share in ipairs { 0.5, 1 } do
    local arc = {}
    for degrees = -90, 90, 4 do
      add(arc, degrees, share * radius)
    end
    pen:stroke(arc, 1, GRID)
  end
  pen:stroke({ box.x, y, box.x + box.width, y }, 1, GROUND)
  for _, ray in ipairs(RAYS) do
    local color, place = ray[3], add({}, ray[2], radius + 9)
    pen:stroke(add({ x, y }, ray[2], radius + 1), 1, { color[1], color[2], color[3], 0.65 })
    pen:text(ray[1], place[1], place[2], { color = color, size = 11, face = "bold", align = 0.5 })
  end
  -- Some models run off to infinity at the horizon, which must not shrink the rest to nothing.
  local peak, outline = 0, { x, y }
  for i, size in ipairs(sizes or {}) do
    peak = math.abs(ANGLES[i]) <= 80 and math.max(peak, size) or peak
  end
  local caption = sizes and format.fixed("peak %.3g", peak) or "not finite"
  pen:text(caption, box.x, box.y + 8, { color = Pen.FAINT, size = 11 })
  if peak == 0 then return end
  for i, size in ipairs(sizes) do
    add(outline, ANGLES[i], radius * math.min(size / peak, 1.04))
  end
  pen:fill(outline, BODY)
  pen:stroke(table.move(outline, 3, #outline, 1, {}), 1.5, Pen.ACCENT)
end

return lobe
