-- Wraps a reflection model in the GLSL of mistakes. Every built-in snippet is included, switched by a uniform, so that
-- a search compiles the shader only once.

local catalogue = require "matlab.mistakes.catalogue"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local glsl = require "matlab.material.glsl"
local mistakes = require "matlab.mistakes"
local reflection = require "matlab.material.reflection"
local tables = require "matlab.base.tables"

-- The lines of snippet i are numbered from i * LINE_STRIDE, so a compiler error's line number tells its snippet.
local LINE_STRIDE = 10 * driver_log.FIRST_DECLARATION

local WRAPPER = [[
#define reflection ml_correct_reflection
%s
#undef reflection
float ml_light_distance;
%suniform vec2 %s; // whether each is on, and its value
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
%s
    ml_correct_reflection(s, L, diffuse, specular);
    bool lit = dot(s.N, L) > 0.0;
%s
    specular = min(specular, 1e20);
}
]]

---@type matlab.Mistake[]
local BUILT_IN = {}
for _, mistake in ipairs(catalogue) do
  for _, form in ipairs(mistakes.forms_of(mistake)) do
    BUILT_IN[#BUILT_IN + 1] = form.glsl and form or nil
  end
end

---@param forms matlab.Mistake[]
---@param stage "vectors"|"factors"
---@param model table its data
---@return string statements
---@return string? looping the id of a mistake whose snippet has a loop
local function statements(forms, stage, model)
  local lines, looping = {}, nil
  for i, form in ipairs(forms) do
    local snippet = form.glsl[stage]
    if type(snippet) == "table" then snippet = not model._custom and snippet[model.name] end
    local block = "if (ml_mistake_%d.x != 0.0) { float value = ml_mistake_%d.y;\n#line %d\n%s\n}"
    if snippet then
      local has_loops = false
      if form.where then
        snippet, has_loops = glsl.with_loops_guarded(snippet)
      end
      lines[#lines + 1], looping = block:format(i, i, i * LINE_STRIDE + 1, snippet), has_loops and form.id or looping
    end
  end
  return table.concat(lines, "\n"), looping
end

---Reports a compiler error in a script's snippet at that script's ml.mistake, and any other error as the model's.
---@param forms matlab.Mistake[]
---@param looping string? the id of a mistake that has a loop
---@return fun(data: table, log: string, step: string)
local function error_reporter(forms, looping)
  return function(data, log, step)
    if step == "looping" and looping then
      errors.fail("mistake '%s' on reflection '%s': %s", looping, data.name, log)
    end
    local cause, line = driver_log.first_error(log)
    local form = line and line >= LINE_STRIDE and forms[line // LINE_STRIDE]
    if not (form and form.where) then return driver_log.fail(data, log, step) end
    errors.fail_at(form.where, "mistake '%s', line %d of its GLSL: %s", form.id, line % LINE_STRIDE, cause)
  end
end

---@param instance matlab.MistakeInstance
---@return number the value, or for a word its index among the choices
local function as_number(instance)
  local value = instance.value
  return type(value) == "string" and tables.index_of(instance.mistake.value.choices(), value) or value or 0
end

---@param described table a model as the core takes it
---@param instances matlab.MistakeInstance[]
---@return table
return function(described, instances)
  local forms, settings, names = { table.unpack(BUILT_IN) }, {}, {}
  local wrapped, data = tables.merged(described), described._data
  for _, instance in ipairs(instances) do
    if instance.mistake.glsl then settings[instance.mistake] = { 1, as_number(instance) } end
    if instance.mistake.glsl and instance.mistake.where then
      forms[#forms + 1], wrapped.check_finite = instance.mistake, true
    end
  end
  wrapped.uniforms = { table.unpack(described.uniforms) }
  for i, form in ipairs(forms) do
    names[i] = "ml_mistake_" .. i
    table.insert(wrapped.uniforms, { name = names[i], value = settings[form] or { 0, 0 } })
  end
  local vectors, loops_in_vectors = statements(forms, "vectors", data)
  local factors, loops_in_factors = statements(forms, "factors", data)
  local looping = loops_in_vectors or loops_in_factors
  local guard = looping and not data._has_loops and glsl.LOOP_GUARD or ""
  local source = WRAPPER:format(data._source, guard, table.concat(names, ", "), vectors, factors)
  wrapped.code, wrapped.check_loops = reflection.compiled(data, source), data._has_loops or looping ~= nil
  wrapped._blame = error_reporter(forms, looping)
  return wrapped
end
