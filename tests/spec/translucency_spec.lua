-- The order of translucent objects, against rays traced through exact spheres and rectangles.
local check = require "check"
local ml = require "matlab"

local vec3, SIDE, OPACITY = ml.vec3, 48, 0.6

local function turned(v, degrees)
  local cos, sin = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
  return vec3(v.x * cos - v.y * sin, v.x * sin + v.y * cos, v.z)
end

-- Each of these adds the distances at which a ray meets the thing, and says if it passes too near an edge.
local function meet_ball(ball, from, ray, distances)
  local along = (ball.at - from):dot(ray)
  local miss = (from + ray * along - ball.at):length()
  for side = -1, miss < ball.radius and 1 or -2, 2 do
    distances[#distances + 1] = along + side * math.sqrt(ball.radius ^ 2 - miss ^ 2)
  end
  return math.abs(miss - ball.radius) < 0.06 * ball.radius
end

local function meet_floor(floor, from, ray, distances)
  from, ray = turned(from - floor.at, -floor.tilt), turned(ray, -floor.tilt)
  local distance = -from.y / ray.y
  local reach = math.max(math.abs(from.x + distance * ray.x), math.abs(from.z + distance * ray.z))
  distances[1] = distance > 0 and reach < floor.size / 2 and distance or nil
  return math.abs(reach - floor.size / 2) < 0.1
end

local function color_along(things, from, ray)
  local hits, color = {}, vec3(0)
  for _, thing in ipairs(things) do
    local distances = {}
    if (thing.radius and meet_ball or meet_floor)(thing, from, ray, distances) then return nil end
    for _, distance in ipairs(distances) do
      hits[#hits + 1] = { distance, thing }
    end
  end
  table.sort(hits, function(a, b) return a[1] > b[1] end)
  for i, hit in ipairs(hits) do
    -- Where two surfaces cross, their triangles are not split.
    if i > 1 and hits[i - 1][2] ~= hit[2] and hits[i - 1][1] - hit[1] < 0.2 then return nil end
    color = color * (1 - OPACITY) + hit[2].color * OPACITY
  end
  return color, #hits
end

local BALL = ml.shapes.icosphere { subdivisions = 3 }

local function assert_ordered(things, eye, target, ortho)
  local scene = ml.scene { size = { SIDE, SIDE }, samples = 1, float = true, background = 0 }
  scene.camera = { position = eye, target = target, fov = 14, ortho = ortho }
  for _, thing in ipairs(things) do
    scene:add {
      mesh = thing.radius and (thing.mesh or BALL) or ml.shapes.plane { size = thing.size, slices = thing.slices },
      material = { ambient = 0, diffuse = 0, emissive = thing.color, opacity = OPACITY },
      position = thing.at,
      scale = thing.radius,
      rotation = thing.rotation or { 0, 0, thing.tilt or 0 },
    }
  end
  local image, forward, layered = scene:render(), (target - eye):normalized(), 0
  local right = forward:cross({ 0, 1, 0 }):normalized()
  for at = 0, SIDE * SIDE - 1 do
    local x, y = at % SIDE, at // SIDE
    local across = (right * (2 * x + 1 - SIDE) + right:cross(forward) * (SIDE - 2 * y - 1)) / SIDE
    local ray = ortho and forward or (forward + across * math.tan(math.rad(7))):normalized()
    local expected, layers = color_along(things, ortho and eye + across * ortho / 2 or eye, ray)
    if expected then check.near({ image:pixel(x, y) }, expected, 1e-5, ("at %d, %d"):format(x, y)) end
    layered = layered + (expected and layers > 2 and 1 or 0)
  end
  assert(layered > 30, "too few pixels show several things")
end

local RED, GREEN, BLUE = vec3(1, 0, 0), vec3(0, 1, 0), vec3(0, 0, 1)

for name, case in pairs {
  ["just above"] = { height = 0.51, slices = 16 },
  ["touching"] = { height = 0.5 },
  ["just under"] = { height = -0.51 },
  ["on the slope of"] = { height = 0.5, tilt = 25 },
  ["turned, on"] = { height = 0.5, rotation = { 40, 30, 20 } },
  ["sunk into"] = { height = 0.2, tilt = -10 },
} do
  check.test(("a glass ball %s a glass floor, from every side"):format(name), function()
    local floor = { at = vec3(0), size = 12, slices = case.slices, tilt = case.tilt or 0, color = BLUE }
    for _, z in ipairs { -3, 3 } do
      local ball =
        { at = turned(vec3(0, case.height, z), floor.tilt), radius = 0.5, rotation = case.rotation, color = RED }
      assert_ordered({ floor, ball }, vec3(1, 7, 9), ball.at)
      assert_ordered({ ball, floor }, vec3(2, -8, -9), ball.at)
      assert_ordered({ ball, floor }, vec3(1, 7, 9), ball.at, 2)
    end
  end)
end

check.test("a small ball behind a wall and a large ball, whose centres are farther", function()
  local large, small =
    { at = vec3(-3.2, 0, 0), radius = 3, color = GREEN }, { at = vec3(0.3, 0, 0.3), radius = 0.4, color = RED }
  large.mesh = ml.shapes.icosphere { subdivisions = 4 }
  local wall = { at = vec3(-0.15, 0, -5), size = 14, tilt = 90, color = BLUE }
  assert_ordered({ large, wall, small }, vec3(-9, 1, 9), small.at)
end)

check.test("a thousand balls between two floors", function()
  local scene = ml.scene { size = { 9, 9 }, samples = 1, float = true, background = 0 }
  local gem = ml.shapes.icosphere { radius = 0.3, subdivisions = 1 }
  local function glass(color) return { ambient = 0, diffuse = 0, emissive = color, opacity = 0.5 } end
  for height, color in pairs { [-0.31] = BLUE, [0.31] = GREEN } do
    scene:add { mesh = ml.shapes.plane { size = 40 }, position = { 0, height, 0 }, material = glass(color) }
  end
  local red = ml.material(glass(RED))
  for i = 0, 1023 do
    scene:add { mesh = gem, material = red, position = { i % 32 - 16, 0, i // 32 - 16 } }
  end
  for _, z in ipairs { -12, 12 } do
    scene.camera = { position = { 0.2, 20, z + 9 }, target = { 0, 0, z }, fov = 1 }
    check.near({ scene:render():pixel(4, 4) }, { 1 / 4 + 1 / 8, 1 / 2, 1 / 16 }, 1e-6)
  end
end)

check.test("two tilted beams that cross without touching", function()
  for _, slide in ipairs { -3, 3 } do
    local scene = ml.scene { size = { 9, 9 }, samples = 1, float = true, background = 0 }
    local frame = scene:add { rotation = { 20, 15, 0 } }
    for _, beam in ipairs { { RED, { slide, 0, 0.15 }, 0 }, { BLUE, { 0, slide, -0.15 }, 90 } } do
      frame:add {
        mesh = ml.shapes.box { size = { 9, 0.2, 0.2 } },
        material = { ambient = 0, diffuse = 0, emissive = beam[1], opacity = 0.5 },
        position = beam[2],
        rotation = { 45, 0, beam[3] },
      }
    end
    scene.camera = { position = { 0.01, 0.01, 20 }, target = { 0, 0, 0 }, fov = 1 }
    check.near({ scene:render():pixel(4, 4) }, { 0.75, 0, 0.1875 }, 1e-6)
  end
end)
