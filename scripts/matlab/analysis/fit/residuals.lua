-- How far a render is from a picture, on the pixels where any two right renderers agree: those of the
-- objects, away from edges. Where the picture is clipped, any value beyond the clip matches.

local core = require "matlab.core"
local render = require "matlab.render"

local residuals = {}

-- The second difference that makes an edge, in each view.
local NORMAL_JUMP, DEPTH_JUMP, STYLE_JUMP = 0.06, 0.02, 0.5
-- With fewer pixels than this, those next to an edge are needed too.
local FEWEST_WITH_MARGIN = 100
local OUTLIER_ERROR = 0.1
local BLACK = core.new_vec3(0)

---A picture to measure: in floats, and without labels.
---@param resolved matlab.ResolvedScene
---@param samples integer? else 1
---@param clamped boolean? clamp each sample before they are averaged, as in an ordinary picture
---@return ml.Image
function residuals.draw(resolved, samples, clamped)
  local options = { samples = samples or 1, float = true, clamp_floats = clamped }
  return render.draw(render.describe(resolved:with { options = options }))
end

---Describes a guide: a picture of the bare, opaque surfaces, in which edges are looked for.
---@param resolved matlab.ResolvedScene
---@param view string
---@return matlab.Description
local function describe_guide(resolved, view)
  return render.surfaces_of(render.describe(resolved:with {
    options = { view = view, color_space = "classic", background = BLACK, samples = 1, float = true },
    material_fields = { normal_map = false, bump_map = false, emissive_map = false, opacity = 1 },
  }))
end

---Each style in a flat colour of its own.
---@param resolved matlab.ResolvedScene
---@return ml.Image
local function draw_styles(resolved)
  local description = describe_guide(resolved, "lit")
  for number, style in ipairs(description.styles) do
    for _, side in ipairs { style.front, style.back or nil } do
      side.ambient, side.diffuse, side.specular, side.fresnel = BLACK, BLACK, BLACK, false
      side.emissive = core.new_vec3(number % 256, number // 256, 0)
    end
  end
  return render.draw_aligned(description)
end

---Pictures that show where a scene's outlines, creases and changes of material are.
---@class matlab.Edges
---@field guides ml.Image[]
---@field jumps number[]

---@param resolved matlab.ResolvedScene
---@return matlab.Edges
function residuals.edges(resolved)
  return {
    guides = {
      render.draw_aligned(describe_guide(resolved, "normals")),
      render.draw_aligned(describe_guide(resolved, "depth")),
      #resolved.styles > 1 and draw_styles(resolved) or nil,
    },
    jumps = { NORMAL_JUMP, DEPTH_JUMP, STYLE_JUMP },
  }
end

---@class matlab.Mask
---@field samples userdata
---@field count integer of pixels
---@field clipped boolean no value of the target passes 1
---@field burnt_out boolean and some of these pixels reach it
local Mask = {}
Mask.__index = Mask

---@param target ml.Image of the size of the edges
---@param edges matlab.Edges
---@param limit integer more pixels than this are thinned evenly
---@return matlab.Mask
function residuals.mask(target, edges, limit)
  local samples, count, clipped, burnt_out = core.choose_samples(target, edges.guides, edges.jumps, 1, limit)
  if count < FEWEST_WITH_MARGIN then
    samples, count, clipped, burnt_out = core.choose_samples(target, edges.guides, edges.jumps, 0, limit)
  end
  return setmetatable({ samples = samples, count = count, clipped = clipped, burnt_out = burnt_out }, Mask)
end

---@param picture ml.Image
---@return userdata? reading its values at the mask's pixels, if they are finite
function Mask:read(picture)
  return (core.read_samples(self.samples, picture))
end

---@param reading userdata?
---@return number rms, number outliers the share of the values that are off by over a tenth
function Mask:error(reading)
  if not reading then return math.huge, 1 end
  return core.measure_reading(self.samples, reading, OUTLIER_ERROR)
end

return residuals
