-- Draws one scene at one size with any set of mistakes, and caches the renders for later candidates and pictures.

local core = require "matlab.core"
local image = require "matlab.picture.image"
local lattice = require "matlab.analysis.lattice"
local material = require "matlab.material"
local materials_in = require("matlab.render.describe").materials_in
local mistaken = require "matlab.render.mistaken"
local mistakes = require "matlab.mistakes"
local pixels = require "matlab.analysis.explain.pixels"
local render = require "matlab.render"
local samples = require "matlab.render.samples"
local tables = require "matlab.base.tables"

-- The grid that the cost looks at has no more pixels than this.
local GRID_PIXELS = 40000
local CACHE_BYTES = 256 << 20
-- Lines and text count as few if they touch at most this share of the pixels that the scene covers.
local FEW_LINES = 0.15

---@class matlab.CandidateRenderer
---@field resolved matlab.ResolvedScene the scene without mistakes
---@field step integer the grid has one pixel in `step` each way; odd, so that the pixels' centres coincide
---@field renders integer how many have been drawn
---@field fixed_background ml.Vec3? the scene's background, where the picture's own cannot be found
---@field hidden ml.HiddenMistake[]? cached by hidden.lua
local Renderer = {}
Renderer.__index = Renderer

---@param resolved matlab.ResolvedScene
---@return matlab.CandidateRenderer
function Renderer.new(resolved)
  local size, step = resolved.options.size, 1
  while size[1] * size[2] > GRID_PIXELS * step ^ 2 and math.min(size[1], size[2]) >= 8 * step do
    step = step + 2
  end
  return setmetatable({ resolved = resolved, step = step, renders = 0, recent = {}, older = {}, bytes = 0 }, Renderer)
end

---A cache of two generations. When `recent` fills half the room it becomes `older`, and the old `older` is dropped.
---@param key string
---@param draw fun(): ml.Image
---@return ml.Image
function Renderer:cached(key, draw)
  if self.recent[key] then return self.recent[key] end
  local drawn = self.older[key]
  if not drawn then
    drawn, self.renders = draw(), self.renders + 1
  end
  if self.bytes > CACHE_BYTES / 2 then
    self.older, self.recent, self.bytes = self.recent, {}, 0
  end
  self.recent[key], self.bytes = drawn, self.bytes + 16 * drawn.width * drawn.height
  return drawn
end

---Describes the scene with the mistakes: with one sample a pixel, in floats, on a transparent background.
---@param instances matlab.MistakeInstance[] in the order of drawing
---@param changes table? render options
---@return matlab.Description
function Renderer:describe(instances, changes)
  local bare = { samples = 1, float = true, background = "transparent", generic_lighting = true }
  local one_shader_for_all_mistakes = { wrapped = true }
  local resolved = self.resolved:with { options = tables.merged(bare, changes) }
  return mistaken.describe(resolved, instances, one_shader_for_all_mistakes)
end

