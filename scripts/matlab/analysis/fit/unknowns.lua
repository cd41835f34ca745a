-- The numbers behind a fit's keys: where each starts, its bounds, and the scale on which it is searched.

local core = require "matlab.core"
local describe = require "matlab.render.describe"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local log = require "matlab.host.log"
local reflection = require "matlab.material.reflection"
local render = require "matlab.render"
local resolved_scene = require "matlab.render.resolved_scene"
local search = require "matlab.analysis.fit.search"
local types = require "matlab.base.types"
local variants = require "matlab.analysis.compare.variants"

local unknowns = {}

local GRID_POINTS = 6
local UNBOUNDED = 1e9
-- On the scale of a value without a range, this is a factor of about seven.
local REACH = 2

---`offset` puts a value on the scale of log(value + offset). `likely` is where a search looks first.
local FIELDS = {
  shininess = { min = 0, max = 1e5, offset = 1, likely = { 1, 5000 } },
  roughness = { min = 0, max = 1, offset = 0.05, likely = { 0.04, 1 } },
  anisotropy = { min = -1, max = 1 },
  opacity = { min = 0, max = 1 },
}
-- A colour may pass 1, since an unnormalised model needs a large ks to match a normalised one.
local COLOR = { min = 0, max = 1000 }

---One number of a key. The solver sees it on a scale where 1 is a large step.
---@class matlab.Unknown
---@field key matlab.FitKey
---@field part integer? its place in a colour or a list
---@field channel integer? the only one of the picture's that it acts on
---@field linear boolean? the picture is linear in these unknowns, all taken together
---@field min number
---@field max number
---@field value_at fun(x: number): number
---@field start number on the solver's scale, like the rest
---@field low number
---@field high number
---@field grid number[] starts worth trying
---@field likely number[] the low and high ends of where to look for other valleys

---@param resolved matlab.ResolvedScene
---@param name string
---@return any value the first material's
---@return boolean mixed whether another material has a different value
local function field_in(resolved, name)
  local first, mixed = nil, false
  for _, surface in ipairs(resolved:surfaces()) do
    local material = surface.material
    local value = name == "roughness" and resolved_scene.roughness_of(material) or material[name]
    -- A back of opacity 0 only hides the back faces, so its other fields never show.
    local shows = surface.side == "front" or material.opacity > 0 or name == "opacity"
    first = first or value
    mixed = mixed or shows and value ~= first
  end
  return first, mixed
end

---@param resolved matlab.ResolvedScene
---@param key matlab.FitKey
---@return any value, number[]? range
local function uniform_in(resolved, key)
  for _, material in ipairs(describe.materials_in(render.describe(resolved))) do
    local model = material.reflection._data
    for _, uniform in ipairs(material.reflection.uniforms) do
      if uniform.name == key.uniform then
        if type(model._uniforms[key.uniform]) == "boolean" then return true end
        return uniform.value[2] and uniform.value or uniform.value[1], model._ranges[key.uniform]
      end
    end
  end
  -- No model in view has it, as in one column of a comparison: the fit will find that it has no effect.
  variants.check_uniform(key.key, key.uniform)
  for _, name in ipairs(reflection.names()) do
    for other, value in pairs(reflection.find(name)._uniforms) do
      if other == key.uniform then return value end
    end
  end
end

---@param key matlab.FitKey
---@param resolved matlab.ResolvedScene
---@param parameters table<string, matlab.Parameter>
---@return any start, table limits
local function start_of(key, resolved, parameters)
  if not key.field then return parameters[key.key].value, parameters[key.key] end
  if key.uniform then
    local value, range = uniform_in(resolved, key)
    return value, { min = range and range[1], max = range and range[2] }
  end
  local value, mixed = field_in(resolved, key.field[1])
  if mixed then log.warn(core.where(), "the materials differ in %s, but a fit gives them all one value", key.key) end
  return value, key.field[2] == types.color and COLOR or FIELDS[key.field[1]] or {}
end

