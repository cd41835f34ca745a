-- A progress bar on standard error. It shows only on a terminal, and only once the work has taken half a second.

local core = require "matlab.core"
local run = require "matlab.host.run"

local QUIET_SECONDS, REDRAW_SECONDS, WIDTH = 0.5, 0.1, 24

---@class matlab.Progress
local Progress = {}
Progress.__index = Progress

---Use it as a to-be-closed variable, so that an error does not leave the bar behind.
---@param what string
---@param total integer
---@return matlab.Progress
function Progress.new(what, total)
  local now = core.clock()
  local wanted = not run.settings.quiet and core.stderr_is_terminal()
  return setmetatable(
    { what = what, total = total, done = 0, start = now, due = wanted and now + QUIET_SECONDS or math.huge },
    Progress
  )
end

function Progress:step()
  self.done = self.done + 1
  local now = core.clock()
  if now < self.due then return end
  self.due, self.shown = now + REDRAW_SECONDS, true
  local filled = WIDTH * self.done // self.total
  local left = math.ceil((now - self.start) * (self.total - self.done) / self.done)
  io.stderr:write(
    ("\r[%s%s] %d/%d %s, %d:%02d left\27[K"):format(
      ("#"):rep(filled),
      ("-"):rep(WIDTH - filled),
      self.done,
      self.total,
      self.what,
      left // 60,
      left % 60
    )
  )
end

function Progress:__close()
  if self.shown then io.stderr:write("\r\27[K") end
end

return Progress
