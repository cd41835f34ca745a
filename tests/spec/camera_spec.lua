-- Given matrices, shift and the viewer, against rays worked out from glFrustum's and glOrtho's arguments.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, fails, vec3 = check.test, check.equal, check.near, check.fails, ml.vec3

local WIDTH, HEIGHT = 96, 64
local EYE, BACK, RIGHT = vec3(2, 1.5, 4), vec3(2, 1.5, 4):normalized(), vec3(4, 1, -2.375):normalized()
local UP = BACK:cross(RIGHT)
local function row(axis) return { axis.x, axis.y, axis.z, -axis:dot(EYE) } end
local VIEW = { row(RIGHT), row(UP), row(BACK), { 0, 0, 0, 1 } }

local function projection(kind, l, r, b, t, n, f)
  local w, h, d = r - l, t - b, f - n
  if kind == "ortho" then
    return {
      { 2 / w, 0, 0, -(r + l) / w },
      { 0, 2 / h, 0, -(t + b) / h },
      { 0, 0, -2 / d, -(f + n) / d },
      { 0, 0, 0, 1 },
    }
  end
  local depth = f == math.huge and { 0, 0, -1, -2 * n } or { 0, 0, -(f + n) / d, -2 * f * n / d }
  return { { 2 * n / w, 0, (r + l) / w, 0 }, { 0, 2 * n / h, (t + b) / h, 0 }, depth, { 0, 0, -1, 0 } }
end

