-- ml.load_model: tells a model's format by its contents, and hands it to that format's reader.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local inputs = require "matlab.host.inputs"
local paths = require "matlab.base.paths"

local model = {}

---@alias matlab.ModelFormat "obj"|"ply"|"stl"|"gltf"|"glb"

local STL_HEADER, STL_FACET = 84, 50
-- An OBJ has no signature, and its first vertex may follow a long comment.
local START_BYTES = 65536

---@param bytes string
---@return string text without a byte-order mark, and without the zero bytes of UTF-16
local function as_ascii(bytes)
  if bytes:find "^\xFF\xFE" or bytes:find "^\xFE\xFF" then return (bytes:sub(3):gsub("%z", "")) end
  return (bytes:gsub("^\xEF\xBB\xBF", ""))
end

---@param text string
---@return boolean
local function is_obj(text)
  local lines = "\n" .. text:gsub("\r", "\n"):gsub("[ \t]+", " ")
  return (lines:find "\n ?v [-+]?%.?%d%S* [-+]?%.?%d%S* [-+]?%.?%d" or lines:find "\n ?mtllib [^\n=]+%.mtl") ~= nil
end

---@param path string
---@return matlab.ModelFormat? format nil if the file is no model
---@return string? instead what the file is then
function model.format_of(path)
  -- Anything but a regular file is refused by read_text, with the reason.
  if core.file_status(path) ~= "file" then errors.check(core.read_text(path, 0)) end
  local file <close> = errors.check(io.open(path, "rb"))
  local extension, start = paths.extension(path), file:read(1024) or ""
  local text = as_ascii(start)
  -- A binary STL may start with anything, and only its size gives it away.
  local facets = #start >= STL_HEADER and ("<I4"):unpack(start, STL_HEADER - 3) or 0
  local padding = file:seek "end" - (STL_HEADER + STL_FACET * facets)
  if padding == 0 then return "stl" end
  if text:lower():find "^ply[ \t]*[\r\n]" then return "ply" end
  if start:find "^glTF" then return "glb" end
  if text:find '^%s*{%s*["}]' then return "gltf" end
  if text:lower():find "^%s*solid%f[%W]" then return "stl" end
  if extension == "obj" then return "obj" end
  local other = start == "" and "empty" or core.file_format(start)
  if other then return nil, other end
  file:seek "set"
  if is_obj(as_ascii(file:read(START_BYTES) or "")) then return "obj" end
  if facets > 0 and padding > 0 and padding < STL_FACET or extension == "stl" and start:find "%z" then return "stl" end
  return nil, "no OBJ, PLY, STL or glTF model"
end

---@param path string
---@param options ml.LoadOptions?
---@return ml.Model
function model.load(path, options)
  local found = inputs.find("ml.load_model: the path", path)
  local kind, instead = model.format_of(found)
  if not kind then return errors.fail("cannot read %s: it is %s", found, instead) end
  if kind == "obj" then return require("matlab.files.obj").load(path, options) end
  core.remember_read(found)
  local strict = require("matlab.files.mtl").options_class:fill(options).strict
  return require("matlab.files.model_import").load(found, kind, strict)
end

return model
