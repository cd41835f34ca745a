-- Fits to eight-bit pictures from the CPU reference, and what a fit says when it cannot be trusted.
local check = require "check"
local json = require "json"
local ml = require "matlab"
local stage = require "fit_stage"

local test, near, equal = check.test, check.near, check.equal

local SEVEN = { "material.diffuse", "material.specular", "material.shininess" }
local CLAY = { diffuse = { 0.55, 0.3, 0.12 }, specular = { 0.3, 0.4, 0.5 }, shininess = 37 }

local count = 0
local function picture(fields, options, blur)
  count = count + 1
  return stage.picture(count .. ".ppm", stage.plain(fields), options or {}, blur)
end
local clay = picture(CLAY)

local function fit(fields)
  local said, found = check.warnings(function() return ml.fit(fields) end)
  return found, said
end

local function recovers(truth, start, target, options)
  local found, said = fit { scene = stage.scene(start), target = target, vary = SEVEN, options = options }
  near(found.values["material.diffuse"], truth.diffuse, 0.02)
  near(found.values["material.specular"], truth.specular, 0.02)
  near(found.values["material.shininess"] / truth.shininess, 1, 0.05)
  equal(said, "")
  return found
end

test("a material is recovered from far off, in few renders, and from where there is no slope", function()
  for _, start in ipairs { {}, { diffuse = 0, shininess = 5000 }, { diffuse = 3, specular = 4, shininess = 1 } } do
    local found = recovers(CLAY, start, clay)
    assert(found.renders < 90, found.renders)
    assert(found.metrics.psnr > 40 and found.image.width == clay.width and #found.warnings == 0)
  end
end)

test("so are broad and sharp highlights under other models, and under srgb", function()
  for _, case in ipairs {
    { 3, 0.3, { reflection = "phong" } },
    { 900, 0.4, { reflection = "blinn" } },
    { 60, 0.05, { reflection = "ggx" } },
    { 25, 0.3, { reflection = "blinn", color_space = "srgb" } },
  } do
    local truth = { diffuse = { 0.1, 0.3, 0.5 }, specular = { case[2], case[2], case[2] }, shininess = case[1] }
    recovers(truth, {}, picture(truth, case[3]), case[3])
  end
end)

test("a clipped highlight means at least white", function()
  local truth = { diffuse = { 0.7, 0.5, 0 }, specular = { 2.5, 1.8, 1.2 }, shininess = 12 }
  recovers(truth, {}, picture(truth))
end)

test("another renderer's edges and background do not pull the answer", function()
  local dark = { diffuse = { 0.1, 0.15, 0.05 }, specular = { 0.3, 0.3, 0.3 }, shininess = 20 }
  local found = recovers(dark, {}, picture(dark, { background = { 1, 1, 1 } }, true))
  near(found.values["material.diffuse"], dark.diffuse, 0.002)
end)

test("a sharp highlight that multisampling has softened keeps its exponent", function()
  local scene = ml.scene { size = { 120, 90 } }
  scene:add(ml.shapes.sphere { slices = 160, stacks = 80 })
  local target = scene:render { material = { diffuse = 0.3, specular = 0.6, shininess = 700 } }
  near(ml.fit({ scene = scene, target = target, vary = SEVEN }).values["material.shininess"] / 700, 1, 0.02)
end)

test("head on, Blinn fitted to Phong finds about four times the exponent", function()
  local paint, ahead = { diffuse = { 0.2, 0.2, 0.2 }, specular = { 0.6, 0.6, 0.6 }, shininess = 30 }, { 0, 0, -1 }
  local target = stage.picture("phong.ppm", stage.plain(paint, ahead), {})
  local fields = { scene = stage.scene(paint, ahead), target = target, options = { reflection = "blinn" } }
  fields.vary = { "material.shininess" }
  near(ml.fit(fields).values["material.shininess"] / 30, 4, 0.2)
  equal(fields.scene.children[1].material.shininess, 30, "the scene is left as it was")
end)

test("roughness, a uniform and a value that acts in steps are recovered", function()
  local dim = { 0.1, 0.1, 0.1 }
  for _, case in ipairs {
    { "ggx", "material.roughness", 0.45, { specular = dim, roughness = 0.45 }, { specular = dim, shininess = 900 } },
    { "oren-nayar", "material.uniforms.sigma", 0.2, { uniforms = { sigma = 0.2 } }, {} },
    { "toon", "material.shininess", 45, { specular = dim, shininess = 45 }, { specular = dim, shininess = 2 } },
  } do
    local options = { reflection = case[1] }
    local target = picture(case[4], options)
    local found = fit { scene = stage.scene(case[5]), target = target, vary = case[2], options = options }
    near(found.values[case[2]] / case[3], 1, 0.05, case[2])
  end
end)

local function lit_by(params)
  local scene = stage.scene(CLAY, { params.x or 0.3, -0.2, -1 })
  scene.children[3].intensity = params.intensity or 1
  return scene
end

test("the parameters of a scene function are fitted, past values that it refuses", function()
  local found, said = fit { scene = lit_by, target = clay, vary = { x = { -2, 1 }, intensity = { start = 9 } } }
  near({ found.values.x, found.values.intensity }, { 0.3, 1 }, 0.01)
  equal(said, "")
end)

test("a value keeps within its bounds, and says that it ran into one", function()
  local found, said = fit {
    scene = stage.scene(CLAY),
    target = clay,
    vary = { ["material.shininess"] = { 50, 80 }, ["material.diffuse"] = { 0, 0.5 } },
  }
  equal(found.values["material.shininess"], 50)
  equal(found.values["material.diffuse"].r, 0.5)
  check.contains(said, "shininess ran into its bound of 50", "diffuse (red) ran into its bound of 0.5")
end)

test("it says what the picture does not determine", function()
  local found, said = fit { scene = stage.scene { shininess = 7 }, target = picture {}, vary = "material.shininess" }
  check.contains(said, "does not determine material.shininess, which has no effect")
  equal(found.values["material.shininess"], 7)
  local matte = { "intensity", "material.diffuse", "material.specular" }
  found, said = fit { scene = lit_by, target = clay, vary = matte }
  check.contains(said, "does not determine intensity and material.diffuse and material.specular, but only a comb")
  near(found.values["material.diffuse"] * found.values.intensity, CLAY.diffuse, 0.02)
  equal(#found.warnings, 1)
end)

test("it says when the fit is poor", function()
  local _, said = fit { scene = stage.scene({}, { -1, 0.5, -1 }), target = clay, vary = SEVEN }
  check.contains(said, "the fit is poor")
end)

test("what cannot be fitted is refused", function()
  for expected, fields in pairs {
    ["neither a number nor a colour"] = { vary = { "material.fresnel" } },
    ["did you mean 'material.diffuse'"] = { vary = { "diffuse" } },
    ["no reflection model has that uniform"] = { vary = { "material.uniforms.sigmo" } },
    ["with min below max"] = { vary = { ["material.shininess"] = { 5, 1 } } },
    ["a number from 0 to 1"] = { vary = { ["material.roughness"] = { 0, 2 } } },
    ["nothing to fit"] = { vary = {} },
    ["named twice"] = { vary = { "material.diffuse", "material.diffuse" } },
    ["sets the size"] = { vary = SEVEN, options = { size = { 10, 10 } } },
    ["only 0 opaque pixels"] = { vary = SEVEN, target = ml.image(40, 30, function() return 0, 0, 0, 0 end) },
  } do
    fields.scene, fields.target = stage.scene {}, fields.target or clay
    check.fails(function() ml.fit(fields) end, expected)
  end
end)

check.write(
  "scene.lua",
  [[local ml = require "matlab"
  local tint, n = ml.param("tint", { 1, 1, 1 }), ml.param("n", 2, { 1, 1000 })
  return require("fit_stage").scene { diffuse = tint, shininess = n }]]
)

test("the command prints Lua or JSON, runs the script again for parameters, and writes the picture", function()
  local out, said = check.run(0, "scene.lua", "--fit", "tint,n,material.specular", "--target", "1.ppm", "-o", "fit.png")
  equal(said, "")
  local values = { material = {} }
  assert(load(out, "output", "t", values))()
  near(values.tint, CLAY.diffuse, 0.02)
  near(values.material.specular, CLAY.specular, 0.02)
  near(values.n / CLAY.shininess, 1, 0.05)
  assert(ml.diff(clay, "fit.png").psnr > 40)
  out = check.run(0, "scene.lua", "--fit", table.concat(SEVEN, ","), "--target", "1.ppm", "--json")
  local data = json.decode(out)
  near(data.values["material.diffuse"], CLAY.diffuse, 0.02)
  assert(data.metrics.psnr > 40)
end)

test("the command refuses a fit without a target, and wrong keys", function()
  for expected, words in pairs {
    ["--fit needs --target or --compare"] = { "--fit", "n" },
    ["--target needs --fit"] = { "--target", "1.ppm" },
    ["cannot fit 'm'"] = { "--fit", "m", "--target", "1.ppm" },
    ["did you mean 'shininess'"] = { "--fit", "material.shinines", "--target", "1.ppm" },
    ["nothing to fit"] = { "--fit", "n", "--compare", "reflection=ggx" },
  } do
    check.contains(select(2, check.run(2, "scene.lua", table.unpack(words))), expected)
  end
end)

test("a comparison fits each cell to a picture, and writes the values everywhere", function()
  local columns, keys = "--compare=reflection=blinn,phong", "--fit=material.diffuse,material.specular,n"
  local out = check.run(0, "scene.lua", columns, keys, "--reference", "1.ppm", "-o", "report")
  local report = json.decode(check.read "report/metrics.json")
  local blinn, phong, given = table.unpack(report.cells[1])
  near(phong.fitted["material.specular"], CLAY.specular, 0.02)
  near(phong.fitted.n / CLAY.shininess, 1, 0.05)
  assert(blinn.fitted.n > 3 * CLAY.shininess and not given.fitted and report.reference == 3)
  assert(report.summary[2].rank == 2 and report.summary[1].rank == 3)
  check.contains(out, "fitted n", ("%.4g"):format(blinn.fitted.n), "1.ppm (reference)")
  local csv = check.read "report/metrics.csv"
  check.contains(csv, ",fitted.material.specular.3,fitted.n\n", "," .. phong.fitted.n .. "\n")
end)

test("in a comparison each row is fitted to its own reference, which keeps the row's value", function()
  local result = ml.compare {
    scene = stage.scene({ diffuse = 0.2, specular = 0.6, shininess = 1 }, { 0, 0, -1 }),
    columns = { reflection = { "phong", "blinn" } },
    rows = { ["material.shininess"] = { 20, 80 } },
    reference = "phong",
    options = { size = { 96, 72 } },
    fit = { "material.shininess" },
  }
  for row, exponent in ipairs { 20, 80 } do
    near(result.cells[row][2].fitted["material.shininess"] / exponent, 4, 0.2)
    assert(result.cells[row][2].metrics.max < 0.02 and result.cells[row][1].fitted == nil)
  end
end)

test("a small burnt-out highlight in a multisampled picture is matched, and its values are doubted", function()
  local function fitted(reflection, truth)
    local scene = ml.scene { size = { 320, 240 }, reflection = reflection }
    scene:add { mesh = ml.shapes.sphere(), material = { diffuse = 0.4 } }
    scene:add(ml.light.directional { direction = { 1, -1, -2 } })
    local target, vary = scene:render { material = truth }, { "material.specular", "material.roughness" }
    return check.warnings(function() return ml.fit { scene = scene, target = target, vary = vary } end)
  end
  local said, found = fitted("ward", { diffuse = 0.4, specular = 0.5, roughness = 0.1 })
  near(found.values["material.roughness"], 0.1, 0.005)
  assert(found.values["material.specular"].r > 0.3 and found.metrics.max < 0.01)
  check.contains(said, "the highlight is burnt out")
  check.contains(fitted("ward", { diffuse = 0.4 }), "does not determine material.roughness")
end)

check.test("the fitted picture is not written over its target", function()
  ml.image(24, 24, function(x) return x / 24 end):save "kept.png"
  local before = check.read "kept.png"
  local knot = check.ROOT .. "/scripts/examples/knot.lua"
  local _, said = check.run(1, knot, "--fit", "material.shininess", "--target", "kept.png", "-o", "kept.png")
  check.contains(said, "this run has read that file")
  check.equal(check.read "kept.png", before)
end)
