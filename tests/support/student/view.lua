-- What the pixels show, with the mistakes that change that. The result is a view as cpu_reference's is.
local bounds = require "student.bounds"
local camera = require "reference.camera"
local trace = require "reference.trace"
local vector = require "reference.vector"
local world_of = require "reference.world"

local view = {}

view.MISTAKES = { "shifted", "other_fov", "wrong_aspect", "object_missing", "object_moved", "no_depth_test" }

local function copy(list) return { table.unpack(list) } end
local function with(base, fields) return setmetatable(fields, { __index = base }) end

local function world_under(plain, made)
  local objects = copy(plain.objects)
  if made.object_moved then
    local object = objects[made.object_moved]
    objects[made.object_moved] = with(object, { position = vector.add(object.position, { 0.35, 0.1, 0 }) })
  end
  if made.object_missing then table.remove(objects, made.object_missing) end
  local world = world_of(with(plain, { objects = objects, camera = with(plain.camera, { fov = made.other_fov }) }))
  for order, triangle in ipairs(world.triangles) do
    triangle.order = order
  end
  world.bounds = bounds.of(world.triangles)
  return world
end

local function drawn_last(triangles, origin, direction)
  local last
  for _, hit in ipairs(trace.all(triangles, origin, direction)) do
    if not last or hit.triangle.order > last.triangle.order then last = hit end
  end
  return last
end

-- With `fineness` samples along each side of a pixel, it is that many times as wide and high.
function view.trace(plain, made, width, height, fineness)
  local world, meet = world_under(plain, made), made.no_depth_test and drawn_last or trace.ray
  local right, down = table.unpack(made.shifted or { 0, 0 })
  -- The shift is that of the final picture, which is flipped after this.
  right, down = made.flipped_x and -right or right, made.flipped_y and -down or down
  local traced = { world = world, width = width * fineness, height = height * fineness, hits = {} }
  function traced.hit_at(x, y)
    x, y = x / fineness - right, y / fineness - down
    if made.wrong_aspect then x = width / 2 + (x - width / 2) * height / width end
    local origin, direction = camera.ray(world.camera, x, y, width, height)
    direction = vector.unit(direction)
    return meet(bounds.near(world.bounds, origin, direction), origin, direction) or false
  end
  for at = 0, traced.width * traced.height - 1 do
    traced.hits[at] = traced.hit_at(at % traced.width + 0.5, at // traced.width + 0.5)
  end
  return traced
end

local function object_of(hit) return hit and hit.triangle.node end

-- Whether the pixel and its eight neighbours all show one object.
function view.inside_object(traced, at)
  local hits, width, x = traced.hits, traced.width, at % traced.width
  local object = x > 0 and x < width - 1 and object_of(hits[at])
  for row = at - width, at + width, width do
    for neighbour = row - 1, row + 1 do
      if not object or object_of(hits[neighbour]) ~= object then return false end
    end
  end
  return true
end

local REACH = { { -0.6, 0 }, { 0.6, 0 }, { 0, -0.6 }, { 0, 0.6 } }

-- The hits that replace those along outlines, when a rasteriser's objects are fatter (`sign` 1) or thinner (-1).
function view.refilled(traced, sign)
  local function depth(hit) return sign * (hit and hit.distance or math.huge) end
  local changed = {}
  for at = 0, traced.width * traced.height - 1 do
    local hit = traced.hits[at]
    for _, step in ipairs(view.inside_object(traced, at) and {} or REACH) do
      local other = traced.hit_at(at % traced.width + 0.5 + step[1], at // traced.width + 0.5 + step[2])
      if object_of(other) ~= object_of(hit) and depth(other) < depth(hit) then
        hit, changed[at] = other, other
      end
    end
  end
  return changed
end

return view
