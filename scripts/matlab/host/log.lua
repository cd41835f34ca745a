-- Notes and warnings, which a quiet run leaves out.

local errors = require "matlab.base.errors"
local run = require "matlab.host.run"

local log = {}

---Tells of progress, unless the run is quiet.
---@param message string
function log.note(message, ...)
  if not run.settings.quiet then errors.print(message:format(...)) end
end

---Prints a warning, once.
---@param where string
---@param message string
function log.warn(where, message, ...)
  local text, warned = where .. "warning: " .. message:format(...), run.current.warned
  if not warned[text] then log.note("%s", text) end
  warned[text] = true
end

---Prints a warning about a topic once, though its words may differ from time to time.
---@param topic string
---@param where string
---@param message string
function log.warn_of(topic, where, message, ...)
  local warned = run.current.warned
  if not warned[topic] then log.warn(where, message, ...) end
  warned[topic] = true
end

return log
