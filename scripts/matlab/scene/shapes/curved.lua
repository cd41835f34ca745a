-- Shapes that are sheets of quads. Each takes checked fields and returns a mesh.

local Builder = require "matlab.scene.shapes.builder"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local types = require "matlab.base.types"

local around, vec3 = Builder.around, core.new_vec3

---@type table<string, fun(shape: table): ml.Mesh>
local curved = {}

function curved.sphere(shape)
  local radius = shape.radius
  return Builder.new()
    :grid(shape.slices, shape.stacks, function(u, v)
      local sin, cos = around(u)
      local ring, y = v % 1 == 0 and 0 or math.sin(math.pi * v), -math.cos(math.pi * v)
      return u, v, radius * ring * sin, radius * y, radius * ring * cos, ring * sin, y, ring * cos
    end)
    :mesh()
end

function curved.plane(shape)
  local width, depth = shape.width or shape.size[1], shape.depth or shape.size[2]
  local function vertex_at(u, v) return u, v, (u - 0.5) * width, 0, (0.5 - v) * depth, 0, 1, 0 end
  return Builder.new():grid(shape.slices, shape.stacks or shape.slices, vertex_at):mesh()
end

---@param builder matlab.Builder
---@param shape table
---@param side integer 1 for the top, -1 for the bottom
local function add_cap(builder, shape, side)
  builder:grid(shape.slices, 1, function(u, v)
    local sin, cos = around(u)
    local out = side > 0 and 1 - v or v
    local x, z = out * sin, out * cos
    return (1 + x) / 2, (1 - side * z) / 2, shape.radius * x, side * shape.height / 2, shape.radius * z, 0, side, 0
  end)
end

---@param shape table
---@param taper number 0 for a cylinder, 1 for a cone
---@return ml.Mesh
local function tube(shape, taper)
  local builder = Builder.new():grid(shape.slices, shape.stacks, function(u, v)
    local sin, cos = around(u)
    local ring, height = shape.radius * (1 - taper * v), shape.height
    return u, v, ring * sin, (v - 0.5) * height, ring * cos, height * sin, taper * shape.radius, height * cos
  end)
  if shape.caps then add_cap(builder, shape, -1) end
  if shape.caps and taper == 0 then add_cap(builder, shape, 1) end
  return builder:mesh()
end

function curved.cylinder(shape) return tube(shape, 0) end

function curved.cone(shape) return tube(shape, 1) end

function curved.torus(shape)
  return Builder.new()
    :grid(shape.slices, shape.stacks, function(u, v)
      local sin, cos = around(u)
      local y, out = around(v)
      local ring = shape.radius + shape.tube * out
      return u, v, ring * sin, shape.tube * y, ring * cos, out * sin, y, out * cos
    end)
    :mesh()
end

---Points along the knot, each with a direction across it that turns as little as it can.
---@param shape table
---@return table[] rings from 0 to `slices`
local function knot_rings(shape)
  local major, minor, rings = shape.radius * 2 / 3, shape.radius / 3, {}
  for i = 0, shape.slices do
    local turn = 2 * math.pi * (i % shape.slices) / shape.slices
    local a, b = shape.p * turn + math.pi / 2, shape.q * turn
    local radial = vec3(math.cos(a), math.sin(a), 0)
    local outward = radial * math.cos(b) + vec3(0, 0, math.sin(b))
    local along = (
      vec3(-radial.y, radial.x, 0) * (shape.p * (major + minor * math.cos(b)))
      + (vec3(0, 0, math.cos(b)) - radial * math.sin(b)) * (shape.q * minor)
    ):normalized()
    local across = i == 0 and outward or rings[i - 1].across
    across = (across - along * along:dot(across)):normalized()
    rings[i] = { centre = radial * major + outward * minor, across = across, aside = across:cross(along) }
  end
  return rings
end

