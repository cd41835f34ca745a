-- Comparisons, fits and explanations keep renders and geometry, and leave out pixels. Through seeded edits, their
-- answers must be those of a fresh render, or the values that the picture was made with.
local check = require "check"
local dice = require "random.dice"
local ml = require "matlab"
local sequence = require "edits.sequence"
local stage = require "stage"
local world = require "edits.world"

local test, equal, near = check.test, check.equal, check.near
local SEED = tonumber(os.getenv "EDITS_SEED" or 1)

local function quietly(body) return select(2, check.warnings(body)) end

test("after each edit, a comparison's cells are fresh renders, and only equal ones are called identical", function()
  local steps = sequence.make("shadows", SEED)
  local live = world.build(steps[1].plain)
  local columns = { { shadows = false }, { ["material.diffuse"] = 0.3 }, { time = 1 }, { time = 0 } }
  for number = 2, 9 do
    live:set(steps[number].path, steps[number].value)
    local said, result = check.warnings(function() return ml.compare { scene = live.scene, columns = columns } end)
    equal(check.count(said, "identical to the reference"), 1, said)
    check.contains(said, result.columns[3] .. " is identical")
    for column, settings in ipairs(columns) do
      local fresh = world.build(steps[number].plain)
      for _, material in ipairs(settings["material.diffuse"] and fresh.materials or {}) do
        material.diffuse = 0.3
        if material.back then material.back.diffuse = 0.3 end
      end
      local expected = fresh.scene:render { shadows = settings.shadows }
      equal(ml.diff(expected, result.cells[1][column].image).max, 0, ("in cell %d of step %d"):format(column, number))
    end
  end
end)

-- Each format's triangle reaches to x, and all the files of one format have the same length.
local MODELS = {
  obj = "v -1 -1 0\nv %.3f -1 0\nv -1 1 0\nf 1 2 3\n",
  stl = "solid\nfacet normal 0 0 1\nouter loop\nvertex -1 -1 0\nvertex %.3f -1 0\nvertex -1 1 0\n"
    .. "endloop\nendfacet\nendsolid\n",
}

for _, format in ipairs { "obj", "stl" } do
  test(("a comparison reads a changed %s file or map again, and keeps no edit to it"):format(format), function()
    math.randomseed(SEED)
    local contents, cases = {}, {}
    for i = 1, 8 do
      local name = ({ "a", "a", "b", "a" })[i % 4 + 1]
      local changes = not contents[name] or i % 2 == 0
      contents[name] = changes and { x = dice.between(0.1, 0.9), grey = math.random(50, 250) } or contents[name]
      cases[i] = { name = name, changes = changes, x = contents[name].x, grey = contents[name].grey }
    end
    local function shown(mesh, map)
      local scene = stage.empty()
      scene:add { mesh = mesh, material = { emissive = 1, diffuse = 0 } }
      local backdrop = { emissive = 1, diffuse = 0, emissive_map = map }
      scene:add { mesh = stage.square(), position = { 0, 0, -1 }, material = backdrop }
      return scene
    end
    local written = {}
    local function build(params)
      local case = cases[params.case]
      local path, map = case.name .. "." .. format, case.name .. ".pgm"
      if written[case.name] ~= case.x then
        check.write(path, MODELS[format]:format(case.x))
        check.write(map, "P5 1 1 255\n" .. string.char(case.grey))
        -- Two writes within one tick of the clock would have the same time.
        check.shell(("touch -d @%d %s %s"):format(1000000 + params.case, path, map))
        written[case.name] = case.x
      end
      local part = ml.load_model(path).parts[1]
      local scene = shown(part.mesh, map)
      part.mesh = ml.shapes.box()
      return scene
    end
    local result = quietly(function()
      return ml.compare { scene = build, columns = { case = { 1, 2, 3, 4, 5, 6, 7, 8 } } }
    end)
    for i, case in ipairs(cases) do
      local mesh = ml.mesh { positions = { -1, -1, 0, tonumber(("%.3f"):format(case.x)), -1, 0, -1, 1, 0 } }
      local expected = shown(mesh, stage.plain(case.grey / 255)):render()
      near(ml.diff(expected, result.cells[1][i].image).max, 0, 1e-5, "in cell " .. i)
    end
  end)
end

-- Two halves meet in the column of pixels `at`. Each kind of edge is one that only its own guide can find.
local EDGES = {
  ["change of material"] = function(right) right.material = right.material:with { emissive = 0.5 } end,
  crease = function(right) right.rotation = { 0, 35, 0 } end,
  ["step in depth"] = function(right) right.position = right.position - ml.vec3(0, 0, 1) end,
}

