-- Warnings about values that are valid but usually a beginner's mistake. A field names its check as its `doubt`.

local core = require "matlab.core"
local format = require "matlab.base.format"
local log = require "matlab.host.log"

local doubts = {}

---@param color ml.Vec3
---@param least number the largest channel must reach this
---@return boolean
function doubts.looks_like_bytes(color, least)
  local r, g, b = color.r, color.g, color.b
  local largest = math.max(r, g, b)
  local whole = r % 1 == 0 and g % 1 == 0 and b % 1 == 0
  return largest >= least and largest <= 255 and math.min(r, g, b) >= 0 and (whole or largest == 255)
end

---@param where string
---@param subject string
---@param color ml.Vec3
function doubts.warn_of_bytes(where, subject, color)
  local r, g, b = math.floor(color.r), math.floor(color.g), math.floor(color.b)
  -- The topics avoid repeats: a copy of a material has the same colour, and a loop makes many at one line.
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

---Like doubts.color, for a colour that may really be a large grey: a glow, or a highlight scaled by hand.
---@param value ml.Vec3
---@param class string
---@param name string
function doubts.bright_color(value, class, name)
  local grey = value.r == value.g and value.g == value.b
  if doubts.looks_like_bytes(value, grey and 255 or 64) then doubts.color(value, class, name) end
end

---Whether an angle that should be in degrees looks like a round angle in radians.
---@param angle number
---@return boolean
function doubts.looks_like_radians(angle)
  local degrees = math.deg(angle)
  local is_round = math.abs((degrees + 2.5) % 5 - 2.5) < 0.05 or math.abs((degrees + 0.5) % 1 - 0.5) < 1e-9
  return angle <= math.pi and degrees >= 5 and is_round
end

---A field's `doubt`, for an angle that is seldom small.
---@param angle number
---@param name string
function doubts.angle(angle, _, name)
  if doubts.looks_like_radians(angle) then doubts.warn_of_radians(core.where(), name, angle) end
end

---@param where string
---@param name string
---@param angle number
function doubts.warn_of_radians(where, name, angle)
  local given, meant = format.fixed("%.4g", angle), format.fixed("%.3g", math.deg(angle))
  log.warn_of(
    { where .. "radians" },
    where,
    "%s is in degrees, and %s looks like radians; write %s = %s",
    name,
    given,
    name,
    meant
  )
end

local FIRST_PARAMETERS = {
  update = { t = true, time = true, dt = true, now = true },
  draw = { pass = true, p = true },
  key = { name = true, key = true, k = true },
}
local USUAL = { update = "t, dt", draw = "pass, t", key = "name" }

---A field's `doubt`, for a callback that was written without its first parameter, the scene.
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
