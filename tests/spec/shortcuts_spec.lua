-- What the renderer leaves out or reorders for speed must not show.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, near = check.test, check.near
local RED, GREEN, BLUE = { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }

local function glowing(color, fields)
  return ml.material { emissive = color, ambient = 0, diffuse = 0, specular = 0 }:with(fields or {})
end

local function two_faced(fields) return glowing(RED, fields):with { back = glowing(GREEN) } end

local function middle_of(object, camera)
  local scene = stage.empty { camera = camera }
  scene:add(object)
  return stage.pixel(scene)
end

test("a closed mesh shows its back from within, through the near plane, and where it is inside out", function()
  local function ball() return { mesh = ml.shapes.sphere(), material = two_faced() } end
  near(middle_of(ball()), RED, 0)
  near(middle_of(ball(), { position = { 0, 0, 0.5 }, target = { 0, 0, 0 } }), GREEN, 0)
  near(middle_of(ball(), { position = { 0, 0, 5 }, target = { 0, 0, 0 }, near = 4.1 }), GREEN, 0)
  near(middle_of(ball(), { position = { 0, 0, 5 }, target = { 0, 0, 0 }, near = 4.1, ortho = 2 }), GREEN, 0)
  local data = ml.shapes.sphere():arrays()
  for i = 1, #data.triangles, 3 do
    data.triangles[i], data.triangles[i + 1] = data.triangles[i + 1], data.triangles[i]
  end
  local turned = ml.mesh { positions = data.positions, triangles = data.triangles }
  near(middle_of { mesh = turned, material = two_faced() }, GREEN, 0)
end)

test("it shows its back through a front that is cut out, translucent or invisible", function()
  local function through(fields) return middle_of { mesh = ml.shapes.box(), material = two_faced(fields) } end
  near(through { opacity_map = stage.plain(0) }, GREEN, 0)
  near(through { opacity = 0 }, GREEN, 0)
  near(through { opacity = 0.25 }, { 0.25, 0.75, 0 }, 1e-6)
end)

test("a tube without caps shows its inside, though its faces' areas cancel", function()
  local tube = { mesh = ml.shapes.cylinder { caps = false }, material = two_faced() }
  near(middle_of(tube, { position = { 0, 5, 3 }, target = { 0, 1, 0 }, ortho = 2 }), GREEN, 0)
end)

test("a corner pushed out through the opposite face shows its back, to a probe too", function()
  local positions = { 1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0, 0.1, 0.1, 0.5, 0.6, 0.6, 0.3 }
  local triangles = { 1, 2, 5, 2, 3, 5, 3, 4, 5, 4, 1, 5, 2, 1, 6, 3, 2, 6, 4, 3, 6, 1, 4, 6 }
  local scene = stage.empty { camera = { position = { 0.57, 0.57, 5 }, target = { 0.57, 0.57, 0 }, ortho = 0.01 } }
  scene:add { mesh = ml.mesh { positions = positions, triangles = triangles }, material = two_faced() }
  near(stage.pixel(scene), GREEN, 0)
  check.equal(scene:probe(16, 16).side, "back")
end)

test("of surfaces in one plane the first listed wins, though a later one reaches nearer", function()
  local with_spike = stage.square {
    positions = { -1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0, 0.9, 0.9, 2 },
    triangles = { 1, 2, 3, 1, 3, 4, 3, 3, 5 },
    uvs = false,
  }
  local scene = stage.empty()
  scene:add { mesh = stage.square(), material = glowing(BLUE), position = { 0, 0, -3 } }
  scene:add { mesh = stage.square(), material = glowing(RED) }
  scene:add { mesh = with_spike, material = glowing(GREEN) }
  near(stage.pixel(scene, 8, 20), RED, 0)
end)

test("layers that share a mesh and a material are each drawn and probed in their own place", function()
  local scene, square, objects = stage.empty(), stage.square(), {}
  local materials = { glowing(RED), glowing(GREEN) }
  for i = 1, 8 do
    objects[i] = scene:add { mesh = square, material = materials[i % 2 + 1], position = { (i - 1) / 4, 0, i / 4 } }
  end
  local picture = scene:render()
  for i = 1, 8 do
    near({ picture:pixel(4 * i - 2, 16) }, i % 2 == 0 and RED or GREEN, 0)
    check.equal(scene:probe(4 * i - 2, 16).object, objects[i])
  end
end)

-- With a mark in it, even one out of sight, the whole of a picture is resolved.
local function assert_nothing_lost(scene, options)
  local part = scene:render(options)
  function scene:draw(pass) pass:line { { 0, 900, 0 }, { 0, 901, 0 } } end
  local whole = scene:render(options)
  scene.draw = nil
  check.equal(ml.diff(whole, part).max, 0)
  return ml.diff(whole, part).coverage or 0
end

