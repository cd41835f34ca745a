-- Each mistake gives one message with the user's file and line, exit 1, and no file.
local check = require "check"

local LIMITS = require("matlab").gl_info()
local PRELUDE = 'local ml = require "matlab"\n'
  .. "local scene, ball = ml.scene { size = { 16, 16 } }, ml.shapes.box()\n"

for _, case in ipairs {
  { "ml.material { difuse = 1 }", "material has no field 'difuse' (did you mean 'diffuse'?)" },
  { "ml.material().shinyness = 1", "(did you mean 'shininess'?)" },
  { "return ml.scene { camra = {} }", "(did you mean 'camera'?)" },
  { "print(scene.camera.postion)", "(did you mean 'position'?)" },
  { "scene:rendr()", "(did you mean 'render'?)" },
  { "ml.shapes.spere()", "(did you mean 'sphere'?)" },
  { "ml.shapes.sphere { slice = 3 }", "(did you mean 'slices'?)" },
  { "ml.shapes.sphere(2)", "sphere takes a table" },
  { "ml.shapes.sphere { slices = 2 }", "from 3 to" },
  { "ml.shapes.sphere { slices = 1e6, stacks = 1e6 }", "past the limit" },
  { "scene:add { material = ml.materials.emrald }", "(did you mean 'emerald'?)" },
  { "scene:add { mesh = ml.shapes.box }", "call it" },
  { "scene:add(5)", "add takes" },
  { "scene.add { mesh = ball }", "with a colon" },
  { "ball.bounds()", "with a colon" },
  { "ball.triangle_count = 1", "read-only" },
  { "scene:remove(ml.light.point())", "it is not there" },
  { "local a = scene:add {} a:add({}):add(a)", "cannot be added to itself" },
  { "scene:render { shading = 'gourand' }", "(did you mean 'gouraud'?)" },
  { "scene:render { terms = 'diffuse+speculr' }", "(did you mean 'specular'?)" },
  { "scene:render { reflection = 'blin' }", "(did you mean 'blinn'?)" },
  { "scene:render { size = { 0, 10 } }", "a width and a height" },
  { "scene:render { size = { ml.gl_info().max_size + 1, 10 } }", "limit of " .. LIMITS.max_size },
  { "scene:render { samples = ml.gl_info().max_samples + 2 }", LIMITS.max_samples < 63 and "limit of" or "to 64" },
  { "ml.material { shininess = 'high' }", "must be a number from 0 up, but got 'high'" },
  { "ml.material { shininess = 0 / 0 }", "but got NaN" },
  { "ml.material { opacity = 2 }", "from 0 to 1" },
  { "ml.material { diffuse = { 1, 0 } }", "must be a colour" },
  { "ml.material { diffuse = '#12345' }", "must be a colour" },
  { "ml.material { diffuse_map = 'gone.png' }", "cannot read gone.png" },
  { "ml.light.point { position = { 0, 1 / 0, 0 } }", "three finite numbers" },
  { "ml.light.point().position.x = 0 / 0", "but got NaN" },
  { "ml.light.point().position.w = 0", "no field 'w'" },
  { "ml.light.point { direction = { 0, 0, 1 } }", "point light has no field 'direction'" },
  { "ml.light.point { attenuation = { 0, 0, 0 } }", "divides by zero" },
  { "ml.light.directional { direction = { 0, 0, 0 } }", "not zero" },
  { "scene:add(ml.light.directional()).direction.z = 0", "must not be zero" },
  { "ml.light.spot { inner = 40, outer = 20 }", "must not exceed" },
  { "for _ = 1, 129 do scene:add(ml.light.point()) end", "limit of 128 lights" },
  { "scene.camera = { position = { 1, 2, 3 }, target = { 1, 2, 3 } }", "the same point" },
  { "scene.camera.target = { 0, 0, 1 } scene.camera.position = { 0, 0, 1 }", "the same point" },
  { "scene.camera = { near = 5, far = 2 }", "less than its far" },
  { "scene.camera.near = 0", "above 0 unless" },
  { "scene.camera.fov = 180", "below 180" },
  { "scene:add { matrix = { 1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 } }", "transposed" },
  {
    "ml.mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 }, triangles = { 0, 1, 2 } }",
    "triangles[1] is 0, out of range",
  },
  { "ml.mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 }, triangles = { { 1, 2, 4 } } }", "triangles[1][3] is 4" },
  { "ml.mesh { positions = { 0, 0, 0, 1, 0 } }", "not a multiple of 3" },
  { "ml.mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 0 / 0, 0 } }", "positions[8]", "NaN" },
  { "ml.mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 }, uvs = { 0, 0 } }", "3 positions but 1 uvs" },
  { "ml.shapes.parametric { surface = function() return 1 end }", "three finite numbers" },
  { "scene:render():pixel(16, 0)", "out of range" },
  { "scene:probe(0, -1)", "out of range" },
  { "ml.image(2, 2, function() return 'red' end)", "at pixel (0, 0)" },
  { "ml.image(30000, 30000, print)", "past the limit" },
  { "scene:render():save('picture.tiff')", "must end in" },
  { "scene:render():save('mistake.lua/x.png')", "cannot write" },
  { "ml.diff(scene:render(), scene:render { size = { 8, 4 } })", "16x16", "8x4" },
  { "function scene:update() self.time = nil + 1 end", "arithmetic" },
  { "function scene:update() self:render() end", "inside its own" },
  { "function scene:draw(pass) pass:draw(ball, nil, { postion = 1 }) end", "(did you mean 'position'?)" },
  { "function scene:draw(pass) pass:light(ball) end", "must be a light" },
  { "error({})", "table" },
    { "io.lines 'gone.txt'", "gone.txt", "No such file" },
    { "io.open()", "bad argument #1 to 'open'" },
  { "local x = = 1", "unexpected symbol" },
  { "local function f() return 1 + f() end f()", "stack overflow" },
  { "ml.reflection { name = 'phong', glsl = '' }", "built-in" },
  { "ml.reflection { name = 'a', glsl = '', uniforms = { k = 'x' } }", "the uniform 'k'" },
  { "ml.reflection({ name = 'a', glsl = '', uniforms = { bands = 1 } }).uniforms.band = 2", "(did you mean 'bands'?)" },
  {
    "scene:add { mesh = ball, reflection = ml.reflection { name = 'a', glsl = 'float f;' } }",
    "must define void reflection",
  },
} do
  check.test(case[1], function()
    local path = check.write("mistake.lua", PRELUDE .. "do " .. case[1] .. " end\nreturn scene\n")
    local _, said = check.run(1, path, "-o", "out.png")
    check.equal(said:match "^[^ ]*", "mistake.lua:3:", said)
    check.contains(said, table.unpack(case, 2))
    assert(not said:find "matlab/" and check.count(said, "\n") <= 2, said)
    assert(not check.exists "out.png")
  end)
end

check.test("a GLSL error names the line in the user's text, and in the script", function()
  check.write("model.lua", PRELUDE .. [=[
scene.reflection = ml.reflection { name = "bad", uniforms = { a = 1, b = 2 }, glsl = [[
  void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    diffuse = vec3(a);
    specular = nonsense;
  }]] }
scene:add { mesh = ball }
return scene]=])
  local _, said = check.run(1, "model.lua", "-o", "out.png")
  check.contains(said, "model.lua:6: reflection 'bad', line 3 of its GLSL", "nonsense")
end)

check.test("a mistake in a module names that module, its whole path, and the calls that led there", function()
  local folder = "a_folder_with_a_name_so_long_that_Lua_would_cut_it_short_in_its_own_messages/"
  check.write(folder .. "helper.lua", "return function()\n  return #nil\nend")
  local _, said = check.run(1, check.write(folder .. "main.lua", "\n\nrequire('helper')()\n"))
  check.contains(said, folder .. "helper.lua:2: attempt", "called from " .. folder .. "main.lua:3")
end)
