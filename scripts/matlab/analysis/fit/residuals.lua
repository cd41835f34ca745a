-- How far a render is from a picture, on the pixels where any two right renderers agree: those of the
-- objects, away from edges. A clipped pixel of the picture is met by any value past it.

local core = require "matlab.core"
local render = require "matlab.render"
local variants = require "matlab.analysis.compare.variants"

local residuals = {}

-- The second difference that makes an edge, in each view.
local NORMAL_JUMP, DEPTH_JUMP, STYLE_JUMP = 0.06, 0.02, 0.5
-- With fewer pixels than this, those next to an edge are needed too.
local FEWEST_WITH_MARGIN = 100
local FAR_OFF = 0.1
local BLACK = core.new_vec3(0)

---@param job matlab.Job
---@param changes table render options
---@return matlab.Description
local function describe(job, changes)
  local resolved = variants.merged(job.resolved, changes)
  resolved.samples, resolved.float = changes.samples or 1, true
  return render.describe(job.recording, resolved, job.viewpoint)
end

---A picture to measure: in floats, and without labels.
---@param job matlab.Job
---@param samples integer? else 1
---@param clamped boolean? each sample, as it is before an ordinary picture's are averaged
---@return ml.Image
function residuals.draw(job, samples, clamped)
  return render.draw(describe(job, { samples = samples, clamp_floats = clamped }))
end

---Of the mistakes in the image, a guide keeps those that move its edges.
---@param description matlab.Description
---@return ml.Image
local function draw_guide(description)
  local guide = render.call(core.render, description)
  return description._flips and require("matlab.render.mistaken").flipped(guide, description._flips) or guide
end

---@param job matlab.Job
---@param view string
---@return matlab.Description
local function describe_guide(job, view)
  local plain = { normal_map = false, bump_map = false, emissive_map = false, opacity = 1 }
  return render.surfaces_of(describe(job, {
    view = view,
    color_space = "classic",
    background = BLACK,
    material_fields = variants.merged(job.resolved.material_fields or {}, plain),
  }))
end

---Each style in a flat colour of its own.
---@param job matlab.Job
---@return ml.Image
local function draw_styles(job)
  local description = describe_guide(job, "lit")
  for number, style in ipairs(description.styles) do
    for _, side in ipairs { style.front, style.back or nil } do
      side.ambient, side.diffuse, side.specular, side.fresnel = BLACK, BLACK, BLACK, false
      side.emissive = core.new_vec3(number % 256, number // 256, 0)
    end
  end
  return draw_guide(description)
end

---Pictures that show where a scene's outlines, creases and changes of material are.
---@class matlab.Edges
---@field guides ml.Image[]
---@field jumps number[]

---@param job matlab.Job
---@return matlab.Edges
function residuals.edges(job)
  return {
    guides = {
      draw_guide(describe_guide(job, "normals")),
      draw_guide(describe_guide(job, "depth")),
      #job.recording.styles > 1 and draw_styles(job) or nil,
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
---@return number rms, number far_off the share of the values that are off by over a tenth
function Mask:error(reading)
  if not reading then return math.huge, 1 end
  return core.measure_reading(self.samples, reading, FAR_OFF)
end

return residuals
