-- The camera, and fitting whatever it leaves out.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local matrices = require "matlab.scene.camera_matrices"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local vec3 = core.new_vec3

local camera = {}

---@type matlab.Type
local ortho = {
  accepts = "number|boolean",
  expects = "a height above 0, or true to have it fitted",
  check = function(value)
    if type(value) == "boolean" then return value end
    return (types.positive.check(value))
  end,
}

---@type matlab.Type
local shift = {
  accepts = "number[]",
  expects = "two numbers of pixels, right and down",
  check = types.list(2, types.number, { x = 1, y = 2 }),
}

local Camera = record.class("camera", {
  { "position", types.vector, help = "Where the eye is. Fitted if left out." },
  { "target", types.vector, help = "What it looks at. The scene's centre if left out." },
  {
    "direction",
    types.direction,
    help = "The way it looks, if `position` or `target` is left out. Along −Z if this is too.",
  },
  { "up", types.direction, default = { 0, 1, 0 }, help = "Which way is up in the picture." },
  {
    "fov",
    types.range(1e-6, 179.999, "an angle above 0 and below 180 degrees"),
    default = 45,
    help = "The vertical field of view.",
  },
  { "near", types.number, help = "The distance of the near clipping plane. Fitted if left out." },
  { "far", types.positive, help = "The distance of the far clipping plane. Fitted if left out." },
  { "ortho", ortho, help = "The height of an orthographic view, or true to fit one." },
  { "view_matrix", matrices.view_type, help = "OpenGL's, in place of `position`, `target` and `direction`." },
  { "projection_matrix", matrices.projection_type, help = "OpenGL's, in place of `fov`, `ortho`, `near` and `far`." },
  { "shift", shift, default = { 0, 0 }, help = "Moves the picture by so many pixels right and down." },
})
for _, field in ipairs(Camera.fields) do
  field.changed = record.note_place
end
function Camera.by_name.fov.changed(data)
  record.note_place(data)
  data._fov_where = data._where
end
function Camera.by_name.up.changed(data)
  record.note_place(data)
  data._has_up = true
end
camera.class = Camera

function Camera.validate(data)
  if data.position and data.position == data.target then
    return "the camera's position and target are the same point, so it looks nowhere"
  end
  if data.up:length() == 0 or (data.direction and data.direction:length() == 0) then
    return "the camera's up and direction must not be zero"
  end
  local fault = matrices.validate(data, Camera.by_name.fov.default)
  if fault or data.projection_matrix then return fault end
  if data.near and data.near <= 0 and not data.ortho then
    return ("the camera's near must be above 0 unless it is orthographic, but is %g"):format(data.near)
  end
  if data.near and data.far and data.near >= data.far then
    return ("the camera's near (%g) must be less than its far (%g)"):format(data.near, data.far)
  end
end

---@type matlab.Type
camera.type = {
  accepts = "ml.Camera|ml.CameraFields",
  holds = "ml.Camera",
  expects = "a table such as { position = {0, 1, 4}, target = {0, 0, 0} }",
  check = function(value)
    if Camera:is(value) then return value end
    if type(value) ~= "table" then return nil end
    local self, data = Camera:new(value)
    Camera.by_name.fov.changed(data)
    data._has_up = value.up ~= nil
    return self
  end,
}

---@class matlab.Bounds
---@field low ml.Vec3
---@field high ml.Vec3
---@field margin number? how much room to leave around them
---@field text_margin number? more room above and below

---A camera with nothing left out but, perhaps, its clipping planes.
---@class matlab.Viewpoint
---@field eye ml.Vec3
---@field target ml.Vec3
---@field forward ml.Vec3
---@field right ml.Vec3
---@field up ml.Vec3
---@field pole ml.Vec3 the `up` that was asked for, about which it orbits
---@field fov number
---@field ortho number?
---@field near number?
---@field far number?
---@field endless boolean? its projection matrix has no far plane
---@field aspect number? of the view, if a matrix gives it; else the picture's
---@field axis number[] where `forward` meets the picture, which spans −1 to 1 rightwards and upwards
---@field aside ml.Vec3? from the target to the point about which it orbits, if that is another
---@field framed matlab.Bounds

---@param forward ml.Vec3
---@param pole ml.Vec3
---@return ml.Vec3 right, ml.Vec3 up
local function basis(forward, pole)
  local right = forward:cross(pole)
  if right:length() < 1e-9 then
    -- Looking along the pole: as if the camera had tilted there from looking along −Z.
    local behind = math.abs(pole.z) < 0.9 and vec3(0, 0, 1) or vec3(0, -1, 0)
    right = forward:cross(behind * forward:dot(pole))
  end
  right = right:normalized()
  return right, right:cross(forward)
end

---@param v ml.Vec3
---@param axis ml.Vec3 of unit length
---@param degrees number
---@return ml.Vec3
function camera.rotated(v, axis, degrees)
  local cos, sin = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
  return v * cos + axis:cross(v) * sin + axis * (axis:dot(v) * (1 - cos))
end

