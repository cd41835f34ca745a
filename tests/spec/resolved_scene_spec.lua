-- Which option and which material is in force: pictures, probes, comparisons, fits, plots and mistakes all agree.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local equal, near, contains = check.equal, check.near, check.contains
local LEFT, RIGHT = 8, 24

-- Two squares, lit head on: the left one shows its front, and the right one its back.
local function two_sided(material, fields)
  local scene, squares = stage.empty(fields), {}
  material = getmetatable(material) and material or ml.material(material)
  for i, x in ipairs { -0.5, 0.5 } do
    local placed = { position = { x, 0, 0 }, rotation = { 0, 180 * (i - 1), 0 }, scale = { 0.5, 1, 1 } }
    placed.mesh, placed.material = stage.square(), material
    squares[i] = scene:add(placed)
  end
  scene:add(ml.light.directional { direction = { 0, 0, -1 } })
  return scene, squares[1], squares[2]
end

local function reds(image)
  return { (image:pixel(LEFT, 16)), (image:pixel(RIGHT, 16)) }
end

-- The picture of a comparison's cell with these settings, and the warnings about it.
local function cell_with(scene, settings)
  local said, result = check.warnings(function() return ml.compare { scene = scene, columns = { settings, {} } } end)
  return result.cells[1][1].image, said
end

check.test("an option is the object's own, else the caller's, else the flag's, else the scene's", function()
  check.write(
    "options.lua",
    [[local ml = require "matlab"
    local scene = ml.scene { shading = "flat", size = { 16, 16 } }
    local parent = scene:add {}
    local child = parent:add { mesh = ml.shapes.sphere() }
    local function show(given) io.write(scene:probe(8, 8, given).shading, " ") end
    show()
    show { shading = "phong" }
    parent.shading = "flat"
    show { shading = "phong" }
    child.shading = "gouraud"
    show { shading = "phong" }]]
  )
  equal(check.run(0, "options.lua"), "flat phong flat gouraud ")
  equal(check.run(0, "options.lua", "--shading", "gouraud"), "gouraud phong flat gouraud ")
end)

check.test("an object's own false beats the option's true", function()
  local scene, left, right = two_sided { diffuse = 0.5 }
  local plain = scene:render()
  assert(ml.diff(plain, scene:render { wireframe = true }).max > 0.1)
  left.wireframe, right.wireframe = false, false
  equal(ml.diff(plain, scene:render { wireframe = true }).max, 0)
end)

check.test("the model is the object's, else the option's, else that side's material's, else Phong's", function()
  local scene, _, right = two_sided { back = { reflection = "ward" } }
  local function models(given)
    return scene:probe(LEFT, 16, given).reflection .. " " .. scene:probe(RIGHT, 16, given).reflection
  end
  equal(models(), "phong ward")
  equal(models { material = { reflection = "ggx" } }, "ggx ggx")
  equal(models { reflection = "blinn" }, "blinn blinn")
  right.reflection = "lambert"
  equal(models { reflection = "blinn" }, "blinn lambert")
end)

check.test("the material option replaces both sides, and a probe names the material that it drew", function()
  local own = ml.material { diffuse = 0.1, back = { diffuse = 0.2 } }
  local plain, lined = ml.material { diffuse = 0.3 }, ml.material { diffuse = 0.4, back = { diffuse = 0.5 } }
  local scene = two_sided(own)
  local cases = { { own, own.back }, { plain, plain, option = plain }, { lined, lined.back, option = lined } }
  for _, case in ipairs(cases) do
    local given = { material = case.option }
    near(reds(scene:render(given)), { case[1].diffuse.r, case[2].diffuse.r }, 1e-5)
    equal(scene:probe(LEFT, 16, given).material, case[1])
    equal(scene:probe(RIGHT, 16, given).material, case[2])
  end
end)

check.test("material.FIELD goes over the material option, and over both sides", function()
  local scene = two_sided { diffuse = 0.1, back = { diffuse = 0.2 } }
  local lined, other = { diffuse = 0.4, back = { diffuse = 0.6 } }, { diffuse = 0.8 }
  near(reds(cell_with(scene, { ["material.color"] = 0.5 })), { 0.05, 0.1 }, 1e-5)
  near(reds(cell_with(scene, { ["material.color"] = 0.5, material = lined })), { 0.2, 0.3 }, 1e-5)
  near(reds(cell_with(scene, { ["material.color"] = 0.5, ["material.back"] = other })), { 0.05, 0.4 }, 1e-5)
end)

-- An explanation tries every mistake that has been defined, so this test comes before the ones that define some.
check.test("an explanation names the material that was drawn where the error lies", function()
  check.write("wood.mtl", "newmtl wood\nKd 0.5 0.5 0.5\n")
  check.write("board.obj", "mtllib wood.mtl\nusemtl wood\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")
  local scene = stage.empty { material = { name = "clay", diffuse = 0.5 }, size = { 48, 48 } }
  scene:add { model = ml.load_obj "board.obj", name = "board", scale = 0.8 }
  local right = scene:render()
  local stained = ml.image(48, 48, function(x, y)
    if x > 12 and x < 24 and y > 12 and y < 24 then return 0.9, 0.1, 0.6 end
    return right:pixel(x, y)
  end)
  contains(tostring(ml.explain { scene = scene, image = stained }), "on 'board', material 'clay'")
end)

