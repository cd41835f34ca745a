-- Reads and prepares the text of a reflection model, keeping every line where its author put it.

local core = require "matlab.core"

local glsl = {}

glsl.SIGNATURE = "void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular)"

---@param text string
---@return string
local function blanked(text)
  return (text:gsub("[^\n]", " "))
end

---@param text string
---@return string code of the same length
local function without_comments(text)
  local pieces, at = {}, 1
  for first, opening in text:gmatch "()/([/*])" do
    if first >= at then
      local last = select(2, text:find(opening == "/" and "\n" or "*/", first + 2, true)) or #text
      pieces[#pieces + 1], at = text:sub(at, first - 1) .. blanked(text:sub(first, last)), last + 1
    end
  end
  return table.concat(pieces) .. text:sub(at)
end

---@param text string
---@param position integer
---@return integer
local function line_at(text, position)
  return select(2, text:sub(1, position - 1):gsub("\n", "")) + 1
end

local DEFINITION = "()%f[%w_]reflection%s*(%b())%s*{"

---@param parameters string
---@return string statements
local function zeroing(parameters)
  local statements = {}
  for parameter in parameters:gmatch "[^(),]+" do
    local kind, name = parameter:match "%f[%w_]out%s.-([%w_]+)%s+([%w_]+)%s*$"
    local plain = kind == "float" or kind == "int" or kind == "uint" or kind == "bool"
    if plain or kind and (kind:find "^[biu]?vec%d$" or kind:find "^mat%dx?%d?$") then
      statements[#statements + 1] = (" %s = %s(0);"):format(name, kind)
    end
  end
  return table.concat(statements)
end

---GLSL leaves an `out` that is never written undefined. Here each starts at 0.
---@param text string
---@return string prelude to stand before the first line, string text
function glsl.with_outs_zeroed(text)
  local code, pieces, at = without_comments(text), {}, 1
  for parameters, body in code:gmatch "(%b())%s*{()" do
    pieces[#pieces + 1], at = text:sub(at, body - 1) .. zeroing(parameters), body
  end
  -- Where a macro hides the definition, the caller's zeros are passed in.
  return code:find(DEFINITION) and "" or "#define out inout\n", table.concat(pieces) .. text:sub(at)
end

---@class matlab.GlslFault
---@field line integer
---@field text string
---@field fatal boolean?

---What a driver would accept and draw wrongly, or refuse in obscure words.
---@param text string
---@param uniforms table<string, any> those that are declared for it
---@return matlab.GlslFault[]
function glsl.faults(text, uniforms)
  local code, faults = without_comments(text), {}
  local function add(position, fatal, message, ...)
    faults[#faults + 1] = { line = line_at(code, position), fatal = fatal, text = message:format(...) }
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

---The place of a line of a model's GLSL in the script, if the text stands there as it is.
---@param data table the model's
---@param line integer
---@return string where
function glsl.place_in_script(data, line)
  local file = data._where:match("^(.*):%d+: $")
  local script = file and (core.read_text(file, 1 << 24) or ""):gsub("\r\n?", "\n") or ""
  local start = script:find(data.glsl, 1, true)
  if not start then return data._where end
  return ("%s:%d: "):format(file, line_at(script, start) + line - 1)
end

return glsl
