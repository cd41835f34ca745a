-- The window's sliders, judged against pictures that the command line makes from the same values.
local check = require "check"
local window <close> = require "window"

local equal, contains, write = check.equal, check.contains, check.write
local test, open, log, eventually = window.test, window.open, window.log, window.eventually
local keys, rendered = window.keys, window.rendered

-- In a window of 400 by 300 the bars span 204 points from 180, and the heading is line 0.
local function bar(share) return math.floor(180 + 204 * share + 0.5) end
local function line(number) return 25 + 22 * number end

local function click(x, y, button)
  window.x("xdotool mousemove --window %s %d %d click %d", window.id, x, y, button or 1)
end

-- By the time that it answers, the window has also drawn all that came before the question before.
local function printed()
  local before
  for _ = 1, 2 do
    before = #log()
    keys "c"
    -- A slow window takes a click and the key together, and runs the script after it has answered.
    eventually("the values", function() return log():sub(before + 1):gsub("loaded\n$", ""):find "\n\n$" end)
  end
  return log():sub(before + 1)
end

local function shows_bare(...)
  keys "o"
  window.shows(rendered(...))
  keys "o"
  printed()
end

local function script(body)
  return write(
    "live.lua",
    [[io.stdout:setvbuf "line"
    local ml = require "matlab"
    local scene = ml.scene { camera = { position = { 0, 0, 8 }, target = { 0, 0, 0 } } }
    ]] .. body .. '\nprint "loaded" return scene'
  )
end

local function edit(from, to)
  local loads = check.count(log(), "loaded")
  write("live.lua", (check.read("live.lua"):gsub(from, to)))
  eventually("a reload", function() return check.count(log(), "loaded") > loads end)
end

test("parameters slide, step and switch, last through a reload, yield to the script, and reset", function()
  write("tri.obj", "v -9 -9 -3\nv 9 -9 -3\nv 0 9 -3\nf 1 2 3\n")
  script [[
    local core = require "matlab.core"
    local read = core.read_obj
    function core.read_obj(...) print "read the model" return read(...) end
    scene:add { model = ml.load_obj "tri.obj" }
    core.read_obj = read
    collectgarbage()
    local radius, slices = ml.param("radius", 1.0, { 0, 4 }), ml.param("slices", 6, { 3, 13 })
    scene.wireframe = ml.param("wire", false)
    local tint = ml.param("tint", ml.vec3(1, 0.5, 0.25))
    scene:add { mesh = ml.shapes.sphere { radius = radius, slices = slices }, material = { color = tint * 1 } }]]
  open "live.lua"
  printed()
  window.drag(1, bar(0.25), line(1), bar(0.5), line(1))
  click(bar(0.68), line(2))
  click(bar(0.95), line(3))
  window.drag(1, 320, line(4), 360, line(4))
  local values = printed()
  contains(values, 'ml.param("radius", 2.0, { 0, 4 })', 'ml.param("slices", 10, ', "ml.vec3(1, 0.7, 0.25)")
  contains(values, "--param radius=2 --param slices=10 --param wire=true --param tint=1,0.7,0.25\n")
  shows_bare("--param", "radius=2", "--param", "slices=10", "--param", "wire=true", "--param", "tint=1,0.7,0.25")
  equal(check.count(log(), "read the model"), 1)

  click(bar(0), line(1))
  eventually("an error for a radius of 0", function() return log():find "live.lua:%d+: " end)
  click(bar(0.75), line(1))
  click(bar(0.5), line(4), 3)
  printed()
  edit('"slices", 6', '"slices", 5')
  shows_bare("--param", "radius=3", "--param", "wire=true")
  keys "x"
  shows_bare()
end)

local BALLS = [[
  local ball, left = ml.shapes.sphere(), ml.materials.gold
  if arg[1] then left = load("local ml = ... return " .. arg[1])(ml) end
  scene:add { mesh = ball, material = left, name = "left", position = { -2.2, 0, 0 } }
  scene:add { mesh = ball, material = "gold", position = { 0, 0, 0 } }
  function scene:key(name) if name == "g" then print("gold has", ml.materials.gold.shininess) end end]]