---@param bounds matlab.Bounds
---@return ml.Vec3[]
local function corners_of(bounds)
  local corners = {}
  for i = 0, 7 do
    local pick = vec3(i & 1, i >> 1 & 1, i >> 2)
    corners[i + 1] = bounds.low * (1 - pick) + bounds.high * pick
  end
  return corners
end

---Half the width or height that a view needs to show a point. The view's axis may be off its centre.
---@param axis number
---@param offset number
---@return number
local function reach_from(axis, offset)
  local room = offset < 0 and 1 + axis or 1 - axis
  return room > 0 and math.abs(offset) / room or 0
end

---How far back the eye must stand to see the bounds, and how high an orthographic view must be.
---@param data table
---@param bounds matlab.Bounds
---@param target ml.Vec3
---@param forward ml.Vec3
---@param aspect number
---@return number distance, number height
local function room_needed(data, bounds, target, forward, aspect)
  local right, up = basis(forward, data.up:normalized())
  local slope, distance, half = math.tan(math.rad(data.fov) / 2), 0, 0
  local size = (bounds.high - bounds.low):length()
  local axis = data._lens and data._lens.axis or { 0, 0 }
  for _, corner in ipairs(corners_of(bounds)) do
    local offset = corner - target
    local high, wide = reach_from(axis[2], offset:dot(up)), reach_from(axis[1], offset:dot(right)) / aspect
    local reach = math.max((bounds.text_margin or bounds.margin or 1) * high, (bounds.margin or 1) * wide)
    half = math.max(half, reach)
    distance = math.max(distance, math.max(reach / slope, size / 10) - offset:dot(forward))
  end
  return distance > 0 and distance or 1, half > 0 and 2 * half or 1
end

---From a world in which Y is up to one in which Z is.
---@param v ml.Vec3
---@return ml.Vec3
function camera.to_z_up(v)
  return vec3(v.x, -v.z, v.y)
end

---A camera's values under the render option `up`.
---@param data table
---@param axis "y"|"z"
---@return table
function camera.upright(data, axis)
  if axis == "y" or data._has_up or data.up ~= vec3(0, 1, 0) then return data end
  local turned = record.snapshot(data)
  turned.up, turned._ahead = camera.to_z_up(data.up), camera.to_z_up(vec3(0, 0, -1))
  turned.direction = data._direction_if_z or turned.direction
  return turned
end

---@param data table a camera's values
---@return table values a copy, with its matrices taken apart
local function checked(data)
  local fault = Camera.validate(data)
  if fault then errors.fail_at(data._where, "%s", fault) end
  return matrices.taken_apart(data)
end

---Fills in what the camera leaves out.
---@param data table the camera's values
---@param bounds matlab.Bounds
---@param size integer[] the picture's
---@param all_round boolean? leave room for a whole turn about the target
---@return matlab.Viewpoint
function camera.fit(data, bounds, size, all_round)
  data = checked(data)
  local lens = data._lens
  local aspect, axis = lens and lens.aspect or size[1] / size[2], lens and lens.axis or { 0, 0 }
  local eye, target, pole = data.position, data.target, data.up:normalized()
  local centre = (bounds.low + bounds.high) / 2
  local forward = data.direction and data.direction:normalized() or data._ahead or vec3(0, 0, -1)
  if eye and not target and (data.direction or eye == centre) then
    local ahead = (centre - eye):dot(forward)
    target = eye + forward * (ahead > 0 and ahead or 1)
  end
  target = target or centre
  if eye then forward = (target - eye):normalized() end

  local distance, height = 0, 0
  if not eye or data.ortho == true then
    for degrees = 0, all_round and 355 or 0, 5 do
      local back, high = room_needed(data, bounds, target, camera.rotated(forward, pole, degrees), aspect)
      distance, height = math.max(distance, back), math.max(height, high)
    end
  end
  local right, up = basis(forward, data._pose and data._pose.up or pole)
  -- Orbiting about a target at the picture's edge or beyond would swing the scene out of sight.
  local looks_aside = not data.target and math.max(math.abs(axis[1]), math.abs(axis[2])) > 0.99
  return {
    eye = eye or target - forward * distance,
    target = target,
    forward = forward,
    right = right,
    up = up,
    pole = pole,
    fov = data.fov,
    ortho = data.ortho == true and height or data.ortho or nil,
    near = data.near,
    far = data.far,
    endless = lens and not lens.far,
    aspect = lens and lens.aspect,
    axis = { axis[1] + 2 * data.shift[1] / size[1], axis[2] - 2 * data.shift[2] / size[2] },
    aside = looks_aside and right * right:dot(centre - target) + up * up:dot(centre - target) or nil,
    framed = bounds,
  }
end

---Fits a camera for a picture that is shown beside another's. Where both eyes are fitted, the other's
---field of view decides the distance, or the fit would undo a change of `fov`.
---@param data table the camera's values
---@param other table the other camera's
---@param bounds matlab.Bounds what the other is fitted to
---@param size integer[]
---@return matlab.Viewpoint
function camera.fit_beside(data, other, bounds, size)
  local placed, leader = checked(data), checked(other)
  local fov = placed.fov
  if not leader.position then placed.fov = leader.fov end
  local viewpoint = camera.fit(placed, bounds, size)
  viewpoint.fov = fov
  return viewpoint
