-- Custom reflection models that are named awkwardly, written carelessly or simply wrong.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, near, equal, contains = check.test, check.near, check.equal, check.contains

local HEAD = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p)"

local function scene_with(glsl, uniforms, name)
  local model = ml.reflection { name = name or "m", glsl = glsl, uniforms = uniforms }
  return stage.scene(ml.material { diffuse = 1, specular = 1, shininess = 1, reflection = model })
end

test("every global name in the shaders starts with ml_, so that none of the user's can meet it", function()
  local found = 0
  for _, path in ipairs(ml.list_files(check.ROOT .. "/shaders")) do
    if not path:find "varyings" then
      local text = check.read(path):gsub("//[^\n]*", "")
      local code = text:gsub("#[^\n]*", ""):gsub("%b()", "()"):gsub("%b{}", "{}"):gsub("=[^,;]*", "=")
      -- A macro stays in its own shader object, so only the names that it pastes together count.
      for macro in text:gmatch "#define ([%u_]+)%(" do
        code = code:gsub("%f[%w_]" .. macro .. "%(%)", "")
      end
      for start in text:gmatch "([%w_]+)##" do
        code = code .. " " .. start .. ";"
      end
      for name in code:gmatch "([%a_][%w_]*)%s*[%(%[{;,=]" do
        assert(name:find "^[mg]l_" or (" main layout reflection Surface in out "):find(" " .. name .. " "), name)
        found = found + 1
      end
    end
  end
  assert(found > 50)
end)

