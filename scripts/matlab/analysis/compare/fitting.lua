-- Fits the cells of a comparison to their references.

local core = require "matlab.core"
local log = require "matlab.host.log"
local parameters = require "matlab.analysis.fit.parameters"
local solve = require "matlab.analysis.fit.solve"
local tables = require "matlab.base.tables"

---Makes the function that fits one cell, which notes the values in the cell and returns the fitted scene.
---@param plan matlab.Plan
---@param jobs matlab.Job[][]
---@return fun(cell: ml.Cell, resolved: matlab.ResolvedScene, rebuild: function, target: ml.Image): matlab.ResolvedScene
return function(plan, jobs)
  local read = {}
  for _, row in ipairs(jobs) do
    for _, job in ipairs(row) do
      read = tables.merged(read, job.read)
    end
  end
  -- The starting values are read once, before any fit, since a fit leaves the parameters at its last trial.
  local shared = parameters.of(plan.fit, read, plan.refuse)
  return function(cell, resolved, rebuild, target)
    local own = {}
    for name, parameter in pairs(shared) do
      own[name] = tables.merged(parameter, { value = tonumber(cell.settings[name]) })
    end
    local solution = solve { keys = plan.fit, target = target, start = resolved, parameters = own, rebuild = rebuild }
    -- A poor fit gets no warning here, because the comparison's metrics already show it.
    cell.fitted, cell.warnings = solution.values, solution.warnings
    for _, warning in ipairs(cell.warnings) do
      log.warn(core.where(), "%s: %s", cell.label, warning)
    end
    return solution.resolved
  end
end
