-- Reflection models: the GLSL that gives the diffuse and specular factors for one light.

local core = require "matlab.core"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local glsl = require "matlab.material.glsl"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local ordered = require "matlab.base.ordered"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local tables = require "matlab.base.tables"
local types = require "matlab.base.types"
local uniforms = require "matlab.material.uniforms"

local DATA = record.DATA

local reflection = {}

local FOLDER = "shaders/reflection/"
-- These come first, and are the only names that a script may not take for a model of its own.
local CLASSIC = { "phong", "blinn", "lambert" }

-- Compiled code is cached by its source, so that a script that runs again does not compile again.
local compiled = setmetatable({}, { __mode = "v" })

local FIELDS = {
  { "name", types.string, required = true, help = "What the `reflection` option calls it." },
  { "glsl", types.string, required = true, help = "Defines `void reflection(Surface, vec3, out vec3, out vec3)`." },
  { "uniforms", types.table, default = {}, help = "Values by name, declared for the shader." },
  { "microfacet", types.boolean, help = "Fresnel's term uses V·H, as with the line `// fresnel: V.H`." },
}
reflection.fields_class = record.class("reflection", FIELDS)

local Model = record.class("reflection", {
  { "name", types.string, read_only = true, help = FIELDS[1].help },
  { "glsl", types.string, read_only = true, help = FIELDS[2].help },
  {
    "uniforms",
    types.table,
    default = {},
    help = "The uniforms' values; assign to change them.",
    get = function(data) return data._uniforms end,
    changed = function(data)
      for name, value in ordered.pairs(data.uniforms) do
        data._uniforms[name] = value
      end
    end,
  },
})
reflection.class = Model

---@param given { name: string, glsl: string, uniforms: table, before: string?, after: string? }
---@return ml.Reflection, table data
local function new_model(given)
  local values, declarations = uniforms.declare(given.uniforms)
  local self, data = Model:new()
  data.name, data.glsl, data._uniforms, data._where = given.name, given.glsl, values, core.where()
  local whole, has_loops = glsl.with_loops_guarded(given.glsl)
  whole, data._has_loops = given.after and whole .. "\n" .. given.after or whole, has_loops
  data._ranges, data._uses_tangents = {}, whole:find "%.%s*[TB]%f[^%w_]" ~= nil
  local prelude, text = glsl.with_outs_zeroed(glsl.with_surfaces_completed(whole))
  data._source = ('#include "surface.glsl"\n%s#line %d\n%s#line 1\n%s\n'):format(
    (has_loops and glsl.LOOP_GUARD or "") .. prelude .. (given.before or ""),
    driver_log.FIRST_DECLARATION,
    declarations,
    text
  )
  return self, data
end

---A model from text that may have comment lines. What is given beside the text wins over those.
---@param given { name: string, glsl: string, uniforms: table?, microfacet: boolean? }
---@return ml.Reflection, table data
local function read_model(given)
  local file = glsl.read_model(given.glsl)
  local values = next(file.uniforms) and tables.merged(file.uniforms, given.uniforms) or given.uniforms or {}
  local self, data = new_model { name = given.name, glsl = file.glsl, uniforms = values }
  data.glsl, data._ranges, data._microfacet = given.glsl, file.ranges, given.microfacet
  if given.microfacet == nil then data._microfacet = file.microfacet end
  return self, data
end

local BUILT_IN = { table.unpack(CLASSIC) }
---@type table<string, table|false> each built-in model's data, or false until it is first used
local built_in = {}
for _, name in ipairs(CLASSIC) do
  built_in[name] = false