-- The lobe stands between the heading and the rows, and shrinks if they would not fit.
local LOBE, SHRUNK_LOBE = 112, 95

test("a clicked preset is tuned for that object alone, and prints as Lua that gives the same picture", function()
  script(BALLS)
  open "live.lua"
  local background = rendered():pixel(380, 25)
  window.comes_to("no panel", function(now) return now:pixel(380, 25) == background end)
  click(100, 150)
  printed()
  click(bar(0.25), line(1) + SHRUNK_LOBE)
  local pasted = printed()
  -- A quarter of the way from 0 to 2000, on a scale of log(n + 1).
  check.near(tonumber(pasted:match "shininess = ([%d.]+)"), 2001 ^ 0.25 - 1, 0.01)
  shows_bare("--", pasted)
  keys "g"
  eventually("the preset", function() return log():find "gold has\t51.2" end)
  edit("local ball", "scene:add { mesh = ml.shapes.sphere(), material = 'gold', position = { 0, 2, 0 } } %0")
  shows_bare("--", pasted)
  edit("ml.materials.gold\n", "ml.materials.gold:with { shininess = 9 }\n")
  shows_bare()
end)

for _, option in ipairs { "nil", "'gold'" } do
  test("the panel has the model of the object that was clicked, with the material option " .. option, function()
    script("scene.material = " .. option .. [[

      local ball, shared = ml.shapes.sphere(), ml.material { specular = 0.5, shininess = 20 }
      scene:add { mesh = ball, material = shared, reflection = "blinn" }
      scene:add { mesh = ball, material = shared, reflection = "ward", position = { -2.2, 0, 0 } }]])
    open "live.lua"
    window.changes_from(rendered(), "the overlay")
    click(100, 150)
    contains(printed(), 'reflection = "ward"')
  end)
end

test("a .brdf file's parameters get sliders, also on the scene's own material, and saving the file reloads", function()
  local text = "analytic\n::begin parameters\nfloat k 0 0.4 0.1\n::end parameters\n::begin shader\n"
    .. "vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) { return vec3(k, 0.1, BLUE); }\n::end shader\n"
  write("flat.brdf", (text:gsub("BLUE", "0")))
  script [[
    scene.reflection, scene.material = "flat.brdf", { uniforms = { k = tonumber(arg[1]) } }
    scene:add { mesh = ml.shapes.sphere(), position = { -2.2, 0, 0 } }]]
  open "live.lua"
  window.changes_from(rendered(), "the overlay")
  click(100, 150)
  printed()
  click(bar(0.75), line(1) + LOBE)
  contains(printed(), "uniforms = { k = 0.3 }")
  write("flat.brdf", (text:gsub("BLUE", "0.25")))
  shows_bare("--", "0.3")
end)

test("on a dense screen a long panel scrolls and folds, below the split view's label", function()
  window.x "xprop -root -f RESOURCE_MANAGER 8s -set RESOURCE_MANAGER 'Xft.dpi: 192'"
  script 'for i = 1, 30 do ml.param("p" .. i, 0, { 0, 8 }) end scene:add { mesh = ml.shapes.sphere() }'
  open "live.lua"
  printed()
  local function act(share, y, button)
    click(2 * bar(share), 2 * y, button)
    return printed()
  end
  act(0.5, line(1), 5)
  act(0.5, line(1), 5)
  contains(act(0.25, line(1)), "-- --param p3=2\n")
  act(0.5, line(1), 4)
  act(0.5, line(1), 4)
  keys "v"
  printed()
  -- The label takes four lines at this width.
  local below = 92
  contains(act(0.5, below + line(1)), "-- --param p1=4 --param p3=2\n")
  act(0.5, below + line(0))
  contains(act(0.9, below + line(1)), "-- --param p1=4 --param p3=2\n")
end)
