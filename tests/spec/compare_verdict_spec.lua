-- What is varied reaches the picture, and a comparison that shows nothing says why.
local check = require "check"
local json = require "json"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains, run = check.test, check.equal, check.near, check.contains, check.run

local BALL = ml.shapes.sphere { slices = 10, stacks = 6 }

local function ball(object, fields)
  local scene = ml.scene(fields)
  scene.size = { 24, 24 }
  object = object or {}
  object.mesh, object.material = object.mesh or BALL, object.material or "gold"
  scene:add(object)
  return scene
end

local function compared(fields)
  local said, result = check.warnings(function() return ml.compare(fields) end)
  return result, said
end

local BOX = ml.shapes.box()
for key, list in pairs {
  fov = { 25, 50 },
  position = { { 2, 1, 4 }, { 0, 0, 5 } },
  target = { { 0.5, 0, 0 }, { 0, 0, 0 } },
  up = { { 1, 1, 0 }, { 0, 1, 0 } },
  near = { 4.9, 1 },
  far = { 4, 9 },
  ortho = { 2, 4 },
} do
  test("each cell has its own camera's " .. key, function()
    local function make(params)
      local camera = { position = { 0, 0, 5 } }
      camera[key] = params[key]
      return ball({ mesh = BOX, rotation = { 20, 30, 0 } }, { camera = camera })
    end
    local result, said = compared { scene = make, columns = { [key] = list } }
    equal(said, "")
    for c, value in ipairs(list) do
      equal(check.difference(result.cells[1][c].image, make({ [key] = value }):render()), 0)
    end
  end)
end

test("a camera that `update` moves is seen to move", function()
  local scene = ball(nil, { camera = { position = { 0, 0, 4 } } })
  function scene:update(time) self.camera.position.z = 4 + time end
  local image = compared({ scene = scene, columns = { time = { 3, 0 } } }).cells[1][1].image
  equal(check.difference(image, ball(nil, { camera = { position = { 0, 0, 7 } } }):render()), 0)
end)

test("with a fitted position, fov zooms from where the reference stands, and direction goes round", function()
  local result = compared {
    scene = function(params)
      local scene = ml.scene { size = { 200, 200 }, samples = 1, camera = { fov = params.fov } }
      scene:add(stage.square())
      return scene
    end,
    columns = { fov = { 90, 60 } },
  }
  local ratio = check.covered(result.cells[1][1].image) / check.covered(result.cells[1][2].image)
  near(ratio, math.tan(math.rad(30)) ^ 2, 0.01)
  local function make(params) return ball({ scale = { 1, 1, 3 } }, { camera = { direction = params.way } }) end
  result = compared { scene = make, columns = { way = { { 1, 0, 0 }, { 0, 0, -1 } } } }
  equal(check.difference(result.cells[1][1].image, make({ way = { 1, 0, 0 } }):render()), 0)
end)

local function with_hidden_ball()
  local scene = ball { shading = "flat" }
  scene:add { mesh = BALL, scale = 0.1 }
  return scene
end