end
for _, file in ipairs(core.embedded_names(FOLDER)) do
  local name = file:match("^(.*)%.glsl$")
  if built_in[name] == nil then
    BUILT_IN[#BUILT_IN + 1], built_in[name] = name, false
  end
end

---@param name any
---@return table? data
local function find_built_in(name)
  if built_in[name] == false then
    built_in[name] = select(2, read_model { name = name, glsl = core.embedded(FOLDER .. name .. ".glsl") })
  end
  return built_in[name]
end

---Never reads a file, so the name may come from data that is not trusted.
---@param name any
---@return table? data
function reflection.find(name)
  return run.current.models[name] or find_built_in(name)
end

---@param name string
---@return boolean
function reflection.is_classic(name)
  return tables.index_of(CLASSIC, name) ~= nil
end

---@param data table of a new model
---@param values table<string, any> its uniforms
local function register(data, values)
  for _, fault in ipairs(glsl.faults(data.glsl, values)) do
    local report = fault.fatal and errors.fail_at or log.warn
    report(glsl.place_in_script(data, fault.line), "reflection '%s': %s", data.name, fault.text)
  end
  data._custom, run.current.models[data.name] = true, data
end

---The model of a .brdf file, which takes the path as its name.
---@param path string
---@return ml.Reflection
function reflection.load_brdf(path)
  record.check("ml.load_brdf: the path", types.path, path)
  local known = run.current.models[path]
  if known and known._file then return known._model end
  local brdf, files = require "matlab.material.brdf", run.current.brdf_files
  local found = inputs.find("ml.load_brdf: the path", path)
  local key = paths.identity(found)
  files[key] = files[key] or brdf.read(found)
  core.remember_read(found)
  local file = files[key]
  local self, data =
    new_model { name = path, glsl = file.glsl, uniforms = file.uniforms, before = brdf.BEFORE, after = brdf.AFTER }
  data._file, data._model, data._ranges, data._own_colors = file, self, file.ranges, true
  register(data, file.uniforms)
  return self
end

---@param name any
---@return boolean
local function names_file(name)
  return type(name) == "string" and paths.extension(name) == "brdf"
end

---@param fields ml.ReflectionFields
---@return ml.Reflection
function reflection.define(fields)
  local given = reflection.fields_class:fill(fields)
  if not given.name:find("^[%w_][%w_ .-]*$") then
    errors.fail("a model's name may hold letters, digits, spaces and _ . -, but got %s", format.value(given.name))
  end
  if reflection.is_classic(given.name) then errors.fail("'%s' is a built-in model; choose another name", given.name) end
  local self, data = read_model(given)
  register(data, given.uniforms)
  return self
end

---@return string[] names with the built-in models first
function reflection.names()
  local names = { table.unpack(BUILT_IN) }
  for name in ordered.pairs(run.current.models) do
    if built_in[name] == nil then names[#names + 1] = name end
  end
  return names
end

---A model with the values that its uniforms had at one moment.
---@class matlab.CapturedModel
---@field data table
---@field values table a snapshot
---@field described table? as the core takes it

---A snapshot of the script's models. It returns `earlier` itself if nothing has changed.
---@param earlier table<string, matlab.CapturedModel>
---@return table<string, matlab.CapturedModel>
function reflection.capture(earlier)
  local captured = earlier
  for name, data in next, run.current.models do
    local known, values = earlier[name], data._uniforms[DATA]
    if not (known and known.data == data and record.unchanged(known.values, values)) then
      if captured == earlier then captured = tables.merged(earlier) end
      captured[name] = { data = data, values = record.snapshot(values) }
    end
  end
  return captured
end

---A model that no script need define: a built-in one, or a file that a comparison names.
---@param name string that has passed the check of `reflection.type`
---@return matlab.CapturedModel?
function reflection.built_in(name)
  local data = find_built_in(name) or names_file(name) and reflection.load_brdf(name)[DATA] or nil
  return data and { data = data, values = record.snapshot(data._uniforms[DATA]) }
end

---The core's code object for a source that is derived from a model's. The model keeps it alive.
---@param data table the model's
---@param source string
---@return userdata
function reflection.compiled(data, source)
  data._codes = data._codes or {}
  local code = compiled[source] or core.new_reflection_code(source)
  compiled[source], data._codes[code] = code, true
  return code
end

---@param model matlab.CapturedModel
---@param own table<string, any> the material's values, which override the model's
---@param needs_tangents boolean whether it needs tangents
---@return table
local function describe(model, own, needs_tangents)
  local data, list = model.data, {}
  data._code = data._code or reflection.compiled(data, data._source)
  for name, value in next, model.values do
    if own[name] ~= nil then value = own[name] end
    list[#list + 1] = { name = name, value = uniforms.numbers_of(value) }
  end
  return {
    code = data._code,
    uniforms = list,
    check_finite = data._custom or false,
    check_loops = data._has_loops,
    microfacet = data._microfacet or false,
    own_colors = data._own_colors or false,
    needs_tangents = needs_tangents,
    _data = data,
  }
end

---A captured model as the core takes it.
---@param model matlab.CapturedModel
---@param material table a snapshot of the material that uses the model
---@return table
function reflection.describe(model, material)
  local own = {}
  for name in next, model.values do
    own[name] = uniforms.own_value(material, name, model)
  end
  -- Tangents cost time, and a built-in model is the same in every direction without anisotropy.
  local needs_tangents = model.data._uses_tangents and (model.data._custom or (material.anisotropy or 0) ~= 0)
  if next(own) or needs_tangents then return describe(model, own, needs_tangents) end
  model.described = model.described or describe(model, own, false)
  return model.described
end

---Whether any model has a uniform of this name.
---@param name string
---@return boolean known, string[] names of them all
function reflection.has_uniform(name)
  local all = {}
  for _, model in ipairs(reflection.names()) do
    for other in pairs(reflection.find(model)._uniforms) do
      if other == name then return true, all end
      all[#all + 1] = other
    end
  end
  return false, all
end

---@type matlab.Type
reflection.type = {
  accepts = ('"%s"|string|ml.Reflection'):format(table.concat(BUILT_IN, '"|"')),
  holds = "string",
  expects = ("'%s' or the name of a model made with ml.reflection"):format(table.concat(BUILT_IN, "', '")),
  choices = BUILT_IN,
  check = function(value)
    if Model:is(value) then value = value.name end
    if reflection.find(value) then return value end
    if names_file(value) then return reflection.load_brdf(value).name end
    if type(value) == "string" and require("matlab.material.brdf").is_measured(value) then
      return nil, " (that is measured data; only analytic .brdf files can be read)"
    end
    if value == "flat" or value == "gouraud" then
      return nil, (" (that is a shading: use `shading`, or --shading %s)"):format(value)
    end
    return nil, errors.hint(value, reflection.names())
  end,
}

return reflection
