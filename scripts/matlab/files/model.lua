-- ml.load_model: tells a model's format by its contents, and hands it to that format's reader.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local inputs = require "matlab.host.inputs"
local mtl = require "matlab.files.mtl"
local paths = require "matlab.base.paths"

local model = {}

---@alias matlab.ModelFormat "obj"|"ply"|"stl"|"gltf"|"glb"

local STL_HEADER, STL_FACET = 84, 50

---@param path string
---@return matlab.ModelFormat
local function format_of(path)
  -- Anything but a regular file is refused by read_text, with the reason.
  if core.file_status(path) ~= "file" then errors.check(core.read_text(path, 0)) end
  local file <close> = errors.check(io.open(path, "rb"))
  local extension, start = paths.extension(path), file:read(1024) or ""
  local text = start:gsub("^\xEF\xBB\xBF", "")
  if start:find "^\xFF\xFE" or start:find "^\xFE\xFF" then text = start:sub(3):gsub("%z", "") end
  -- A binary STL may start with anything, and only its size gives it away.
  local facets = #start >= STL_HEADER and ("<I4"):unpack(start, STL_HEADER - 3)
  if facets and file:seek "end" == STL_HEADER + STL_FACET * facets then return "stl" end
  if text:lower():find "^ply[ \t]*[\r\n]" then return "ply" end
  if start:find "^glTF" then return "glb" end
  if text:find '^%s*{%s*["}]' then return "gltf" end
  if text:lower():find "^%s*solid%f[%W]" then return "stl" end
  if extension == "obj" then return "obj" end
  local other = core.file_format(start)
  if extension == "stl" and start:find "%z" and not other then return "stl" end
  return errors.fail(
    "cannot read %s: it is %s",
    path,
    start == "" and "empty" or other or "no PLY, STL or glTF model, and its name does not end in .obj"
  )
end

---@param path string
---@param options ml.LoadOptions?
---@return ml.Model
function model.load(path, options)
  local found = inputs.find("ml.load_model: the path", path)
  local kind = format_of(found)
  if kind == "obj" then return require("matlab.files.obj").load(path, options) end
  core.remember_read(found)
  return require("matlab.files.model_import").load(found, kind, mtl.options_class:fill(options).strict)
end

return model