local MATTE, PHONG_AND_BLINN = { diffuse = 0.5, shininess = 9 }, { reflection = { "phong", "blinn" } }
local SHININESS = { ["material.shininess"] = { 5, 50 } }
for _, case in ipairs {
  { "every object has its own `shading`", ball { shading = "phong" }, { shading = { "flat", "gouraud", "phong" } } },
  { "every object has its own `normals`", ball { normals = "raw" }, { normals = { "nlerp", "slerp" } } },
  { "every object has its own `reflection`", ball { reflection = "phong" }, PHONG_AND_BLINN },
  { "every object has its own `terms`", ball { terms = "all" }, { terms = { "diffuse", "ambient" } } },
  { "some objects have their own `shading`", with_hidden_ball(), { shading = { "gouraud", "phong" } } },
  { "no material has a highlight", ball { material = MATTE }, PHONG_AND_BLINN },
  { "no material has a highlight", ball { material = MATTE }, SHININESS },
  { "no material has a highlight", ball { material = MATTE }, { terms = { "diffuse", "diffuse+specular" } } },
  { "the lambert model has no highlight", ball(nil, { reflection = "lambert" }), SHININESS },
  { "`terms` leaves out specular", ball(nil, { terms = "diffuse" }), SHININESS },
  { "`emissive` adds nothing", ball(), { terms = { "diffuse", "diffuse+emissive" } } },
  { "the scene has no ambient light", ball(nil, { ambient = 0 }), { ["material.ambient"] = { 0, 1 } } },
  { "beats a material's", ball(nil, { reflection = "phong" }), { ["material.reflection"] = { "phong", "blinn" } } },
  { "no material has a `bump_map`", ball(), { ["material.bump_strength"] = { 1, 2 } } },
  { "only under phong shading", ball(nil, { shading = "gouraud" }), { normals = { "raw", "nlerp" } } },
  { "the uv view shows no lighting", ball(nil, { view = "uv" }), PHONG_AND_BLINN },
  { "nothing moves", ball(), { time = { 0, 1 } } },
  { "hide all of the background", stage.scene(), { background = { 0, 1 } } },
  { "the same settings", ball(), { shading = { "flat", "flat" } } },
  { "the same settings", ball(), { { shading = "phong" }, {} } },
  { "the same settings", ball(), { ["material.diffuse"] = { 1, "#ffffff" } } },
  { "nothing is in view", ml.scene { size = { 8, 8 } }, { shading = { "flat", "phong" } } },
  { "the script reads 'n'", function(params) return ball { name = params.n } end, { n = { 1, 2 } } },
  { "`material.name` changes nothing", ball(), { ["material.name"] = { "a", "b" } } },
} do
  test("a cell that equals its reference warns once: " .. case[1], function()
    local _, said = compared { scene = case[2], columns = case[3], rows = { float = { false, true } } }
    equal(check.count(said, "identical to the reference"), 1, said)
    contains(said, "compare_verdict_spec.lua:", case[1])
  end)
end

test("the warning names just the cells that are equal", function()
  local columns = { normals = { "raw", "nlerp" } }
  local _, said = compared { scene = ball(), columns = columns, rows = { shading = { "flat", "phong" } } }
  contains(said, "warning: shading=flat, normals=raw is identical to the reference (normals=nlerp): ")
  equal(select(2, compared { scene = ball(), columns = columns, tolerance = 1 }), "")
end)

check.write(
  "echo.lua",
  [[
  local ml = require "matlab"
  print("got " .. ml.param("text", "") .. ("|%q"):format(ml.param("number", 1)))
  ml.param("time", 1)
  ml.param("list", { 1, 2 })
  local scene = ml.scene { size = { 12, 12 } }
  scene:add { mesh = ml.shapes.sphere { slices = 8 }, material = "gold" }
  return scene]]
)

