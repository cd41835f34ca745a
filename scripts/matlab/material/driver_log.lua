-- What a driver said of a reflection model's GLSL, in terms of its author's text.

local core = require "matlab.core"
local errors = require "matlab.base.errors"

local driver_log = {}

---The place of a line of a model's GLSL in the script, if the text stands there as it is.
---@param data table
---@param line integer
---@return string where
local function place_in_script(data, line)
  local file = data._where:match("^(.*):%d+: $")
  local script = file and (core.read_text(file, 1 << 24) or ""):gsub("\r\n?", "\n") or ""
  local start = script:find(data.glsl, 1, true)
  if not start then return data._where end
  return ("%s:%d: "):format(file, select(2, script:sub(1, start - 1):gsub("\n", "")) + line)
end

---Raises the driver's complaint about a model.
---@param data table the model's
---@param log string
function driver_log.fail(data, log)
  local lines = {}
  for text in (data.glsl .. "\n"):gmatch("([^\n]*)\n") do
    lines[#lines + 1] = text
  end
  for complaint in log:gmatch("[^\n]+") do
    -- Mesa writes "0:3(5): error", NVIDIA "0(3) : error", and others "ERROR: 0:3:".
    local number, cause = complaint:match("%d+[:(](%d+)[()%d ]*: (.*)")
    if number and complaint:lower():find("error") then
      local line = math.min(tonumber(number), #lines)
      cause = cause:gsub("^error: ", "")
      if tonumber(number) >= 100000 then
        errors.fail_at(data._where, "reflection '%s': a uniform's name cannot be used in GLSL: %s", data.name, cause)
      end
      errors.fail_at(
        place_in_script(data, line),
        "reflection '%s', line %d of its GLSL: %s\n    %s",
        data.name,
        line,
        cause,
        lines[line]:match("^%s*(.*)")
      )
    end
  end
  errors.fail_at(
    data._where,
    "reflection '%s' cannot be linked: %s\n  It must define %s",
    data.name,
    log:match("[^\n]*"):gsub("^error: ", ""),
    "void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular)"
  )
end

return driver_log
