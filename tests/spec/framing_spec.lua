-- Which way is up, and what a model's picture is framed on.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local test, equal, near, run, write = check.test, check.equal, check.near, check.run, check.write

local function obj_of(mesh, place)
  local lines, arrays = {}, mesh:arrays()
  for i = 1, #arrays.positions, 3 do
    lines[#lines + 1] = ("v %.6f %.6f %.6f"):format(place(table.unpack(arrays.positions, i, i + 2)))
  end
  for i = 1, #arrays.triangles, 3 do
    local a, b, c = table.unpack(arrays.triangles, i, i + 2)
    lines[#lines + 1] = ("f %d %d %d"):format(
      a - mesh.vertex_count - 1,
      b - mesh.vertex_count - 1,
      c - mesh.vertex_count - 1
    )
  end
  return table.concat(lines, "\n") .. "\n"
end

local function as_is(x, y, z) return x, y, z end

local count = 0
local function picture(text, ...)
  count = count + 1
  local _, said =
    run(0, write(count .. ".obj", text), "--size", "64x48", "--frames", "1-1/5", "-o", count .. "-%d.png", ...)
  return ml.load_image(count .. "-1.png"), said
end

local function assert_alike(a, b) assert(check.covered(a) > 0.1 and ml.diff(a, b).mae < 1e-3) end

test("under --up z a model that was built with Z up looks, is lit and turns as its twin does", function()
  for _, mesh in ipairs { ml.shapes.cone { slices = 5 }, ml.shapes.plane() } do
    local turned = obj_of(mesh, function(x, y, z) return x, -z, y end)
    local twin = picture(obj_of(mesh, as_is), "--turntable")
    assert_alike(picture(turned, "--turntable", "--up", "z"), twin)
    assert(ml.diff(picture(turned, "--turntable"), twin).mae > 0.01)
  end
end)

test("a camera takes it as up unless it has its own", function()
  local function top_and_right(camera)
    local scene = ml.scene { size = { 9, 9 }, up = "z", camera = camera }
    scene:add { mesh = ml.shapes.sphere() }
    local middle = scene:probe(4, 4).position
    local function towards(x, y) return (scene:probe(x, y).position - middle):normalized() end
    return towards(4, 3), towards(5, 4)
  end
  for camera, expected in pairs {
    [{}] = { { 0, 0, 1 }, { 1, 0, 0 } },
    [{ position = { 4, 0, 0 } }] = { { 0, 0, 1 }, { 0, 1, 0 } },
    [{ up = { 0, 1, 0 } }] = { { 0, 1, 0 }, { 1, 0, 0 } },
  } do
    local top, right = top_and_right(camera)
    near(top, expected[1], 0.2)
    near(right, expected[2], 0.2)
  end
end)

test("it is a key of comparisons, unless the script has a parameter of that name", function()
  local function source(extra)
    return 'local ml = require "matlab" print "ran" local scene = ml.scene { size = { 24, 24 } }\n'
      .. "local cone = scene:add { mesh = ml.shapes.cone() }\n"
      .. extra
      .. "\nreturn scene"
  end
  local out, said = run(0, write("option.lua", source ""), "--compare", "up=y,z", "--json")
  assert(json.decode(out).cells[1][1].metrics.mae > 0.01)
  equal(said, "ran\n")
  check.contains(select(2, run(2, "option.lua", "--compare", "up=y,w")), "'y' or 'z'")
  for _, use in ipairs {
    "cone.rotation.x = ml.param('up', 0)",
    "function scene:update() cone.rotation.x = ml.param('up', 0) end",
  } do
    out = run(0, write("param.lua", source(use)), "--compare", "up=90,0,0.0", "--json")
    local cells = json.decode(out).cells[1]
    assert(cells[1].metrics.mae > 0.01 and cells[2].metrics.mae == 0)
  end
  local result = ml.compare {
    scene = function(params)
      local scene = ml.scene { size = { 24, 24 } }
      scene:add { mesh = ml.shapes.cone(), rotation = { params.up, 0, 0 } }
      return scene
    end,
    columns = { up = { 90, 0 } },
  }
  assert(result.cells[1][1].metrics.mae > 0.01)
end)

local house = obj_of(ml.shapes.box { size = 20 }, function(x, y, z) return x + 4000, y, z - 900 end)

test("specks far from a model are left out with a note, in its part or in their own", function()
  local speck, alone = obj_of(ml.shapes.box { size = 0.1 }, as_is), picture(house)
  for _, text in ipairs { house .. speck, "o marker\n" .. speck .. "o house\n" .. house } do
    local image, said = picture(text)
    assert_alike(image, alone)
    check.contains(said, "leaves out 12 stray triangles")
  end
end)

test("a second building, a long mast and a near speck are all part of the model", function()
  for _, rest in ipairs {
    obj_of(ml.shapes.box { size = 5 }, as_is),
    obj_of(
      ml.shapes.cylinder { radius = 0.001, height = 400, stacks = 200, slices = 3 },
      function(x, y, z) return x + 4000, y + 200, z - 900 end
    ),
    obj_of(ml.shapes.box { size = 0.1 }, function(x, y, z) return x + 4060, y, z - 900 end),
  } do
    assert(not select(2, picture(house .. rest)):find "stray")
  end
end)

-- The sides of a box, wound outwards: -X, +X, -Y, +Y, -Z and +Z. Vertex i + 1 has the bits of i as X, Y and Z.
local SIDES = { { 1, 5, 7, 3 }, { 2, 4, 8, 6 }, { 1, 2, 6, 5 }, { 3, 7, 8, 4 }, { 1, 3, 4, 2 }, { 5, 6, 8, 7 } }

-- Each side is "o" for outwards, "i" for inwards or "-" for missing, and is a part with vertices of its own.
local function box(sides)
  local text = ""
  for i, corners in ipairs(SIDES) do
    text = text .. ("o side%d\n"):format(i)
    for _, corner in ipairs(corners) do
      text = text .. ("v %d %d %d\n"):format((corner - 1 & 1) * 3, corner - 1 & 2, corner - 1 & 4)
    end
    text = text .. ({ o = "f -4 -3 -2 -1\n", i = "f -1 -2 -3 -4\n", ["-"] = "" })[sides:sub(i, i)]
  end
  return text
end

test("a solid with reversed faces gets the usual view", function()
  local usual = picture(box "oooooo")
  for _, sides in ipairs { "iooooo", "oooooi", "oioiio", "iiiioi" } do
    assert_alike(picture(box(sides)), usual)
  end
  local fin = "v 0 2 0\nv 3 2 0\nv 0 2.2 0\nf -3 -2 -1\n"
  assert_alike(picture(box "oooooi" .. fin), (picture(box "oooooo" .. fin)))
end)

test("a room is seen from its open side, also with a wall that is reversed, or with every wall twice", function()
  local function shows_the_inside(text)
    local lamp = "o lamp\nv 1 .5 1\nv 2 .5 2\nv 1.5 1.5 1.5\nf -3 -2 -1\n"
    return ml.diff(picture(text), (picture(text .. lamp))).mae > 1e-4
  end
  assert(not shows_the_inside(box "iiiiii"))
  for _, text in ipairs { box "-iiiii", box "iiii-i", box "oiii-i", box("iiii-i"):rep(2) } do
    assert(shows_the_inside(text))
  end
end)
