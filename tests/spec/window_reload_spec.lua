-- The live window reloads when a file is saved.
local check = require "check"
local ml = require "matlab"
local window <close> = require "window"

local equal, near, contains, write = check.equal, check.near, check.contains, check.write
local test, scene, open, log, eventually = window.test, window.scene, window.open, window.log, window.eventually
local keys, drag, screenshot = window.keys, window.drag, window.screenshot
local is_same, shows, changes_from = window.is_same, window.shows, window.changes_from

test("saving any file reloads, keeping camera and time; errors show over the last good picture", function()
  write("tint.lua", "return 1")
  write("tri.obj", "mtllib tri.mtl\nv -9 -9 -3\nv 9 -9 -3\nv 0 9 -3\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n")
  write("tri.mtl", "newmtl m\nmap_Kd map.png\n")
  local function save_map(name, r, g, b)
    ml.image(1, 1, function() return r, g, b end):save(name)
    os.rename(name, "map.png")
  end
  save_map("new1.png", 0, 0, 1)
  local source = scene [[
    scene:add { model = ml.load_obj "tri.obj" }
    ball.material = ml.materials.gold:with { color = require "tint" }
    assert(not LEFT_OVER) LEFT_OVER = true
    function scene:update(t) ball.rotation.x = 50 * t end
    function scene:key(name) if name == "t" then print "answered" end end
    print "loaded"]]
  write("live.lua", source)
  open "live.lua"
  keys "o space"
  -- By its second answer, the window has drawn everything that came before the first.
  local function settled()
    for _ = 1, 2 do
      local count = check.count(log(), "answered")
      keys "t"
      eventually("an answer", function() return check.count(log(), "answered") > count end)
    end
    return screenshot()
  end
  drag(1, 200, 150, 215, 160)
  local now = settled()
  for what, edit in pairs {
    module = function() write("tint.lua", "return 0.5") end,
    library = function() write("tri.mtl", "newmtl m\nKd 0.5\nmap_Kd map.png\n") end,
    texture = function() save_map("new2.png", 0, 1, 0) end,
    model = function() write("tri.obj", (check.read("tri.obj"):gsub("v 0 9", "v 0 1"))) end,
  } do
    local before, loads = now, check.count(log(), "loaded")
    edit()
    eventually(what, function() return check.count(log(), "loaded") > loads end)
    now = settled()
    assert(not is_same(now, before), what)
  end
  for line, broken in pairs { [4] = source:gsub("camera", "camra"), [11] = source:gsub("50 %* t", "50 * nil") } do
    os.rename(write("live.tmp", broken), "live.lua")
    local alarmed = changes_from(now, "the error")
    contains(log(), ("live.lua:%d:"):format(line))
    near({ alarmed:pixel(200, 220) }, { now:pixel(200, 220) }, 0)
    os.rename(write("live.tmp", source), "live.lua")
    shows(now, "the same camera and time")
  end
end)

test("a hundred reloads do not grow memory or GL objects", function()
  local source = scene [[
    ball.material = ml.materials.gold:with { diffuse_map = ml.image(128, 128, function() return 1 end) }
    ball.reflection = ml.reflection { name = "m", uniforms = { unusedNUMBER = 1 },
      glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = p = L; }" }
    local resident = io.popen "cat /proc/$PPID/statm"
    local objects = require("matlab.core").gl_object_count()
    print("run", NUMBER, objects, collectgarbage "count", select(2, resident:read("n", "n")))
    resident:close()]]
  write("live.lua", (source:gsub("NUMBER", 0)))
  -- Every reload has a new shader, which llvmpipe compiles in half the time if it need not optimise.
  open("live.lua", "GALLIVM_PERF=nopt")
  local figures = {}
  for number = 1, 100 do
    write("live.lua", (source:gsub("NUMBER", number)))
    figures[number] = eventually("a reload", function()
      local objects, heap, pages = log():match(("run\t%d\t(%%d+)\t(%%S+)\t(%%d+)\n"):format(number))
      return objects and { tonumber(objects), tonumber(heap), pages * 4 }
    end)
  end
  equal(figures[100][1], figures[20][1], "GL objects")
  assert(figures[100][2] < figures[20][2] + 200, "Lua's heap grew")
  -- The sanitizer holds on to freed memory by design.
  assert(os.getenv "SANITIZED" or figures[100][3] < figures[20][3] + 16000, "resident memory grew")
end)

test("0 fits the camera to a reloaded animation, and then keeps that framing", function()
  local source = [[
    local ml = require "matlab"
    local scene = ml.scene()
    local ball = scene:add { mesh = ml.shapes.sphere { radius = RADIUS }, material = "gold" }
    local shift = 0
    function scene:update() ball.position.x = shift end
    function scene:key(name) if name == "t" then shift = 1 end end
    return scene]]
  write("live.lua", (source:gsub("RADIUS", 1)))
  open "live.lua"
  keys "o"
  local small = window.rendered()
  shows(small)
  write("live.lua", (source:gsub("RADIUS", 2):gsub('"gold"', '"ruby"')))
  local fitted = window.rendered()
  assert(not is_same(changes_from(small, "the reload"), fitted), "a reload alone keeps the camera")
  keys "0"
  shows(fitted, "the camera of a fresh run")
  keys "t"
  local moved = changes_from(fitted, "the ball's move")
  drag(1, 200, 150, 260, 150)
  changes_from(moved, "the orbit")
  keys "0"
  shows(moved, "the same framing")
end)
