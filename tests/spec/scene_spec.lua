-- Fields, the scene graph, draw calls, framing, meshes, shapes and presets.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, near, equal, pixel = check.test, check.near, check.equal, stage.pixel

test("vec3 has operators and methods", function()
  local a, b = ml.vec3(1, 2, 3), ml.vec3 { 4, -5, 6 }
  near((a + b) * 2 - a / 2, { 9.5, -7, 16.5 }, 0)
  near(-a * b + { 1, 1, 1 }, { -3, 11, -17 }, 0)
  near({ a:dot(b), ml.vec3(3, 0, 4):length() }, { 12, 5 }, 0)
  near(a:cross(b), { 27, 6, -13 }, 0)
  near(ml.vec3(0, 3, 4):normalized(), { 0, 0.6, 0.8 }, 1e-15)
  equal(a, ml.vec3(a.x, a.g, a[3]))
  equal(tostring(b), "vec3(4, -5, 6)")
end)

test("fields are read and assigned by value, and components take effect", function()
  local material = ml.material { diffuse = "#ff8000" }
  near(material.diffuse, { 1, 128 / 255, 0 }, 0)
  local scene, object, light = stage.setup(material)
  material.diffuse.g, light.intensity = 0.25, 2
  near(pixel(scene), { 2, 0.5, 0 }, 1e-6)
  object.position.x = 5
  near(pixel(scene), { 0, 0, 0 }, 0)
  local before, given = object.position, ml.vec3(1, 2, 3)
  object.position = given
  given.x = 9
  near({ before.x, object.position.x }, { 5, 1 }, 0)
  material.diffuse = nil
  near(material.diffuse, { 0.8, 0.8, 0.8 }, 0)
end)

test("with makes an independent copy", function()
  local original = ml.material { shininess = 3, diffuse_map = stage.plain(1) }
  local copy = original:with { opacity = 0.5 }
  copy.diffuse.r, copy.diffuse_map.scale.u = 0, 4
  near({ original.diffuse.r, original.opacity, original.diffuse_map.scale[1], copy.shininess }, { 0.8, 1, 1, 3 }, 0)
end)

