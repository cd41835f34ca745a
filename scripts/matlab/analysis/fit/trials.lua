-- Draws a fit's scene with trial values, and counts the renders.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local residuals = require "matlab.analysis.fit.residuals"
local unknowns = require "matlab.analysis.fit.unknowns"

local FEWEST_PIXELS = 8
local READINGS_KEPT = 16

---@class matlab.Trials
---@field problem matlab.FitProblem
---@field unknowns matlab.Unknown[]
---@field scene_with fun(values: table<string, any>): matlab.ResolvedScene
---@field renders integer
---@field refusal any the first error that the script raised for a trial's values
local Trials = {}
Trials.__index = Trials

---@param problem matlab.FitProblem
---@return fun(values: table<string, any>): matlab.ResolvedScene
local function scene_source(problem)
  local built, built_for = problem.start, ""
  return function(values)
    local params, fields, texts = {}, {}, {}
    for _, key in ipairs(problem.keys) do
      local value = values[key.key]
      if not key.field then
        params[key.key] = value
        for _, number in ipairs(type(value) == "number" and { value } or value) do
          texts[#texts + 1] = format.exact(number)
        end
      else
        fields[key.field[1]] = not key.uniform and type(value) == "table" and core.to_vec3(value) or value
      end
    end
    -- A trial may have a specular and a shininess of 0, which must not set off the warning meant for scripts.
    if fields.shininess or fields.specular then fields._specular_where = false end
    if table.concat(texts, " ") ~= built_for then
      built, built_for = problem.rebuild(params), table.concat(texts, " ")
    end
    return built:with { material_fields = fields }
  end
end

---@param problem matlab.FitProblem
---@return matlab.Trials
function Trials.new(problem)
  local all = unknowns.of(problem.keys, problem.start, problem.parameters)
  return setmetatable({ problem = problem, unknowns = all, scene_with = scene_source(problem), renders = 0 }, Trials)
end

---@param x number[]
---@return matlab.ResolvedScene
function Trials:scene_at(x)
  return self.scene_with(unknowns.values(self.unknowns, x))
end

---@param x number[]
---@param of_shadows boolean the edges of shadows count too
---@return matlab.Edges
function Trials:edges_at(x, of_shadows)
  local edges = residuals.edges(self:scene_at(x), of_shadows)
  self.renders = self.renders + #edges.guides
  return edges
end

---@param x number[]
---@param mask matlab.Mask
---@param samples integer
---@return userdata? reading
function Trials:read(x, mask, samples)
  -- A script may refuse a value, such as a negative radius. The search then turns back.
  local built, resolved = pcall(self.scene_at, self, x)
  if not built then
    self.refusal = self.refusal or resolved
    return nil
  end
  self.renders = self.renders + 1
  if self.problem.on_render then self.problem.on_render() end
  local picture = residuals.draw(resolved, mask, samples)
  return not core.image_faults(picture) and mask:read(picture) or nil
end

---@param mask matlab.Mask
---@return boolean
function Trials:has_enough(mask)
  return mask.count >= math.max(FEWEST_PIXELS, #self.unknowns)
end

---@param mask matlab.Mask
---@param samples integer to a pixel
---@return matlab.Objective
function Trials:objective(mask, samples)
  if not self:has_enough(mask) then
    errors.fail(
      "cannot fit: only %d opaque pixels of the picture show the scene's objects away from their edges; "
        .. "check the camera, or use a larger picture",
      mask.count
    )
  end
  local kept, order = {}, {}
  local function reading_at(x)
    local name = ("d"):rep(#x):pack(table.unpack(x))
    if kept[name] == nil then
      kept[name], order[#order + 1] = self:read(x, mask, samples) or false, name
      if #order > READINGS_KEPT then kept[table.remove(order, 1)] = nil end
    end
    return kept[name] or nil
  end
  return { unknowns = self.unknowns, mask = mask, samples = samples, reading_at = reading_at }
end

---An objective on few pixels, which is quick to draw.
---@param edges matlab.Edges
---@param pixels integer
---@param samples integer to a pixel; a smaller render has one, since its samples would lie too far apart
---@return matlab.Objective
function Trials:sparse_objective(edges, pixels, samples)
  local mask = residuals.mask(self.problem.target, edges, pixels, true)
  -- A lattice can miss an object of thin stripes.
  if not self:has_enough(mask) then mask = residuals.mask(self.problem.target, edges, pixels) end
  return self:objective(mask, mask.lattice.step == 1 and samples or 1)
end

return Trials