local function flat(rows, by_rows)
  local list = {}
  for i = 0, 15 do
    list[i + 1] = by_rows and rows[i // 4 + 1][i % 4 + 1] or rows[i % 4 + 1][i // 4 + 1]
  end
  return list
end

-- Where a pixel's ray meets the plane z = 0.
local function on_wall(lens, x, y)
  local kind, l, r, b, t, n = table.unpack(lens)
  local across = RIGHT * (l + (r - l) * (x + 0.5) / WIDTH) + UP * (t + (b - t) * (y + 0.5) / HEIGHT)
  local from, way = EYE, across - BACK * n
  if kind == "ortho" then
    from, way = EYE + across, -BACK
  end
  return from - way * (from.z / way.z)
end

local function wall(camera, material)
  local scene, object = stage.setup(material or ml.material { diffuse = 0.8, specular = 0 }, { 1, 0, 1 })
  scene.camera, scene.size, object.scale = camera, { WIDTH, HEIGHT }, 8
  return scene, object
end

local function ball(camera)
  local scene = ml.scene { camera = camera, size = { WIDTH, HEIGHT }, samples = 1 }
  return scene, scene:add { mesh = ml.shapes.sphere { slices = 12, stacks = 8 }, material = "gold" }
end

local function assert_alike(a, b) assert(select(2, check.difference(a, b)) <= 3, "the pictures differ") end

local OFF_AXIS = { "frustum", -0.2, 0.45, -0.35, 0.25, 1, 20 }
for name, lens in pairs {
  ["an off-axis frustum"] = OFF_AXIS,
  ["an infinite frustum"] = { "frustum", -0.2, 0.1, -0.1, 0.15, 0.5, math.huge },
  ["an off-centre box"] = { "ortho", -1, 2, -1.5, 1, -2, 12 },
} do
  test(name .. " gives the right points, depths and shadows, and comes back whole", function()
    local rows = projection(table.unpack(lens))
    local scene = wall { view_matrix = flat(VIEW), projection_matrix = rows, shift = { 5, -3 } }
    local depths = scene:render { view = "depth" }
    for _, pixel in ipairs { { 3, 4 }, { 90, 10 }, { 40, 60 } } do
      local expected = on_wall(lens, pixel[1] - 5, pixel[2] + 3)
      local probe = scene:probe(pixel[1], pixel[2])
      near(probe.position, expected, 2e-3)
      near(probe.view, lens[1] == "ortho" and BACK or (EYE - expected):normalized(), 1e-3)
      local depth = (lens[7] - (EYE - expected):dot(BACK)) / (lens[7] - lens[6])
      if lens[7] < math.huge then near(depths:pixel(pixel[1], pixel[2]), depth, 1e-3) end
    end
    local picture = scene:render()
    scene.camera = scene:camera_in_use()
    assert_alike(scene:render(), picture)

    scene.camera = { view_matrix = VIEW, projection_matrix = flat(rows) }
    near(scene:camera_in_use().view_matrix, flat(VIEW), 1e-9)
    near(scene:camera_in_use().projection_matrix, flat(rows), 1e-9)
    scene:add { mesh = stage.square(), scale = 0.5, position = { 9, 0, 9 } }
    local shadowed, dark = scene:render { shadows = true, viewer = "distant" }, 0
    for i = 0, WIDTH * HEIGHT - 1 do
      local point = on_wall(lens, i % WIDTH, i // WIDTH)
      local reach = math.max(math.abs(point.x), math.abs(point.y))
      dark = dark + (reach < 0.49 and 1 or 0)
      if math.abs(reach - 0.5) > 0.01 then
        near(shadowed:pixel(i % WIDTH, i // WIDTH), reach < 0.5 and 0 or 0.8 * math.sqrt(0.5), 1e-3)
      end
    end
    assert(dark > 100)
  end)
end

test("shift moves a fitted picture and its label by whole pixels", function()
  for _, ortho in ipairs { false, true } do
    local scene, object = ball { ortho = ortho }
    scene.size, object.label = { 200, 300 }, "ball"
    local plain = scene:render()
    scene.camera.shift = { 7, -4 }
    local moved, wrong = scene:render(), 0
    for y = 4, 299 do
      for x = 0, 192 do
        if math.abs(plain:pixel(x, y) - moved:pixel(x + 7, y - 4)) > 0.02 then wrong = wrong + 1 end
      end
    end
    assert(wrong <= 3, wrong)
  end
end)

test("a label stands under its object in a stretched, off-axis view", function()
  local scene, object = ball { view_matrix = VIEW, projection_matrix = projection("ortho", -6, 2, -3, 1, 1, 9) }
  scene.size, object.scale = { 200, 200 }, 0.2
  local bare = scene:render()
  object.label = "o"
  local function ink()
    local labelled, sum, count = scene:render(), vec3(0), 0
    for i = 0, 200 * 200 - 1 do
      if labelled:pixel(i % 200, i // 200) > bare:pixel(i % 200, i // 200) + 0.2 then
        sum, count = sum + vec3(i % 200, i // 200, 0), count + 1
      end
    end
    return sum / count
  end
  near(ink().x, 150, 2)
  near(ink().y, 72, 6)
  object.label, object.position = nil, RIGHT * -4
  bare, object.label = scene:render(), "o"
  near(ink().x, 50, 2)
end)

test("a camera fitted behind an off-axis projection keeps the scene inside the picture", function()
  local scene = ball { projection_matrix = projection("frustum", -0.1, 0.8, -0.5, 0.1, 1, 90) }
  local picture = scene:render()
  assert(check.covered(picture) > 0.01)
  for i = 0, HEIGHT - 1 do
    equal(picture:pixel(0, i), picture:pixel(WIDTH - 1, HEIGHT - 1))
    equal(picture:pixel(i, 0), picture:pixel(WIDTH - 1, HEIGHT - 1))
  end
end)

test("the camera in use has gluLookAt's and gluPerspective's matrices, for the size that is asked for", function()
  local used = ball({ position = { 5, 0, 0 }, fov = 90, near = 1, far = 9 }):camera_in_use { size = { 40, 10 } }
  near(used.view_matrix, flat { { 0, 0, -1, 0 }, { 0, 1, 0, 0 }, { 1, 0, 0, -5 }, { 0, 0, 0, 1 } }, 1e-6)
  near(used.projection_matrix, flat(projection("frustum", -4, 4, -1, 1, 1, 9)), 1e-9)
  local scene = ball {}
  local picture = scene:render { up = "z" }
  used = scene:camera_in_use { up = "z" }
  scene.camera = { view_matrix = used.view_matrix, projection_matrix = used.projection_matrix }
  assert_alike(scene:render(), picture)
end)

test("lights in camera space and comparisons follow the matrices", function()
  local scene = wall { view_matrix = VIEW, projection_matrix = projection(table.unpack(OFF_AXIS)), shift = { 2, 9 } }
  scene:add(ml.light.point { space = "camera", position = { 1, 2, 0 }, color = 0.3 })
  local probe = scene:probe(20, 20)
  near(probe.lights[2].L, (EYE + RIGHT + UP * 2 - probe.position):normalized(), 1e-4)
  scene.float = false
  local result =
    ml.compare { scene = scene, columns = { shading = { "phong", "flat" } }, options = { size = scene.size } }
  assert_alike(result.cells[1][1].image, scene:render())
end)

test("the turntable takes a view matrix round the scene, even one that looks past it", function()
  for _, camera in ipairs {
    "view_matrix = {1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,-5,1}, shift = {9, 2}",
    "view_matrix = {1,0,0,0, 0,1,0,0, 0,0,1,0, 2,2,-5,1},"
      .. "projection_matrix = {.5,0,0,0, 0,.5,0,0, 0,0,-.1,0, -1,-1,-1,1}",
  } do
    check.write("turn.lua", ([[
      local ml = require "matlab"
      local scene = ml.scene { camera = { %s }, size = { 64, 64 }, samples = 1 }
      scene:add { mesh = ml.shapes.torus(), rotation = { 70, ml.param("turn", 0), 0 } }
      return scene]]):format(camera))
    check.run(0, "turn.lua", "--frames", "4", "--turntable", "-o", "f%d.png")
    check.run(0, "turn.lua", "--param", "turn=-90", "-o", "turned.png")
    assert_alike(ml.load_image "f1.png", ml.load_image "turned.png")
  end
end)

test("a distant viewer has one V, and shadows still start on the side that the eye sees", function()
  local shiny = ml.material { diffuse = 0, specular = 1, shininess = 3 }
  local scene = wall({ view_matrix = VIEW }, shiny)
  for _, shading in ipairs { "flat", "gouraud", "phong" } do
    local picture = scene:render { viewer = "distant", shading = shading }
    near(picture:pixel(20, 30), vec3(-1, 0, 1):normalized():dot(BACK) ^ 3, 1e-4)
  end
  near(scene:probe(5, 5, { viewer = "distant" }).view, BACK, 1e-6)
  -- The eye is in front of the wall, but looks a little away from it.
  scene = wall { position = { 0, -4, 1 }, direction = { 0, 1, 0.1 }, up = { 0, 0, 1 } }
  near(scene:render({ viewer = "distant", shadows = true }):pixel(48, 60), 0.8 * math.sqrt(0.5), 1e-3)
end)

test("a matrix that is no camera is an error that says why", function()
  local function refuses(camera, ...)
    fails(function() ball(camera):render() end, ...)
  end
  local function diagonal(x, y, z) return { x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1 } end
  local centred = projection("frustum", -1, 1, -1, 1, 0.1, 50)
  refuses({ view_matrix = flat(VIEW, true) }, "view_matrix", "transposed")
  refuses({ projection_matrix = flat(centred, true) }, "projection_matrix", "transposed")
  refuses({ projection_matrix = flat(projection("ortho", 0, 1, 0, 1, 1, 2), true) }, "transposed")
  refuses({ view_matrix = diagonal(1, 2, 1) }, "scales")
  refuses({ view_matrix = diagonal(1, 1, -1) }, "mirrors")
  refuses({ view_matrix = { 1, 2, 3 } }, "16 finite numbers")
  refuses({ projection_matrix = VIEW }, "may not turn or shear")
  refuses({ projection_matrix = diagonal(1, 0, -1) }, "flattens")
  refuses({ projection_matrix = diagonal(1, -1, -1) }, "second row")
  refuses({ projection_matrix = projection("frustum", -1, 1, -1, 1, 9, 1) }, "depth must run")
  refuses({ view_matrix = VIEW, position = { 0, 0, 5 } }, "position disagrees")
  refuses({ projection_matrix = centred, fov = 30 }, "fov disagrees")
  local scene = ball { view_matrix = VIEW }
  scene.camera.view_matrix[1] = 7
  fails(function() scene:render() end, "view_matrix", "scales")
end)

test("ml.rotation turns counter-clockwise about any axis, and quarter turns exactly", function()
  near(ml.rotation({ 2, 2, 2 }, 120), { 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1 }, 1e-12)
  near(ml.rotation({ 0, 0, 3 }, -270), { 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }, 0)
  fails(function() ml.rotation({ 0, 0, 0 }, 10) end, "axis", "zero")
  fails(function() ml.rotation { 0, 1, 0 } end, "degrees")
end)
