-- Lua Language Server definitions, made from the same descriptions that check the fields.

local format = require "matlab.base.format"
local light = require "matlab.scene.light"
local mesh = require "matlab.scene.mesh"
local model = require "matlab.scene.model"
local object = require "matlab.scene.object"
local reflection = require "matlab.material.reflection"
local shapes = require "matlab.scene.shapes"
local signatures = require "matlab.definitions.signatures"

local definitions = {}

---Classes of values that scripts hold. Where there is a constructor, NAMEFields is what it takes.
---@type { [1]: string, [2]: matlab.Class, constructed: boolean? }[]
definitions.held = {
  { "Scene", require("matlab.scene").class, constructed = true },
  { "Camera", require("matlab.scene.camera").class, constructed = true },
  { "Object", object.class, constructed = true },
  { "Pass", require("matlab.render.recorder").class },
  { "Material", require("matlab.material").class, constructed = true },
  { "Texture", require("matlab.material.texture").class, constructed = true },
  { "DirectionalLight", light.classes.directional, constructed = true },
  { "PointLight", light.classes.point, constructed = true },
  { "SpotLight", light.classes.spot, constructed = true },
  { "Reflection", reflection.class },
  { "Mesh", mesh.class },
  { "Model", model.class },
  { "Part", model.part_class },
  { "Image", require("matlab.picture.image").class },
  { "Plot", require("matlab.files.plot").class },
  { "Comparison", require("matlab.analysis.compare.result").class },
  { "Fit", require("matlab.analysis.fit").class },
  { "Explanation", require("matlab.analysis.explain.explanation").class },
}

---Classes of tables that are only passed in.
---@type { [1]: string, [2]: matlab.Class }[]
definitions.passed = {
  { "RenderOptions", require("matlab.scene.options").class },
  { "Placement", object.placement_class },
  { "MarkStyle", require("matlab.render.marks").style_class },
  { "MeshFields", mesh.fields_class },
  { "Smoothing", mesh.smoothing_class },
  { "ReflectionFields", reflection.fields_class },
  { "LoadOptions", require("matlab.files.mtl").options_class },
  { "DiffOptions", require("matlab.picture.image").diff_options_class },
  { "CompareFields", require("matlab.analysis.compare").fields_class },
  { "FitFields", require("matlab.analysis.fit").fields_class },
  { "ExplainFields", require("matlab.analysis.explain").fields_class },
  { "MistakeFields", require("matlab.mistakes.custom").class },
  { "EvaluateFields", require("matlab.analysis.evaluate").fields_class },
  { "AlbedoFields", require("matlab.analysis.evaluate").albedo_class },
  { "PlotFields", require("matlab.picture.plot").fields_class },
  { "Series", require("matlab.picture.plot.series").class },
  { "SheetFields", require("matlab.picture.sheet").fields_class },
}

---@type matlab.Signature[]
definitions.functions = { table.unpack(signatures.functions) }
for _, shape in ipairs(shapes.described) do
  local name = shape[1]:gsub("^.", string.upper) .. "Fields"
  table.insert(definitions.passed, { name, shape.class })
  table.insert(
    definitions.functions,
    { "ml.shapes." .. shape[1], { "fields? ml." .. name }, { "ml.Mesh" }, shape.help }
  )
end

---@param field matlab.Field
---@return string?
function definitions.default_of(field)
  return field.default_text or field.default ~= nil and format.value(field.default) or nil
end

---@param add fun(line: string, ...: any)
---@param name string of the class
---@param field matlab.Field
---@param held boolean
local function add_field(add, name, field, held)
  local kind, default = field[2], definitions.default_of(field)
  local present = field.required or (held and (field.default ~= nil or field.read_only or field.get and default))
  -- What is read back comes first, and what may be assigned after it.
  local accepts = kind.accepts:gsub("ml%.Material|string", signatures.MATERIAL)
  local lua_type = held and kind.holds and kind.holds .. "|" .. accepts or accepts
  local also = signatures.also[name .. "." .. field[1]]
  add(
    "---@field %s%s %s # %s%s",
    field[1],
    present and "" or "?",
    also and also .. "|" .. lua_type or lua_type,
    field.help,
    default and (" Default: %s."):format(default) or ""
  )
