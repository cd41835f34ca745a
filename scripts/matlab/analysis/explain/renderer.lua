-- Draws one scene at one size with any mistakes, and keeps the renders for the next picture.

local core = require "matlab.core"
local image = require "matlab.picture.image"
local material = require "matlab.material"
local mistaken = require "matlab.render.mistaken"
local mistakes = require "matlab.mistakes"
local render = require "matlab.render"
local samples = require "matlab.render.samples"
local variants = require "matlab.analysis.compare.variants"

-- The search looks at no more pixels than this.
local GRID_PIXELS = 40000
local KEPT_BYTES = 256 << 20
-- Of the pixels that the scene covers.
local FEW_FIGURES = 0.15

---@class matlab.Studio
---@field subject matlab.Subject the scene as it is
---@field step integer of the grid that the search looks at
---@field renders integer so far
---@field backdrop ml.Vec3? the scene's background, if that shows only through something
local Studio = {}
Studio.__index = Studio

---@param recording matlab.Recording
---@param resolved table render options
---@return matlab.Studio
function Studio.new(recording, resolved)
  local size, step = resolved.size, 1
  while size[1] * size[2] > GRID_PIXELS * step ^ 2 and math.min(size[1], size[2]) >= 8 * step do
    step = step + 2
  end
  local subject = { recording = recording, resolved = resolved, viewpoint = recording:viewpoint(resolved) }
  return setmetatable({ subject = subject, step = step, renders = 0, kept = {}, older = {}, bytes = 0 }, Studio)
end

---When half the room is used, all that has not been asked for since the last such time is dropped.
---@param key string
---@param draw fun(): ml.Image
---@return ml.Image
function Studio:kept_or(key, draw)
  if self.kept[key] then return self.kept[key] end
  local picture = self.older[key]
  if not picture then
    picture, self.renders = draw(), self.renders + 1
  end
  if self.bytes > KEPT_BYTES / 2 then
    self.older, self.kept, self.bytes = self.kept, {}, 0
  end
  self.kept[key], self.bytes = picture, self.bytes + 16 * picture.width * picture.height
  return picture
end

---@param changes table render options
---@return matlab.Subject with one sample, in floats, on nothing
function Studio:bare(changes)
  local subject = variants.merged(self.subject, {})
  local bare = { samples = 1, float = true, background = "transparent", any_lights = true }
  subject.resolved = variants.merged(variants.merged(subject.resolved, bare), changes)
  return subject
end

