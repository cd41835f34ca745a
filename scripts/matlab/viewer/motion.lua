-- Decides whether things are moving in the window. It reads no clock: the caller passes in the time.

-- Longer than the gaps in a drag, and short enough to leave most of half a second for the exact picture.
local REST_SECONDS = 0.12

---@class matlab.Motion
---@field private nudged boolean? the user has moved something that is yet to be drawn
---@field rest_at number when the user's last move is over
---@field private changes integer how many pictures in a row have differed
---@field private changed_at number
local Motion = {}
Motion.__index = Motion

---@return matlab.Motion
function Motion.new()
  return setmetatable({ rest_at = -math.huge, changes = 0, changed_at = -math.huge }, Motion)
end

---The user has dragged or turned something.
function Motion:nudge()
  self.nudged = true
end

---The user has pressed a key, whose result should be drawn exactly and not as a draft.
function Motion:interrupt()
  self.nudged, self.rest_at = false, -math.huge
end

---@param running boolean whether an animation is playing
---@param now number
---@return boolean
function Motion:is_moving(running, now)
  -- A script may run without moving anything, or change the picture only now and then.
  return self.nudged or now < self.rest_at or running and self.changes > 1
end

---The window has caught up with the user, so the wait for rest starts.
---@param now number
function Motion:note_refresh(now)
  if self.nudged then self.rest_at = now + REST_SECONDS end
  self.nudged = false
end

---@param changed boolean whether a picture differs from the one before, which was of the same quality
---@param now number
function Motion:note_picture(changed, now)
  if changed then
    self.changes, self.changed_at = self.changes + 1, now
  elseif self.changes < 2 or now > self.changed_at + REST_SECONDS then
    self.changes = 0
  end
end

return Motion
