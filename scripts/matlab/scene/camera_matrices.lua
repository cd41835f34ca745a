-- OpenGL's view and projection matrices, taken apart into a camera's values and put together from them.
-- All are lists of 16 numbers, column by column.

local core = require "matlab.core"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local vec3 = core.new_vec3

local matrices = {}

-- Matrices are often copied from a print with three or four decimals.
local PRINTED = 2e-3
local ROUNDING = 1e-6

---@param m number[]
---@return number[]
local function transposed(m)
  local turned = {}
  for i = 0, 15 do
    turned[i + 1] = m[i % 4 * 4 + i // 4 + 1]
  end
  return turned
end

---@param m number[]
---@param row integer
---@return ml.Vec3 its first three numbers
local function row_of(m, row)
  return vec3(m[row], m[row + 4], m[row + 8])
end

---@param m number[]
---@param z number
---@param w number
---@return boolean
local function ends_in(m, z, w)
  return (row_of(m, 4) - vec3(0, 0, z)):length() + math.abs(m[16] - w) <= ROUNDING
end

---@class matlab.Pose
---@field eye ml.Vec3
---@field forward ml.Vec3
---@field up ml.Vec3

---@param m number[]
---@return matlab.Pose?, string? fault
local function pose_of(m)
  if not ends_in(m, 0, 1) then return nil, "its bottom row must be 0 0 0 1" end
  local x, y, z = row_of(m, 1), row_of(m, 2), row_of(m, 3)
  for _, pair in ipairs { { x, y }, { y, z }, { z, x } } do
    if math.abs(pair[1]:length() - 1) > PRINTED or math.abs(pair[1]:dot(pair[2])) > PRINTED then
      return nil, "it scales or shears, and a view may only turn and move"
    end
  end
  local determinant = x:dot(y:cross(z))
  if determinant < 0 then return nil, "it mirrors, and OpenGL's view is right-handed and looks along −Z" end
  return {
    eye = (y:cross(z) * m[13] + z:cross(x) * m[14] + x:cross(y) * m[15]) / -determinant,
    forward = -z:normalized(),
    up = z:cross(x):normalized(),
  }
end

---@class matlab.Lens
---@field fov number? that of a centred view of the same height
---@field ortho number?
---@field aspect number
---@field axis number[] where the view direction meets the picture, which spans −1 to 1 rightwards and upwards
---@field near number
---@field far number? nil if it is infinite

---@param m number[]
---@return matlab.Lens?, string? fault
local function lens_of(m)
  local perspective = ends_in(m, -1, 0)
  if ends_in(m, 1, 0) then return nil, "it looks along +Z, and OpenGL's looks along −Z: negate its third column" end
  if not (perspective or ends_in(m, 0, 1)) then
    return nil, "its bottom row must be 0 0 -1 0, or 0 0 0 1 if it is orthographic"
  end
  for _, i in ipairs(perspective and { 2, 3, 5, 7, 13, 14 } or { 2, 3, 5, 7, 9, 10 }) do
    if math.abs(m[i]) > ROUNDING * math.min(math.abs(m[1]), math.abs(m[6])) then
      return nil, ("row %d of column %d must be 0, as it may not turn or shear"):format((i - 1) % 4 + 1, (i + 3) // 4)
    end
  end
  if m[1] == 0 or m[6] == 0 or m[perspective and 15 or 11] == 0 then return nil, "it flattens the view to nothing" end
  if m[1] < 0 or m[6] < 0 then
    return nil, ("it mirrors the picture: negate its %s row"):format(m[1] < 0 and "first" or "second")
  end
  local lens
  if perspective then
    lens = { fov = math.deg(2 * math.atan(1 / m[6])), axis = { -m[9], -m[10] }, near = m[15] / (m[11] - 1) }
    -- An infinite projection has −1 here, or a little more to be safe from rounding.
    if m[11] < -1 or m[11] > -0.99 then lens.far = m[15] / (m[11] + 1) end
  else
    lens = { ortho = 2 / m[6], axis = { m[13], m[14] }, near = (m[15] + 1) / m[11], far = (m[15] - 1) / m[11] }
  end
  if perspective and lens.near <= 0 or lens.near >= (lens.far or math.huge) then
    return nil, "its depth must run from -1 at the near plane to 1 at the far one"
  end
  lens.aspect = m[6] / m[1]
  return lens
end

---@param m number[]
---@param take_apart fun(m: number[]): table?, string?
---@return string?
local function fault_of(m, take_apart)
  local _, fault = take_apart(m)
  if fault and take_apart(transposed(m)) then return fault .. "; is it transposed?" end
  return fault
end

---@param kind string
---@param take_apart fun(m: number[]): table?, string?
---@return matlab.Type
local function matrix_type(kind, take_apart)
  return {
    accepts = types.matrix.accepts,
    holds = types.matrix.holds,
    expects = ("OpenGL's %s matrix, as %s"):format(kind, types.matrix.expects),
    check = function(value)
      local m = types.four_by_four(value)
      local fault = m and fault_of(m, take_apart)
      if fault then return nil, (" (%s)"):format(fault) end
      return m
    end,
  }
end

matrices.view_type = matrix_type("view", pose_of)
matrices.projection_type = matrix_type("projection", lens_of)

---@param data table a camera's values
---@param pose matlab.Pose
---@return string? name of a field that says otherwise
local function against_pose(data, pose)
  local function strays(way) return (way:normalized() - pose.forward):length() > PRINTED end
  local reach = pose.eye:length() + (data.target and (data.target - pose.eye):length() or 0)
  return data.position and (data.position - pose.eye):length() > PRINTED * reach and "position"
    or data.target and strays(data.target - pose.eye) and "target"
    or data.direction and strays(data.direction) and "direction"
    or nil
end

---@param data table a camera's values
---@param lens matlab.Lens
---@param default_fov number
---@return string? name of a field that says otherwise
local function against_lens(data, lens, default_fov)
  local function differs(name)
    local given, found = data[name], lens[name]
    return given and not (found and (given == true or math.abs(given - found) <= PRINTED * math.abs(found) + 1e-9))
  end
  return lens.fov and data.fov ~= default_fov and differs "fov" and "fov"
    or differs "ortho" and "ortho"
    or differs "near" and "near"
    or differs "far" and "far"
    or nil
end

---A matrix may stand beside the fields that it decides only if they agree with it.
---@param data table a camera's values
---@param default_fov number
---@return string? fault
function matrices.validate(data, default_fov)
  for _, part in ipairs { { "view_matrix", pose_of, against_pose }, { "projection_matrix", lens_of, against_lens } } do
    local name, take_apart, against = table.unpack(part)
    if data[name] then
      local fault = fault_of(data[name], take_apart)
      if fault then return ("the camera's %s is not one of OpenGL's: %s"):format(name, fault) end
      local other = against(data, take_apart(data[name]), default_fov)
      if other then return ("the camera's %s disagrees with its %s; leave one of them out"):format(other, name) end
    end
  end
end

---A valid camera's values, with what its matrices say in place of them.
---@param data table
---@return table values which may have a `_pose` and a `_lens`
function matrices.taken_apart(data)
  local values = record.snapshot(data)
  values.view_matrix, values.projection_matrix = nil, nil
  if data.view_matrix then
    local pose = assert(pose_of(data.view_matrix))
    values._pose, values.position, values.direction = pose, pose.eye, pose.forward
    values.target = data.target and pose.eye + pose.forward * (data.target - pose.eye):length()
  end
  if data.projection_matrix then
    local lens = assert(lens_of(data.projection_matrix))
    values._lens, values.fov = lens, lens.fov or data.fov
    values.ortho, values.near, values.far = lens.ortho, lens.near, lens.far
  end
  return values
end

---@param viewpoint matlab.Viewpoint
---@return number[]
function matrices.view(viewpoint)
  local m = { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1 }
  for row, axis in ipairs { viewpoint.right, viewpoint.up, -viewpoint.forward } do
    -- Adding 0 turns −0 into 0.
    m[row], m[row + 4], m[row + 8], m[row + 12] = axis.x + 0, axis.y + 0, axis.z + 0, 0 - axis:dot(viewpoint.eye)
  end
  return m
end

---@param lens matlab.Lens
---@return number[]
function matrices.projection(lens)
  local m, near, far = { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 }, lens.near, lens.far
  if lens.ortho then
    m[6], m[13], m[14], m[16] = 2 / lens.ortho, lens.axis[1], lens.axis[2], 1
    m[11], m[15] = 2 / (near - far), (near + far) / (near - far)
  else
    m[6], m[9], m[10], m[12] = 1 / math.tan(math.rad(lens.fov) / 2), 0 - lens.axis[1], 0 - lens.axis[2], -1
    m[11] = far and (near + far) / (near - far) or -1
    m[15] = near * (m[11] - 1)
  end
  m[1] = m[6] / lens.aspect
  return m
end

return matrices
