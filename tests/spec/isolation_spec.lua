-- What belongs to one script, scene, model or draw reaches no other.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, near, equal = check.test, check.near, check.equal

test("a script may wreck every global and every standard function", function()
  check.write("tri.obj", "mtllib tri.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl m\nf 1 2 3\n")
  check.write("tri.mtl", "newmtl m\nKd 1 0.5 0\n")
  local scene = [[
    local scene = ml.scene { size = { 24, 24 } }
    scene:add { model = ml.load_obj "tri.obj", label = "a" }
    return scene]]
  check.write("plain.lua", 'local ml = require "matlab"\n' .. scene)
  check.write("wrecker.lua", [[
    local ml, next, type, globals = require "matlab", next, type, _G
    for _, library in next, { table, string, math, io, os, debug, utf8, package.loaded, package, globals } do
      for key in next, library do library[key] = type end
    end
  ]] .. scene)
  for _, name in ipairs { "plain", "wrecker" } do
    check.run(0, name .. ".lua", "--compare", "shading=flat,phong", "--rows", "view=lit,uv", "-o", name)
  end
  equal(check.read "wrecker/sheet.png", check.read "plain/sheet.png")
end)

test("a script's own string methods work, new or replaced", function()
  check.write(
    "methods.lua",
    [[
    function string.twice(text) return text .. text end
    function string.format() return "mine" end
    getmetatable("").__index.thrice = function(text) return text:rep(3) end
    print(("a"):twice(), ("%d"):format(1), ("b"):thrice(), require("matlab").vec3(1))]]
  )
  equal(check.run(0, "methods.lua"), "aa\tmine\tbbb\tvec3(1, 1, 1)\n")
end)

test("each run of a script starts with new globals, libraries, modules and models", function()
  check.write("module.lua", "return {}")
  check.write(
    "again.lua",
    [[
    local ml, module = require "matlab", require "module"
    assert(not (SEEN or module.seen or math.seen or ("").seen or rawget(ml, "seen") or package.preload.seen))
    assert(not pcall(ml.material, { reflection = "seen" }) and not rawget(ml.materials, "seen"))
    rawset(ml.materials, "seen", 1)
    SEEN, module.seen, math.seen, string.seen, ml.seen, package.preload.seen = 1, 1, 1, 1, 1, print
    ml.reflection { name = "seen", glsl = "" }
    print("ran", ml.param("n", 0))
    return ml.scene { size = { 8, 8 } }]]
  )
  check.contains(check.run(0, "again.lua", "--compare", "n=1,2"), "ran\t1\nran\t2\n")
end)

test("a script's own module may be named matlab.NAME, but cannot stand in for the library", function()
  check.write("own/matlab/helpers.lua", "return 42")
  check.write("own/matlab.lua", "error 'the wrong one'")
  check.write("own/main.lua", 'print(package.loaded.matlab == require "matlab", (require "matlab.helpers"))')
  equal(check.run(0, "own/main.lua"), "true\t42\n")
end)

test("changing an object refits the scenes that hold it, however deep, and no other", function()
  local shared, scenes = nil, {}
  for i = 1, 3 do
    scenes[i] = ml.scene { size = { 32, 32 }, samples = 1 }
    local group = scenes[i]:add {}
    shared = group:add(i == 2 and shared or { mesh = stage.square() })
  end
  local function shrunk(scene)
    scene.children[1].scale = 1
    scene:refit()
    scene:render()
    scene.children[1].scale = 0.25
  end
  local leaf = scenes[1].children[1].children[1]
  for _, change in ipairs {
    function() leaf.mesh = stage.square() end,
    function() leaf:add {} end,
    function() leaf:remove(leaf.children[1]) end,
  } do
    for _, scene in ipairs(scenes) do
      shrunk(scene)
    end
    change()
    for i, scene in ipairs(scenes) do
      -- A fitted square is 1/1.08 of the picture wide.
      near(check.covered(scene:render()), i < 3 and 0.86 or 0.86 / 16, 0.03, "scene " .. i)
    end
  end
  scenes[2]:remove(leaf)
  scenes[2]:add { mesh = stage.square() }
  scenes[2]:render()
  scenes[2].children[2].scale, leaf.mesh = 0.25, stage.square()
  near(check.covered(scenes[2]:render()), 0.86 / 16, 0.03, "once it is taken out")
end)

