-- Files of Disney's BRDF Explorer as reflection models.
local check = require "check"
local ml = require "matlab"

local test, equal, near, contains, fails = check.test, check.equal, check.near, check.contains, check.fails
local write, vec3 = check.write, ml.vec3

local HEAD = "vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y)"

-- The parameters start on line 3, and with one of them the code starts on line 6.
local function brdf(name, parameters, code)
  local pattern = "analytic\n::begin parameters\n%s\n::end parameters\n::begin shader\n%s\n::end shader\n"
  return write(name, pattern:format(parameters, code))
end

local function plain(name, result) return brdf(name, "float k 0 1 .25", HEAD .. " { return " .. result .. "; }") end

local function D(model, L, V, material)
  return { table.unpack((ml.evaluate { reflection = model, L = L, V = V, material = material })) }
end

local SATIN = [[
analytic satin
# A comment, and a section that is of no use here.
::begin isFunc
this is not GLSL
::end isFunc
  ::begin parameters
color paint .5 0.25 1e-1
float n 1 200 6
bool streak 1
::end parameters
::begin shader
# another comment
#define HALF 0.5
vec3 reflect(vec3 w, vec3 N) { return 2*dot(w, N)*N - w; }
float max(float a, float b) { return a*a + b; }
]] .. HEAD .. [[ {
  return paint + pow(dot(reflect(L, N), V), n) + (streak ? max(dot(L, X), HALF) * dot(V, Y) : 0.0);
}
::end shader]]

test("a file's f, with its own functions and parameters, becomes pi f N.L", function()
  local L, V = vec3(0.3, -0.2, 0.9):normalized(), vec3(-0.1, 0.4, 0.8):normalized()
  local function expected(paint, n, streak)
    local f = vec3(paint) + vec3(-L.x, -L.y, L.z):dot(V) ^ n + streak * (L.x ^ 2 + 0.5) * V.y
    return { table.unpack(f * (math.pi * L.z)) }
  end
  for i, ending in ipairs { "\n", "\r\n" } do
    local path = write(i .. "satin.brdf", (SATIN:gsub("\n", ending)))
    near(D(path, L, V), expected({ 0.5, 0.25, 0.1 }, 6, 1), 1e-4)
    local model = ml.load_brdf(path)
    equal(model, ml.load_brdf(path))
    model.uniforms.n, model.uniforms.streak = 2, false
    near(D(model, L, V, { uniforms = { paint = { 0, 1, 2 } } }), expected({ 0, 1, 2 }, 2, 0), 1e-4)
    near(D(path, -L, V), { 0, 0, 0 }, 0)
  end
end)

test("a light adds the same whatever kd and ks are, from a field, a flag or a comparison", function()
  plain("grey.brdf", "vec3(k, 0.1, 0.2)")
  write(
    "card.lua",
    [[local ml = require "matlab"
    local scene = ml.scene { ambient = 0, size = { 9, 9 }, camera = { position = { 0, 0, 3 }, target = { 0, 0, 0 } } }
    local mesh = ml.mesh { positions = { -9, -9, 0, 9, -9, 0, 0, 9, 0 } }
    local paint = { diffuse = { 0, 0.2, ml.param("blue", 0.5) }, specular = 1, shininess = 3, fresnel = true }
    scene:add { mesh = mesh, material = paint, reflection = arg[1] }
    scene:add(ml.light.directional { direction = { 0, -3, -4 }, diffuse = 0.5 })
    return scene]]
  )
  local scale = 0.5 * math.pi * 0.8
  for _, words in ipairs { { "--reflection", "grey.brdf" }, { "--", "grey.brdf" } } do
    check.run(0, "card.lua", "-o", "card.pfm", table.unpack(words))
    local r, g, b = ml.load_image("card.pfm"):pixel(4, 4)
    near({ r, g, b }, { 0.25 * scale, 0.1 * scale, 0.2 * scale }, 1e-4)
  end
  plain("same.brdf", "vec3(0.25, 0.1, 0.2)")
  plain("other.brdf", "vec3(0.1)")
  for other, status in pairs { same = 0, other = 3 } do
    local columns = ("reflection=grey.brdf,%s.brdf"):format(other)
    check.run(status, "card.lua", "--compare", columns, "--rows", "blue=0,1", "--fail-above", "rmse=0.001")
  end
end)