test("rotation goes about X, then Y, then Z; children and their lights follow their parents", function()
  local scene = stage.empty()
  local parent = scene:add { rotation = { 90, 90, 0 }, scale = 2, position = { 0.25, 0, 0 } }
  -- About X, +Y goes to +Z; then about Y, to +X.
  local child = parent:add { position = { 0, 0.25, 0 } }
  child:add { mesh = ml.shapes.sphere { radius = 0.05 }, name = "ball" }
  parent:add(ml.light.point { position = { -1, 0.25, 0 } })
  local probe = scene:probe(28, 16)
  equal(probe.object.name, "ball")
  near(probe.position + probe.lights[1].L * probe.lights[1].distance, { 0.75, 0, 2 }, 1e-4)
  parent.visible = false
  equal(scene:probe(28, 16), nil)
  parent.visible = true
  scene:remove(child)
  equal(scene:probe(28, 16), nil)
  equal(#parent.children, 1)
end)

test("a matrix may be 16 numbers by columns, or four rows", function()
  local scene, object = stage.setup()
  object.matrix = { 0.25, 0, 0, 0, 0, 0.25, 0, 0, 0, 0, 1, 0, 0.5, 0, 0, 1 }
  local by_columns = scene:render()
  near({ by_columns:pixel(24, 16), (by_columns:pixel(16, 16)) }, { 0.8, 0 }, 1e-6)
  object.matrix = { { 0.25, 0, 0, 0.5 }, { 0, 0.25, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 1 } }
  equal(check.difference(by_columns, scene:render()), 0)
end)

test("removing keeps the order of what is left", function()
  local scene, added = ml.scene(), {}
  for i = 1, 10 do
    added[i] = scene:add { name = i }
  end
  for _, i in ipairs { 1, 3, 4, 10, 6, 7, 8 } do
    scene:remove(added[i])
  end
  local names = {}
  for i, child in ipairs(scene.children) do
    names[i] = child.name
  end
  equal(table.concat(names, " "), "2 5 9")
end)

test("draw calls give the scene graph's picture, and take a material as it is at the call", function()
  local graph, calls = stage.empty(), stage.empty()
  local ball, lamp, paint = ml.shapes.sphere(), ml.light.point { position = { 1, 2, 3 } }, ml.material()
  graph:add(lamp)
  for _, x in ipairs { -0.5, 0.5 } do
    graph:add {
      mesh = ball,
      material = { diffuse = { 0.5 + x, 1, 0 } },
      position = { x, 0, 0 },
      scale = 0.4,
      shading = "flat",
    }
  end
  function calls.draw(_, pass)
    for _, x in ipairs { -0.5, 0.5 } do
      paint.diffuse.r, paint.diffuse.g, paint.diffuse.b = 0.5 + x, 1, 0
      pass:draw(ball, paint, { position = { x, 0, 0 }, scale = 0.4, shading = "flat" })
    end
    pass:light(lamp)
  end
  assert(check.covered(calls:render()) > 0.2)
  equal(check.difference(graph:render(), calls:render()), 0)
end)

test("update is called once a render, with the time and the time since", function()
  local scene, calls = stage.empty { time = 1 }, {}
  function scene.update(_, t, dt) calls[#calls + 1] = t .. "/" .. dt end
  scene:render()
  scene:render { time = 3 }
  equal(table.concat(calls, " "), "1/1 3/2")
end)

test("a fitted camera shows all of the scene, at any size and shape", function()
  for _, scale in ipairs { 1e-6, 1, 1e6 } do
    for _, size in ipairs { { 96, 32 }, { 32, 96 } } do
      local scene = ml.scene { size = size, samples = 1, camera = { ortho = scale == 1 } }
      scene:add { mesh = ml.shapes.box(), scale = scale, position = { 1e4 * scale, 0, 0 } }
      local image = scene:render()
      near(check.covered(image), 1 / 3 / 1.08 ^ 2, 0.02)
    end
  end
end)

test("an animation does not refit, and what leaves the framing is not clipped in depth", function()
  local scene = ml.scene { size = { 64, 64 }, samples = 1 }
  local ball = scene:add { mesh = ml.shapes.sphere() }
  function scene.update(_, t) ball.position.z = -t end
  local first = check.covered(scene:render { time = 0 })
  local later = check.covered(scene:render { time = 12 })
  assert(later > 0 and later < first / 10)
  scene:refit()
  near(check.covered(scene:render { time = 12 }), first, 0.002)
end)

test("a label is drawn under its object", function()
  local scene = stage.empty { size = { 200, 200 } }
  local object = scene:add { mesh = stage.square(), scale = 0.3, position = { 0.5, 0.3, 0 } }
  local bare = scene:render()
  object.label = "Größe %s"
  local labelled, inked = scene:render(), 0
  for y = 0, 199 do
    for x = 0, 199 do
      if bare:pixel(x, y) ~= labelled:pixel(x, y) then
        assert(y >= 100 and y < 122 and x > 115 and x < 185)
        inked = inked + 1
      end
    end
  end
  assert(inked > 100)
end)

local function normal_at(mesh, x, y, z)
  local data = mesh:arrays()
  for i = 1, #data.positions, 3 do
    if ml.vec3(table.unpack(data.positions, i, i + 2)) == ml.vec3(x, y, z) then
      return { table.unpack(data.normals, i, i + 2) }
    end
  end
end

test("with_normals weighs by angle, by area or uniformly, and keeps creases", function()
  -- At the origin: a right angle of area 2 facing +Z, and 45 degrees of area 0.5 facing +Y.
  local fold = ml.mesh { positions = { 0, 0, 0, 2, 0, 0, 0, 2, 0, 0.5, 0, 0.5 }, triangles = { 1, 2, 3, 1, 4, 2 } }
  for weighting, ratio in pairs { angle = 0.5, area = 0.25, uniform = 1 } do
    local length = math.sqrt(1 + ratio * ratio)
    near(normal_at(fold:with_normals { weighting = weighting }, 0, 0, 0), { 0, ratio / length, 1 / length }, 1e-6)
    near(
      normal_at(ml.shapes.box():with_normals { weighting = weighting }, 0.5, 0.5, -0.5),
      { 0.57735, 0.57735, -0.57735 },
      1e-5
    )
  end
  equal(fold:with_normals({ crease = 89 }).vertex_count, 6)
  equal(fold:with_normals({ crease = 90 }).vertex_count, 4)
  equal(fold.vertex_count, 4)
end)

test("a mesh takes flat lists or tuples", function()
  local flat = ml.mesh {
    positions = { 0, 0, 0, 2, 0, 0, 0, 3, -1 },
    triangles = { 1, 2, 3 },
    colors = { 1, 0, 0, 1, 1, 1, 0, 0, 1 },
  }
  local tuples = ml.mesh {
    positions = { { 0, 0, 0 }, ml.vec3(2, 0, 0), { 0, 3, -1 } },
    triangles = { { 1, 2, 3 } },
    colors = { "#ff0000", 1, { 0, 0, 1 } },
  }
  for name, numbers in pairs(flat:arrays()) do
    near(tuples:arrays()[name], numbers, 0)
  end
  local low, high = tuples:bounds()
  near({ low.z, high.x, high.y, tuples.triangle_count, tuples.vertex_count }, { -1, 2, 3, 1, 3 }, 0)
end)

-- By the divergence theorem, so a hole or a face wound the wrong way shows.
local function volume_of(mesh, name)
  local data, volume = mesh:arrays(), 0
  local function at(list, corner)
    return ml.vec3(table.unpack(list, 3 * data.triangles[corner] - 2, 3 * data.triangles[corner]))
  end
  for i = 1, #data.triangles, 3 do
    local a, b, c = at(data.positions, i) + 1, at(data.positions, i + 1) + 1, at(data.positions, i + 2) + 1
    volume = volume + a:dot(b:cross(c)) / 6
    local face = (b - a):cross(c - a)
    assert(
      face:length() < 1e-12 or face:normalized():dot(at(data.normals, i)) > 0.9,
      name .. ": a normal strays from its face"
    )
  end
  equal(#data.uvs, 2 * mesh.vertex_count)
  return volume
end

test("each shape is closed, wound outwards, and has the volume of its formula", function()
  local pi, shapes = math.pi, ml.shapes
  local function ball(u, v)
    return math.sin(pi * v) * math.sin(2 * pi * u), -math.cos(pi * v), math.sin(pi * v) * math.cos(2 * pi * u)
  end
  local knot_length, before = 0, nil
  for i = 0, 2000 do
    local t = 2 * pi * i / 2000
    local point = ml.vec3(
      (2 + math.cos(3 * t)) * math.cos(2 * t),
      (2 + math.cos(3 * t)) * math.sin(2 * t),
      math.sin(3 * t)
    ) / 3
    knot_length, before = knot_length + (point - (before or point)):length(), point
  end
  for name, case in pairs {
    sphere = { shapes.sphere { radius = 2 }, 32 * pi / 3 },
    icosphere = { shapes.icosphere { subdivisions = 4 }, 4 * pi / 3 },
    box = { shapes.box { size = { 1, 2, 3 } }, 6 },
    cylinder = { shapes.cylinder { height = 3 }, 3 * pi },
    cone = { shapes.cone { height = 3 }, pi },
    torus = { shapes.torus { tube = 0.25 }, 2 * pi * pi / 16 },
    knot = { shapes.knot { tube = 0.1 }, pi * 0.01 * knot_length },
    diamond = { shapes.diamond { slices = 200, height = 1 }, pi / 3 * (0.72 + 0.28 * (1 + 0.56 + 0.56 ^ 2)) },
    lathe = { shapes.lathe { profile = { { 0, 0 }, { 1, 0 }, { 1, 2 }, { 0, 3 } } }, 2 * pi + pi / 3 },
    parametric = { shapes.parametric { surface = ball }, 4 * pi / 3 },
  } do
    near(volume_of(case[1], name) / case[2], 1, 0.012, name)
  end
  equal(shapes.sphere({ slices = 8, stacks = 4 }).triangle_count, 48)
  near(normal_at(shapes.plane(), 1, 0, 1), { 0, 1, 0 }, 0)
end)

test("the presets are opaque and read-only, and six come translucent as well", function()
  local names, translucent = {}, 0
  for name, preset in pairs(ml.materials) do
    names[#names + 1] = name
    equal(preset.opacity < 1, name:find "_translucent$" ~= nil)
    translucent = translucent + (preset.opacity < 1 and 1 or 0)
  end
  near({ #names, translucent, ml.materials.emerald_translucent.opacity }, { 37, 6, 0.55 }, 0)
  equal(names[1] .. " " .. names[37], "black_plastic yellow_rubber")
  near(ml.materials.brass.diffuse, { 0.780392, 0.568627, 0.113725 }, 0)
  near(ml.materials.chalk.specular, { 0, 0, 0 }, 0)
  near(ml.materials.brick.specular, ml.materials.turquoise.specular, 0)
  check.fails(function() ml.materials.gold.shininess = 1 end, "read-only")
  check.fails(function() ml.materials.gold.diffuse.r = 1 end, "read-only")
  check.fails(function() ml.materials.brick.normal_map.scale.u = 2 end, "read-only")
  check.fails(function() ml.materials.mine = ml.material() end, "read-only")
end)

test("pairs has the same order in every run, and math.random the same numbers", function()
  check.write(
    "order.lua",
    [[
    local ml = require "matlab"
    local picture = ml.image(12, 12, function() return 0 end)
    local metrics, arrays = ml.diff(picture, picture), ml.shapes.box():arrays()
    for _, t in ipairs { ml, ml.shapes, ml.light, ml.material(), ml.scene(), metrics, arrays } do
      for key in pairs(t) do io.write(key, " ") end
    end
    print(math.random(1e9))]]
  )
  local first = check.run(0, "order.lua")
  check.contains(first, "compare diff", "ambient diffuse specular")
  for _ = 1, 3 do
    equal(check.run(0, "order.lua"), first)
  end
end)
