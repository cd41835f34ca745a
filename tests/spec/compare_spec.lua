-- Comparisons, from a script and from the command.
local check = require "check"
local core = require "matlab.core"
local json = require "json"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains, run, write =
  check.test, check.equal, check.near, check.contains, check.run, check.write

local function ball_scene()
  local scene = ml.scene { size = { 40, 30 } }
  local ball = scene:add { mesh = ml.shapes.sphere { slices = 10, stacks = 6 }, material = ml.materials.ruby }
  return scene, ball
end

-- How often the body calls a function of the core.
local function calls_of(name, body)
  local real, count = core[name], 0
  core[name] = function(...)
    count = count + 1
    return real(...)
  end
  local done, problem = pcall(body)
  core[name] = real
  assert(done, problem)
  return count
end

test("each cell is the render of its settings, measured against its row's reference", function()
  local scene = ball_scene()
  local result = ml.compare {
    scene = scene,
    columns = { shading = { "flat", "gouraud", "phong" } },
    rows = { ["material.shininess"] = { 5, 50 } },
    reference = 2,
  }
  for r, shininess in ipairs { 5, 50 } do
    local material = ml.materials.ruby:with { shininess = shininess }
    for c, shading in ipairs { "flat", "gouraud", "phong" } do
      local cell, expected = result.cells[r][c], scene:render { shading = shading, material = material }
      equal(check.difference(cell.image, expected), 0)
      equal(cell.metrics.flip, ml.diff(result.cells[r][2].image, expected).flip)
      equal(cell.metrics.flip == 0, c == 2)
      equal(cell.settings.shading, shading)
      assert(cell.frame_ms > 0)
    end
  end
  equal(result.cells[2][1].label, "material.shininess=50, shading=flat")
end)

test("several keys give their product, and a list names variants one by one", function()
  local result = ml.compare {
    scene = ball_scene(),
    columns = { shading = { "flat", "phong" }, wireframe = { false, true } },
    rows = { { label = "A", material = "gold" }, { view = "normals" } },
  }
  equal(
    table.concat(result.columns, "|"),
    "shading=flat, wireframe=false|shading=flat, wireframe=true|"
      .. "shading=phong, wireframe=false|shading=phong, wireframe=true"
  )
  equal(table.concat(result.rows, "|"), "A|view=normals")
end)

