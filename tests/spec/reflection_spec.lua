-- The built-in models against their formulas in double precision, and against known albedos.
local check = require "check"
local formulas = require "reference.reflection"
local ml = require "matlab"
local stage = require "stage"

local test, near, equal = check.test, check.near, check.equal

local MODELS = "phong blinn lambert modified-phong modified-blinn cook-torrance ggx ward oren-nayar minnaert toon"
local N = { 0, 0, 1 }

local function direction(polar, around)
  polar, around = math.rad(polar), math.rad(around or 0)
  return { math.sin(polar) * math.cos(around), math.sin(polar) * math.sin(around), math.cos(polar) }
end

local function random_pairs(steepest)
  local Ls, Vs = {}, {}
  for i = 1, 600 do
    local polar, around = 88 * math.random(), 360 * math.random()
    Vs[i] = direction(polar, around)
    -- Half lie near the highlight.
    Ls[i] = i % 2 == 0 and direction(math.min(polar + 9 * math.random(), 89), around + 170 + 20 * math.random())
      or direction(steepest * math.random(), 360 * math.random())
  end
  return Ls, Vs
end

local MATERIALS = {
  { shininess = 30 },
  { shininess = 2.5, roughness = 0.7, anisotropy = 0.8, uniforms = { sigma = 1.1, k = 1.4, bands = 7 } },
  { shininess = 400, roughness = 0.15, anisotropy = -0.5, uniforms = { sigma = 0, k = 0, bands = 1 } },
}

local function surface_of(m)
  local alpha = m.roughness and m.roughness ^ 2 or math.sqrt(2 / (m.shininess + 2))
  return {
    shininess = m.shininess,
    alpha = alpha,
    anisotropy = m.anisotropy or 0,
    T = { 1, 0, 0 },
    B = { 0, 1, 0 },
    uniforms = m.uniforms or {},
  }
end

