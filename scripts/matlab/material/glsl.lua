-- Reads and prepares the text of a reflection model, keeping every line where its author put it.

local core = require "matlab.core"

local glsl = {}

glsl.SIGNATURE = "void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular)"
glsl.BRDF_SIGNATURE = "vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y)"

---@param text string
---@return string
local function blanked(text)
  return (text:gsub("[^\n]", " "))
end

---@param text string
---@return string code of the same length
function glsl.without_comments(text)
  local pieces, at = {}, 1
  while true do
    local first, _, opening = text:find("/([/*])", at)
    if not first then break end
    local last = select(2, text:find(opening == "/" and "\n" or "*/", first + 2, true)) or #text
    pieces[#pieces + 1], at = text:sub(at, first - 1) .. blanked(text:sub(first, last)), last + 1
  end
  return table.concat(pieces) .. text:sub(at)
end

---Blanks the comments, and the code under any #if, since only the preprocessor knows whether that is compiled.
---@param text string
---@return string code of the same length
local function unconditional(text)
  local depth = 0
  return (glsl.without_comments(text):gsub("[^\n]+", function(line)
    if line:find "^%s*#%s*if" then depth = depth + 1 end
    local hidden = depth > 0
    if hidden and line:find "^%s*#%s*endif" then depth = depth - 1 end
    return hidden and blanked(line) or line
  end))
end

---@param text string
---@param position integer
---@return integer
function glsl.line_at(text, position)
  return select(2, text:sub(1, position - 1):gsub("\n", "")) + 1
end

local SCALARS = { float = true, int = true, uint = true, bool = true }
local PRECISIONS = { ["lowp "] = "", ["mediump "] = "", ["highp "] = "" }
local DEFINITION = "()%f[%w_]reflection%s*(%b())%s*{"

---@param code string where its type is defined, if it is a struct or a macro
---@param target string a variable, or part of one
---@param kind string
---@param is_array boolean
---@param depth integer
---@return string statements that set it to 0
local function zeroing(code, target, kind, is_array, depth)
  if depth > 8 then return "" end
  if is_array then
    local each = zeroing(code, ("%s[ml_i%d]"):format(target, depth), kind, false, depth + 1)
    return (" for (int @ = 0; @ < %s.length(); @++) {"):format(target):gsub("@", "ml_i" .. depth) .. each .. " }"
  end
  if SCALARS[kind] or kind:find "^[biu]?vec%d$" or kind:find "^mat%dx?%d?$" then
    return (" %s = %s(0);"):format(target, kind)
  end
  local meaning, again = code:match("#%s*define%s+" .. kind .. "[ \t]+([%w_]+)()")
  if meaning and code:find("#%s*define%s+" .. kind .. "%s", again) then return (" %s = %s(0);"):format(target, kind) end
  if meaning then return zeroing(code, target, meaning, false, depth + 1) end
  local statements = {}
  for members in (code:match("struct%s+" .. kind .. "%s*{(.-)}") or ""):gmatch "[^;]+" do
    local member_kind, names = members:gsub("%f[%w_]%a+p%s", PRECISIONS):match "^%s*([%w_]+)%s+(.*)"
    for name, bracket in (names or ""):gmatch "([%a_][%w_]*)%s*(%[?)[^,]*" do
      statements[#statements + 1] = zeroing(code, target .. "." .. name, member_kind, bracket ~= "", depth + 1)
    end
  end
  return table.concat(statements)
end

---@param code string
---@param parameters string of a function in it
---@return string statements
local function zeroing_outs(code, parameters)
  local statements = {}
  for parameter in parameters:gmatch "[^(),]+" do
    local kind, name = parameter:gsub("%b[]", " "):match "%f[%w_]out%s.-([%w_]+)%s+([%w_]+)%s*$"
    if kind then statements[#statements + 1] = zeroing(code, name, kind, parameter:find "%[" ~= nil, 0) end
  end
  return table.concat(statements)
end

---GLSL leaves an `out` that is never written undefined. Here each starts at 0.
---@param text string
---@return string prelude to stand before the first line, string text
function glsl.with_outs_zeroed(text)
  local code, pieces, at = glsl.without_comments(text), {}, 1
  for parameters, body in code:gmatch "(%b())%s*{()" do
    pieces[#pieces + 1], at = text:sub(at, body - 1) .. zeroing_outs(code, parameters), body
  end
  -- If a macro hides the definition, `out` becomes `inout`, so that the caller's zeros are passed in.
  return code:find(DEFINITION) and "" or "#define out inout\n", table.concat(pieces) .. text:sub(at)
end

glsl.LOOP_GUARD = "bool ml_out_of_turns();\n"

---Makes every loop count its turns, and end when it has had too many. shaders/loops.glsl does the counting.
---@param text string
---@return string text which needs `LOOP_GUARD` before it if it has loops
---@return boolean has_loops
function glsl.with_loops_guarded(text)
  local code, pieces, at = glsl.without_comments(text), {}, 1
  for keyword, open, head, after in code:gmatch "%f[%w_](%l+)%s*()(%b())()" do
    if keyword == "for" or keyword == "while" and head:find "^%(%s*[%w_]+%s+[%w_][%w_%s]*=" then
      pieces[#pieces + 1], at = text:sub(at, after - 1) .. " if (ml_out_of_turns()) break; else ", after
    elseif keyword == "while" then
      -- This may be the end of a `do`, where no statement follows.
      local condition = "(!ml_out_of_turns() && " .. text:sub(open, after - 1) .. ")"
      pieces[#pieces + 1], at = text:sub(at, open - 1) .. condition, after
    end
  end
  -- A macro may hide a loop from the search above. llvmpipe's limit still holds for it.
  local has_loops = code:find "%f[%w_]for%f[^%w_]" or code:find "%f[%w_]while%f[^%w_]"
  return table.concat(pieces) .. text:sub(at), has_loops ~= nil
end

local OPTIONAL_FIELDS = { "%.%s*[TB]%f[^%w_]", "%.%s*alpha%f[^%w_]", "%.%s*anisotropy%f[^%w_]", "ml_alphas" }

---Pads `Surface(N, V, position, uv, shininess)` with the other fields, provided that the model reads none of those.
---@param text string
---@return string
function glsl.with_surfaces_completed(text)
  if not text:find "Surface%s*%(" then return text end
  local code, pieces, at = glsl.without_comments(text), {}, 1
  for _, field in ipairs(OPTIONAL_FIELDS) do
    if code:find(field) then return text end
  end
  for arguments, after in code:gmatch "%f[%w_]Surface%s*(%b())()" do
    if select(2, arguments:sub(2, -2):gsub("%b()", ""):gsub(",", "")) == 4 then
      pieces[#pieces + 1], at = text:sub(at, after - 2) .. ", vec3(0.0), vec3(0.0), 1.0, 0.0", after - 1
    end
  end
  return table.concat(pieces) .. text:sub(at)
end

---@class matlab.GlslFault
---@field line integer
---@field text string
---@field fatal boolean?

---Finds faults that a driver would accept and draw wrongly, or would refuse with an obscure message.
---@param text string
---@param uniforms table<string, any> those that are declared for it
---@return matlab.GlslFault[]
function glsl.faults(text, uniforms)
  local code, faults = unconditional(text), {}
  local function add(position, fatal, message, ...)
    faults[#faults + 1] = { line = glsl.line_at(code, position), fatal = fatal, text = message:format(...) }
  end
  local start, parameters = code:match(DEFINITION)
  if start and select(2, parameters:gsub("out%s", "")) < 2 and select(2, parameters:gsub("vec3", "")) == 3 then
    add(start, false, "a result that is not declared `out` is always 0; write %s", glsl.SIGNATURE)
  end
  for name in (parameters or ""):gmatch "([%w_]+)%s*[,)]" do
    if uniforms[name] ~= nil then
      add(start, false, "the parameter '%s' hides the uniform of that name; rename one", name)
    end
  end
  local version = code:find "#%s*version"
  if version then add(version, true, "remove the #version line; a model is always GLSL 330") end
  local outside = code:gsub("#[^\n]*", blanked):gsub("%b()", blanked):gsub("%b{}", blanked)
  for position, word in outside:gmatch "()([%w_]+)" do
    local name = outside:match("^%a+%s+[%w_]+%s+([%w_]+)%s*[;,]", position)
    if (word == "in" or word == "out" or word == "varying") and name then
      add(position, true, "a model cannot declare `%s %s`; it reads its Surface and writes its two results", word, name)
    elseif word == "uniform" and name and uniforms[name] ~= nil then
      add(position, true, "'%s' is declared for you, since it is in `uniforms`; remove this line", name)
    elseif word == "uniform" and name then
      add(position, false, "nothing sets the uniform '%s'; remove this line, and give its value in `uniforms`", name)
    end
  end
  return faults
end

---@class matlab.ModelFile
---@field glsl string without the declarations
---@field uniforms table<string, number>
---@field ranges table<string, number[]>
---@field microfacet boolean

local RANGED_UNIFORM = ("()uniform +float +([%w_]+) *= *# *; *// *# to #"):gsub("#", "([%%d.eE+-]*[%%d.])")

---Reads the comment lines of a model. It may declare a uniform as `uniform float NAME = VALUE; // LOW to HIGH`, and
---has the line `// fresnel: V.H` if it is a microfacet model.
---@param text string
---@return matlab.ModelFile
function glsl.read_model(text)
  local file = { uniforms = {}, ranges = {}, microfacet = text:find "//%s*fresnel:%s*V%.H" ~= nil }
  local code = unconditional(text)
  file.glsl = text:gsub(RANGED_UNIFORM, function(at, name, value_text, low_text, high_text)
    local value, low, high = tonumber(value_text), tonumber(low_text), tonumber(high_text)
    if not (value and low and high and low < high and code:find("^uniform", at)) then return nil end
    file.uniforms[name], file.ranges[name] = value, { low, high }
    -- The rest of the line was part of the comment.
    return "//"
  end)
  return file
end

---The script's file and line for a line of a model's GLSL. If the text is not in the script verbatim, this is where the
---model was defined.
---@param data table the model's
---@param line integer
---@return string where
function glsl.place_in_script(data, line)
  if data._file then return ("%s:%d: "):format(data._file.path, line) end
  local file = data._where:match("^(.*):%d+: $")
  local script = file and (core.read_text(file, 1 << 24) or ""):gsub("\r\n?", "\n") or ""
  local start = script:find(data.glsl, 1, true)
  if not start then return data._where end
  return ("%s:%d: "):format(file, glsl.line_at(script, start) + line - 1)
end

return glsl
