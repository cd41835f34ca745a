-- ml.rotation: the matrix of a turn about any axis.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local vec3 = core.new_vec3

---@param axis ml.Vector
---@param degrees number counter-clockwise, seen from the axis's tip
---@return number[] matrix column by column
return function(axis, degrees)
  axis = record.check("ml.rotation's axis", types.vector, axis)
  degrees = record.check("ml.rotation's angle in degrees", types.number, degrees) % 360
  if axis:length() == 0 then errors.fail("ml.rotation's axis must not be zero") end
  axis = axis:normalized()
  local cos, sin = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
  -- Quarter turns are exact, so that faces turned by them stay exactly flush.
  if degrees % 90 == 0 then
    cos, sin = math.floor(cos + 0.5), math.floor(sin + 0.5)
  end
  local m = { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1 }
  for column, v in ipairs { vec3(1, 0, 0), vec3(0, 1, 0), vec3(0, 0, 1) } do
    local turned = v * cos + axis:cross(v) * sin + axis * (axis:dot(v) * (1 - cos))
    for row = 1, 3 do
      m[4 * (column - 1) + row] = turned[row] + 0
    end
  end
  return m
end
