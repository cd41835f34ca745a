-- The live window: its picture, keys, mouse and clock.
local check = require "check"
local ml = require "matlab"
local window <close> = require "window"

local equal, near, contains, write = check.equal, check.near, check.contains, check.write
local test, scene, open, log, eventually = window.test, window.scene, window.open, window.log, window.eventually
local x, keys, drag, screenshot, rendered = window.x, window.keys, window.drag, window.screenshot, window.rendered
local is_same, shows, changes_from = window.is_same, window.shows, window.changes_from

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
    { "R R", "--reflection", "cook-torrance" },
    { "r r", "--reflection", "blinn" },
    { "r r r n", "--normals", "raw" },
    { "n n 3", "--terms", "emissive+ambient+specular" },
    { "3 w", "--wireframe" },
    { "w d", "--view", "normals" },
  } do
    keys(step[1])
    shows(rendered(table.unpack(step, 2)), step[2])
  end
  keys "d d d"
  for _, key in ipairs { "o", "l", "h" } do
    shows(plain)
    keys(key)
    changes_from(plain, key)
    keys(key)
  end
  x("xdotool windowsize %s 333 444", window.id)
  shows(rendered("--size", "333x444"))
end)

test("a key turns shadows on and off", function()
  write(
    "live.lua",
    scene "scene:add { mesh = ml.shapes.plane { size = 9 }, position = { 0, 0, -2 }, rotation = { 90, 0, 0 } }"
  )
  open "live.lua"
  local plain, shadowed = rendered(), rendered "--shadows"
  assert(not is_same(plain, shadowed))
  keys "o S"
  shows(shadowed)
  keys "S"
  shows(plain)
end)

test("the mouse orbits, zooms and pans, a key resets, and screenshots get new names", function()
  write("live.lua", scene())
  open "live.lua"
  keys "o"
  local plain = rendered()
  local function reset()
    keys "0"
    shows(plain, "the reset")
  end
  local function comes_to_match(...)
    local expected = rendered(...)
    window.comes_to("the moved camera", function(now) return ml.diff(now, expected).mae < 1e-5 end)
  end
  -- 75 of 300 pixels is 60 degrees.
  drag(1, 275, 150, 200, 150)
  comes_to_match("--param", ("eye=%.9f,0,2.5"):format(5 * math.sin(math.rad(60))))
  reset()
  x "xdotool click 5"
  comes_to_match("--param", ("eye=0,0,%.9f"):format(5 / 0.88))
  for button = 2, 3 do
    reset()
    drag(button, 200, 150, 275, 150)
    local shift = -2.5 * math.tan(math.rad(22.5))
    comes_to_match("--param", ("eye=%.9f,0,5"):format(shift), "--param", ("target=%.9f,0,0"):format(shift))
  end
  write("live.shot001.png", "earlier")
  keys "Home o p"
  eventually("a screenshot", function() return check.exists "live.shot002.png" end)
  equal(check.read "live.shot001.png", "earlier")
  assert(is_same(ml.load_image "live.shot002.png", plain))
end)

test("a pan keeps the scene under the mouse in a stretched, off-axis view", function()
  write(
    "live.lua",
    scene [[scene.camera = {
      target = target,
      view_matrix = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -target[1], -target[2], -5, 1 },
      projection_matrix = { 1, 0, 0, 0, 0, 2, 0, 0, 0.2, 0, -1.25, -1, 0, 0, -2.25, 0 },
    }]]
  )
  open "live.lua"
  keys "o"
  shows(rendered())
  -- At the ball's depth the view is 10 by 5, in 400 by 300 pixels.
  drag(3, 200, 150, 280, 180)
  local expected = rendered("--param", "target=-2,0.5,0")
  window.comes_to("the moved camera", function(now) return ml.diff(now, expected).mae < 1e-5 end)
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
  eventually("the arrow of L", function()
    local now = screenshot()
    for i = 0, now.width * now.height - 1 do
      local r, g, b = now:pixel(i % now.width, i // now.width)
      if math.abs(r - 1) + math.abs(g - 0xd2 / 255) + math.abs(b - 0x3f / 255) < 0.01 then return true end
    end
  end)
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
    local time, shown = log():match "at (%S+) after (%d+)\n$"
    return tonumber(time), tonumber(shown)
  end
  assert(state() < state())
  keys "space"
  state()
  local time, shown = state()
  -- Long enough for several polls of the files, and many frames if any were being drawn.
  os.execute "sleep 0.4"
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

test("on a screen of double density the picture has twice the pixels", function()
  x "xprop -root -f RESOURCE_MANAGER 8s -set RESOURCE_MANAGER 'Xft.dpi: 192'"
  write("live.lua", scene())
  open "live.lua"
  keys "o"
  shows(rendered("--size", "800x600"))
  x("xdotool mousemove --window %s 500 300 click 1", window.id)
  eventually("a probe", function() return log():find("Pixel (500, 300)", 1, true) end)
end)

test("the help shows a line for every key in a small window", function()
  local controls = require "matlab.viewer.controls"
  write("live.lua", 'local ml = require "matlab" return ml.scene { background = 0 }')
  open "live.lua"
  keys "h"
  for _, size in ipairs { { 640, 480 }, { 640, 360 } } do
    x("xdotool windowsize --sync %s %d %d", window.id, size[1], size[2])
    window.comes_to("every line of the help", function(now)
      local lines, inked_rows = 0, 0
      for row = 0, now.height - 1 do
        local inked = false
        for column = 0, now.width - 1 do
          inked = inked or now:pixel(column, row) > 0.3
        end
        inked_rows = inked and inked_rows + 1 or 0
        -- The dot of an i is no line.
        if inked_rows == 4 then lines = lines + 1 end
      end
      return now.height == size[2] and lines == #controls.KEYS + #controls.MOUSE
    end)
  end
end)