ml.reflection {
  name = "level",
  uniforms = { level = 0.25, tint = { 1, 1, 1 } },
  glsl = [[void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    diffuse = level * tint;
    specular = vec3(0.0);
  }]],
}

local seen
ml.mistake { id = "looks", text = "Nothing.", frame = function(frame) seen = frame end }

check.test("a mistake's frame has each side's material with every override applied", function()
  local scene = two_sided({ diffuse = 0.1 }, { reflection = "level" })
  local picture = cell_with(scene, {
    mistakes = "looks",
    material = { name = "outside", diffuse = 1, uniforms = { tint = { 0.5, 1, 1 } }, back = { name = "inside" } },
    ["material.uniforms.level"] = 0.5,
  })
  near(reds(picture), { 1 * 0.5 * 0.5, 0.8 * 0.5 }, 1e-5)
  local front, back = table.unpack(seen.materials)
  equal(#seen.materials .. front.name .. back.name, "2outsideinside")
  assert(front.back == back and front.uniforms.level == 0.5 and back.uniforms.level == 0.5)
  equal(seen.options.reflection, "level")
end)

check.test("an option that a mistake sets beats even an object's own", function()
  ml.mistake { id = "levels", text = "Level.", frame = function(frame) frame.options.reflection = "level" end }
  local scene, left = two_sided { diffuse = 1 }
  left.reflection = "lambert"
  near(reds(scene:render { mistakes = "levels" }), { 0.25, 0.25 }, 1e-5)
end)

check.test("what a mistake does inside a material reaches no other cell", function()
  ml.mistake {
    id = "halves",
    text = "Half.",
    frame = function(frame)
      local uniforms = frame.materials[1].uniforms
      uniforms.level, uniforms.tint[1] = uniforms.level / 2, uniforms.tint[1] / 2
    end,
  }
  local scene = two_sided { diffuse = 1, reflection = "level", uniforms = { level = 0.8, tint = { 1, 1, 1 } } }
  local cells = ml.compare { scene = scene, columns = { mistakes = { "halves", "none" } } }.cells[1]
  near(reds(cells[1].image), { 0.2, 0.2 }, 1e-5)
  near(reds(cells[2].image), { 0.8, 0.8 }, 1e-5)
end)

check.test("a blank picture is blamed on the opacity of the materials that were drawn", function()
  local function warning_for(scene_fields, opacity)
    check.write(
      "blank.lua",
      ([[local ml = require "matlab"
      local scene = ml.scene { size = { 16, 16 }, %s }
      scene:add { mesh = ml.shapes.sphere(), material = { opacity = %s } }
      return scene]]):format(scene_fields, opacity)
    )
    return select(2, check.run(0, "blank.lua", "-o", "blank.png"))
  end
  contains(warning_for("material = { opacity = 0 }", 1), "every material has opacity 0")
  local looks_away = "camera = { position = { 0, 0, 5 }, target = { 0, 0, 9 } }"
  contains(warning_for("material = 'gold', " .. looks_away, 0), "the objects lie behind the camera")
end)

check.test("a fit warns when it gives one value to sides that differ, unless one side never shows", function()
  local target = two_sided({ diffuse = 0.5 }):render()
  local function warnings_for(material, options)
    local fields = { scene = two_sided(material), target = target, vary = "material.diffuse", options = options }
    return (check.warnings(function() ml.fit(fields) end))
  end
  local lined, differ = { diffuse = 0.1, back = { diffuse = 0.2 } }, "the materials differ in material.diffuse"
  contains(warnings_for(lined), differ)
  equal(warnings_for(lined, { material = { diffuse = 0.3 } }), "")
  equal(check.count(warnings_for { diffuse = 0.1, back = { opacity = 0 } }, differ), 0)
end)

check.test("a comparison explains equal cells by the materials that were drawn", function()
  local scene = two_sided { specular = 0.5, shininess = 10 }
  scene.material = { diffuse = 0.5 }
  contains(select(2, cell_with(scene, { reflection = "blinn" })), "no material has a highlight")
end)

check.test("a plot is of the material that would be drawn, and has its name", function()
  check.write(
    "plotted.lua",
    [[local ml = require "matlab"
    local scene = ml.scene { reflection = "ggx", material = { name = "clay", diffuse = 0.25 } }
    scene:add { mesh = ml.shapes.sphere(), material = "gold", reflection = "lambert" }
    return scene]]
  )
  check.run(0, "plotted.lua", "--plot", "albedo", "--compare", "material.color=0.5", "-o", "albedo.csv")
  near(tonumber(check.read("albedo.csv"):match "([%d.]+)%s*$"), 0.25 * 0.5, 1e-3)
  check.run(0, "plotted.lua", "--plot", "albedo", "--compare", "material.name=brick", "-o", "albedo.svg")
  contains(check.read "albedo.svg", "Albedo of brick under lambert")
end)

check.test("a probe names the front material where a mistake has taken the back away", function()
  ml.mistake { id = "no_back", text = "No back.", frame = function(frame) frame.materials[1].back = nil end }
  local scene = ml.scene { size = { 16, 16 }, camera = { position = { 0, -3, 1 }, target = { 0, 0, 0 } } }
  scene:add { mesh = ml.shapes.plane { size = 6 }, material = { name = "front", back = { name = "back" } } }
  equal(scene:probe(8, 8).material.name, "back")
  equal(scene:probe(8, 8, { mistakes = "no_back" }).material.name, "front")
end)
