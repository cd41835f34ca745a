-- Wraps a reflection model in the GLSL of mistakes. All the built-in ones are there, each behind a
-- uniform, so that a search compiles once.

local catalogue = require "matlab.mistakes.catalogue"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local mistakes = require "matlab.mistakes"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"

-- A snippet's lines are numbered from this, times its place.
local LINES = 10 * driver_log.FIRST_DECLARATION

local WRAPPER = [[
#define reflection ml_sound_reflection
%s
#undef reflection
float ml_light_distance;
uniform vec2 %s; // whether each is on, and its value
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
%s
    ml_sound_reflection(s, L, diffuse, specular);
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
---@return string
local function statements(forms, stage, model)
  local lines = {}
  for i, form in ipairs(forms) do
    local snippet = form.glsl[stage]
    if type(snippet) == "table" then snippet = not model._custom and snippet[model.name] end
    local block = "if (ml_slip_%d.x != 0.0) { float value = ml_slip_%d.y;\n#line %d\n%s\n}"
    if snippet then lines[#lines + 1] = block:format(i, i, i * LINES + 1, snippet) end
  end
  return table.concat(lines, "\n")
end

---@param forms matlab.Mistake[]
---@return fun(data: table, log: string, step: string)
local function blamer(forms)
  return function(data, log, step)
    local cause, line = driver_log.first_error(log)
    local form = line and line >= LINES and forms[line // LINES]
    if not (form and form.where) then return driver_log.fail(data, log, step) end
    errors.fail_at(form.where, "mistake '%s', line %d of its GLSL: %s", form.id, line % LINES, cause)
  end
end

---@param slip matlab.Slip
---@return number for a word, its place in the list
local function as_number(slip)
  for place, word in ipairs(type(slip.value) == "string" and slip.mistake.value.choices() or {}) do
    if word == slip.value then return place end
  end
  return slip.value or 0
end

---@param described table a model as the core takes it
---@param slips matlab.Slip[]
---@return table
return function(described, slips)
  local forms, settings, names = { table.unpack(BUILT_IN) }, {}, {}
  local wrapped, data = record.snapshot(described, 0), described._data
  for _, slip in ipairs(slips) do
    if slip.mistake.glsl then settings[slip.mistake] = { 1, as_number(slip) } end
    if slip.mistake.glsl and slip.mistake.where then
      forms[#forms + 1], wrapped.checked = slip.mistake, true
    end
  end
  wrapped.uniforms = { table.unpack(described.uniforms) }
  for i, form in ipairs(forms) do
    names[i] = "ml_slip_" .. i
    table.insert(wrapped.uniforms, { name = names[i], value = settings[form] or { 0, 0 } })
  end
  local vectors, factors = statements(forms, "vectors", data), statements(forms, "factors", data)
  wrapped.code = reflection.compiled(data, WRAPPER:format(data._source, table.concat(names, ", "), vectors, factors))
  wrapped._data, wrapped._blame = data, blamer(forms)
  return wrapped
end
