-- Lines, arrows, text and normals, on a stage where a unit is 16 pixels.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near = check.test, check.equal, check.near

local BLACK = ml.material { ambient = 0, diffuse = 0, specular = 0 }
local ACROSS = { { -2, 0, 0 }, { 2, 0, 0 } }

local function drawing(draw, fields)
  local scene = stage.empty(fields)
  function scene.draw(_, pass) draw(pass) end
  return scene
end

-- The sum of red in some columns.
local function ink(image, left, right)
  local sum = 0
  for x = left, right or left do
    for y = 0, image.height - 1 do
      sum = sum + image:pixel(x, y)
    end
  end
  return sum
end

test("a line keeps its width in pixels at any distance, with soft edges", function()
  for _, samples in ipairs { 1, check.samples() } do
    for _, width in ipairs { 0.5, 3, 6 } do
      local scene = drawing(
        function(pass) pass:line({ { -1, 0, 4 }, { 40, 0, -60 } }, { color = 1, width = width }) end,
        { samples = samples, camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, fov = 90 } }
      )
      local image = scene:render()
      near(ink(image, 3), width, 0.01)
      near(ink(image, 19), width, 0.01)
      if width == 3 then near(image:pixel(8, 14), 0.5, 0.01) end
    end
  end
end)

test("a line of many short segments is no thicker than one", function()
  local points = {}
  for i = 0, 300 do
    points[i + 1] = { i / 150 - 1, 0, 0 }
  end
  near(ink(drawing(function(pass) pass:line(points, { color = 1, width = 3 }) end):render(), 8, 23), 48, 0.1)
end)

test("what is in front hides lines and text, unless they are on top", function()
  for _, on_top in ipairs { false, true } do
    for _, add in ipairs {
      function(pass) pass:line(ACROSS, { color = 1, on_top = on_top }) end,
      function(pass) pass:text({ 0, 0, 0 }, "HH", { color = 1, on_top = on_top }) end,
    } do
      local scene = drawing(add)
      scene:add { mesh = stage.square(), material = BLACK, position = { 1, 0, 1 } }
      local image = scene:render()
      assert(ink(image, 0, 15) > 20)
      equal(ink(image, 16, 31) > 0, on_top)
    end
  end
end)

test("a wide line is whole on a floor seen at a grazing angle, and hidden under it", function()
  for height, expected in pairs { [0] = 8, [-0.5] = 0 } do
    local scene = drawing(
      function(pass) pass:line({ { -9, height, 0 }, { 9, height, 0 } }, { color = 1, width = 8 }) end,
      { size = { 128, 128 }, camera = { position = { 0, 0.6, 5 }, target = { 0, 0, 0 } } }
    )
    scene:add { mesh = ml.shapes.plane { size = 40 }, material = BLACK }
    near(ink(scene:render(), 64), expected, 0.01)
  end
end)

test("a line that passes the eye is cut, not mirrored", function()
  local camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, fov = 90 }
  local image = drawing(function(pass) pass:line({ { 1, 0, 0 }, { 1, 0, 20 } }, { color = 1 }) end, { camera = camera })
    :render()
  near(ink(image, 28), 2, 0.01)
  equal(ink(image, 0, 16), 0)
end)

test("colours show as given under srgb, and edges keep theirs on a transparent background", function()
  local scene = drawing(function(pass) pass:line(ACROSS, { color = { 0.8, 0.4, 0.2 }, width = 3 }) end)
  for _, space in ipairs { "classic", "srgb" } do
    local _, green, _, alpha = scene:render({ color_space = space, background = "transparent" }):pixel(8, 14)
    near(green, 0.4, 0.002)
    near(alpha, 0.5, 0.002)
  end
end)

test("a line is whole across the bands of a large picture", function()
  local scene = drawing(function(pass) pass:line({ { 0, -2, 0 }, { 0, 2, 0 } }, { color = 1 }) end)
  local image = scene:render { size = { 2100, 2100 }, samples = check.samples() }
  near(ink(image, 1049, 1050), 4200, 0.5)
end)

test("a line among surfaces is the same wherever the bands of a large picture meet", function()
  -- The middle of this picture is where its two bands meet, unless it is shifted.
  local function picture(shift)
    local camera = { position = { 3, 3, 5 }, target = { 0, 0, 0 }, ortho = 21, near = 1, far = 90 }
    camera.shift = { 0, shift }
    local scene = ml.scene { camera = camera, float = true, size = { 2100, 2100 }, samples = check.samples() }
    local holes = ml.texture { source = ml.image(4, 4, function(x, y) return (x + y) % 2 end), filter = "nearest" }
    scene:add { mesh = ml.shapes.box { size = 0.3 }, material = { opacity_map = holes } }
    function scene:draw(pass)
      for i = -4, 4 do
        pass:line({ { -0.5, i / 30, 0 }, { 0.5, i / 30, 0 } }, { width = 2 })
      end
    end
    return scene:render()
  end
  local seamed, whole, worst = picture(0), picture(400), 0
  for y = 1040, 1064 do
    for x = 1000, 1100 do
      worst = math.max(worst, math.abs(seamed:pixel(x, y) - whole:pixel(x, y + 400)))
    end
  end
  near(worst, 0, 0.02)
end)

test("soft edges are not taken for a model's faults", function()
  local scene = drawing(function(pass) pass:line(ACROSS, { color = 1, width = 3 }) end, { float = false })
  ml.reflection { name = "own", glsl = "void reflection(Surface s, vec3 L, out vec3 D, out vec3 S) { D = L; }" }
  scene:add { mesh = stage.square(), material = BLACK, scale = 0.1, reflection = "own" }
  near(select(2, scene:render():pixel(3, 14)), 0.5, 0.01)
end)