function curved.knot(shape)
  local rings = knot_rings(shape)
  -- The directions come back turned, and that twist is spread along the whole tube.
  local last = rings[shape.slices]
  local twist = math.atan(rings[0].across:dot(last.aside), rings[0].across:dot(last.across)) / (2 * math.pi)
  return Builder.new()
    :grid(shape.slices, shape.stacks, function(u, v)
      local ring = rings[math.floor(u * shape.slices + 0.5) % shape.slices]
      local sin, cos = around(v % 1 + twist * (u % 1))
      local normal = ring.across * cos + ring.aside * sin
      local point = ring.centre + normal * shape.tube
      return u, v, point.x, point.y, point.z, normal.x, normal.y, normal.z
    end)
    :mesh()
end

---The profile's segments that have any length, each with its outward normal.
---@param profile any[]
---@return table[] segments, number length
local function profile_segments(profile)
  local segments, length, previous = {}, 0, nil
  for i, given in ipairs(profile) do
    local pair = type(given) == "table" and types.pair.check(given)
    if not pair or pair[1] < 0 then
      errors.fail("lathe.profile[%d] must be {radius, y} with a radius from 0 up, but got %s", i, format.value(given))
    end
    local point = vec3(pair[1], pair[2], 0)
    if previous and point ~= previous and point.x + previous.x > 0 then
      local step = point - previous
      segments[#segments + 1] = {
        from = previous,
        to = point,
        start = length,
        length = step:length(),
        normal = vec3(step.y, -step.x, 0):normalized(),
      }
      length = length + step:length()
    end
    previous = point
  end
  if #segments == 0 then errors.fail("lathe.profile needs two different points, not both on the axis") end
  return segments, length
end

function curved.lathe(shape)
  local segments, length = profile_segments(shape.profile)
  local builder, smooth_from = Builder.new(), math.cos(math.rad(shape.crease))
  local function normal_at(point, segment, neighbour)
    local smooth = neighbour
      and (neighbour.from == point or neighbour.to == point)
      and segment.normal:dot(neighbour.normal) > math.max(smooth_from, -0.999)
    if smooth then return segment.normal + neighbour.normal end
    -- On the axis a segment meets its own mirror image.
    local mirrored = segment.normal * vec3(-1, 1, 0)
    return point.x == 0 and segment.normal:dot(mirrored) > smooth_from and segment.normal + mirrored or segment.normal
  end
  for i, segment in ipairs(segments) do
    local lower = normal_at(segment.from, segment, segments[i - 1] or segments[#segments > 1 and #segments])
    local upper = normal_at(segment.to, segment, segments[i + 1] or segments[#segments > 1 and 1])
    builder:grid(shape.slices, 1, function(u, v)
      local sin, cos = around(u)
      local point, normal = v == 0 and segment.from or segment.to, v == 0 and lower or upper
      return u,
        (segment.start + v * segment.length) / length,
        point.x * sin,
        point.y,
        point.x * cos,
        normal.x * sin,
        normal.y,
        normal.x * cos
    end)
  end
  return builder:mesh()
end

function curved.parametric(shape)
  local surface = shape.surface
  local function point_at(u, v)
    local x, y, z = surface(u, v)
    local point = y == nil and x or { x, y, z }
    return types.vector.check(point)
      or errors.fail(
        "parametric.surface(%g, %g) must return three finite numbers, but gave %s",
        u,
        v,
        format.value(point)
      )
  end
  local function normal_at(u, v)
    local step = 1e-5
    local along_u = point_at(math.min(u + step, 1), v) - point_at(math.max(u - step, 0), v)
    local along_v = point_at(u, math.min(v + step, 1)) - point_at(u, math.max(v - step, 0))
    local normal = along_u:cross(along_v)
    return normal:length() > 1e-7 * (along_u:dot(along_u) + along_v:dot(along_v)) and normal or nil
  end
  return Builder.new()
    :grid(shape.slices, shape.stacks, function(u, v)
      local point = point_at(u, v)
      -- A pole has no normal of its own, so it borrows one from just beside it.
      local normal = normal_at(u, v)
        or normal_at(u + (u < 0.5 and 1e-4 or -1e-4), v + (v < 0.5 and 1e-4 or -1e-4))
        or vec3(0, 0, 1)
      return u, v, point.x, point.y, point.z, normal.x, normal.y, normal.z
    end)
    :mesh()
end

return curved