for name in MODELS:gmatch "%S+" do
  test(name .. " equals its formula, and is finite wherever it is asked", function()
    math.randomseed(#name)
    for _, m in ipairs(MATERIALS) do
      local Ls, Vs = random_pairs(120)
      local D, S = ml.evaluate { material = m, reflection = name, L = Ls, V = Vs }
      for i, L in ipairs(Ls) do
        local d, s = formulas[name](N, L, Vs[i], surface_of(m))
        near(D[i], { d, d, d }, 1e-5 + 1e-4 * d)
        near(S[i], { s, s, s }, 1e-5 + 5e-4 * s)
      end
    end
    local edges =
      { N, { 1, 0, 0 }, { -1, 0, 0 }, { 0, 0, -1 }, { 1, 0, 1e-7 }, { -1, 0, 1e-7 }, { -1, 0, -1e-7 }, { -1, 0, -0.3 } }
    for _, m in ipairs {
      { roughness = 0, anisotropy = 1, shininess = 0 },
      { shininess = 1e15, uniforms = { k = -9, bands = 0 } },
    } do
      for _, V in ipairs(edges) do
        local D, S = ml.evaluate { material = m, reflection = name, L = edges, V = V }
        for i = 1, #edges do
          assert(D[i].r >= 0 and S[i].r >= 0 and D[i].r + S[i].r < 1e30)
        end
      end
    end
  end)
end

test("the physical models are reciprocal, and Phong's and Blinn's are not", function()
  local Ls, Vs = random_pairs(88)
  for name in MODELS:gmatch "%S+" do
    local D, S = ml.evaluate { material = MATERIALS[2], reflection = name, L = Ls, V = Vs }
    local other_D, other_S = ml.evaluate { material = MATERIALS[2], reflection = name, L = Vs, V = Ls }
    local worst = 0
    for i, L in ipairs(Ls) do
      local there, back = (D[i].r + S[i].r) / L[3], (other_D[i].r + other_S[i].r) / Vs[i][3]
      worst = math.max(worst, math.abs(there / back - 1))
    end
    equal(worst < 1e-4, name ~= "phong" and name ~= "blinn" and name ~= "toon", name)
  end
end)

test("albedos that are known in closed form", function()
  local function mirror(fields) return ml.material({ diffuse = 0, specular = 1 }):with(fields) end
  for _, angle in ipairs { 0, 60, 90 } do
    near(
      ml.albedo { material = { diffuse = { 1, 0.5, 0 } }, reflection = "lambert", angle = angle },
      { 1, 0.5, 0 },
      3e-4
    )
  end
  for _, n in ipairs { 0, 7, 5000 } do
    near(ml.albedo { material = mirror { shininess = n }, reflection = "modified-phong" }, { 1 }, 1e-3)
    near(ml.albedo { material = mirror { shininess = n }, reflection = "phong" }, { 2 / (n + 1) }, 1e-3 / (n + 1))
  end
  near(ml.albedo { material = mirror { roughness = 1 }, reflection = "ggx" }, { 1 - math.log(2) }, 1e-4)
  -- A smooth surface is a mirror, and reflects what Fresnel's term says.
  for _, name in ipairs { "ggx", "cook-torrance" } do
    local glass = mirror { specular = 0.04, roughness = 0, fresnel = true, reflection = name }
    near(ml.albedo { material = glass, angle = 70 }, { 0.04 + 0.96 * (1 - math.cos(math.rad(70))) ^ 5 }, 1e-3)
  end
end)

test("ml.evaluate takes one pair or lists of any length, and names what is wrong", function()
  local D, S = ml.evaluate { material = "gold", L = { 0, 3, 4 }, V = { 0, -3, 4 } }
  near({ D.r, S.g }, { 0.8, 1 }, 1e-4)
  local many = {}
  for i = 1, 70000 do
    many[i] = { 0, 1, i / 70000 }
  end
  near(ml.evaluate({ L = many, V = N })[70000], { math.sqrt(0.5) }, 1e-6)
  equal(#ml.evaluate { L = {}, V = N }, 0)
  check.fails(function() ml.evaluate { L = { N, N }, V = { N } } end, "2 directions L but 1")
  check.fails(function() ml.evaluate { L = { N, { 0, 0, 0 } }, V = N } end, "item 2")
  ml.reflection { name = "bad", glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = 1.0 / L; }" }
  check.fails(function() ml.evaluate { reflection = "bad", L = N, V = N } end, "'bad' gives NaN or infinity")
end)

test("T and B follow U and V: mirrored, from behind, under every shading and in a probe", function()
  for member, expected in pairs { T = { 0, 1, 0 }, B = { -1, 0, 0 } } do
    local glsl = ("void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = s.%s; }"):format(member)
    local scene, object =
      stage.setup(ml.material { diffuse = 1, reflection = ml.reflection { name = "frame", glsl = glsl } })
    for _, case in ipairs { { "flat", 1 }, { "gouraud", { 1, 1, -1 } }, { "phong", 1 }, { "phong", { 1, 1, -1 } } } do
      object.rotation, object.scale = { 0, 0, 90 }, case[2]
      near(stage.pixel(scene, 9, 5, { shading = case[1] }), expected, 1e-5)
    end
    near(scene:probe(9, 5).color, expected, 1e-5)
  end
end)

test("each material has its own uniforms, which a comparison can set, and a slip in them is named", function()
  local scene, towards = stage.empty { reflection = "minnaert" }, { 0, 3, 4 }
  scene:add(ml.light.directional { direction = -ml.vec3(towards) })
  local left = scene:add {
    mesh = stage.square(),
    position = { -1, 0, 0 },
    material = { diffuse = 1, uniforms = { k = 2, sigma = 1 } },
  }
  local right = scene:add { mesh = stage.square(), position = { 1, 0, 0 }, material = left.material:with {} }
  right.material.uniforms.k = nil
  local function both(image) return { image:pixel(5, 5), (image:pixel(25, 5)) } end
  near(both(scene:render()), { 0.64, 0.8 ^ 0.75 }, 1e-5)
  near(
    both(ml.compare({ scene = scene, columns = { ["material.uniforms.k"] = { 3, 1 } } }).cells[1][1].image),
    { 0.512, 0.512 },
    1e-5
  )
  check.fails(
    function() ml.compare { scene = scene, columns = { ["material.uniforms.sigm"] = { 1 } } } end,
    "did you mean 'sigma'"
  )
  check.fails(function() ml.materials.gold.uniforms.k = 1 end, "read-only")
  left.material.uniforms = { sigm = 1 }
  check.contains(check.warnings(function() scene:render() end), "reflection_spec.lua:", "did you mean 'sigma'")
  left.material.uniforms.k = { 1, 2 }
  check.fails(function() scene:render() end, "is a number, but a material gives it 2 numbers")
end)

test("a script's own model takes the place of a new built-in one of its name", function()
  ml.reflection {
    name = "toon",
    glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = vec3(0.125); }",
  }
  near(ml.evaluate { reflection = "toon", L = N, V = N }, { 0.125 }, 0)
end)

check.test("a model may still make a Surface of its first five fields", function()
  local glsl = [[
    float lit(Surface s, vec3 L) { return dot(s.N, L) * s.shininess; }
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
      diffuse = vec3(lit(Surface(vec3(1.0, 0.0, 0.0), s.V, s.position, s.uv, /* n, */ 2.0), L));
      specular = vec3(lit(Surface(s.N, s.V, s.position, s.uv, 3.0, vec3(0), vec3(0), 1.0, 0.0), L));
    }]]
  local model = ml.reflection { name = "rebuilt", glsl = glsl }
  local D, S = ml.evaluate { reflection = model, L = { 0.6, 0, 0.8 }, V = { 0, 0, 1 } }
  check.near({ D.x, S.x }, { 1.2, 2.4 }, 1e-6)
end)