---@param slips matlab.Slip[]
---@return string the same for all that differ only in the finished image
local function key_of(slips)
  local drawn = {}
  for _, slip in ipairs(slips) do
    local mistake = slip.mistake
    local moves_shift = mistake.flips and mistaken.any_has(slips, "shifts")
    if mistake.frame or mistake.glsl or mistake.inner or mistake.without or mistake.where or moves_shift then
      drawn[#drawn + 1] = slip
    end
  end
  return mistakes.spelled(drawn)
end

---@param name string of this way of drawing
---@param slips matlab.Slip[]
---@param describe fun(slips: matlab.Slip[]): matlab.Description
---@return ml.Image
function Studio:draw(name, slips, describe)
  slips = mistakes.in_order(slips)
  local picture = self:kept_or(name .. key_of(slips), function()
    local drawn = render.call(core.render, render.surfaces_of(describe(slips)))
    return self.backdrop and core.image_laid_over(drawn, self.backdrop) or drawn
  end)
  return mistaken.finished(picture, slips)
end

---The very pixels that the grid has of the whole picture.
---@param slips matlab.Slip[]
---@param grid ml.Image
---@return ml.Image
function Studio:on_grid(slips, grid)
  return self:draw("grid ", slips, function(ordered)
    local size, step = self.subject.resolved.size, self.step
    local description = mistaken.describe(self:bare { pixel_step = step }, ordered, { wrapped = true })
    local camera, wide, high = description.camera, step * grid.width / size[1], step * grid.height / size[2]
    camera.aspect = (camera.aspect or size[1] / size[2]) * wide / high
    camera.fov = math.deg(2 * math.atan(math.tan(math.rad(camera.fov) / 2) * high))
    camera.ortho = camera.ortho and camera.ortho * high
    camera.axis_x, camera.axis_y = camera.axis_x / wide, camera.axis_y / high
    description.options.size = { width = grid.width, height = grid.height }
    return description
  end)
end

---@param slips matlab.Slip[]
---@return ml.Image
function Studio:whole(slips)
  return self:draw("whole ", slips, function(ordered)
    return mistaken.describe(self:bare {}, ordered, { wrapped = true })
  end)
end

---@param description matlab.Description
---@return boolean any_had_them
local function turn_off_mipmaps(description)
  local any = false
  for _, style in ipairs(description.styles) do
    for _, side in ipairs { style.front, style.back or nil } do
      for _, name in ipairs(material.MAPS) do
        if side[name] then
          any, side[name].mipmaps = any or side[name].mipmaps, false
        end
      end
    end
  end
  return any
end

---@return boolean has_mipmaps, boolean has_figures
function Studio:survey()
  if self.has_mipmaps == nil then
    local description = mistaken.describe(self.subject, {}, {})
    self.has_figures = #description.marks > 0 or self.subject.recording:has_text()
    for _, style in ipairs(description.styles) do
      self.has_figures = self.has_figures or style.options.wireframe
    end
    self.has_mipmaps = turn_off_mipmaps(description)
  end
  return self.has_mipmaps, self.has_figures
end

---The picture that the scene's own options give.
---@param slips matlab.Slip[]
---@return ml.Image
function Studio:as_drawn(slips)
  local subject, spelled = self.subject, mistakes.spelled(slips)
  return self:kept_or("ours " .. spelled, function()
    local resolved = variants.merged(subject.resolved, { mistakes = spelled, float = false, quiet = true })
    return core.image_retouched(render.image(subject.recording, resolved, subject.viewpoint), "clamp")
  end)
end

---How many pixels the wires, lines and text touch, which only this program draws.
---@return "few"|"many"|false
function Studio:figures()
  if self.touched == nil and select(2, self:survey()) then
    local ways, drawn = self:right_ways {}, core.image_laid_over(self:as_drawn {}, core.new_vec3(0))
    local covered = core.judge_likeness(drawn, ways[1]).covered
    local touched = math.min(select(3, core.misfit(drawn, ways[1])), (select(3, core.misfit(drawn, ways[2]))))
    self.touched = touched <= FEW_FIGURES * covered and "few" or "many"
  end
  return self.touched or false
end

---The ways in which right renderers would draw it: plainly, antialiased, and without mipmaps.
---@param slips matlab.Slip[]
---@return ml.Image[]
function Studio:right_ways(slips)
  local has_mipmaps = self:survey()
  local clamped = not mistaken.any_has(slips, "unclamped")
  local ways = { self:whole(slips) }
  ways[2] = self:draw(clamped and "smooth " or "smooth, unclamped ", slips, function(ordered)
    local subject = self:bare { samples = samples.default(), clamp_floats = clamped }
    return mistaken.describe(subject, ordered, { wrapped = true })
  end)
  ways[3] = has_mipmaps and self:draw("sharp ", slips, function(ordered)
    local description = mistaken.describe(self:bare {}, ordered, { wrapped = true })
    turn_off_mipmaps(description)
    return description
  end) or nil
  return ways
end

---Lit at four places in each pixel, where multisampling lights one.
---@param slips matlab.Slip[]
---@param background ml.Vec3
---@return ml.Image
function Studio:supersampled(slips, background)
  local size, parts = self.subject.resolved.size, {}
  for i = 0, 3 do
    local part = self:draw(("quarter %d "):format(i), slips, function(ordered)
      local description = mistaken.describe(self:bare {}, ordered, { wrapped = true })
      local camera = description.camera
      camera.axis_x, camera.axis_y = camera.axis_x + (i % 2 - 0.5) / size[1], camera.axis_y + (i // 2 - 0.5) / size[2]
      return description
    end)
    parts[i + 1] = core.image_laid_over(part, background)
  end
  return core.image_mean(table.unpack(parts))
end

---Raises an error if the scene itself has values that are not finite, and finds the backdrop.
function Studio:check()
  local subject = self.subject
  if self.checked then return end
  image.check_measurable(render.image(subject.recording, subject.resolved, subject.viewpoint))
  local background = subject.resolved.background
  local least = core.image_reading_range(self:whole {}, 0, 0, 0, 0, 1)
  -- No pixel of a picture can then say what its background is.
  if least > 0 and least < 1 and background ~= "transparent" then
    self.backdrop, self.kept = background, {}
  end
  self.checked = true
end

return Studio