test("0/0 head on takes its limit, and what is negative or undefined is 0", function()
  local up = { 0, 0, 1 }
  plain("limit.brdf", "vec3(k * length(normalize(V - N * dot(N, V))))")
  near(D("limit.brdf", up, up), { math.pi / 4, math.pi / 4, math.pi / 4 }, 1e-4)
  near(D(plain("undefined.brdf", "vec3(-k, sqrt(-k), k)"), up, up), { 0, 0, math.pi / 4 }, 1e-4)
end)

test("errors name the file and its own line", function()
  local good, up = HEAD .. " { return vec3(1); }", { 0, 0, 1 }
  for i, case in ipairs {
    { "int n 0 1 1", good, ":3: ", "'int'" },
    { "float n 0 1", good, ":3: ", "MIN MAX DEFAULT" },
    { "color c 1 red 1", good, ":3: ", "'red'" },
    { "bool b 2", good, ":3: ", "0|1" },
    { "bool b 1\nbool b 0", good, ":4: ", "twice" },
    { "bool gl_b 1", good, ":3: ", "reserved" },
    { "bool b 1\n\nbool while 1", good, ":5: ", "name" },
    { "bool b 1", "# comment\n\n" .. HEAD .. " {\nreturn missing;\n}", ":9: ", "return missing;" },
    { "bool b 1", "// BRDF\nfloat other() { return 1.0; }", ":5: ", "must define" },
    { "bool b 1", "\nvec3 BRDF(vec3 L) { return L; }", ":7: ", HEAD },
    { "bool b 1\n::begin shader", good, ":4: ", "::end" },
  } do
    local path = brdf(("bad%d.brdf"):format(i), case[1], case[2])
    fails(function() D(path, up, up) end, path .. case[3], case[4])
  end
  fails(function() ml.load_brdf(write("text.brdf", "hello")) end, "text.brdf:1: ", "analytic")
  fails(function() ml.load_brdf "absent.brdf" end, "absent.brdf", "no such file")
  for _, name in ipairs { "merl.binary", "merl.brdf" } do
    write(name, ("<i4i4i4d"):pack(90, 90, 180, 0.5))
    fails(function() ml.load_brdf(name) end, name, "measured")
    fails(function() ml.material { reflection = name } end, name, "measured")
  end
end)

test("a material library cannot have a file loaded", function()
  plain("code.brdf", "vec3(k)")
  write("library.mtl", "newmtl m\nKd 1 1 1\n#matlab reflection code.brdf\n")
  contains(check.warnings(function() equal(ml.load_mtl("library.mtl").m.reflection, nil) end), "is not defined")
  ml.load_brdf "code.brdf"
  equal(ml.load_mtl("library.mtl").m.reflection, "code.brdf")
end)

test("one warning names the maps and vertex colours that a file's model ignores", function()
  local stage = require "stage"
  local function warnings(material, mesh, model)
    local scene = stage.scene(material, nil, mesh)
    return (check.warnings(function() scene:render { reflection = model or plain("flat.brdf", "vec3(k)") } end))
  end
  local red = stage.plain(1, 0, 0)
  local said = warnings { name = "brick", diffuse_map = red, roughness_map = red }
  contains(said, "flat.brdf", "the diffuse_map and the roughness_map of 'brick'")
  equal(check.count(said, "warning"), 1)
  contains(warnings({}, stage.square { colors = { 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0 } }), "vertex colours")
  equal(warnings { emissive = 0.1, emissive_map = red }, "")
  equal(warnings({ diffuse_map = red }, nil, "lambert"), "")
end)
