-- The live window, under a real X server, driven with xdotool and judged by screenshots.
local check = require "check"
local ml = require "matlab"

local equal, near, contains, write = check.equal, check.near, check.contains, check.write

local server = assert(io.popen "echo $$; exec Xvfb -displayfd 1 -noreset -screen 0 1000x700x24 2>/dev/null")
local server_pid, DISPLAY = server:read "l", ":" .. assert(server:read "l", "Xvfb did not start")
local _ <close> = setmetatable({}, { __close = function() os.execute("kill " .. server_pid) end })

local function x(command, ...)
  return (check.shell(("DISPLAY=%s timeout 60 %s"):format(DISPLAY, command:format(...))))
end

-- Waits for something to become true. The limit is generous: this is no test of speed.
local function eventually(what, condition)
  local deadline = os.time() + 30
  repeat
    local result = condition()
    if result then return result end
    os.execute "sleep 0.02"
  until os.time() > deadline
  error("this never happened: " .. what, 2)
end

local window = {}

local function log() return check.exists "log.txt" and check.read "log.txt" or "" end

local function open(file, flags)
  os.remove "log.txt"
  os.remove "status.txt"
  os.execute(
    ("(DISPLAY=%s %s %s %s >log.txt 2>&1 & echo $! >pid.txt; wait $!; echo $? >status.txt) &"):format(
      DISPLAY,
      check.quote(check.MATLAB),
      file,
      flags or "--size 400x300"
    )
  )
  window.id = eventually(
    "a window",
    function() return x("xdotool search --onlyvisible --name %s", file):match "%d+" end
  )
  x("xdotool windowfocus --sync %s mousemove --window %s 5 5", window.id, window.id)
end

local function keys(names) x("xdotool key %s", names) end

local function drag(button, x1, y1, x2, y2)
  x(
    "xdotool mousemove --window %s %d %d mousedown %d mousemove --window %s %d %d mouseup %d",
    window.id,
    x1,
    y1,
    button,
    window.id,
    x2,
    y2,
    button
  )
end

local function screenshot()
  x(
    "ffmpeg -v error -f x11grab -draw_mouse 0 -window_id %s -i %s -frames:v 1 -pix_fmt rgb24 -y shot.png",
    window.id,
    DISPLAY
  )
  return ml.load_image "shot.png"
end

local function is_same(a, b) return a.width == b.width and a.height == b.height and ml.diff(a, b).max == 0 end

local function shows(expected, what)
  eventually(what or "the expected picture", function() return is_same(screenshot(), expected) end)
end

local function changes_from(before, what)
  return eventually(what, function()
    local now = screenshot()
    return not is_same(now, before) and is_same(now, screenshot()) and now
  end)
end

local function rendered(...)
  check.run(0, "live.lua", "--size", "400x300", "-o", "expected.png", ...)
  return ml.load_image "expected.png"
end

local function test(name, body)
  check.test(name, function()
    local _ <close> = setmetatable({}, {
      __close = function()
        if not check.exists "status.txt" then os.execute "kill -9 $(cat pid.txt); sleep 0.3" end
      end,
    })
    body()
    keys "q"
    eventually("the end", function() return check.exists "status.txt" and check.read "status.txt" ~= "" end)
    equal(check.read "status.txt", "0\n", log())
  end)
end

local function scene(extra)
  return [[
    io.stdout:setvbuf "line"
    local ml = require "matlab"
    local eye, target = ml.param("eye", { 0, 0, 5 }), ml.param("target", { 0, 0, 0 })
    local scene = ml.scene { camera = { position = eye, target = target } }
    local coarse = ml.shapes.sphere { radius = 1.5, slices = 9, stacks = 6 }
    local ball = scene:add { mesh = coarse, material = "gold", name = "ball" }
    scene:add(ml.light.point { position = { 1.5, 1.2, 2.5 } })
  ]] .. (extra or "") .. "\nreturn scene"
end

test("its pixels equal those of -o, also after a resize, and keys switch the methods", function()
  write("live.lua", scene())
  open "live.lua"
  local plain = rendered()
  changes_from(plain, "the overlay")
  keys "o"
  shows(plain)
  for _, step in ipairs {
    { "s", "--shading", "flat" },
    { "s", "--shading", "gouraud" },
    { "s r", "--reflection", "blinn" },
    { "r r r n", "--normals", "raw" },
    { "n n 3", "--terms", "emissive+ambient+specular" },
    { "3 w", "--wireframe" },
    { "w d", "--view", "normals" },
  } do
    keys(step[1])
    shows(rendered(table.unpack(step, 2)), step[2])
  end
  keys "d d d"
  for _, key in ipairs { "l", "h" } do
    shows(plain)
    keys(key)
    changes_from(plain, key)
    keys(key)
  end
  x("xdotool windowsize %s 333 444", window.id)
  shows(rendered("--size", "333x444"))
end)

