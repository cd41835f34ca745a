-- How far a render is from a picture, on the pixels where any two right renderers agree: those of the
-- objects, away from edges. Where the picture is clipped, any value beyond the clip matches.

local core = require "matlab.core"
local lattice = require "matlab.analysis.lattice"
local render = require "matlab.render"
local tables = require "matlab.base.tables"

local residuals = {}

-- The second difference that makes an edge, in each view.
local NORMAL_JUMP, DEPTH_JUMP, STYLE_JUMP, SHADOW_JUMP = 0.06, 0.02, 0.5, 0.1
-- With fewer pixels than this, those next to an edge are needed too.
local FEWEST_WITH_MARGIN = 100
local OUTLIER_ERROR = 0.1
-- Rounding to eight bits leaves an RMS error of 0.29 of a level, and at most half a level. Multisampling may round
-- each sample and then their mean, which leaves up to a whole level.
local ROUNDING_RMS, ROUNDING_ERROR, STRAY_SHARE = 0.36 / 255, 1.1 / 255, 0.001
local BLACK, WHITE = core.new_vec3(0), core.new_vec3(1)

---A picture to measure: in floats, and without labels.
---@param resolved matlab.ResolvedScene
---@param mask matlab.Mask whose pixels are wanted
---@param samples integer
---@return ml.Image
function residuals.draw(resolved, mask, samples)
  -- An ordinary picture's samples are clamped before they are averaged.
  local options = { samples = samples, float = true, clamp_floats = samples > 1 and mask.clipped }
  local description = render.describe(resolved:with { options = options })
  -- Lines keep their width in pixels, so in a small render they would cover too much.
  if mask.lattice.step > 1 then lattice.shrink(render.surfaces_of(description), mask.lattice) end
  return render.draw(description)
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

---Matte white surfaces under equal lights, on which nothing but a shadow has a sharp edge.
---@param resolved matlab.ResolvedScene
---@return ml.Image
local function draw_shadows(resolved)
  local lights, plain = {}, { color = WHITE, diffuse = WHITE, intensity = 1, attenuation = { 1, 0, 0 } }
  for i, light in ipairs(resolved.lights) do
    lights[i] = tables.merged(light, plain)
  end
  local matte = { color = WHITE, diffuse = WHITE, specular = BLACK, diffuse_map = false, ambient_map = false }
  local options = { reflection = "lambert", shading = "phong" }
  return render.draw_aligned(
    describe_guide(resolved:with { lights = lights, options = options, material_fields = matte }, "lit")
  )
end

---Pictures that show where a scene's outlines, creases, changes of material and perhaps shadows are.
---@class matlab.Edges
---@field guides ml.Image[]
---@field jumps number[]

---@param resolved matlab.ResolvedScene
---@param of_shadows boolean the edges of shadows count too
---@return matlab.Edges
function residuals.edges(resolved, of_shadows)
  local edges = { guides = {}, jumps = {} }
  local function add(guide, jump)
    table.insert(edges.guides, guide)
    table.insert(edges.jumps, jump)
  end
  add(render.draw_aligned(describe_guide(resolved, "normals")), NORMAL_JUMP)
  add(render.draw_aligned(describe_guide(resolved, "depth")), DEPTH_JUMP)
  if #resolved.styles > 1 then add(draw_styles(resolved), STYLE_JUMP) end
  if of_shadows then add(draw_shadows(resolved), SHADOW_JUMP) end
  return edges
end

---@class matlab.Mask
---@field samples userdata
---@field count integer of pixels
---@field lattice matlab.Lattice on which they lie
---@field clipped boolean no value of the target passes 1
---@field burnt_out boolean and some of these pixels reach it
local Mask = {}
Mask.__index = Mask

---@param target ml.Image of the size of the edges
---@param edges matlab.Edges
---@param limit integer more pixels than this are thinned evenly
---@param sparse boolean? to a lattice, which a smaller render can draw
---@return matlab.Mask
function residuals.mask(target, edges, limit, sparse)
  local self = setmetatable({}, Mask)
  for margin = 1, 0, -1 do
    self.samples, self.count, self.clipped, self.burnt_out, self.lattice =
      core.choose_samples(target, edges.guides, edges.jumps, margin, limit, sparse)
    if self.count >= FEWEST_WITH_MARGIN then break end
  end
  return self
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

---Whether the target's rounding explains all of the error, so that no other values could do better.
---@param reading userdata?
---@return boolean
function Mask:matches(reading)
  if not reading then return false end
  local rms, strays = core.measure_reading(self.samples, reading, ROUNDING_ERROR)
  return rms <= ROUNDING_RMS and strays <= STRAY_SHARE
end

return residuals
