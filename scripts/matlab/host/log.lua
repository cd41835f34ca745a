-- Notes and warnings, which a quiet run leaves out.

local errors = require "matlab.base.errors"
local run = require "matlab.host.run"

local log = {}

---Prints a note on progress, unless the run is quiet.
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

---Prints a warning, unless there has already been a warning on any of its topics.
---@param topics string[]
---@param where string
---@param message string
function log.warn_of(topics, where, message, ...)
  local warned, known = run.current.warned, false
  for _, topic in ipairs(topics) do
    known, warned[topic] = known or warned[topic], true
  end
  if not known then log.warn(where, message, ...) end
end

---Defers a warning to the end of the run, since the rest of the run may show it to be needless.
---@param topic string
---@param warn_if_due fun() prints the warning if it still applies
function log.defer(topic, warn_if_due)
  local deferred = run.current.deferred_warnings
  if deferred[topic] == nil then
    deferred[topic], deferred[#deferred + 1] = warn_if_due, topic
  end
end

---Cancels the topic's deferred warning, and any later one.
---@param topic string
function log.cancel(topic)
  run.current.deferred_warnings[topic] = false
end

---@param topic string
---@return boolean
function log.is_cancelled(topic)
  return run.current.deferred_warnings[topic] == false
end

---Prints the deferred warnings.
function log.flush()
  local deferred = run.current.deferred_warnings
  for i, topic in ipairs(deferred) do
    local warn_if_due = deferred[topic]
    deferred[i], deferred[topic] = nil, false
    if warn_if_due then warn_if_due() end
  end
end

return log
