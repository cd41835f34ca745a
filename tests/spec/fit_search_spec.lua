-- A fit finds the deepest valley of its error, also where shadows and bands make the error jump.
local Trials = require "matlab.analysis.fit.trials"
local check = require "check"
local keys = require "matlab.analysis.fit.keys"
local ml = require "matlab"
local recovery = require "fit_recovery"
local render = require "matlab.render"
local residuals = require "matlab.analysis.fit.residuals"
local valleys = require "matlab.analysis.fit.valleys"
local verdict = require "matlab.analysis.fit.verdict"

local test, near, equal = check.test, check.near, check.equal

local METAL = check.ROOT .. "/tests/trial/metal.brdf"
local GOLD = { base = { 1, 0.85, 0.57 }, metal = 1, rough = 0.3 }
local PAINT = { "material.uniforms.base", "material.uniforms.metal", "material.uniforms.rough" }

local function ball(reflection, size, uniforms)
  local scene = ml.scene { size = size, color_space = "srgb", ambient = 0, reflection = reflection }
  scene:add { mesh = ml.shapes.sphere { slices = 32, stacks = 16 }, material = { diffuse = 1, uniforms = uniforms } }
  scene:add(ml.light.directional { direction = { -0.5, 0, -0.866 }, intensity = 0.5 })
  return scene
end

local function fit_gold(reflection, size)
  local target = ball(reflection, size, GOLD):render()
  local found = ml.fit { scene = ball(reflection, size), target = target, vary = PAINT }
  near(found.values[PAINT[1]], GOLD.base, 0.01)
  near({ found.values[PAINT[2]], found.values[PAINT[3]] }, { 1, 0.3 }, 0.01)
  equal(#found.warnings, 0)
  return found
end

test("gold does not come out as plastic, in a picture that is searched at a third of its size", function()
  local found = fit_gold(METAL, { 203, 190 })
  near(found.values[PAINT[1]].g, 0.85, 0.01, "a colour uniform is a vec3")
end)

test("nor from black with uniforms that have no ranges, and a second fit gives the same digits", function()
  ml.reflection {
    name = "enamel",
    uniforms = { base = { 0, 0, 0 }, metal = 0, rough = 0.5 },
    glsl = [[
      void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
        float a2 = pow(max(rough, 0.05), 4.0), NH = dot(s.N, normalize(L + s.V)), t = NH * NH * (a2 - 1.0) + 1.0;
        vec3 colour = pow(max(base, 0.0), vec3(2.2));
        vec3 mirrored = mix(vec3(0.04), colour, metal) * a2 / (4.0 * t * t);
        diffuse = max(dot(s.N, L), 0.0) * (colour * (1.0 - metal) + mirrored);
      }]],
  }
  equal(tostring(fit_gold("enamel", { 48, 48 })), tostring(fit_gold("enamel", { 48, 48 })))
end)

test("the few pixels of a search are the picture's own, under any camera or flip", function()
  local shifted = { position = { 0, 1, 4 }, target = { 0, 0, 0 }, fov = 40, shift = { 13.5, -7 } }
  local skewed = { 2.6, 0, 0, 0, 0, 2.7, 0, 0, 0.2, -0.1, -1.2, -1, 0, 0, -2.2, 0 }
  local backed_off = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -4, 1 }
  for name, fields in pairs {
    shifted = { camera = shifted },
    flipped = { camera = shifted, mistakes = "flipped_x+flipped_y" },
    orthographic = { camera = { position = { 0, 1, 4 }, target = { 0, 0, 0 }, ortho = 2.5, shift = { 5, 9 } } },
    matrices = { camera = { view_matrix = backed_off, projection_matrix = skewed } },
  } do
    local scene = ball("phong", { 203, 150 })
    for key, value in pairs(fields) do
      scene[key] = value
    end
    local resolved, recording = render.resolve(scene)
    local _ <close> = recording
    local mask = residuals.mask(scene:render { samples = 1, float = true }, residuals.edges(resolved, false), 500, true)
    near(mask:error(mask:read(residuals.draw(resolved, mask, 1))), 0, 1e-4, name)
    equal(mask.lattice.step > 1, true, name)
  end
end)

test("the search keeps a better point that its very first descent reaches", function()
  local start, recording = render.resolve(ball(METAL, { 48, 48 }, GOLD))
  local _ <close> = recording
  local target = ball(METAL, { 48, 48 }, { base = GOLD.base, metal = 1, rough = 0.4 }):render { samples = 1 }
  local trials = Trials.new { keys = keys.read { PAINT[3] }, target = target, start = start, parameters = {} }
  local rough = trials.unknowns[1]
  local objective = trials:sparse_objective(trials:edges_at({ rough.start }, false), 1500, 1)
  local x = assert(valleys.deeper(objective, { rough.start }), "it found nothing better")
  near(rough.value_at(x[1]), 0.4, 0.01)
end)