for _, kind in ipairs { "change of material", "crease", "step in depth" } do
  test(("a fit leaves out the pixels at a %s, wherever that moves to"):format(kind), function()
    math.randomseed(SEED)
    local scene = stage.empty { camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, ortho = 2 } }
    local half = stage.square { positions = { 0, -1, 0, 3, -1, 0, 3, 1, 0, 0, 1, 0 } }
    local paint = ml.material()
    local left = scene:add { mesh = half, material = paint, rotation = { 0, 0, 180 } }
    local right = scene:add { mesh = half }
    scene:add(ml.light.directional { direction = { 0, 0, -1 } })
    for _ = 1, 3 do
      local at, diffuse = math.random(8, 24), dice.triple(0.1, 0.4)
      left.position, right.position = { at / 16 - 1, 0, 0 }, { at / 16 - 1, 0, 0 }
      paint.diffuse, right.material = diffuse, paint
      EDGES[kind](right)
      local sharp = scene:render()
      -- Another renderer may put anything there.
      local target = ml.image(32, 32, function(x, y)
        if x == at - 1 or x == at then return 0.9, 0.02, 0.9 end
        return sharp:pixel(x, y)
      end)
      paint.diffuse, right.material.diffuse = 0.8, 0.8
      local fit = ml.fit { scene = scene, target = target, vary = { "material.diffuse" } }
      near(fit.values["material.diffuse"], diffuse, 1e-4)
      equal(table.concat(fit.warnings, "\n"), "")
    end
  end)
end

test("a fit's colours are those of the picture, also where the picture is not linear in them", function()
  math.randomseed(SEED)
  local scene = ml.scene { size = { 48, 36 }, samples = 1, float = true, camera = { position = { 0, 0, 3 } } }
  local paint = ml.material { shininess = 8 }
  scene:add { mesh = ml.shapes.sphere { slices = 16, stacks = 8 }, material = paint }
  local lamp = scene:add(ml.light.point { position = { 2, 2, 4 } })
  for _, edit in ipairs(sequence.shuffled {
    function() scene.color_space = "srgb" end,
    function() paint.fresnel = true end,
    function() paint.color = dice.triple(0.5, 1) end,
    function() lamp.color = dice.triple(0.5, 1) end,
    function() scene.camera.position = { 1, -1, 3 } end,
  }) do
    edit()
    local truth = { diffuse = dice.triple(0.1, 0.5), specular = dice.triple(0.1, 0.3), emissive = dice.triple(0, 0.1) }
    local target = scene:render { material = paint:with(truth) }
    local vary = { "material.diffuse", "material.specular", "material.emissive" }
    local fit, found = ml.fit { scene = scene, target = target, vary = vary }, {}
    for field, color in pairs(truth) do
      found[field] = fit.values["material." .. field]
      near(found[field], color, 1e-3, field)
    end
    near(ml.diff(scene:render { material = paint:with(found) }, fit.image).max, 0, 1e-6)
  end
end)

-- A ball on a floor whose texels are smaller than the pixels.
local function studio()
  local camera = { position = { 0, 2, 4 }, target = { 0, 0, 0 } }
  local scene = ml.scene { size = { 96, 72 }, samples = 1, camera = camera }
  local noise = ml.texture { source = ml.image(128, 128, function() return dice.between(0.1, 1) end), scale = 3 }
  scene:add { mesh = ml.shapes.plane { size = 5 }, position = { 0, -1, 0 }, material = { diffuse_map = noise } }
  local paint = ml.material { diffuse = { 0.6, 0.2, 0.2 }, specular = 0.5, shininess = 20 }
  scene:add { mesh = ml.shapes.sphere { slices = 24, stacks = 12 }, material = paint }
  return scene, noise, paint, scene:add(ml.light.point { position = { 2, 3, 3 } })
end

test("a picture drawn without mipmaps matches, and an explanation keeps nothing from before an edit", function()
  math.randomseed(SEED)
  local scene, noise, paint, lamp = studio()
  local function verdict(picture) return ml.explain({ scene = scene, image = picture }).verdict end
  for _, edit in ipairs(sequence.shuffled {
    function() lamp.position = { -2, dice.between(2, 4), 3 } end,
    function() paint.diffuse = { 0.1, dice.between(0.4, 0.7), 0.2 } end,
  }) do
    edit()
    local smooth = scene:render()
    noise.mipmaps = false
    local sharp = scene:render()
    noise.mipmaps = true
    assert(ml.diff(smooth, sharp).mae > 0.01, "mipmaps make too little difference")
    equal(verdict(smooth), "matches")
    equal(verdict(sharp), "matches")
  end
end)

test("the pictures of a class share their renders, and each is still explained as it was drawn", function()
  math.randomseed(SEED)
  local scene = studio()
  local drawn = sequence.shuffled { "none", "no_specular", "other_shininess:6", "other_shininess:60", "no_specular" }
  for i, mistakes in ipairs(drawn) do
    scene:render({ mistakes = mistakes, size = i == 3 and { 80, 80 } or nil }):save(("class/%d.png"):format(i))
  end
  for i, result in ipairs(ml.explain { scene = scene, folder = "class" }) do
    local id, value = drawn[i]:match "([^:]*):?(.*)"
    equal(result.verdict, id == "none" and "matches" or "explained", drawn[i])
    equal(result.mistakes:match "[^:]*", id)
    if value ~= "" then near(result.causes[1].value, tonumber(value), 0.05 * value) end
    local picture = ml.load_image(("class/%d.png"):format(i))
    local again = scene:render { mistakes = result.mistakes, size = { picture.width, picture.height } }
    near(result.after.mae, ml.diff(again, picture).mae, 1e-4, drawn[i])
  end
end)
