-- ml.fit: the values that make a scene look like a picture.

local Progress = require "matlab.host.progress"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local image = require "matlab.picture.image"
local keys = require "matlab.analysis.fit.keys"
local log = require "matlab.host.log"
local metrics = require "matlab.picture.metrics"
local options = require "matlab.scene.options"
local parameters = require "matlab.analysis.fit.parameters"
local record = require "matlab.base.record"
local render = require "matlab.render"
local resolved_scene = require "matlab.render.resolved_scene"
local solve = require "matlab.analysis.fit.solve"
local source = require "matlab.analysis.source"
local text = require "matlab.analysis.fit.text"
local types = require "matlab.base.types"

local fit = {}

-- For the progress bar alone, which allows for more as they prove needed.
local RENDERS_EXPECTED_PER_KEY = 25

fit.class = record.class("fit", {
  { "values", types.given "table<string, any>", read_only = true, help = "By key; a colour is a vec3." },
  { "metrics", types.given "ml.Metrics", read_only = true, help = "Of the whole picture, against the target." },
  { "image", types.given "ml.Image", read_only = true, help = "The scene with those values." },
  { "renders", types.given "integer", read_only = true, help = "How many pictures the fit took." },
  { "warnings", types.given "string[]", read_only = true, help = "Why a value, or the fit, is not to be trusted." },
})

function fit.class.meta.__tostring(self) return text.as_lua(self.values, self[record.DATA]._keys) end

---@class matlab.FitPlan
---@field build matlab.Build
---@field keys matlab.FitKey[]
---@field target ml.Image
---@field options table checked
---@field params table<string, any> for the first build
---@field before_drawing fun()? a last check, once the scene has been built
---@field refuse fun(message: string, ...: any) raises an error about the plan itself

---@param plan matlab.FitPlan
---@return ml.Fit
function fit.carry_out(plan)
  local _ <close> = source.keeping_geometry()
  local given = source.sized_as(plan.target, plan.options, plan.refuse)
  local function rebuild(params)
    local recording, read = source.capture(plan.build, params, given)
    return resolved_scene.new(recording, given), read
  end
  local start, read = rebuild(plan.params)
  local problem = { keys = plan.keys, target = plan.target, start = start, rebuild = rebuild }
  problem.parameters = parameters.of(plan.keys, read, plan.refuse)
  if plan.before_drawing then plan.before_drawing() end

  local solution
  do
    local progress <close> = Progress.new("renders", RENDERS_EXPECTED_PER_KEY * #plan.keys)
    function problem.on_render()
      progress.total = math.max(progress.total, progress.done + 2 * #plan.keys)
      progress:step()
    end
    solution = solve(problem)
  end
  local self, data = fit.class:new()
  data.image = render.image(solution.resolved)
  image.check_measurable(data.image)
  data.values, data.renders, data._keys = solution.values, solution.renders + 1, keys.names(plan.keys)
  data.metrics, data.warnings = metrics.measure(plan.target, data.image, 0), solution.warnings
  table.insert(data.warnings, solution.poor)
  for _, warning in ipairs(data.warnings) do
    log.warn(core.where(), "%s", warning)
  end
  return self
end

fit.fields_class = record.class("fit", {
  source.SCENE,
  { "target", source.or_its_path(image.type), required = true, help = "The picture to match. It sets the size." },
  { "vary", keys.type, required = true, help = "The keys to fit: a list, or each with its `{ min, max }`." },
  { "options", source.OPTIONS, default = {}, help = "Render options." },
})

---@param fields ml.FitFields
---@return ml.Fit
function fit.run(fields)
  local given = fit.fields_class:fill(fields)
  local list = keys.read(given.vary)
  local target = type(given.target) == "string" and image.load(given.target) or given.target
  image.check_measurable(target)
  return fit.carry_out {
    build = source.builder(given.scene, "fit.scene"),
    keys = list,
    target = target,
    options = options.class:given(given.options),
    params = parameters.guesses(list),
    refuse = errors.fail,
  }
end

return fit