test("an arrow's head ends at its tip, and its label lies beyond", function()
  local style = { color = 1 }
  local scene = drawing(function(pass) pass:arrow({ -0.9, 0, 0 }, { 0, 0, 0 }, style) end, { size = { 96, 96 } })
  local image = scene:render()
  assert(ink(image, 37) > 3 * ink(image, 12))
  near(ink(image, 49, 95), 0, 0.1)
  style.label = "N"
  assert(ink(scene:render(), 49, 95) > 20)
end)

test("a scene of lines alone is framed", function()
  local far_off = { { 100, 50, 0 }, { 300, 50, 0 } }
  local scene = drawing(function(pass) pass:line(far_off, { color = 1 }) end, { camera = {} })
  local image = scene:render { size = { 200, 200 } }
  near(ink(image, 0, 199), 2 * 200 / 1.08 + math.pi, 2)
end)

test("near and far cut a line unless it is on top, which only the eye cuts", function()
  local function ink_at(z, on_top)
    local scene = drawing(
      function(pass) pass:line({ { -9, 0, z }, { 9, 0, z } }, { color = 1, width = 4, on_top = on_top }) end,
      { camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, near = 4, far = 6 } }
    )
    return ink(scene:render(), 10)
  end
  for _, z in ipairs { 3, -3 } do
    equal(ink_at(z, false), 0)
    near(ink_at(z, true), 4, 0.01)
  end
  equal(ink_at(7, true), 0)
end)

test("normals follow the inverse transpose, and children inherit them", function()
  -- The plane x + y = 0, stretched to twice its width, has the normal (1, 2) / sqrt(5).
  local slope = ml.mesh { positions = { 0, 0, 0, 0, 0, -1, -0.3, 0.3, 0 }, triangles = { 1, 2, 3 } }
  local scene = stage.empty()
  local group = scene:add { show_normals = 0.9, scale = { 2, 1, 1 } }
  group:add { mesh = slope, material = BLACK }
  assert(select(3, scene:render():pixel(18, 10)) > 0.9)
  equal(select(3, scene:render():pixel(23, 12)), 0)
  group.show_normals = false
  equal(select(3, scene:render():pixel(18, 10)), 0)
end)

test("an object's wireframe beats the render option", function()
  local scene, object = stage.setup(ml.material { emissive = 0.8, diffuse = 0, specular = 0 })
  local bare, wired = scene:render(), scene:render { wireframe = true }
  assert(ml.diff(bare, wired).mae > 0)
  object.wireframe = true
  equal(ml.diff(scene:render(), wired).mae, 0)
  object.wireframe = false
  equal(ml.diff(scene:render { wireframe = true }, bare).mae, 0)
end)

test("bad arguments are named", function()
  check.fails(function() drawing(function(pass) pass:line { { 0, 0, 0 } } end):render() end, "two or more points")
  check.fails(function() drawing(function(pass) pass:arrow({ 0, 0, 0 }, 1) end):render() end, "`to`")
  check.fails(function() drawing(function(pass) pass:line(ACROSS, { colour = 1 }) end):render() end, "color")
end)

test("--vectors draws L towards the light and R away from it", function()
  check.write(
    "wall.lua",
    [[local ml = require "matlab"
    local scene = ml.scene { size = { 400, 400 }, camera = { position = { 0, 0, 5 }, ortho = 2 } }
    scene:add { mesh = ml.shapes.plane { size = 4 }, rotation = { 90, 0, 0 } }
    scene:add(ml.light.directional { direction = { -2, 0, -1 } })
    return scene]]
  )
  check.run(0, "wall.lua", "--vectors", "200,200", "-o", "wall.png")
  local image = ml.load_image "wall.png"
  near(select(2, image:pixel(280, 200)), 0xd2 / 255, 0.01)
  near(select(2, image:pixel(150, 200)), 0x7a / 255, 0.01)
  check.contains(select(2, check.run(2, "wall.lua", "--vectors", "400,0", "-o", "wall.png")), "out of range")
end)

check.test("a style's colour in bytes gets the usual warning", function()
  local scene = ml.scene { size = { 16, 16 } }
  function scene.draw(_, pass) pass:arrow({ 0, 0, 0 }, { 1, 0, 0 }, { color = { 255, 128, 0 } }) end
  check.contains(check.warnings(function() scene:render() end), "not to 255")
end)

check.test("a fitted camera leaves room for the width of text", function()
  local function ink_under(camera)
    local scene, sum = ml.scene { size = { 400, 100 }, background = 0, camera = camera }, 0
    function scene.draw(_, pass)
      pass:text({ -1, 0, 0 }, "Left hand text")
      pass:text({ 1, 0, 0 }, "Right hand text")
    end
    local picture = scene:render()
    for at = 0, 400 * 100 - 1 do
      sum = sum + picture:pixel(at % 400, at // 400)
    end
    return sum
  end
  check.near(ink_under {}, ink_under { position = { 0, 0, 5 }, target = { 0, 0, 0 }, ortho = 1.2 }, 1)
end)

check.test("the vectors of a pixel near the edge are shortened to stay in the picture", function()
  check.write(
    "top.lua",
    'local ml = require "matlab" local s = ml.scene { background = 0 } s:add(ml.shapes.sphere()) return s'
  )
  check.run(0, "top.lua", "--size", "300x300", "--vectors", "150,62", "-o", "top.png")
  local picture = ml.load_image "top.png"
  for x = 0, 299 do
    check.equal(select(3, picture:pixel(x, 0)), 0)
  end
end)