---Leaves out the mistakes that only edit the finished image, since those are applied after the cache.
---@param instances matlab.MistakeInstance[]
---@return string
local function cache_key(instances)
  local drawn = {}
  for _, instance in ipairs(instances) do
    local mistake = instance.mistake
    local reverses_camera_shift = mistake.flips and mistaken.any_has(instances, "shifts")
    local changes_render = mistake.frame or mistake.glsl or mistake.internal_options or mistake.omits_term
    if changes_render or mistake.where or reverses_camera_shift then
      drawn[#drawn + 1] = instance
    end
  end
  return mistakes.to_string(drawn)
end

---@param name string tells this kind of render from the others in the cache
---@param instances matlab.MistakeInstance[]
---@param changes table? render options
---@param adjust fun(description: matlab.Description)? edits the description before it is drawn
---@return ml.Image
function Renderer:draw(name, instances, changes, adjust)
  instances = mistakes.sorted(instances)
  local unedited = self:cached(name .. cache_key(instances), function()
    local description = self:describe(instances, changes)
    if adjust then adjust(description) end
    local drawn = render.call(core.render, render.surfaces_of(description))
    return self.fixed_background and core.image_laid_over(drawn, self.fixed_background) or drawn
  end)
  return mistaken.apply_to_image(unedited, instances)
end

---Renders only the grid's pixels, through a camera adjusted to put them where they lie in the full picture.
---@param instances matlab.MistakeInstance[]
---@param grid ml.Image
---@return ml.Image
function Renderer:on_grid(instances, grid)
  local points = { step = self.step, width = grid.width, height = grid.height }
  return self:draw("grid ", instances, nil, function(description) lattice.shrink(description, points) end)
end

---@param instances matlab.MistakeInstance[]
---@return ml.Image
function Renderer:full_size(instances)
  return self:draw("whole ", instances)
end

---@param description matlab.Description
---@return boolean any_had_them
local function turn_off_mipmaps(description)
  local any = false
  for _, side in ipairs(materials_in(description)) do
    for _, name in ipairs(material.MAPS) do
      if side[name] then
        any, side[name].mipmaps = any or side[name].mipmaps, false
      end
    end
  end
  return any
end

---@return boolean has_mipmaps, boolean has_lines such as wireframes, arrows or text
function Renderer:inspect_scene()
  if self.has_mipmaps == nil then
    local description = mistaken.describe(self.resolved, {}, {})
    self.has_lines = #description.marks > 0 or self.resolved.recording:has_text()
    for _, style in ipairs(description.styles) do
      self.has_lines = self.has_lines or style.options.wireframe
    end
    self.has_mipmaps = turn_off_mipmaps(description)
  end
  return self.has_mipmaps, self.has_lines
end

---The render that this program gives under the scene's own options, lines and text included.
---@param instances matlab.MistakeInstance[]
---@return ml.Image
function Renderer:own_render(instances)
  local key = mistakes.to_string(instances)
  return self:cached("ours " .. key, function()
    local resolved = self.resolved:with { options = { mistakes = key, float = false, quiet = true } }
    return core.image_retouched(render.image(resolved), "clamp")
  end)
end

---Whether wireframes, lines and text, which a student's renderer would not draw, touch few pixels or many.
---@return "few"|"many"|false false if the scene has none
function Renderer:line_coverage()
  if self.touched == nil and select(2, self:inspect_scene()) then
    local renders, drawn = self:valid_renders {}, core.image_laid_over(self:own_render {}, core.new_vec3(0))
    local covered = core.test_match(drawn, renders[1]).covered
    local touched = math.min(pixels.count_differing(drawn, renders[1]), pixels.count_differing(drawn, renders[2]))
    self.touched = touched <= FEW_LINES * covered and "few" or "many"
  end
  return self.touched or false
end

---The renders that a correct renderer might give: with one sample, multisampled, and without mipmaps.
---@param instances matlab.MistakeInstance[]
---@return ml.Image[]
function Renderer:valid_renders(instances)
  local has_mipmaps = self:inspect_scene()
  local clamped = not mistaken.any_has(instances, "unclamped")
  local multisampled = { samples = samples.default(), clamp_floats = clamped }
  return {
    self:full_size(instances),
    self:draw(clamped and "smooth " or "smooth, unclamped ", instances, multisampled),
    has_mipmaps and self:draw("sharp ", instances, nil, turn_off_mipmaps) or nil,
  }
end

---Shades four points in each pixel and averages them. Multisampling shades only one.
---@param instances matlab.MistakeInstance[]
---@param background ml.Vec3
---@return ml.Image
function Renderer:supersampled(instances, background)
  local size, parts = self.resolved.options.size, {}
  for i = 0, 3 do
    local part = self:draw(("quarter %d "):format(i), instances, nil, function(description)
      local camera = description.camera
      camera.axis_x, camera.axis_y = camera.axis_x + (i % 2 - 0.5) / size[1], camera.axis_y + (i // 2 - 0.5) / size[2]
    end)
    parts[i + 1] = core.image_laid_over(part, background)
  end
  return core.image_mean(table.unpack(parts))
end

---Raises an error if the scene's own render has values that are not finite, and sets `fixed_background`.
function Renderer:prepare()
  if self.prepared then return end
  image.check_measurable(render.image(self.resolved))
  local background = self.resolved.options.background
  local least_alpha = pixels.alpha_range(self:full_size {})
  -- If the background shows only through translucent surfaces, no pixel of a picture gives its colour.
  if least_alpha > 0 and least_alpha < 1 and background ~= "transparent" then
    self.fixed_background, self.recent = background, {}
  end
  self.prepared = true
end

return Renderer