test("a seeded material of each model comes back", function()
  for seed, model in ipairs { METAL, METAL, table.unpack(recovery.BUILT_IN) } do
    equal(recovery.try(model, seed), nil, model)
  end
end)

test("it says so when two uniforms stand in for each other, however sharply one of them acts", function()
  ml.reflection {
    name = "summed",
    uniforms = { coarse = 0.1, fine = 0.5 },
    glsl = [[
      void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
        diffuse = vec3(ml_power(dot(s.N, L), exp(20.0 * coarse + fine)));
      }]],
  }
  local fields = { scene = ball("summed", { 48, 48 }), target = ball("summed", { 48, 48 }, { fine = 0.8 }):render() }
  fields.vary = { ["material.uniforms.coarse"] = { 0, 1 }, ["material.uniforms.fine"] = { 0, 1 } }
  check.contains(check.warnings(function() return ml.fit(fields) end), "only a combination")
end)

test("a glow that mostly rounds to black is found, and not too faint", function()
  ml.reflection {
    name = "glowing",
    uniforms = { glow = 0.9, gain = 0.5 },
    glsl = [[
      void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
        diffuse = vec3(gain * ml_power(dot(s.N, L), 30.0) + 2.0 * glow / 255.0);
      }]],
  }
  local options = { color_space = "classic", samples = 1 }
  local target = ball("glowing", { 48, 48 }, { glow = 0.35, gain = 1.6 }):render(options)
  local vary = { ["material.uniforms.glow"] = { 0, 1 }, ["material.uniforms.gain"] = { 0, 2 } }
  local found = ml.fit { scene = ball("glowing", { 48, 48 }), target = target, vary = vary, options = options }
  near(found.values["material.uniforms.glow"], 0.35, 0.03)
end)

test("a pull past a bound that rounding could give is no reason to widen the range", function()
  local unknown = { key = { key = "sheen" }, low = 0, high = 1, min = 0, max = 1 }
  -- One pixel, which the whole range changes by so many levels, asks for a value of -0.1.
  local function warning(levels)
    local squared = (levels / 255) ^ 2
    return verdict.on_values({ unknown }, { 0 }, { { squared, 0.1 * squared } })[1]
  end
  check.contains(warning(2), "does not determine sheen well")
  check.contains(warning(100), "ran into its bound")
end)

test("a specular that the model does not use is not called burnt out", function()
  local function bright()
    local scene = ball("lambert", { 48, 48 })
    scene:add(ml.light.directional { direction = { 0, 0, -1 } })
    return scene
  end
  local fields = { scene = bright(), target = bright():render(), vary = { "material.specular", "material.shininess" } }
  local said = check.warnings(function() return ml.fit(fields) end)
  check.contains(said, "has no effect")
  equal(said:find "the highlight is burnt out", nil)
end)

local function yard(params)
  local camera = { position = { 0, 3.6, 4.8 }, target = { 0, 0, 0 }, fov = 51 }
  local scene = ml.scene { size = { 96, 72 }, shadows = true, camera = camera }
  scene:add { mesh = ml.shapes.plane { size = 6 }, position = { 0, -1, 0 } }
  scene:add(ml.shapes.sphere { slices = 24, stacks = 12 })
  scene:add(ml.light.point { position = { params.x or 2, 4, params.z or 3 } })
  return scene
end

test("a light is found past the edges of its shadow", function()
  for _, light in ipairs { { x = -1.3, z = 3 }, { x = 3.1, z = -2.2 } } do
    local found = ml.fit { scene = yard, target = yard(light):render(), vary = { x = { -4, 4 }, z = { -4, 4 } } }
    near({ found.values.x, found.values.z }, { light.x, light.z }, 0.02)
    equal(#found.warnings, 0)
  end
  local unbounded = ml.fit { scene = yard, target = yard({ x = -1.3 }):render(), vary = { x = { start = 1 } } }
  near(unbounded.values.x, -1.3, 0.02)
end)

test("another renderer's soft shadow edges pull neither a colour nor a light", function()
  local clay = { diffuse = { 0.7, 0.5, 0.3 } }
  -- A lamp of some width is the mean of two points.
  local left, right = yard({ x = 1.8 }):render { material = clay }, yard({ x = 2.2 }):render { material = clay }
  local target = ml.image(96, 72, function(x, y)
    local a, b = { left:pixel(x, y) }, { right:pixel(x, y) }
    return (a[1] + b[1]) / 2, (a[2] + b[2]) / 2, (a[3] + b[3]) / 2
  end)
  for _, vary in ipairs { { "material.diffuse" }, { "material.diffuse", x = { -4, 4 } } } do
    local said, found = check.warnings(function() return ml.fit { scene = yard, target = target, vary = vary } end)
    near(found.values["material.diffuse"], clay.diffuse, 0.002)
    near(found.values.x or 2, 2, 0.02)
    equal(said, "")
  end
end)