test("the mouse orbits, zooms and pans, a key resets, and screenshots get new names", function()
  write("live.lua", scene())
  open "live.lua"
  keys "o"
  local function comes_to_match(...)
    local expected = rendered(...)
    eventually("the moved camera", function() return ml.diff(screenshot(), expected).mae < 1e-5 end)
  end
  -- 75 of 300 pixels is 60 degrees.
  drag(1, 275, 150, 200, 150)
  comes_to_match("--param", ("eye=%.9f,0,2.5"):format(5 * math.sin(math.rad(60))))
  keys "0"
  x "xdotool click 5"
  comes_to_match("--param", ("eye=0,0,%.9f"):format(5 / 0.88))
  for button = 2, 3 do
    keys "0"
    drag(button, 200, 150, 275, 150)
    local shift = -2.5 * math.tan(math.rad(22.5))
    comes_to_match("--param", ("eye=%.9f,0,5"):format(shift), "--param", ("target=%.9f,0,0"):format(shift))
  end
  write("live.shot001.png", "earlier")
  keys "Home o p"
  eventually("a screenshot", function() return check.exists "live.shot002.png" end)
  equal(check.read "live.shot001.png", "earlier")
  assert(is_same(ml.load_image "live.shot002.png", rendered()))
end)

test("a split view shows two methods about a divider that can be dragged, and a click probes", function()
  write("live.lua", scene())
  open "live.lua"
  keys "o v"
  local left, right = rendered(), rendered("--shading", "gouraud")
  local function is_split_at(divider)
    local now = screenshot()
    for column = 0, 399 do
      local expected = column < divider - 1 and left or column > divider and right
      if expected and now:pixel(column, 110) ~= expected:pixel(column, 110) then return false end
    end
    return true
  end
  eventually("the split", function() return is_split_at(200) end)
  assert(not is_split_at(260))
  drag(1, 200, 40, 260, 40)
  eventually("the moved split", function() return is_split_at(260) end)
  local before = screenshot()
  x("xdotool mousemove --window %s 280 130 click 1", window.id)
  changes_from(before, "the probe's panel")
  contains(log(), "Pixel (280, 130)", "object 'ball'", "gouraud shading")
end)

test("time runs, pauses and steps; a paused scene draws nothing; a script adds keys", function()
  write(
    "live.lua",
    scene [[
    local core = require "matlab.core"
    local present, shown = core.present, 0
    function core.present(...) shown = shown + 1 return present(...) end
    local now
    function scene:update(t) now, ball.rotation.y = t, 40 * t end
    function scene:key(name)
      if name == "t" then print(("at %.9f after %d"):format(now, shown)) end
      if name == "s" then ball.material = "jade" return true end
    end]]
  )
  open "live.lua"
  keys "o"
  local function state()
    local count = check.count(log(), "at ")
    keys "t"
    eventually("an answer", function() return check.count(log(), "at ") > count end)
    os.execute "sleep 0.4"
    local time, shown = log():match "at (%S+) after (%d+)\n$"
    return tonumber(time), tonumber(shown)
  end
  assert(state() < state())
  keys "space"
  state()
  local time, shown = state()
  local later, shown_later = state()
  near({ later, shown_later }, { time, shown + 1 }, 0, "only the key itself redraws")
  keys "Right Right Right Left"
  state()
  near(state(), time + 2 / 30, 1e-6)
  local before = screenshot()
  keys "s"
  local r, g = changes_from(before, "the script's key"):pixel(200, 150)
  assert(g > r)
end)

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
  open "live.lua"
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

test("on a screen of double density the picture has twice the pixels", function()
  x "xprop -root -f RESOURCE_MANAGER 8s -set RESOURCE_MANAGER 'Xft.dpi: 192'"
  write("live.lua", scene())
  open "live.lua"
  keys "o"
  shows(rendered("--size", "800x600"))
  x("xdotool mousemove --window %s 500 300 click 1", window.id)
  eventually("a probe", function() return log():find("Pixel (500, 300)", 1, true) end)
end)
