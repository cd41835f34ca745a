-- Shadows whose shapes are known from geometry, on meshes too large for the reference.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains = check.test, check.equal, check.near, check.contains

local MATTE = ml.material { ambient = 0.25, diffuse = 0.5, specular = 0 }

-- The square, lit from 45 degrees to the right, so that a caster at (x + z, y, z) darkens (x, y).
local function wall(fields)
  local scene = stage.setup(MATTE, { 1, 0, 1 })
  scene.shadows, scene.ambient = true, 1
  for key, value in pairs(fields or {}) do
    scene[key] = value
  end
  return scene
end
local LIT, DARK = 0.25 + 0.5 * math.sqrt(0.5), 0.25

-- `dark_at` gives true, false, or nil where it is too close to say.
local function assert_shadow(image, dark_at, step)
  local wrong, dark = 0, 0
  for y = 0, image.height - 1, step or 1 do
    for x = 0, image.width - 1, step or 1 do
      local expected = dark_at((2 * x + 1) / image.width - 1, 1 - (2 * y + 1) / image.height)
      dark = dark + (expected and 1 or 0)
      if expected ~= nil and math.abs(image:pixel(x, y) - (expected and DARK or LIT)) > 0.003 then wrong = wrong + 1 end
    end
  end
  assert(dark > 0, "no shadow is expected")
  equal(wrong, 0)
end

local function ellipse(x, y, radius)
  local reach = math.sqrt(x * x / 2 + y * y) / radius
  if math.abs(reach - 1) > 0.02 then return reach < 1 end
end

test("a fine ball casts an ellipse without a pinhole, also in a shifted picture drawn in bands", function()
  local scene = wall()
  scene:add { mesh = ml.shapes.sphere { slices = 200, stacks = 100 }, scale = 0.5, position = { 3, 0, 3 } }
  local function dark_at(x, y) return ellipse(x, y, 0.5) end
  assert_shadow(scene:render { size = { 300, 300 } }, dark_at)
  -- A tenth of the view to the right and down.
  scene.camera.shift = { 210, 210 }
  assert_shadow(scene:render { size = { 2100, 2100 }, samples = check.samples() }, function(x, y)
    if x > -0.79 and y < 0.79 then return dark_at(x - 0.2, y + 0.2) end
  end, 15)
end)

