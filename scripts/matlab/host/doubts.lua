-- Warnings about values that are legal but are usually a beginner's slip.

local core = require "matlab.core"
local format = require "matlab.base.format"
local log = require "matlab.host.log"

local doubts = {}

---@param color ml.Vec3
---@param least number that its largest channel must be
---@return boolean
function doubts.looks_like_bytes(color, least)
  local r, g, b = color.r, color.g, color.b
  local largest = math.max(r, g, b)
  return largest >= least and largest <= 255 and math.min(r, g, b) >= 0 and r % 1 == 0 and g % 1 == 0 and b % 1 == 0
end

---@param where string
---@param subject string
---@param color ml.Vec3
function doubts.warn_of_bytes(where, subject, color)
  local r, g, b = color.r, color.g, color.b
  -- A copy of a material holds the same slip, and a loop makes many at one line.
  local topics = { subject .. tostring(color), where .. "bytes" }
  log.warn_of(
    topics,
    where,
    "%s is %s, but colours run from 0 to 1, not to 255; write '#%02x%02x%02x', or divide by 255",
    subject,
    format.value(color),
    r,
    g,
    b
  )
end

---A field's `doubt`, for a colour that has no reason to be far above 1.
---@param value any
---@param class string
---@param name string
function doubts.color(value, class, name)
  if type(value) == "userdata" and doubts.looks_like_bytes(value, 5) then
    doubts.warn_of_bytes(core.where(), class == "options" and name or class .. "." .. name, value)
  end
end

---Likewise where a large grey may be meant: a glow, or a highlight scaled by hand.
---@param value ml.Vec3
---@param class string
---@param name string
function doubts.bright_color(value, class, name)
  local grey = value.r == value.g and value.g == value.b
  if doubts.looks_like_bytes(value, grey and 255 or 64) then doubts.color(value, class, name) end
end

local FIRST_PARAMETERS = {
  update = { t = true, time = true, dt = true, now = true },
  draw = { pass = true, p = true },
  key = { name = true, key = true, k = true },
}
local USUAL = { update = "t, dt", draw = "pass, t", key = "name" }

---For a scene's callback that was written without its first parameter.
---@param callback function
---@param name string
function doubts.callback(callback, _, name)
  local first = debug.getlocal(callback, 1)
  if FIRST_PARAMETERS[name][first] then
    local info = debug.getinfo(callback, "S")
    log.warn(
      info.source:find "^@" and ("%s:%d: "):format(info.source:sub(2), info.linedefined) or core.where(),
      "'%s' will be the scene itself, which %s gets first; write function scene:%s(%s), with a colon",
      first,
      name,
      name,
      USUAL[name]
    )
  end
end

return doubts
