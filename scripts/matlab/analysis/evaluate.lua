-- A reflection model's numbers without a picture, from the shader that lights the pictures.

local advice = require "matlab.render.advice"
local core = require "matlab.core"
local describe_material = require "matlab.material.describe"
local driver_log = require "matlab.material.driver_log"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local log = require "matlab.host.log"
local material = require "matlab.material"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local resolved_scene = require "matlab.render.resolved_scene"
local types = require "matlab.base.types"

local evaluate = {}

-- At exactly 90 degrees a surface is seen edge on and has no albedo, so this angle stands in for it.
local STEEPEST = 89.99

---A material under a model, ready to be asked. Its maps play no part.
---@class matlab.Reflector
---@field described table
local Reflector = {}
Reflector.__index = Reflector

---@param described table a material as the core takes it
---@return matlab.Reflector
function evaluate.reflector(described)
  return setmetatable({ described = described }, Reflector)
end

---@param action function
---@return table
function Reflector:call(action, ...)
  local result, message = action(self.described, ...)
  if result then return result end
  local model = self.described.reflection
  local step = core.rejected_while(model.code)
  if step then driver_log.fail(model._data, message, step) end
  errors.fail("%s", message)
end

---@param v ml.Vec3
---@return boolean
local function is_finite(v)
  return v:length() < math.huge
end

---@param place string
function Reflector:refuse(place)
  errors.fail("reflection '%s' gives NaN or infinity %s", self.described.reflection._data.name, place)
end

---@param Ls ml.Vec3[]
---@param Vs ml.Vec3[] as many
---@return { D: ml.Vec3, S: ml.Vec3, fresnel: number }[]
function Reflector:at(Ls, Vs)
  local results = self:call(core.evaluate, Ls, Vs)
  for i, result in ipairs(results) do
    if not (is_finite(result.D) and is_finite(result.S)) then
      self:refuse(("for L = %s and V = %s"):format(format.value(Ls[i]), format.value(Vs[i])))
    end
  end
  return results
end

---@param result { D: ml.Vec3, S: ml.Vec3, fresnel: number }
---@return ml.Vec3 reflected kd·D + ks·S, with Fresnel's term in ks
function Reflector:total(result)
  local kd, ks = self.described.diffuse, self.described.specular
  return kd * result.D + (ks + (1 - ks) * result.fresnel) * result.S
end

---@param angle number of the viewer, from N towards T
---@return ml.Vec3
function Reflector:albedo(angle)
  local sums = self:call(core.integrate, math.max(math.min(angle, STEEPEST), -STEEPEST))
  local kd, ks = self.described.diffuse, self.described.specular
  local albedo = kd * sums.D + ks * sums.S + (1 - ks) * sums.sheen
  if not is_finite(albedo) then self:refuse(("for a viewer at %s degrees"):format(format.value(angle))) end
  return albedo
end

---@type matlab.Type
local directions = {
  accepts = "ml.Vector|ml.Vector[]",
  expects = "a direction, {x, y, z}, or a list of them",
  check = function(value)
    local one = types.direction.check(value)
    if one or type(value) ~= "table" or type(value[1]) == "number" then return one end
    local list = {}
    for i = 1, #value do
      list[i] = types.direction.check(value[i])
      if not list[i] then return nil, (" (see item %d)"):format(i) end
    end
    return list
  end,
}

local MATERIAL_AND_MODEL = {
  { "material", material.type, help = "Its maps play no part. Else the default material." },
  { "reflection", reflection.type, help = "The model; else the material's." },
}

evaluate.fields_class = record.class("evaluate", MATERIAL_AND_MODEL, {
  { "L", directions, required = true, help = "Towards the light, for N = +Z and T = +X; or a list." },
  { "V", directions, required = true, help = "Towards the eye; or a list." },
})

evaluate.albedo_class = record.class("albedo", MATERIAL_AND_MODEL, {
  {
    "angle",
    types.range(-90, 90, "an angle from -90 to 90 degrees"),
    default = 0,
    help = "Of the viewer, from N towards T.",
  },
})

---@param given table
---@return matlab.Reflector
local function reflector_for(given)
  local values = record.snapshot((given.material or material.default)[record.DATA])
  if values._uniforms_where then advice.on_uniforms(values) end
  local name = resolved_scene.reflection_of(values, given.reflection)
  return evaluate.reflector(describe_material(values, reflection.capture({})[name] or reflection.built_in(name)))
end

---@param fields ml.EvaluateFields
---@return ml.Vec3|ml.Vec3[] D, ml.Vec3|ml.Vec3[] S
function evaluate.factors(fields)
  local given = evaluate.fields_class:fill(fields)
  local L, V = given.L, given.V
  local many_L, many_V = type(L) == "table", type(V) == "table"
  if many_L and many_V and #L ~= #V then errors.fail("ml.evaluate has %d directions L but %d directions V", #L, #V) end
  local Ls, Vs, D, S = {}, {}, {}, {}
  for i = 1, many_L and #L or many_V and #V or 1 do
    Ls[i], Vs[i] = many_L and L[i] or L, many_V and V[i] or V
  end
  for i, result in ipairs(reflector_for(given):at(Ls, Vs)) do
    D[i], S[i] = result.D, result.S
  end
  if many_L or many_V then return D, S end
  return D[1], S[1]
end

---@param fields ml.AlbedoFields?
---@return ml.Vec3
function evaluate.albedo(fields)
  local given = evaluate.albedo_class:fill(fields)
  local reflector = reflector_for(given)
  if reflector.described.diffuse_map or reflector.described.specular_map then
    log.warn(
      core.where(),
      "ml.albedo leaves out the maps that multiply kd and ks, so the surface may reflect much less"
    )
  end
  return reflector:albedo(given.angle)
end

return evaluate