test("a parameter reaches the script, the labels and the files as it was typed", function()
  local words = { "31415926535897", "31415926535898", "0.25000000000001", "0.30000000000000004", "2e2", "0042", "1.50" }
  local out = run(0, "echo.lua", "--compare", "text=" .. table.concat(words, ","), "-o", "typed")
  local data, csv = json.decode(check.read "typed/metrics.json"), check.read "typed/metrics.csv"
  for c, word in ipairs(words) do
    contains(out, "got " .. word .. "|")
    contains(csv, (",text=%s,%s,%s,"):format(word, c == #words, word))
    equal(data.columns[c], "text=" .. word)
    equal(tonumber(data.cells[1][c].settings.text), tonumber(word))
  end
  out = run(0, "echo.lua", "--compare", "number=9007199254740993,0.10000000001")
  contains(out, "|9007199254740993\n", ("|%q\n"):format(0.10000000001))
end)

test("different values never share a label, or a scene", function()
  local got = {}
  local function labels(list)
    local function make(params)
      got[#got + 1] = math.type(params.x or 0)
      return ball()
    end
    local result, one_by_one = compared { scene = make, columns = { x = list } }, {}
    for i, value in ipairs(list) do
      one_by_one[i] = { x = value }
    end
    local text = table.concat(result.columns, " ")
    equal(table.concat(compared({ scene = make, columns = one_by_one }).columns, " "), text)
    return text, result
  end
  equal(labels { 2, 2.0 }, "x=2 #1 x=2 #2")
  equal(got[1] .. got[2], "integerfloat")
  equal(labels { 20300101001, 0.10000000001, 1 / 3 }, "x=20300101001 x=0.10000000001 x=0.3333333333")
  equal(labels { 0.1 + 0.2, 0.3 }, "x=0.30000000000000004 x=0.3")
  equal(labels { ml.materials.gold, ml.materials.gold:with {}, ml.materials.gold }, "x=gold #1 x=gold #2 x=gold #1")
  local text, result = labels { { 1, 2, 3, 4, 5 }, { 1, 2, 3, 4, 6 }, { 0.10000000001, 0, 0 } }
  contains(text, "x={1, 2, 3, 4, 5} x={1, 2, 3, 4, 6}")
  result:save "lists"
  contains(check.read "lists/metrics.csv", ',"{1, 2, 3, 4, 6}",', ',"{0.10000000001, 0, 0}",')
  equal(json.decode(check.read "lists/metrics.json").cells[1][2].settings.x, "{1, 2, 3, 4, 6}")
end)

test("the reference is a column's number, else a value or a label; a number that could be both warns", function()
  local function chosen(columns, reference)
    local result, said = compared { scene = ball(), columns = columns, reference = reference }
    return result.reference .. said:gsub("^.-warning:", "")
  end
  local exponents = { ["material.shininess"] = { 2, 0.5, 3, 40 } }
  for reference, column in pairs { [40] = "4", [0.5] = "2", [1] = "1", [3] = "3", ["2"] = "1" } do
    equal(chosen(exponents, reference), column)
  end
  equal(chosen(exponents, "material.shininess=2"), "1")
  contains(chosen(exponents, 2), "2 the reference 2 is taken as a column's number", "give 'material.shininess=2'")
  equal(chosen({ wireframe = { false, true } }, false), "1")
  equal(chosen({ shading = { "flat", "phong" } }, false), "2")
  check.fails(function() chosen(exponents, 41) end, "from 1 to 4", "'material.shininess=40'")
  for _, case in ipairs {
    { "material.shininess=5,64,9", "64", 2 },
    { "number=1e3,0.5,7", "1000", 1 },
    { "text=7,007,8", "007", 2 },
    { "wireframe=on,off", "on", 1 },
    { "background={1,0,0},{0,1,0}", "{1,0,0}", 1 },
    { "material.shininess=2,5,9", "2", 2, true },
  } do
    local out, said = run(0, "echo.lua", "--compare", case[1], "--reference", case[2], "--json")
    equal(json.decode(out).reference, case[3], case[1])
    equal(said:find "column's number" ~= nil, case[4] or false, said)
  end
end)

local function said_by(status, ...) return select(2, run(status, "echo.lua", ...)) end

test("a colour without its braces still gives greys, and warns once with the fix", function()
  local out, said = run(0, "echo.lua", "--compare", "material.diffuse=0,1,0")
  equal(check.count(out:match "(.*)Ranked by", "material.diffuse="), 3)
  equal(check.count(said, "warning"), 1, said)
  contains(said, "'material.diffuse={0,1,0}'", "'material.diffuse={0},{1},{0}'")
  contains(said_by(0, "--compare", "view=uv,lit", "--rows", "background=1,0,0,0,0,1"), "'background={1,0,0},{0,0,1}'")
  for _, right in ipairs { "material.specular=0,0.5,1", "background={1},{0.5},{0}", "material.shininess=9,1,5" } do
    equal(said_by(0, "--compare", right), "")
  end
end)

test("other slips of a comparison's command get their fix", function()
  contains(said_by(2, "--compare", "view=uv,lit", "--rows", "size=64,48"), "64x48")
  contains(said_by(2, "--compare", "list=3,4"), "braces")
  contains(said_by(2, "--compare", "background=1", "background=0", "background=0"), "quote them")
  contains(said_by(2, "--compare", "-o", "x.png"), "--compare shading=flat,phong -o report")
  contains(select(2, run(2, "--compare", "a.png", "b.png")), "--diff")
  contains(said_by(0, "--compare", "time=1,2"), "the script's ml.param of that name is not set")
end)

test("a report that is named like a picture is still a folder, with a warning", function()
  local said = said_by(0, "--compare", "view=uv,lit", "-o", "figure.PNG")
  equal(check.count(said, "warning"), 1)
  contains(said, "figure.PNG/sheet.png", "name it figure instead")
  assert(check.exists "figure.PNG/sheet.png")
  for _, folder in ipairs { "v1.2", "meant.png/" } do
    equal(check.count(said_by(0, "--compare", "view=uv,lit", "-o", folder), "warning"), 0)
  end
  local result = compared { scene = ball(), columns = { view = { "uv" } } }
  contains(check.warnings(function() result:save "page.html" end), "compare_verdict_spec.lua:", "saved as a folder")
end)
