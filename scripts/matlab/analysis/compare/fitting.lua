-- Fits the cells of a comparison to their references.

local core = require "matlab.core"
local log = require "matlab.host.log"
local parameters = require "matlab.analysis.fit.parameters"
local solve = require "matlab.analysis.fit.solve"
local variants = require "matlab.analysis.compare.variants"

---@param plan matlab.Plan
---@param jobs matlab.Job[][]
---@return fun(cell: ml.Cell, job: matlab.Job, job_for: function, target: ml.Image): matlab.Job fit fills in the cell
return function(plan, jobs)
  local read = {}
  for _, row in ipairs(jobs) do
    for _, job in ipairs(row) do
      read = variants.merged(read, job.read)
    end
  end
  -- Taken now, since every fit leaves its last trial behind in the script's parameters.
  local shared = parameters.of(plan.fit, read, plan.refuse)
  return function(cell, job, job_for, target)
    local own = {}
    for name, parameter in pairs(shared) do
      own[name] = variants.merged(parameter, { value = tonumber(cell.settings[name]) })
    end
    local solution = solve { keys = plan.fit, target = target, job = job, parameters = own, job_for = job_for }
    -- A poor fit needs no warning: how poor it is is what the comparison measures.
    cell.fitted, cell.warnings = solution.values, solution.warnings
    for _, warning in ipairs(cell.warnings) do
      log.warn(core.where(), "%s: %s", cell.label, warning)
    end
    return solution.job
  end
end