---@param start number
---@param min number?
---@param max number?
---@param offset number?
---@return fun(value: number): number onto, fun(x: number): number back
local function scale_for(start, min, max, offset)
  if offset then return function(v) return math.log(v + offset) end, function(x) return math.exp(x) - offset end end
  if min then return function(v) return v / (max - min) end, function(x) return x * (max - min) end end
  -- Without bounds: linear near 0, and logarithmic far from it.
  local unit = start == 0 and 1 or math.min(math.abs(start), 1)
  local function asinh(v) return (v < 0 and -1 or 1) * math.log(math.abs(v) + math.sqrt(v * v + 1)) end
  return function(v) return asinh(v / unit) end, function(x) return unit * (math.exp(x) - math.exp(-x)) / 2 end
end

---An interval about x, within the unknown's bounds.
---@param unknown { low: number, high: number }
---@param x number
---@param reach number? to each side; else as far as is worth trying for a value without a range
---@return number[] interval
function unknowns.around(unknown, x, reach)
  return { math.max(x - (reach or REACH), unknown.low), math.min(x + (reach or REACH), unknown.high) }
end

---@param key matlab.FitKey
---@param start number
---@param limits table
---@return matlab.Unknown
local function new_unknown(key, start, limits)
  local min, max, offset = key.min or limits.min, key.max or limits.max, limits.offset
  -- A range that spans orders of magnitude, as an exponent's does, is searched on a log scale.
  if not offset and min and min >= 0 and max >= 50 * min and (min > 0 or max > 360) then offset = min > 0 and 0 or 1 end
  local onto, back = scale_for(start, min, max, offset)
  if limits == COLOR then
    onto, back = scale_for(start, 0, 1)
  end
  local self = { key = key, min = min or -UNBOUNDED, max = max or UNBOUNDED, grid = {} }
  local function bounded(value) return math.min(math.max(value, self.min), self.max) end
  self.low, self.high, self.start = onto(self.min), onto(self.max), onto(bounded(start))
  function self.value_at(x)
    return bounded(x == self.start and start or x <= self.low and self.min or x >= self.high and self.max or back(x))
  end
  if min and limits ~= COLOR then
    local likely = not key.min and limits.likely or { min, max }
    self.likely = { onto(likely[1]), onto(likely[2]) }
    self.grid = search.grid(self.likely[1], self.likely[2], GRID_POINTS)
  elseif key.field then
    -- Without a range, the start is the only hint of the value's size.
    local far = start < 0 and math.min(2 * start, -1) or math.max(2 * start, 1)
    self.likely = { onto(bounded(math.min(far, 0))), onto(bounded(math.max(far, 0))) }
  else
    self.likely = unknowns.around(self, self.start)
  end
  return self
end

---@param list matlab.FitKey[]
---@param resolved matlab.ResolvedScene the scene as it starts
---@param parameters table<string, matlab.Parameter> for the keys that are parameters
---@return matlab.Unknown[]
function unknowns.of(list, resolved, parameters)
  local all, varied = {}, {}
  for _, key in ipairs(list) do
    varied[key.key] = true
  end
  local tints_others = varied["material.ambient"] or varied["material.diffuse"] or varied["material.specular"]
  for _, key in ipairs(list) do
    local start, limits = start_of(key, resolved, parameters)
    local several = type(start) == "table" or type(start) == "userdata"
    if not several and type(start) ~= "number" then
      errors.fail("cannot fit '%s', which is not a number but %s", key.key, format.value(start))
    end
    for part = 1, several and #start or 1 do
      local unknown = new_unknown(key, key.start or several and start[part] or start, limits)
      unknown.part, unknown.channel = several and part or nil, limits == COLOR and part or nil
      unknown.linear = limits == COLOR and not (key.key == "material.color" and tints_others)
      all[#all + 1] = unknown
    end
  end
  if #all > core.MAX_UNKNOWNS then errors.fail("a fit takes at most %d numbers, not %d", core.MAX_UNKNOWNS, #all) end
  return all
end

---Whether it sets how wide a highlight is.
---@param unknown matlab.Unknown
---@return boolean
function unknowns.is_width(unknown)
  return unknown.key.key == "material.shininess" or unknown.key.key == "material.roughness"
end

---@param all matlab.Unknown[]
---@param x number[]
---@return table<string, number|number[]> values by key
function unknowns.values(all, x)
  local values = {}
  for i, unknown in ipairs(all) do
    local key, value = unknown.key.key, unknown.value_at(x[i])
    if unknown.part then
      values[key] = values[key] or {}
      values[key][unknown.part] = value
    else
      values[key] = value
    end
  end
  return values
end

return unknowns
