-- Reads an analytic file of Disney's BRDF Explorer as the text and uniforms of a reflection model.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local glsl = require "matlab.material.glsl"
local ordered = require "matlab.base.ordered"
local paths = require "matlab.base.paths"
local types = require "matlab.base.types"
local uniforms = require "matlab.material.uniforms"

local brdf = {}

local MAX_BYTES = 1 << 22
local MEASURED_EXTENSIONS = { binary = true, dat = true, bparam = true }
local FORMS = { float = "MIN MAX DEFAULT", color = "R G B", bool = "0|1" }
local BOOLEANS = { ["0"] = 0, ["1"] = 1, ["false"] = 0, ["true"] = 1 }
local DIRECTIVES = " define undef if ifdef ifndef elif else endif "

---@class matlab.BrdfFile
---@field path string
---@field glsl string the shader section, padded with blank lines to keep the file's line numbers
---@field uniforms table<string, any> in the file's order
---@field ranges table<string, number[]>
---@field lines integer[] where each uniform is declared

---@param where string
---@param words string[]
---@return number[] numbers that follow the type and the name
local function numbers_of(where, words)
  local kind, numbers = words[1], {}
  if not FORMS[kind] then
    errors.fail_at(where, "a parameter is a float, a color or a bool, but got %s", format.value(kind))
  end
  for i = 1, kind == "bool" and 1 or 3 do
    local word = words[i + 2] or ""
    numbers[i] = types.number.check(tonumber((word:gsub("([%d.])[fF;]$", "%1"))))
    if kind == "bool" then numbers[i] = BOOLEANS[word] end
    if not numbers[i] then
      local got = word == "" and "the line ends early" or "got " .. format.value(word)
      errors.fail_at(where, "expected `%s NAME %s`, but %s", kind, FORMS[kind], got)
    end
  end
  return numbers
end

---@param file matlab.BrdfFile
---@param text string
---@param line integer
local function read_parameter(file, text, line)
  local where, words = ("%s:%d: "):format(file.path, line), {}
  for word in text:gmatch "%S+" do
    words[#words + 1] = word
  end
  local kind, name, numbers = words[1], words[2], numbers_of(where, words)
  uniforms.check_name(name, where)
  if file.uniforms[name] ~= nil then errors.fail_at(where, "the parameter '%s' is declared twice", name) end
  if #file.lines == uniforms.LIMIT then errors.fail_at(where, "there may be at most %d parameters", uniforms.LIMIT) end
  file.lines[#file.lines + 1] = line
  if kind == "float" then
    file.uniforms[name] = numbers[3] + 0.0
    file.ranges[name] = numbers[1] < numbers[2] and { numbers[1], numbers[2] } or nil
  elseif kind == "color" then
    file.uniforms[name], file.ranges[name] = numbers, { 0, 1 }
  else
    file.uniforms[name] = numbers[1] ~= 0
  end
end

---@param path string
---@return boolean
function brdf.is_measured(path)
  return MEASURED_EXTENSIONS[paths.extension(path)] or false
end

---@param path string
---@return string text of an analytic file
local function read_text(path)
  local text = not brdf.is_measured(path) and errors.check(core.read_text(path, 1 << 28))
  if not text or text:find("\0", 1, true) or text:find "^%s*bparam" then
    errors.fail("%s holds measured or binary data; only analytic .brdf files can be read", path)
  end
  if not text:find "^%s*analytic%f[%W]" then
    errors.fail_at(path .. ":1: ", "a .brdf file starts with the word `analytic`")
  end
  if #text > MAX_BYTES then errors.fail("%s is past the limit of %d bytes for a .brdf file", path, MAX_BYTES) end
  return (text:gsub("\r\n?", "\n"))
end

---@param path string
---@return matlab.BrdfFile
function brdf.read(path)
  local file = { path = path, uniforms = ordered.by_arrival(), ranges = {}, lines = {} }
  local code, section, opened, shader = {}, nil, nil, nil
  local function fail(line, ...) errors.fail_at(("%s:%d: "):format(path, line), ...) end
  for text in (read_text(path) .. "\n"):gmatch "([^\n]*)\n" do
    local line, first, second = #code + 1, text:match "^%s*(%S*)%s*(%S*)"
    local is_comment = first:find "^#" and not DIRECTIVES:find(" " .. first:match "^#(%a*)" .. " ", 1, true)
    code[line] = ""
    if first == "::begin" then
      if section then fail(line, "::begin comes before the ::end of %s", format.value(section)) end
      if second == "shader" and shader then fail(line, "there is a shader section already, at line %d", shader) end
      section, opened, shader = second, line, second == "shader" and line or shader
    elseif first == "::end" then
      if second ~= section then fail(line, "there is no open section %s to end", format.value(second)) end
      section = nil
    elseif section == "shader" and not is_comment then
      code[line] = text
    elseif section == "parameters" and first:find "^[^#]" and not first:find "^//" then
      read_parameter(file, text, line)
    end
  end
  -- The Explorer lets the last shader run to the end of the file.
  if section and section ~= "shader" then fail(opened, "the section %s has no ::end", format.value(section)) end
  if not shader then fail(1, "there is no `::begin shader` section") end
  file.glsl = table.concat(code, "\n")
  if not glsl.without_comments(file.glsl):find "%f[%w_]BRDF%f[^%w_]" then
    fail(shader, "the shader must define %s", glsl.BRDF_SIGNATURE)
  end
  return file
end

-- These helpers come before the file's code, which may redefine the built-in functions that they call.
brdf.BEFORE = [[
float ml_brdf_cosine(vec3 N, vec3 L) { return dot(N, L); }
bvec3 ml_brdf_nans(vec3 f) { return greaterThan(floatBitsToUint(f) & 0x7fffffffu, uvec3(0x7f800000u)); }
bool ml_brdf_defined(vec3 f) { return !any(ml_brdf_nans(f)); }
vec3 ml_brdf_floored(vec3 f) { return max(mix(f, vec3(0.0), ml_brdf_nans(f)), 0.0); }
vec3 ml_brdf_nudged(vec3 w, vec3 N, vec3 aside) { return normalize(w - 2.0 * min(dot(w, N), 0.0) * N + aside); }
]]

-- Many files divide 0 by 0 at normal incidence, or take the root of an N.V that is just below 0. A second try, with L
-- and V nudged, finds the limit there. A result that is still NaN becomes 0, as in the Explorer; files rely on that.
brdf.AFTER = [[
void reflection(Surface ml_s, vec3 ml_L, out vec3 ml_D, out vec3 ml_S) {
    float ml_cosine = ml_brdf_cosine(ml_s.N, ml_L);
    vec3 ml_f = vec3(0.0), ml_V = ml_s.V;
    for (int ml_try = 0; ml_try < 2 && ml_cosine > 0.0; ml_try++) {
        ml_f = vec3(BRDF(ml_L, ml_V, ml_s.N, ml_s.T, ml_s.B));
        if (ml_brdf_defined(ml_f)) break;
        ml_L = ml_brdf_nudged(ml_L, ml_s.N, 1e-3 * ml_s.T);
        ml_V = ml_brdf_nudged(ml_V, ml_s.N, 1e-3 * ml_s.B);
    }
    ml_D = ml_cosine > 0.0 ? 3.14159265 * ml_cosine * ml_brdf_floored(ml_f) : vec3(0.0);
    ml_S = vec3(0.0);
}
]]

return brdf