test("a picture is the same as if all of it were resolved, wherever its objects lie", function()
  local lens = { 2, 0, 0, 0, 0, 3, 0, 0, 0.4, -0.3, -1.2, -1, 0, 0, -2.2, 0 }
  local cameras = { { fov = 50 }, { ortho = 5 }, { fov = 40, shift = { 0.2, -0.1 } }, { projection_matrix = lens } }
  local settings = { {}, { samples = 1 }, { color_space = "srgb" }, { float = true }, { background = "transparent" } }
  local box, drawn = ml.shapes.box(), 0
  math.randomseed(3)
  for round = 1, 120 do
    local camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, near = 1, far = 11 }
    for key, value in pairs(cameras[round % 4 + 1]) do
      camera[key] = value
    end
    if camera.projection_matrix then camera.near, camera.far = nil, nil end
    local scene = ml.scene { camera = camera, size = { 64, 40 }, background = "#305070", wireframe = round % 7 == 0 }
    scene:add {
      mesh = round % 3 == 0 and ml.shapes.torus() or box,
      material = glowing(RED),
      position = { 7 * math.random() - 3.5, 5 * math.random() - 2.5, 2 * math.random() },
      rotation = { 90 * math.random(), 90 * math.random(), 0 },
    }
    local _, coverage = check.warnings(function() return assert_nothing_lost(scene, settings[round % 5 + 1]) end)
    if coverage > 0 then drawn = drawn + 1 end
  end
  assert(drawn > 60 and drawn < 120, drawn)
end)

test("so is one that is drawn in bands, some of them empty", function()
  local camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, near = 1, far = 11 }
  for _, height in ipairs { 1.5, 0 } do
    local scene = ml.scene { camera = camera, size = { 2100, 2100 }, color_space = "srgb", background = "#305070" }
    scene:add { mesh = ml.shapes.box(), material = glowing(RED), position = { 1, height, 0 }, scale = 0.3 }
    assert(assert_nothing_lost(scene) > 0)
  end
end)

test("a map's gain, base and channel take effect after it was drawn without them", function()
  local source = stage.plain(0.2, 0.4, 0.8)
  local function lit_by(fields)
    fields.source = source
    return middle_of { mesh = stage.square(), material = glowing(1, { emissive_map = ml.texture(fields) }) }
  end
  near(lit_by {}, { 0.2, 0.4, 0.8 }, 0.003)
  near(lit_by { gain = 0.5 }, { 0.1, 0.2, 0.4 }, 0.003)
  near(lit_by { base = 0.1 }, { 0.3, 0.5, 0.9 }, 0.003)
  near(lit_by { channel = "g" }, { 0.4, 0.4, 0.4 }, 0.003)
end)

-- A triangle without area, which reaches through the wall, ties the two and so keeps their order.
test("the edge of a shadow behind an outline is shaded as in the order listed", function()
  local function drawn(reach)
    local data = ml.shapes.knot():arrays()
    table.move({ 0, 0, -reach }, 1, 3, #data.positions + 1, data.positions)
    table.move({ 0, 1, 0 }, 1, 3, #data.normals + 1, data.normals)
    table.move({ 1, 1, #data.positions // 3 }, 1, 3, #data.triangles + 1, data.triangles)
    local camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, near = 1, far = 30 }
    local scene = ml.scene { camera = camera, size = { 320, 240 }, shadows = true }
    scene:add { mesh = ml.shapes.plane { size = 8 }, position = { 0, 0, -1.5 }, rotation = { 90, 0, 0 } }
    scene:add { mesh = ml.mesh { positions = data.positions, normals = data.normals, triangles = data.triangles } }
    scene:add(ml.light.directional { direction = { 0.2, -0.2, -1 } })
    return scene:render()
  end
  near(ml.diff(drawn(2), drawn(0)).max, 0, 1 / 255)
end)

test("a closed mesh's back does not show where a steep front steps back from its wires", function()
  local function drawn(back)
    local scene = ml.scene { camera = { position = { 1, 0.7, 4 }, target = { 0, 0, 0 } }, size = { 320, 240 } }
    scene:add { mesh = ml.shapes.box(), material = glowing(RED, { back = glowing(back) }), wireframe = true }
    return scene:render()
  end
  check.equal(ml.diff(drawn(RED), drawn(GREEN)).max, 0)
end)

check.test("a picture that is one pixel high or wide has each of its pixels", function()
  for _, size in ipairs { { 8, 1 }, { 1, 8 } } do
    local scene = stage.empty { size = size }
    scene.camera.ortho = size[2]
    scene:add { mesh = stage.square(), scale = 2, material = { ambient = 0, diffuse = 0, emissive = 1 } }
    local image, row = scene:render(), {}
    for i = 0, 7 do
      row[i + 1] = image:pixel(i % size[1], i % size[2])
    end
    check.near(row, { 0, 0, 1, 1, 1, 1, 0, 0 }, 0)
  end
end)
