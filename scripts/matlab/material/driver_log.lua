-- Turns a driver's log about a reflection model's GLSL into an error at the author's own line.

local errors = require "matlab.base.errors"
local glsl = require "matlab.material.glsl"

local driver_log = {}

---The generated declarations of uniforms are numbered from this line, to tell their errors from the author's.
driver_log.FIRST_DECLARATION = 100000

---@param log string
---@return string cause, integer? line
function driver_log.first_error(log)
  local fallback
  for complaint in log:gmatch "[^\r\n]+" do
    -- Mesa writes "0:3(5): error", NVIDIA "0(3) : error C0000", and others "ERROR: 0:3:".
    local number, cause = complaint:match "^%a*:? ?%d*[:(](%d+)[()%d ]*: (.*)"
    cause = (cause or complaint):gsub("^%a* ?[Ee][Rr][Rr][Oo][Rr] ?%w*: ", "")
    if complaint:lower():find "error" then return cause, tonumber(number) end
    -- NVIDIA heads each stage's part with "Vertex info" and a rule.
    if not (complaint:find " info$" or complaint:find "^[-%s]*$") then fallback = fallback or cause end
  end
  return fallback or "the driver gave no reason"
end

---@param cause string
---@return string
local function advice_for(cause)
  if cause:lower():find "recurs" then return "\n  GLSL has no recursion; use a loop" end
  if cause:find "%f[%w_]main%f[^%w_]" then return "\n  A model has no main; it defines " .. glsl.SIGNATURE end
  return cause:find "%f[%w_]reflection%f[^%w_]" and "\n  It must define " .. glsl.SIGNATURE or ""
end

---@param file matlab.BrdfFile
---@param cause string
---@param number integer? the line that the driver named
local function fail_in_file(file, cause, number)
  local line, at = number and file.lines[number - driver_log.FIRST_DECLARATION + 1], 0
  local function fail(place, ...) errors.fail_at(("%s:%d: "):format(file.path, place), ...) end
  if line then fail(line, "GLSL cannot use this name: %s", cause) end
  for text in (file.glsl .. "\n"):gmatch "([^\n]*)\n" do
    at = at + 1
    if at == number then fail(at, "%s\n    %s", cause, text:match "^%s*(.*)") end
  end
  -- The fault showed only in what follows the file's code, or in linking.
  local start = file.glsl:find "%f[%w_]BRDF%s*%(" or 1
  fail(
    glsl.line_at(file.glsl, start),
    "%s\n  The shader must close its braces, and define %s without recursion",
    cause,
    glsl.BRDF_SIGNATURE
  )
end

---Raises the driver's complaint about a model.
---@param data table the model's
---@param log string
---@param step "compiling"|"linking"|"looping"
function driver_log.fail(data, log, step)
  if step == "looping" then
    local advice = "Look for a loop that never ends, or use fewer turns or fewer lights"
    errors.fail_at(data._where, "reflection '%s': %s. %s", data.name, log, advice)
  end
  local cause, number = driver_log.first_error(log)
  if data._file then fail_in_file(data._file, cause, step == "compiling" and number or nil) end
  if step == "linking" then
    -- A line number from the linker may refer to our shaders, so it is not shown.
    errors.fail_at(data._where, "reflection '%s' cannot be linked: %s%s", data.name, cause, advice_for(cause))
  elseif not number or number < 1 then
    errors.fail_at(data._where, "reflection '%s' cannot be compiled: %s%s", data.name, cause, advice_for(cause))
  elseif number >= driver_log.FIRST_DECLARATION then
    errors.fail_at(data._where, "reflection '%s': a uniform's name cannot be used in GLSL: %s", data.name, cause)
  end
  local lines = {}
  for text in (data.glsl .. "\n"):gmatch "([^\n]*)\n" do
    lines[#lines + 1] = text
  end
  local line = math.min(number, #lines)
  errors.fail_at(
    glsl.place_in_script(data, line),
    "reflection '%s', line %d of its GLSL: %s\n    %s",
    data.name,
    line,
    cause,
    lines[line]:match "^%s*(.*)"
  )
end

return driver_log
