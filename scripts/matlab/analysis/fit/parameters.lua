-- The keys of a fit that are parameters of the scene.

local errors = require "matlab.base.errors"
local material = require "matlab.material"
local options = require "matlab.scene.options"
local ordered = require "matlab.base.ordered"
local run = require "matlab.host.run"
local tables = require "matlab.base.tables"

local parameters = {}

---A starting value for each parameter. A scene function's own defaults cannot be seen, so this may be a guess.
---@param keys matlab.FitKey[]
---@return table<string, number>
function parameters.guesses(keys)
  local guesses = {}
  for _, key in ipairs(keys) do
    local known = run.current.parameters[key.key]
    local middle = key.min and (key.min + key.max) / 2
    if not key.field then guesses[key.key] = key.start or known and known.value or middle or 1 end
  end
  return guesses
end

---Each one's start and range, once the scene has been built.
---@param keys matlab.FitKey[]
---@param read table<string, boolean> the names that the scene read
---@param refuse fun(message: string, ...: any)
---@return table<string, matlab.Parameter>
function parameters.of(keys, read, refuse)
  local found = {}
  for name, guess in ordered.pairs(parameters.guesses(keys)) do
    if not read[name] then
      refuse(
        "cannot fit '%s': it is not material.FIELD, or a parameter that the scene reads%s",
        name,
        material.class.by_name[name] and (" (did you mean 'material.%s'?)"):format(name)
          or options.class.by_name[name] and " (to fit a render option, set it from a parameter)"
          or run.current.parameters[name] and " (make `scene` a function that reads it from its `params`)"
          or errors.hint(name, ordered.sorted_keys(read))
      )
    end
    found[name] = tables.merged(run.current.parameters[name] or {}, { value = guess })
  end
  return found
end

return parameters
