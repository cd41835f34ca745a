-- A tree of balls round triangles, so that a ray is tried against few of them.
local vector = require "reference.vector"

local bounds = {}

local LEAF = 4

local function box_of(triangles)
  local low, high = { math.huge, math.huge, math.huge }, { -math.huge, -math.huge, -math.huge }
  for _, triangle in ipairs(triangles) do
    for _, p in ipairs(triangle.positions) do
      for axis = 1, 3 do
        low[axis], high[axis] = math.min(low[axis], p[axis]), math.max(high[axis], p[axis])
      end
    end
  end
  return low, high
end

local function ball_round(triangles)
  local low, high = box_of(triangles)
  local ball, size = vector.scale(vector.add(low, high), 0.5), vector.sub(high, low)
  ball.radius = 0
  for _, triangle in ipairs(triangles) do
    for _, p in ipairs(triangle.positions) do
      ball.radius = math.max(ball.radius, select(2, vector.towards(ball, p)) + 1e-9)
    end
  end
  if #triangles <= LEAF then
    ball.triangles = triangles
    return ball
  end
  local axis = size[1] > math.max(size[2], size[3]) and 1 or size[2] > size[3] and 2 or 3
  local function along(t) return t.positions[1][axis] + t.positions[2][axis] + t.positions[3][axis] end
  table.sort(triangles, function(a, b) return along(a) < along(b) end)
  local half = #triangles // 2
  ball.parts =
    { ball_round { table.unpack(triangles, 1, half) }, ball_round { table.unpack(triangles, half + 1) } }
  return ball
end

-- A ball for each object.
function bounds.of(triangles)
  local groups = {}
  for i, triangle in ipairs(triangles) do
    if i == 1 or triangle.node ~= triangles[i - 1].node then groups[#groups + 1] = {} end
    table.insert(groups[#groups], triangle)
  end
  for i, group in ipairs(groups) do
    groups[i] = ball_round(group)
  end
  return groups
end

local function gather(found, balls, ox, oy, oz, dx, dy, dz)
  for i = 1, #balls do
    local ball = balls[i]
    local x, y, z, radius = ball[1] - ox, ball[2] - oy, ball[3] - oz, ball.radius
    local ahead = x * dx + y * dy + z * dz
    if ahead > -radius and x * x + y * y + z * z - ahead * ahead <= radius * radius then
      if ball.parts then
        gather(found, ball.parts, ox, oy, oz, dx, dy, dz)
      else
        table.move(ball.triangles, 1, #ball.triangles, #found + 1, found)
      end
    end
  end
  return found
end

-- The triangles that a ray may meet. Its direction is a unit vector.
function bounds.near(balls, origin, direction)
  return gather({}, balls, origin[1], origin[2], origin[3], direction[1], direction[2], direction[3])
end

return bounds
