-- Loops in a script's GLSL give the right value or an error, and never hang.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, near, contains = check.test, check.near, check.contains

local LLVMPIPE = ml.gl_info().renderer:find "llvmpipe" ~= nil

local function model(name, body, uniforms)
  local text = "void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {\nfloat sum = 0.0;\n%s\n"
    .. "diffuse = vec3(sum * max(dot(s.N, L), 0.0));\n}"
  return ml.reflection { name = name, glsl = text:format(body), uniforms = uniforms }
end

-- Lambert's model for any number of steps, so the square is 0.8.
local function summing(steps)
  return model("summing", "for (int i = 0; i < int(steps); i++) sum += 1.0; sum /= steps;", { steps = steps })
end

local function lit_by(count, material)
  local scene = stage.empty { size = { 4, 4 } }
  scene:add { mesh = stage.square(), material = material or { diffuse = 0.8 } }
  for _ = 1, count do
    scene:add(ml.light.directional { direction = { 0, 0, -1 }, intensity = 1 / count })
  end
  return scene
end

test("long loops give the right value or an error that names the model, under every shading", function()
  for _, case in ipairs { { 1024, 32, true }, { 1024, 64 }, { 500, 128, true }, { 16384, 8 }, { 100000, 1 } } do
    for _, options in ipairs { {}, { shading = "gouraud" }, { shading = "flat" }, { float = false } } do
      options.reflection = summing(case[1])
      local scene = lit_by(case[2])
      if case[3] or not LLVMPIPE then
        near(stage.pixel(scene, 1, 1, options)[1], 0.8, 0.003)
      else
        check.fails(function() scene:render(options) end, "reflection 'summing'", "65,535")
      end
    end
  end
end)

test("every count of turns near llvmpipe's limit is right or refused", function()
  local scene, right, refused = lit_by(9), 0, 0
  for steps = 7270, 7286 do
    local drawn, result = pcall(stage.pixel, scene, 1, 1, { reflection = summing(steps) })
    if drawn then
      near(result[1], 0.8, 2e-5)
    else
      contains(result, "did not finish")
    end
    right, refused = right + (drawn and 1 or 0), refused + (drawn and 0 or 1)
  end
  assert(right > 0 and (refused > 0 or not LLVMPIPE))
end)

local ENDLESS = {
  "for (;;) { sum += 1e-9; if (sum > 1.0) break; }",
  "while (sum < 1.0) sum += 1e-9;",
  "do { sum += 1e-9; } while (sum < 1.0);",
  "#define AGAIN for (int i = 0, j = 1; i < j + int(sum); i--)\nAGAIN sum += 1e-9;",
}

test("an endless loop of any form is an error in a picture, a probe and a model's own values", function()
  for _, body in ipairs(ENDLESS) do
    local scene = lit_by(1)
    scene.reflection, scene.size = model("endless", body), { 64, 64 }
    check.fails(function() scene:render() end, "reflection 'endless'", "did not finish")
    check.fails(function() scene:probe(1, 1) end, "reflection 'endless'")
    check.fails(function() ml.albedo { reflection = "endless" } end, "reflection 'endless'", "did not finish")
  end
end)

test("it is an error on a driver with no limit of its own too", function()
  local script = check.write(
    "endless.lua",
    ([[local ml = require "matlab"
      ml.reflection { name = "endless", glsl = "void reflection(Surface s, vec3 L, out vec3 D, out vec3 S) { %s }" }
      local scene = ml.scene { reflection = "endless", size = { 2, 2 }, samples = 1 }
      scene.camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, ortho = 0.5 }
      scene:add { mesh = ml.shapes.sphere { slices = 4, stacks = 2 } }
      scene:add(ml.light.directional {})
      return scene]]):format "while (D.x < 1.0) D.x += 1e-9;"
  )
  contains(select(2, check.run_with("GALLIUM_DRIVER=softpipe", 1, script, "-o", "endless.png")), "262,144")
end)

test("the guard leaves the meaning of loops as it was", function()
  local body = [[
    if (s.N.z > 0.0) for (int i = 0; i < 5; i++) if (i == 3) continue; else sum += 1.0; else sum = 100.0; // while (x)
    #define FLAG bool
    int n = 0;
    do { n++; } while (n < 3 || n == 3);
    while (FLAG more = n < 6) { n++; for (int k = 0; k < 9; k++) { if (k == 2) break; sum += 1.0; } }
    float before = 1.0; sum = (sum + float(n) * before) / 20.0;]]
  near(stage.pixel(lit_by(1), 1, 1, { reflection = model("mixed", body) })[1], 0.8 * (4 + 4 + 6) / 20, 1e-6)
end)

test("a model with a loop can be drawn with wires", function()
  local image = lit_by(1):render { reflection = summing(9), wireframe = true, size = { 32, 32 } }
  near((image:pixel(8, 10)), 0.8, 1e-6)
end)

test("the model that loops is named among others, translucent or not, and NaN is still only a warning", function()
  model("short", "for (int i = 0; i < 3; i++) sum = sqrt(-L.z);")
  model("endless", ENDLESS[2])
  local scene = lit_by(1, { reflection = "short" })
  contains(check.warnings(function() scene:render() end), "'short' gives NaN")
  local pane = { reflection = "endless", opacity = 0.5 }
  scene:add { mesh = stage.square(), material = pane, position = { 1, 0, 1 } }
  check.fails(function() scene:render() end, "reflection 'endless'")
end)

test("an endless loop in a script's own mistake is an error that names it", function()
  ml.mistake { id = "spins", text = "It spins.", glsl = { factors = "while (diffuse.x < 9.0) diffuse.x += 1e-9;" } }
  check.fails(function() lit_by(1):render { mistakes = "spins" } end, "mistake 'spins'", "did not finish")
end)

-- So many copies of one small triangle, out of view, on the way from the middle of the square to the lights.
local function behind_copies(copies, lights, x)
  local scene, corners = stage.empty { shadows = true }, {}
  scene:add { mesh = stage.square(), material = { diffuse = 0.8 } }
  for i = 0, 3 * copies - 1 do
    corners[i + 1] = i % 3 + 1
  end
  local veil = { opacity = 1e-9 }
  scene:add { mesh = stage.square { triangles = corners }, material = veil, scale = 0.05, position = { 3 + x, 0, 3 } }
  -- This widens the grid, so that the copies fill only a few of its cells.
  scene:add { mesh = stage.square(), position = { 3, 9, 3 } }
  for _ = 1, lights do
    scene:add(ml.light.directional { direction = { -1, 0, -1 }, intensity = 1 / lights })
  end
  return scene
end

test("shadows are refused only if some pixel really needs more tests than the driver gives", function()
  local unshadowed = 0.8 * math.sqrt(0.5)
  local scene = behind_copies(7000, 10, 0)
  if LLVMPIPE then check.fails(function() scene:render() end, "the shadows at pixel", "shadows = false") end
  near(stage.pixel(behind_copies(7000, 10, 5))[1], unshadowed, 1e-5)
end)
