-- One frame of the window: drawing its pictures, and showing them.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local draft = require "matlab.viewer.draft"
local overlay = require "matlab.viewer.overlay"
local render = require "matlab.render"

local frame = {}

-- Showing a frame takes longer than this only by waiting for the screen, which a draft would not shorten.
local MOST_PRESENT_SECONDS = 0.008

---@param viewer matlab.Viewer
---@param quality matlab.Quality? nil for the exact ones
function frame.draw(viewer, quality)
  -- A scene with one sample loses nothing until it loses pixels.
  if quality and quality.scale == 1 and viewer:options_of(1).samples == 1 then quality = nil end
  local start, pictures, changed = core.clock(), {}, false
  local viewpoint = viewer.recording:viewpoint(viewer:options_of(1))
  viewer.start_elevation = math.deg(math.asin(math.max(-1, math.min(-viewpoint.forward:dot(viewpoint.pole), 1))))
  if viewer.orbit then viewpoint = camera.orbited(viewpoint, viewer.orbit) end
  for side = 1, viewer.divider and 2 or 1 do
    local resolved = viewer:resolve(side, viewpoint)
    pictures[side] = quality and draft.image(resolved, quality) or render.image(resolved)
    changed = changed or not (viewer.pictures[side] and core.same_pixels(pictures[side], viewer.pictures[side]))
  end
  if quality == viewer.quality then viewer.motion:note_picture(changed, core.clock()) end
  viewer.pictures, viewer.quality, viewer.viewpoint = pictures, quality, viewpoint
  viewer.frame_ms, viewer.probed = 1000 * (core.clock() - start), nil
end

---While an error shows, the last good frame still follows the camera, if it can be drawn.
---@param viewer matlab.Viewer
---@param quality matlab.Quality?
---@return boolean done
function frame.try(viewer, quality)
  if viewer.problem then
    viewer.undrawable = not pcall(frame.draw, viewer, quality)
  else
    viewer.undrawable = not viewer:attempt(frame.draw, viewer, quality)
  end
  return not viewer.undrawable
end

---Shows the pictures under the overlay, and tells the governor how long it all took.
---@param viewer matlab.Viewer
---@param started number when work on this frame began
---@param drawn boolean whether its pictures are new
---@param moving boolean
function frame.present(viewer, started, drawn, moving)
  local canvas = overlay.compose(viewer)
  local composed = core.clock()
  core.present(viewer.window, canvas)
  if not drawn then return end
  local drawing = viewer.frame_ms / 1000
  local other = composed - started - drawing + math.min(core.clock() - composed, MOST_PRESENT_SECONDS)
  -- An animation's first frames count too, before it is known to move.
  if moving or viewer:is_running() and not viewer.governor:quality() then
    viewer.governor:record(drawing, other)
  else
    viewer.governor:record_rest(drawing, other)
  end
end

return frame