test("a uniform, a function or a type may have a name that the shaders have a use for", function()
  local names = "point result corners main position normal color out_color u_shininess a_position v_weights "
    .. "Light Lights Camera Frame Varyings Site tinted probe light_at step N shininess PHONG HAS SHADING"
  local uniforms, terms = {}, {}
  for name in names:gmatch "%S+" do
    terms[#terms + 1], uniforms[name] = name, 0.01
  end
  local scene = scene_with(
    "struct Sums { float x; }; float opacity_at(vec2 uv) { return 0.25; }\n"
      .. HEAD
      .. ("{ d = vec3(%s); p = vec3(Sums(opacity_at(s.uv)).x); }"):format(table.concat(terms, " + ")),
    uniforms
  )
  for _, shading in ipairs { "flat", "phong" } do
    near(stage.pixel(scene, 5, 5, { shading = shading }), { 0.01 * #terms + 0.25 }, 1e-6)
  end
end)

test("an out that is not written is 0: on one branch, in a helper, or behind a macro", function()
  for _, glsl in ipairs {
    HEAD .. "{ d = vec3(0.5); }",
    HEAD .. " // a comment { with a brace\n /* out vec3 x */ { d = vec3(0.5); if (s.uv.x > 0.9) p = L; }",
    "void part(float x, out highp float y) { if (x > 0.9) y = 7.0; }\n"
      .. HEAD
      .. "{ float y = 3.0; part(s.uv.x, y); d = vec3(0.5); p += y; }",
    "#define C vec3\nvoid reflection(Surface s, C L, out C d, out C p) { d = C(0.5); }",
    "struct A { highp float x, y[2]; }; struct B { A a; vec3 v; }; void f(out B b, out float n[2]) {}\n"
      .. HEAD
      .. "{ B b = B(A(1., float[](2., 3.)), L); float n[2] = float[](4., 5.); f(b, n);"
      .. " d = 0.5 + b.v + b.a.x + b.a.y[1] + n[1]; }",
    "/* a *//* in vec3 N; */\n#if 0\nin vec3 M;\n#endif\n" .. HEAD .. "{ d = vec3(0.5); }",
    "#define MODEL " .. HEAD .. "\nMODEL { d = vec3(0.5); }",
  } do
    local image = scene_with(glsl):render()
    for x = 0, 27 do
      near({ image:pixel(x, 9) }, { 0.5, 0.5, 0.5 }, 0, glsl)
    end
  end
end)

-- Not finite in columns 24 to 31 of rows 0 to 15.
local function broken(value, name)
  local body = "{ d = vec3(0.5); p = vec3(s.uv.x > 0.75 && s.uv.y > 0.5 ? uintBitsToFloat(%s + uint(zero)) : 0.0); }"
  return scene_with(HEAD .. body:format(value), { zero = 0 }, name)
end
local NAN, INFINITY, MINUS_INFINITY = "0x7FC00000u", "0x7F800000u", "0xFF800000u"
local SAMPLES = check.samples()

test("NaN or infinity shows as magenta, is reported with its model and pixel, and cannot be measured", function()
  for value, variants in pairs {
    [NAN] = { {}, { samples = SAMPLES }, { color_space = "srgb" }, { background = "transparent", samples = SAMPLES } },
    [INFINITY] = { {} },
    [MINUS_INFINITY] = { { color_space = "srgb" } },
  } do
    local scene = broken(value)
    for _, options in ipairs(variants) do
      options.float = false
      local said, image = check.warnings(function() return scene:render(options) end)
      contains(said, "models_spec.lua:", "reflection 'm' gives NaN or infinity at pixel (24, 0) and 127 more")
      near({ image:pixel(24, 15) }, { 1, 0, 1, 1 }, 0)
      assert(select(2, image:pixel(23, 15)) > 0.49 and select(2, image:pixel(24, 16)) > 0.49)
      check.fails(function() ml.diff(image, image) end, "cannot measure", "'m'", "(24, 0)")
    end
  end
end)

test("so it is through glass, under Gouraud shading, as floats, in a late band and in a comparison", function()
  local scene = broken(NAN)
  local function said(options)
    return (check.warnings(function() scene:render(options) end))
  end
  contains(check.warnings(function() scene:render():save "marked.png" end), "(24, 0) and 127 more")
  near({ ml.load_image("marked.png"):pixel(30, 3) }, { 1, 0, 1 }, 0)
  contains(said { shading = "gouraud" }, "gives NaN")
  equal(said { view = "normals" }, "")
  check.warnings(function()
    check.fails(
      function() ml.compare { scene = scene, columns = { reflection = { "m", "phong" } } } end,
      "cannot measure"
    )
  end)
  scene.children[1].material.opacity = 0.5
  contains(said { float = false }, "(24, 0) and 127 more")
  scene.children[1].position = { 0, -1.5, 0 }
  scene.camera.ortho = 4
  local tall = check.warnings(function() scene:render { size = { 1024, 4200 }, samples = SAMPLES } end)
  equal(tall, "", "what is out of sight does not count")
  scene.children[1].position = { -0.76, -1.5, 0 }
  contains(check.warnings(function() scene:render { size = { 1024, 4200 }, samples = SAMPLES } end), "(239, 2625)")
end)

test("among several models the guilty one is named, once, and not where it is hidden", function()
  local scene = broken(NAN, "guilty")
  local innocent = ml.reflection { name = "innocent", glsl = HEAD .. "{ d = L; }" }
  local cover = scene:add { mesh = stage.square(), material = { reflection = innocent }, position = { -1, 0, 1 } }
  local said = check.warnings(function()
    scene:render()
    scene:render { size = { 16, 16 } }
  end)
  near({ check.count(said, "'guilty' gives"), check.count(said, "innocent") }, { 1, 0 }, 0)
  cover.position.x = 0
  equal(check.warnings(function() ml.diff(scene:render(), scene:render()) end), "")
end)

test("what cannot be built gets a true message", function()
  local function refused(glsl, ...)
    local done, message = pcall(function() scene_with(glsl):render() end)
    assert(not done and message:find "^[^\n]*models_spec%.lua:%d+: ", message)
    contains(message, ...)
    return message
  end
  local call = HEAD .. "{ d = vec3(f(1.0)); }"
  assert(not refused("float f(float x) { return f(x); }\n" .. call, "no recursion"):find "must define")
  assert(not refused("float f(float x);\n" .. call, "cannot be linked", "`f'"):find "must define")
  refused("void main() {}\n" .. HEAD .. "{}", "has no main")
  refused("#version 330 core\n" .. HEAD .. "{}", "remove the #version")
  check.fails(function() scene_with("uniform float k;" .. HEAD .. "{}", { k = 1 }) end, "declared for you")
  contains(check.warnings(function() scene_with(HEAD .. "{}", { L = 1 }) end), "hides the uniform")
  refused("out vec4 color;\n" .. HEAD .. "{}", "cannot declare `out color`")
  refused("in vec3 normal;\n" .. HEAD .. "{}", "cannot declare `in normal`")
end)

test("results that are not out, and a uniform that nothing sets, get a warning", function()
  local function said(glsl)
    return (check.warnings(function() ml.reflection { name = "m", glsl = glsl } end))
  end
  contains(said "void reflection(Surface s, vec3 L, vec3 d, out vec3 p) {}", "not declared `out`")
  contains(said("uniform float gain;\n" .. HEAD .. "{}"), "nothing sets the uniform 'gain'")
  equal(
    said("uniform float gain = 2.0; // uniform float other;\nfloat f(in float x) { return x; }\n" .. HEAD .. "{}"),
    ""
  )
end)

test("other drivers' logs: a compiler's line is the user's, and a linker's is not", function()
  local function message(log, step)
    local model = { name = "m", glsl = "one\ntwo\nthree", _where = "a.lua:4: " }
    return select(2, pcall(require("matlab.material.driver_log").fail, model, log, step))
  end
  local NVIDIA = "Vertex info\n-----------\n0(2) : warning C7533: old\n0(%d) : error %s\n"
  equal(
    message(NVIDIA:format(2, 'C3002: call to undefined function "float f(float);"'), "linking"),
    "a.lua:4: reflection 'm' cannot be linked: call to undefined function \"float f(float);\""
  )
  contains(
    message(NVIDIA:format(212, 'C3002: call to undefined function "void reflection(struct Surface)"'), "linking"),
    "must define"
  )
  contains(message("Fragment info\n-------------\nout of registers\n", "linking"), "cannot be linked: out of registers")
  contains(
    message('0(3) : error C1008: undefined variable "x"', "compiling"),
    'line 3 of its GLSL: undefined variable "x"\n    three'
  )
  contains(message("ERROR: 0:2: 'x' : undeclared identifier", "compiling"), "line 2 of its GLSL: 'x' : undeclared")
end)
