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

---Prints a warning unless one of its topics has had one, though in other words.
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

---Holds back a warning that the rest of the run may yet disprove.
---@param topic string
---@param judge fun() warns, if it is still called for
function log.suspect(topic, judge)
  local suspicions = run.current.suspicions
  if suspicions[topic] == nil then
    suspicions[topic], suspicions[#suspicions + 1] = judge, topic
  end
end

---Rules a topic out for the rest of the run.
---@param topic string
function log.acquit(topic)
  run.current.suspicions[topic] = false
end

---@param topic string
---@return boolean
function log.is_acquitted(topic)
  return run.current.suspicions[topic] == false
end

---Gives the warnings that were held back.
function log.settle()
  local suspicions = run.current.suspicions
  for i, topic in ipairs(suspicions) do
    local judge = suspicions[topic]
    suspicions[i], suspicions[topic] = nil, false
    if judge then judge() end
  end
end

return log