end

---@class matlab.Orbit
---@field yaw number degrees about the pole
---@field pitch number? degrees upwards
---@field zoom number? multiplies the distance
---@field pan ml.Vec3? moves the target

---@param viewpoint matlab.Viewpoint
---@param orbit matlab.Orbit
---@return matlab.Viewpoint
function camera.orbited(viewpoint, orbit)
  local moved = record.snapshot(viewpoint)
  local zoom = orbit.zoom or 1
  for _, axis in ipairs { "forward", "right", "up" } do
    local tilted = camera.rotated(viewpoint[axis], viewpoint.right, -(orbit.pitch or 0))
    moved[axis] = camera.rotated(tilted, viewpoint.pole, orbit.yaw)
  end
  moved.target = viewpoint.target + (orbit.pan or 0)
  if viewpoint.aside then
    local aside = viewpoint.aside
    moved.aside = (moved.right * aside:dot(viewpoint.right) + moved.up * aside:dot(viewpoint.up)) * zoom
    moved.target = moved.target + aside - moved.aside
  end
  moved.eye = moved.target
    - moved.forward * ((viewpoint.target - viewpoint.eye):length() * (viewpoint.ortho and 1 or zoom))
  moved.ortho = viewpoint.ortho and viewpoint.ortho * zoom
  return moved
end

---@param viewpoint matlab.Viewpoint
---@param bounds matlab.Bounds
---@return number nearest, number farthest
local function depth_range(viewpoint, bounds)
  local half = (bounds.high - bounds.low) / 2
  local middle, forward = (bounds.low + half - viewpoint.eye):dot(viewpoint.forward), viewpoint.forward
  local reach = math.abs(half.x * forward.x) + math.abs(half.y * forward.y) + math.abs(half.z * forward.z)
  return middle - reach, middle + reach
end

---The view as the core takes it. The clipping planes follow what is drawn now, which may have moved
---since it was framed; the depth view's range does not, so that an animation of it holds steady.
---@param viewpoint matlab.Viewpoint
---@param drawn matlab.Bounds
---@param viewer "local"|"distant"|nil
---@return table
function camera.clipped(viewpoint, drawn, viewer)
  local nearest, farthest = depth_range(viewpoint, drawn)
  local distance = (viewpoint.target - viewpoint.eye):length()
  local far = viewpoint.far or 2 * math.max(farthest > 0 and farthest or distance, viewpoint.near or 0)
  local closest_allowed = viewpoint.ortho and far * 1e-7 or math.max(math.min(distance / 100, far / 2000), far * 1e-6)
  local near = viewpoint.near or math.min(math.max(0.9 * nearest, closest_allowed), far / 2)
  local white, black = depth_range(viewpoint, viewpoint.framed)
  white = viewpoint.near or math.max(white, 0)
  black = viewpoint.far or math.max(black, white + distance / 1000)
  if white >= black then white = 0 end
  return {
    eye = viewpoint.eye,
    forward = viewpoint.forward,
    up = viewpoint.up,
    fov = viewpoint.fov,
    ortho = viewpoint.ortho or false,
    aspect = viewpoint.aspect or false,
    axis_x = viewpoint.axis[1],
    axis_y = viewpoint.axis[2],
    distant_viewer = viewer == "distant",
    near = near,
    far = far,
    depth_near = white,
    depth_far = black,
  }
end

---@param viewpoint matlab.Viewpoint
---@return number half the picture's height: in world units if orthographic, else at distance 1
function camera.half_height(viewpoint)
  return viewpoint.ortho and viewpoint.ortho / 2 or math.tan(math.rad(viewpoint.fov) / 2)
end

---@param viewpoint matlab.Viewpoint
---@param width number the picture's
---@param height number
---@return number across, number down pixels to one unit of `half_height`
function camera.pixels_per_unit(viewpoint, width, height)
  local down = height / 2 / camera.half_height(viewpoint)
  return viewpoint.aspect and down * width / height / viewpoint.aspect or down, down
end

---The fields of a camera that leaves nothing out.
---@param viewpoint matlab.Viewpoint
---@param drawn matlab.Bounds
---@param size integer[]
---@return ml.CameraInUse
function camera.in_use(viewpoint, drawn, size)
  local clipped, lens = camera.clipped(viewpoint, drawn), record.snapshot(viewpoint)
  lens.near, lens.far = clipped.near, not viewpoint.endless and clipped.far or nil
  lens.aspect = viewpoint.aspect or size[1] / size[2]
  local is_level = (viewpoint.forward:cross(viewpoint.pole):normalized() - viewpoint.right):length() < 1e-6
  return ordered.sorted {
    position = lens.eye,
    target = lens.target,
    direction = lens.forward,
    up = is_level and lens.pole or lens.up,
    fov = lens.fov,
    ortho = lens.ortho,
    near = lens.near,
    far = lens.far,
    view_matrix = matrices.view(viewpoint),
    projection_matrix = matrices.projection(lens),
  }
end

return camera