test("an albedo says that it leaves out a colour map", function()
  local material = ml.material { diffuse_map = ml.image(1, 1, function() return 0.5 end) }
  check.contains(check.warnings(function() ml.albedo { material = material } end), "leaves out the maps")
  check.equal(check.warnings(ml.albedo), "")
end)

test("a misspelt uniform is named when a model is evaluated", function()
  local fields = { material = { uniforms = { sigam = 0 } }, reflection = "oren-nayar" }
  check.contains(check.warnings(function() ml.albedo(fields) end), "did you mean 'sigma'")
end)

test("a copy of each built-in file is that model, with its uniforms and Fresnel's term", function()
  local material = { diffuse = 0.1, specular = 0.04, shininess = 30, fresnel = true }
  local files = ml.list_files(check.ROOT .. "/shaders/reflection")
  assert(#files == 11)
  for _, path in ipairs(files) do
    local name = path:match "([^/]*)%.glsl$"
    local text = check.read(("%s/shaders/reflection/%s.glsl"):format(check.ROOT, name))
    local copy = ml.reflection { name = "copy", glsl = text }
    local function albedo(model) return ml.albedo { material = material, reflection = model, angle = 70 } end
    -- An earlier test has given the name `toon` to a model of its own.
    require("matlab.host.run").current.models[name] = nil
    check.equal(tostring(albedo(copy)), tostring(albedo(name)), name)
  end
end)

test("microfacet = true gives Fresnel's term by V.H, and the fields win over the comment lines", function()
  local text = "uniform float k = 0.5; // 0 to 2, or so\n// uniform float j = 1.0; // 0 to 2\n%s\n"
    .. "void reflection(Surface s, vec3 L, out vec3 D, out vec3 S) { S = vec3(k); }"
  -- V is along N, and L is 60 degrees from it, so N.L is cos 60 and V.H is cos 30.
  local function lit(line, fields)
    fields.name, fields.glsl = "facets", text:format(line)
    local material = { diffuse = 0, specular = 0, fresnel = true, reflection = ml.reflection(fields) }
    return stage.pixel(stage.scene(material, { math.sqrt(3), 0, 1 }))[1]
  end
  local by_half, by_normal = (1 - math.sqrt(0.75)) ^ 5, 0.5 ^ 5
  check.near(lit("", {}), 0.5 * by_normal, 1e-7)
  local either = "#if 1\n#if 0\n#endif\nuniform float m = 3; // 0 to 9\n#else\nuniform float m = 7; // 0 to 9\n#endif"
  check.near(lit(either .. "\n#define k m", {}), 3 * by_normal, 1e-7)
  check.near(lit("", { microfacet = true }), 0.5 * by_half, 1e-7)
  check.near(lit("// fresnel: V.H", { uniforms = { k = 2 } }), 2 * by_half, 1e-7)
  check.near(lit("// fresnel: V.H", { microfacet = false }), 0.5 * by_normal, 1e-7)
end)