test("every cell sees the same moment, and the scene is left as it was found", function()
  local scene, ball = ball_scene()
  local updates, paint = 0, ml.material()
  function scene.update(self)
    updates, ball.position.x, ball.name, paint.shininess = updates + 1, ball.position.x + 0.5, "moved", 9
    self:add { mesh = ml.shapes.box() }
  end
  function scene.draw(_, pass) pass:draw(ball.mesh, paint, { position = { math.random(), 1, 0 } }) end
  ball.material = paint
  local result = ml.compare { scene = scene, columns = { ["material.color"] = { 1, 1, 1 } }, options = { time = 2 } }
  near({ result.cells[1][1].metrics.max, result.cells[1][2].metrics.max, updates }, { 0, 0, 1 }, 0)
  near({ ball.position.x, paint.shininess, #scene.children }, { 0, 0, 1 }, 0)
  equal(ball.name, nil)
end)

test("a function's scenes share the reference's framing, and its models are read once", function()
  write("tri.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
  local result
  equal(
    calls_of("read_obj", function()
      result = ml.compare {
        scene = function(params)
          local scene = ml.scene { size = { 64, 64 }, samples = 1 }
          scene:add { model = ml.load_obj "tri.obj", scale = params.scale }
          return scene
        end,
        columns = { scale = { 1, 2 } },
      }
    end),
    1
  )
  near(check.covered(result.cells[1][2].image) / check.covered(result.cells[1][1].image), 4, 0.3)
end)

test("a function may change one scene and hand it out again", function()
  local paint = ml.material()
  local scene = stage.scene(paint)
  local result = ml.compare {
    scene = function(params)
      paint.diffuse = params.level
      return scene
    end,
    columns = { level = { 0.25, 0.75 } },
  }
  near(result.cells[1][1].metrics.mae, 0.5, 1e-6)
end)

test("a wrong key or value is refused before anything is drawn", function()
  local scene = ball_scene()
  equal(
    calls_of("render", function()
      for cause, fields in pairs {
        ["did you mean 'shading'"] = { columns = { shadng = { "flat" } } },
        ["did you mean 'gouraud'"] = { columns = { shading = { "flat", "gourand" } } },
        ["did you mean 'shininess'"] = { columns = { ["material.shinyness"] = { 1 } } },
        ["did you mean 'material.opacity'"] = { columns = { opacity = { 1 } } },
        ["from 0 up"] = { columns = { shading = { "flat" } }, rows = { ["material.shininess"] = { 1, -1 } } },
        ["limit of"] = { columns = { size = { { ml.gl_info().max_size + 1, 8 } } } },
        ["one size"] = { columns = { size = { { 8, 8 }, { 9, 9 } } } },
        ["by both"] = { columns = { shading = { "flat" } }, rows = { shading = { "phong" } } },
        ["from 1 to 1"] = { columns = { shading = { "flat" } }, reference = 2 },
        ["at least one value"] = { columns = { shading = "flat" } },
        ["did you mean 'slices'"] = {
          columns = { slice = { 3 } },
          scene = function(params) return params.slices or scene end,
        },
      } do
        fields.scene = fields.scene or scene
        check.fails(function() ml.compare(fields) end, "compare_spec.lua:", cause)
      end
    end),
    0
  )
end)

test("a report holds its files, and labels stay text in each", function()
  local labels = { "</script><img src=x onerror=alert(1)>", '=SUM(1,"2")', "../../escape\n%s\xFF" }
  local result = ml.compare {
    scene = ball_scene(),
    columns = {
      { label = labels[1], shading = "flat" },
      { label = labels[2], shading = "gouraud" },
      { label = labels[3] },
    },
  }
  result:save "out/report"
  equal(
    check.shell "cd out && find . -type f | LC_ALL=C sort | tr '\n' ' '":gsub("%./report/", ""),
    "index.html metrics.csv metrics.json "
      .. "r1c1-flip.png r1c1.png r1c2-flip.png r1c2.png r1c3-flip.png r1c3.png scale.png sheet.png "
  )
  local data = json.decode(check.read "out/report/metrics.json")
  near({ data.version, data.reference, data.cells[1][1].metrics.flip }, { 1, 3, result.cells[1][1].metrics.flip }, 0)
  equal(data.cells[1][1].label, labels[1])
  equal(data.cells[1][3].metrics.psnr, json.null)
  equal(check.difference(ml.load_image("out/report/" .. data.cells[1][2].image), result.cells[1][2].image), 0)
  assert(not check.read("out/report/index.html"):find("<img src=x", 1, true))
  contains(
    check.read "out/report/metrics.csv",
    "row,column,label,reference,settings.shading,mae,",
    '1,2,"\'=SUM(1,""2"")",false,gouraud,'
  )
end)

write(
  "scene.lua",
  [=[
  local ml = require "matlab"
  ml.reflection { name = "even",
    glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = vec3(1); p = vec3(0); }" }
  local scene = ml.scene { size = { 40, 30 } }
  scene:add { mesh = ml.shapes.sphere { slices = ml.param("slices", 8) }, material = "gold",
    rotation = { math.random(90), 0, 0 } }
  print "chatter"
  return scene]=]
)

test("the command prints an aligned table and writes the report", function()
  local out = run(
    0,
    "scene.lua",
    "--compare",
    "shading=flat,gouraud,phong",
    "--rows",
    "material.shininess=5,10,500",
    "-o",
    "made"
  )
  local lines = {}
  for line in out:gsub("chatter\n", ""):match("(.*)\nRanked by"):gmatch "[^\n]+" do
    lines[#lines + 1] = line
    equal(#line, #lines[1])
  end
  equal(#lines, 10)
  contains(json.decode(check.read "made/metrics.json").command, "matlab scene.lua --compare shading=flat,gouraud,phong")
  assert(ml.load_image("made/sheet.png").width > 5 * 40)
end)

test("the command compares parameters, custom models, colours and models, as JSON alone", function()
  local data =
    json.decode((run(0, "scene.lua", "--compare", "slices=4,64,64", "--rows", "reflection=even,blinn", "--json")))
  equal(data.cells[2][1].settings.slices, 4)
  assert(data.cells[2][1].metrics.mae > 0.005 and data.cells[2][2].metrics.mae == 0)
  data = json.decode(
    (
      run(
        0,
        "tri.obj",
        "--size",
        "20x20",
        "--compare",
        "material.diffuse={1,0,0},#00ff00",
        "--compare",
        "color-space=classic,srgb",
        "--reference",
        "1",
        "--json"
      )
    )
  )
  near({ #data.columns, data.reference, data.cells[1][1].settings["material.diffuse"][1] }, { 4, 1, 1 }, 0)
end)

test("a script that is run for each value may save a file and then read it", function()
  write(
    "maker.lua",
    [[
    local ml = require "matlab"
    ml.image(2, 2, function() return ml.param("level", 1.0) end):save "made.png"
    local scene = ml.scene { size = { 16, 16 }, ambient = 0, camera = { position = { 0, 0, 1 } } }
    scene:add { mesh = ml.shapes.box(), material = { diffuse = 1, diffuse_map = "made.png" } }
    return scene]]
  )
  near(json.decode((run(0, "maker.lua", "--compare", "level=0.2,0.6", "--json"))).cells[1][1].metrics.mae, 0.4, 1e-6)
end)

test("thresholds give status 3 and spare the reference; wrong keys and values give 2", function()
  contains(
    select(2, run(3, "scene.lua", "--compare", "shading=flat,phong", "--fail-above", "flip=0.001")),
    "shading=flat: flip is"
  )
  run(0, "scene.lua", "--compare", "shading=flat,phong", "--fail-above", "flip=0.9", "--fail-below", "mae=1e-9")
  contains(select(2, run(2, "scene.lua", "--compare", "slics=4,8", "-o", "never")), "did you mean 'slices'")
  contains(select(2, run(2, "scene.lua", "--compare", "shading=flat,phon", "-o", "never")), "did you mean 'phong'")
  contains(select(2, run(2, "scene.lua", "--compare", "slices=4,many", "-o", "never")), "must be a number")
  assert(not check.exists "never/index.html")
end)

test("a long comparison shows progress on a terminal, and only there", function()
  write(
    "slow.lua",
    [[
    local core, now = require "matlab.core", 0
    local render = core.render
    function core.clock() return now end
    function core.render(...) now = now + 1 return render(...) end
    local ml = require "matlab"
    local scene = ml.scene { size = { 16, 16 } }
    scene:add(ml.shapes.sphere { slices = 6 })
    return scene]]
  )
  local command = check.quote(check.MATLAB) .. " slow.lua --compare shading=flat,phong"
  contains(check.shell("script -qec " .. check.quote(command) .. " /dev/null"), "] 1/2 cells, 0:02 left")
  equal(select(2, check.shell(command)), "")
end)