end

---@param add fun(line: string, ...: any)
---@param prefix string
---@param signature matlab.Signature
local function add_function(add, prefix, signature)
  local names = {}
  add("\n---%s", signature[4])
  if signatures.in_unions[prefix:sub(1, -2)] then add("---@param self any") end
  for i, parameter in ipairs(signature[2]) do
    add("---@param %s", parameter)
    names[i] = parameter:match("^[%w_]+")
  end
  for _, result in ipairs(signature[3]) do
    add("---@return %s", result)
  end
  for _, overload in ipairs(signature.overloads or {}) do
    add("---@overload %s", overload)
  end
  add("function %s%s(%s) end", prefix, signature[1], table.concat(names, ", "))
end

---@param add fun(line: string, ...: any)
---@param name string
local function add_methods(add, name)
  if signatures.methods[name] then add("local %s = {}", name) end
  for _, signature in ipairs(signatures.methods[name] or {}) do
    add_function(add, name .. ":", signature)
  end
end

---@param add fun(line: string, ...: any)
---@param name string
---@param class matlab.Class
local function add_passed_class(add, name, class)
  add("\n---@class ml.%s", name)
  for _, field in ipairs(class.fields) do
    if not field.read_only then add_field(add, name, field, false) end
  end
end

---@return string
function definitions.text()
  local lines = {}
  local function add(line, ...) lines[#lines + 1] = line:format(...) end
  add("---@meta matlab\n-- Printed by `matlab --definitions`.\n")
  add("---@alias ml.Vector ml.Vec3|number[]\n---@alias ml.Color number|string|ml.Vec3|number[]")
  add("---@alias ml.Map string|ml.Image|ml.Texture|ml.TextureFields")
  add("---@alias ml.Light ml.DirectionalLight|ml.PointLight|ml.SpotLight")
  add("---@alias ml.Pair { [integer]: number, x: number, y: number, u: number, v: number }")
  for _, result in ipairs(signatures.results) do
    add("\n---@class ml.%s", result[1])
    for _, field in ipairs(result[2]) do
      add("---@field %s %s # %s", field:match("^(%S+) (%S+) (.*)"))
    end
    if result[1] == "Vec3" then
      add("---@field r number\n---@field g number\n---@field b number\n---@field [integer] number")
      add("---@operator unm: ml.Vec3")
      for _, operator in ipairs { "add", "sub", "mul", "div" } do
        add("---@operator %s(ml.Vector|number): ml.Vec3", operator)
      end
    end
    if result.list_of then add("---@field [integer] %s", result.list_of) end
    add_methods(add, result[1])
  end
  for _, entry in ipairs(definitions.held) do
    if entry.constructed then add_passed_class(add, entry[1] .. "Fields", entry[2]) end
    add("\n---@class ml.%s", entry[1])
    for _, field in ipairs(entry[2].fields) do
      add_field(add, entry[1], field, true)
    end
    add_methods(add, entry[1])
  end
  for _, entry in ipairs(definitions.passed) do
    add_passed_class(add, entry[1], entry[2])
  end
  add("\n---@class ml.Presets")
  for _, name in ipairs(require("matlab.material").PRESET_NAMES) do
    add("---@field %s ml.Material", name)
  end
  add("\n---@class ml\n---@field version string # The program's version.")
  add("---@field materials ml.Presets # Read-only presets.")
  add("local ml = {}\n\n---@class ml.Lights\nml.light = {}\n\n---@class ml.Shapes\nml.shapes = {}")
  for _, signature in ipairs(definitions.functions) do
    add_function(add, "", signature)
  end
  add("\nreturn ml\n")
  return table.concat(lines, "\n")
end

return definitions