test("a light that is used again does not keep its earlier scenes alive", function()
  local lamp, meshes = ml.light.point(), setmetatable({}, { __mode = "k" })
  for _ = 1, 3 do
    local scene, mesh = ml.scene(), stage.square()
    scene:add(lamp)
    meshes[scene:add({ mesh = mesh })] = true
  end
  collectgarbage()
  equal(next(meshes), nil)
end)

local GAIN = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = gain * tint; p = vec3(0); }"

local function third(x)
  return { scale = 0.3, position = { x * 2 / 3, 0, 0 } }
end

test("two models with one text keep their own uniforms", function()
  local scene = stage.empty()
  for i, gain in ipairs { 0.2, 0.9 } do
    local model = ml.reflection { name = "m" .. i, glsl = GAIN, uniforms = { gain = gain, tint = { 1, 1, 1 } } }
    scene:add {
      mesh = stage.square(),
      material = { diffuse = 1, reflection = model },
      scale = 0.3,
      position = third(i - 2).position,
    }
  end
  near({ stage.pixel(scene, 5)[1], stage.pixel(scene, 16)[1], scene:probe(5, 16).color.r }, { 0.2, 0.9, 0.2 }, 1e-6)
end)

test("each draw keeps the uniforms that it was made with, however its model is chosen", function()
  local model = ml.reflection { name = "g", glsl = GAIN, uniforms = { gain = 0, tint = { 1, 1, 1 } } }
  local square = stage.square()
  for _, chosen_by in ipairs { "material", "option" } do
    local paint = ml.material { diffuse = 1, reflection = chosen_by == "material" and "g" or nil }
    local scene = stage.empty { reflection = chosen_by == "option" and "g" or nil }
    scene:add { mesh = square, material = paint, scale = 0.3, position = third(-1).position }
    function scene.update() model.uniforms = { gain = 0.2, tint = { 1, 1, 1 } } end
    function scene.draw(_, pass)
      model.uniforms.gain = 0.8
      pass:draw(square, paint, third(0))
      model.uniforms.tint[1] = 0.5
      pass:draw(square, paint, third(1))
      model.uniforms.gain = 0
    end
    local image = scene:render()
    near({ image:pixel(5, 16), image:pixel(16, 16), (image:pixel(27, 16)) }, { 0.2, 0.8, 0.4 }, 1e-6, chosen_by)
  end
end)

test("uniforms that a draw callback sets without drawing are for the scene's objects", function()
  local model = ml.reflection { name = "g", glsl = GAIN, uniforms = { gain = 0, tint = { 1, 1, 1 } } }
  local scene = stage.scene(ml.material { diffuse = 1, reflection = model })
  function scene.draw(_, _, t) model.uniforms.gain = t end
  near(stage.pixel(scene, 5, 5, { time = 0.5 }), { 0.5 }, 1e-6)
end)

test("the core refuses a description with a key too many or too few, at any depth", function()
  local core, render = require "matlab.core", require "matlab.render"
  local scene = stage.scene(ml.material { diffuse_map = stage.plain(1), back = "gold" })
  local description, tried = render.describe((render.resolve(scene))), 0
  local function try(fields)
    for key, value in pairs(fields) do
      local public = type(key) == "string" and not key:find "^_"
      if public then
        fields[key], tried = nil, tried + 1
        check.fails(function() core.check_description(description) end, ("no '%s'"):format(key))
        fields[key] = value
      end
      if type(value) == "table" and (public or type(key) == "number") then try(value) end
    end
    if next(fields) and not fields[1] then
      fields.strange = 1
      check.fails(function() core.check_description(description) end, "no field 'strange'")
      fields.strange = nil
    end
  end
  try(description)
  assert(tried > 80 and core.check_description(description))
end)
