-- Notes and warnings, which a quiet run leaves out.

local errors = require "matlab.base.errors"
local run = require "matlab.host.run"

local log = {}

---Tells of progress, unless the run is quiet.
---@param message string
function log.note(message, ...)
  if not run.quiet then errors.print(message:format(...)) end
end

local warned = {}

---Prints a warning, once.
---@param where string
---@param message string
function log.warn(where, message, ...)
  local text = where .. "warning: " .. message:format(...)
  if not warned[text] then log.note("%s", text) end
  warned[text] = true
end

---Lets every warning show again, as it should after a reload.
function log.forget_warnings()
  warned = {}
end

return log