test("each of many instances casts, mirrored or not, from the graph or from draw", function()
  local scene, ball = wall(), ml.shapes.sphere { slices = 24, stacks = 12 }
  local function place(i) return { 4.1 + i % 10 / 5, -0.9 + i // 10 / 5, 5 } end
  for i = 0, 49 do
    scene:add { mesh = ball, scale = { 0.05, i % 2 == 0 and 0.05 or -0.05, 0.05 }, position = place(i) }
  end
  function scene:draw(pass)
    for i = 50, 99 do
      pass:draw(ball, nil, { scale = 0.05, position = place(i), casts_shadows = i < 90 })
    end
  end
  assert_shadow(
    scene:render { size = { 200, 200 } },
    function(x, y) return y < 0.8 and ellipse((x + 1) % 0.2 - 0.1, (y + 1) % 0.2 - 0.1, 0.05) end
  )
end)

test("a convex object never shadows itself, at any sample of any edge", function()
  for _, light in ipairs {
    { direction = { 1, -0.3, -0.2 } },
    { position = { 2, 3, 1 } },
  } do
    for _, object in ipairs {
      { mesh = ml.shapes.icosphere() },
      { mesh = ml.shapes.box(), scale = { 3, 0.01, 300 }, position = { 0, 0, -100 } },
    } do
      local scene = ml.scene {
        camera = { position = { 0.3, 0.4, 3 }, target = { 0, 0, 0 } },
        size = { 320, 240 },
        shading = "flat",
      }
      scene:add(ml.light[light.position and "point" or "directional"](light))
      local convex = scene:add(object)
      -- It keeps shadows in use, and falls on nothing.
      scene:add { mesh = ml.shapes.box(), position = { 50, -50, 50 } }
      local casting = scene:render { shadows = true }
      convex.casts_shadows = false
      equal(ml.diff(casting, scene:render { shadows = true }).max, 0)
    end
  end
end)

test("a surface that the light lies in does not hide it", function()
  local scene = stage.empty { shadows = true }
  scene:add { mesh = stage.square(), material = MATTE }
  scene:add { mesh = stage.square(), scale = 9, position = { 0, 0, 7.3 }, rotation = { 10, 0, 0 } }
  scene:add(ml.light.point { position = { 0.7, 0, 7.3 } })
  equal(ml.diff(scene:render(), scene:render { shadows = false }).max, 0)
end)

test("a probe gives each light's visibility, under every shading", function()
  local scene = wall()
  scene:add { mesh = stage.square(), scale = 0.5, position = { 3, 0, 3 }, material = { opacity = 0.75 } }
  for _, shading in ipairs { "flat", "gouraud", "phong" } do
    local probe = scene:probe(18, 16, { shading = shading })
    near(
      { probe.lights[1].visibility, probe.color.r, probe.pixel.r },
      { 0.25, DARK + (LIT - DARK) / 4, DARK + (LIT - DARK) / 4 },
      1e-5
    )
    contains(tostring(probe), "vis      = 0.2500")
  end
  equal(scene:probe(2, 2).lights[1].visibility, 1)
  equal(scene:probe(18, 16, { shadows = false }).lights[1].visibility, 1)
end)

test("they are off by default, and the switches read as true", function()
  local scene = stage.setup(MATTE)
  equal(scene.shadows, false)
  local object, light = table.unpack(scene.children)
  equal(object.casts_shadows and object.receives_shadows and light.shadows, true)
  object.casts_shadows = false
  near(stage.pixel(scene, 16, 16, { shadows = true }), { 0.5 }, 1e-6)
end)

test("a comparison varies them, unless the scene has a parameter of that name", function()
  local scene = wall { shadows = false }
  scene:add { mesh = stage.square(), scale = 0.5, position = { 3, 0, 3 } }
  local function error_of(source)
    return ml.compare({ scene = source, columns = { shadows = { false, true } } }).cells[1][1].metrics.max
  end
  near(error_of(scene), LIT - DARK, 1e-5)
  near(
    error_of(function(params)
      scene.ambient = params.shadows and 0.6 or 1
      return scene
    end),
    0.1,
    1e-5
  )
end)

test("a wall that is lit from behind is dark, whatever its normals say", function()
  for _, ortho in ipairs { 2, false } do
    local scene = stage.setup(MATTE, { 1, 0, -0.2 }, stage.square { normals = { 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0 } })
    scene.camera.ortho = ortho or nil
    assert(stage.pixel(scene)[1] > 0.4)
    near(stage.pixel(scene, 16, 16, { shadows = true }), { 0 }, 0)
  end
end)

test("more triangles along one ray than a shader can go through are refused", function()
  local scene, corners = wall(), {}
  for i = 0, 3 * 61000 - 1 do
    corners[i + 1] = i % 3 + 1
  end
  scene:add { mesh = stage.square { triangles = corners }, position = { 3, 0, 3 } }
  scene:add { mesh = stage.square(), position = { 9, 0, 4 } }
  check.fails(function() scene:render() end, "past the limit of 60000")
end)

test("a vast wall takes a small shadow in its true place", function()
  local scene = wall()
  scene.children[1].scale = { 20000, 20000, 1 }
  scene:add { mesh = ml.shapes.sphere { slices = 64, stacks = 32 }, scale = 0.5, position = { 3, 0, 3 } }
  assert_shadow(scene:render { size = { 100, 100 } }, function(x, y) return ellipse(x, y, 0.5) end)
end)

test("shadows follow each change from one picture to the next", function()
  local scene = wall()
  local lamp = scene.children[2]
  local ball = scene:add { mesh = ml.shapes.sphere { radius = 0.1 }, material = MATTE:with {}, position = { 2, 0, 2 } }
  local function middle(x)
    local image = scene:render()
    return (image:pixel(math.floor(image.width * (0.5 + (x or 0) / 2)), image.height // 2))
  end
  near(middle(), DARK, 0.003)
  ball.position = { 2.5, 0, 2 }
  near(middle(), LIT, 0.003)
  ball.mesh = ml.shapes.sphere { radius = 0.5 }
  near(middle(), DARK, 0.003)
  ball.casts_shadows = false
  near(middle(), LIT, 0.003)
  ball.casts_shadows, ball.material.opacity = true, 0.5
  near(middle(), DARK + (LIT - DARK) / 4, 0.003)
  ball.material.opacity = 0.2
  near(middle(), DARK + (LIT - DARK) * 0.64, 0.003)
  lamp.direction = { 1, 0, -1 }
  near(middle(), LIT, 0.003)
end)

test("one light may move, stop casting or change places while another holds still", function()
  local scene = wall()
  local sun = scene.children[2]
  scene:add { mesh = ml.shapes.sphere { radius = 0.2 }, position = { 2, 0, 2 } }
  -- In line with the ball and the middle, or as far off on the other side.
  local BEHIND, CLEAR, SHARE = { 4, 0, 4 }, { -4, 0, 4 }, LIT - DARK
  local lamp = scene:add(ml.light.point { position = BEHIND, intensity = 0.5 })
  local function gives(shares) near(stage.pixel(scene)[1], DARK + shares * SHARE, 0.003) end
  gives(0)
  lamp.position = CLEAR
  gives(0.5)
  sun.shadows = false
  gives(1.5)
  lamp.position = BEHIND
  gives(1)
  sun.shadows, lamp.shadows = true, false
  gives(0.5)
  lamp.shadows = true
  gives(0)
  sun.enabled = false
  gives(0)
  sun.enabled, sun.direction = true, { 1, 0, -1 }
  gives(1)
end)

test("a floor starts to cast when something that casts nothing moves under it", function()
  local scene = stage.setup(MATTE, { 1, 0, 1 })
  scene.shadows, scene.ambient = true, 1
  -- It is out of view, and lies between the light and the middle of the view further back.
  scene.children[1].position, scene.children[1].scale = { 3, 0, 0 }, 0.5
  local taker = scene:add { mesh = stage.square(), material = MATTE, casts_shadows = false }
  near(stage.pixel(scene)[1], LIT, 0.003)
  taker.position = { 0, 0, -3 }
  near(stage.pixel(scene)[1], DARK, 0.003)
end)

test("a fine ball that is thousands of times its size away casts without a pinhole", function()
  local scene = wall()
  scene.children[1].casts_shadows = false
  -- The camera looks along the light, with the ball just behind it.
  local towards = ml.vec3(0.53, 0.31, 0.79)
  scene.camera.position, scene.children[2].direction = towards * 9000, -towards
  scene:add { mesh = ml.shapes.sphere { slices = 400, stacks = 200 }, scale = 0.5, position = towards * 9009 }
  -- The rays start 1/50 off the wall here, as the manual says, so the outline is left out.
  assert_shadow(scene:render { size = { 600, 600 } }, function(x, y) return x * x + y * y < 0.45 ^ 2 or nil end)
end)

test("a shadow is in its true place when other casters are a million times as far away", function()
  local scene = wall()
  scene.camera.far = 100
  scene:add { mesh = ml.shapes.sphere { slices = 64, stacks = 32 }, scale = 0.5, position = { 3, 0, 3 } }
  scene:add { mesh = ml.shapes.box(), position = { -3e7, 1e7, -2e7 } }
  assert_shadow(scene:render { size = { 100, 100 } }, function(x, y) return ellipse(x, y, 0.5) end)
end)

test("a wall hides the light as soon as the eye goes behind it", function()
  -- Both lights are in front. These normals turn the front towards one, and the back towards the other.
  local scene = stage.setup(MATTE, { 1, 0, 1 }, stage.square { normals = { 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0 } })
  scene.shadows, scene.ambient = true, 1
  scene:add(ml.light.directional { direction = { 1, 0, -1 } })
  for _, z in ipairs { 5, -5, 5 } do
    scene.camera.position = { 0, 0, z }
    near(stage.pixel(scene)[1], z > 0 and LIT or DARK, 0.003)
  end
end)

test("a far caster that shadows nothing in view leaves a close or a narrow view as it was", function()
  for _, camera in ipairs {
    { position = { 1e4, 0, 1 }, fov = 30, near = 0.1, far = 10 },
    { position = { 1e4, 0, 1000 }, ortho = 0.4 },
    { position = { 1e4, 0, 1000 }, fov = 0.02 },
  } do
    camera.target = { 1e4, 0, 0 }
    local scene = wall { camera = camera, size = { 96, 96 } }
    -- One mesh has a vast wall, and a tile that floats just in front of it, far from the mesh's origin.
    local x, far, z = 1e4, 2e4, 0.05
    scene.children[1].mesh = ml.mesh {
      positions = { -far, -far, 0, far, -far, 0, far, far, 0, x - 0.1, -0.1, z, x + 0.1, -0.1, z, x, 0.1, z },
      triangles = { 1, 2, 3, 4, 5, 6 },
    }
    local alone = scene:render()
    assert(ml.diff(alone, scene:render { shadows = false }).differing_pixels > 100)
    scene:add { mesh = ml.shapes.box(), position = { 0, 3e4, -6e4 } }
    local changed = ml.diff(alone, scene:render()).differing_pixels
    assert(changed < 10, changed .. " pixels changed")
  end
end)

test("a lamp that is very far away casts the shadow that its rays give", function()
  local ball = ml.shapes.sphere { slices = 400, stacks = 200 }
  -- From the nearest of these the shadow is 1% wider than the ball, and from the farthest no wider.
  for _, far in ipairs { 300, 1e4, 1e6, 1e9 } do
    local scene = wall()
    scene.children[2].enabled = false
    scene:add(ml.light.point { position = { far, 0, far } })
    scene:add { mesh = ball, scale = 0.5, position = { 3, 0, 3 } }
    local lamp, centre = ml.vec3(far, 0, far), ml.vec3(3, 0, 3)
    assert_shadow(scene:render { size = { 400, 400 } }, function(x, y)
      local point = ml.vec3(x, y, 0)
      local miss = (centre - point):cross((lamp - point):normalized()):length()
      if math.abs(miss - 0.5) > 0.001 then return miss < 0.5 end
    end)
  end
end)

test("a ray through an edge or a corner of a pane's triangles loses light once", function()
  for _, size in ipairs { 32, 33, 200 } do
    local scene = stage.setup(MATTE)
    scene.shadows, scene.ambient, scene.size = true, 1, { size, size }
    -- It is behind the camera, and many pixels' rays meet its edges exactly.
    local pane = ml.shapes.plane { size = 4, slices = 128 }
    scene:add { mesh = pane, rotation = { 90, 0, 0 }, position = { 0, 0, 8 }, material = { opacity = 0.5 } }
    local image, wrong = scene:render(), 0
    for at = 0, size * size - 1 do
      wrong = wrong + (math.abs(image:pixel(at % size, at // size) - 0.5) > 0.003 and 1 or 0)
    end
    equal(wrong, 0)
  end
end)
