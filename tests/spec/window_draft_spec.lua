-- A slow scene is a draft while it moves, and says so. At rest it is exact, and so is all that is saved.
local Motion = require "matlab.viewer.motion"
local check = require "check"
local core = require "matlab.core"
local draft = require "matlab.viewer.draft"
local frame = require "matlab.viewer.frame"
local ml = require "matlab"
local render = require "matlab.render"
local stage = require "stage"
local window <close> = require "window"

local equal, near, write = check.equal, check.near, check.write
local keys, log, eventually, shows = window.keys, window.log, window.eventually, window.shows

check.test("enlarging interpolates between the centres of pixels", function()
  local small = core.new_canvas(2, 2, { 0, 0, 0 })
  core.fill(small, { 1, 0, 1, 2 }, { 1, 0, 0 })
  core.fill(small, { 0, 1, 1, 1 }, { 0, 1, 0.4 })
  core.fill(small, { 1, 1, 1, 1 }, { 1, 1, 0.4 })
  local large, ramp = core.enlarged(small, 4, 4), { 0, 0.25, 0.75, 1 }
  for y = 1, 4 do
    for x = 1, 4 do
      near({ large:pixel(x - 1, y - 1) }, { ramp[x], ramp[y], 0.4 * ramp[y], 1 }, 1 / 255)
    end
  end
end)

local function exact_and_draft(scene, size)
  local resolved = render.resolve(scene, { size = size, float = false })
  return render.image(resolved), draft.image(resolved, { scale = 0.45 })
end

check.test("a draft's labels are as sharp as the exact picture's", function()
  local scene = stage.empty { title = "A title", label_size = 14 }
  scene:add { mesh = stage.square(), scale = 0.3, material = { opacity = 0 }, label = "a label" }
  local exact, quick = exact_and_draft(scene, { 301, 200 })
  assert(ml.diff(exact, ml.image(301, 200, function() return exact:pixel(0, 199) end)).max > 0.5)
  equal(ml.diff(exact, quick).max, 0)
end)

check.test("a draft's lines and text keep their size", function()
  for _, draw in ipairs {
    function(pass) pass:line({ { -0.8, -0.3, 0 }, { 0.8, 0.4, 0 } }, { width = 6, color = 1 }) end,
    function(pass) pass:text({ 0, 0, 0 }, "Words", { size = 40, color = 1 }) end,
  } do
    local scene = stage.empty { background = 0 }
    function scene.draw(_, pass) draw(pass) end
    local black, exact, quick = ml.image(300, 200, function() return 0 end), exact_and_draft(scene, { 300, 200 })
    near(ml.diff(quick, black).mae / ml.diff(exact, black).mae, 1, 0.12)
  end
end)

check.test("a draft looks like the exact picture under any options", function()
  for _, fields in ipairs {
    { background = "transparent" },
    { color_space = "srgb" },
    { mistakes = "flipped_y" },
    { camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, shift = { 40, -25 } } },
  } do
    local scene = ml.scene(fields)
    scene:add { mesh = ml.shapes.cone(), material = "gold", label = "cone" }
    local exact, quick = exact_and_draft(scene, { 301, 200 })
    local shown = core.new_canvas(301, 200, draft.BACKDROP)
    core.draw_image(shown, exact, { 0, 0, 301, 200 })
    near(ml.diff(shown, quick).mae, 0, 0.004, next(fields))
  end
end)

check.test("a frame that lacks nothing is not called a draft", function()
  local function quality_shown(samples, scale)
    local resolved, recording = render.resolve(stage.empty(), { samples = samples, float = false })
    local viewer = { recording = recording, pictures = {}, motion = Motion.new() }
    function viewer.options_of() return resolved.options end
    function viewer.resolve() return resolved end
    check.warnings(function() frame.draw(viewer, { scale = scale }) end)
    return viewer.quality
  end
  assert(not quality_shown(1, 1) and quality_shown(1, 0.5) and quality_shown(2, 1))
end)

-- Slow on any machine: the window's clock is put on by a time that goes with the samples drawn.
local SLOW = [[
  local core = require "matlab.core"
  local clock, draw, delay = core.clock, core.render, 0
  function core.clock() return clock() + delay end
  function core.render(description)
    local options = description.options
    delay = delay + 1e-5 * options.size.width * options.size.height * options.samples
    return draw(description)
  end
]]
local TURNING = SLOW
  .. [[
  local now
  function scene:update(t) now, ball.rotation.y = t, 41 * t end
  function scene:key(name) if name == "t" then print(("at %.17g"):format(now)) end end]]

-- The notice is in amber, at the bottom left, where the ball is not.
local function says_draft(image)
  for y = 270, 290 do
    for x = 10, 60 do
      local r, g, b = image:pixel(x, y)
      if r > 0.8 and g > 0.6 and b < 0.35 then return true end
    end
  end
  return false
end

local function time_shown()
  local count = check.count(log(), "at ")
  keys "t"
  eventually("the time", function() return check.count(log(), "at ") > count end)
  return log():match "at (%S+)\n$"
end

window.test("a slow animation says that it is a draft, is exact when paused or probed, and has a key", function()
  write("live.lua", window.scene(TURNING))
  window.open "live.lua"
  keys "o"
  window.comes_to("a draft", says_draft)
  keys "space"
  shows(window.rendered("--time", time_shown()))
  keys "space"
  window.comes_to("a draft again", says_draft)

  window.x("xdotool mousemove --window %s 200 150 click 1", window.id)
  eventually("a probe", function() return log():find("Pixel (200, 150)", 1, true) end)
  window.comes_to("the end of the draft", function(now) return not says_draft(now) end)
  local probed = window.screenshot()
  local exact = window.rendered("--time", time_shown())
  shows(exact)
  assert(not window.is_same(probed, exact), "the probe's panel went with the draft")

  keys "e space"
  time_shown()
  for _ = 1, 5 do
    local before = window.screenshot()
    window.comes_to("another frame", function(now) return now ~= before end)
    assert(not says_draft(window.screenshot()))
  end
end)

window.test("a screenshot of a draft is exact", function()
  local key = [[ function scene:key(name) if name == "p" then print(("at %.17g"):format(now)) end end]]
  write("live.lua", window.scene(TURNING .. key))
  window.open "live.lua"
  keys "o"
  window.comes_to("a draft", says_draft)
  keys "p"
  eventually("a screenshot", function() return log():find "saved" end)
  assert(window.is_same(ml.load_image "live.shot001.png", window.rendered("--time", log():match "at (%S+)")))
end)

window.test("an animation that comes to a stop is exact without a pause", function()
  local stopping = [[
    local turning = not arg[1]
    function scene:update(t) ball.rotation.y = turning and 41 * t or 0 end
    function scene:key(name) turning = turning and name ~= "t" end]]
  write("live.lua", window.scene(SLOW .. stopping))
  window.open "live.lua"
  keys "o"
  window.comes_to("a draft", says_draft)
  keys "t"
  shows(window.rendered("--", "still"))
end)

window.test("a slow scene is a draft while it is dragged, and exact once the mouse holds still", function()
  local telling = [[
    local slow = core.render
    function core.render(description)
      if description.options.size.width < 400 then print "a draft" end
      return slow(description)
    end]]
  write("live.lua", window.scene(SLOW .. telling))
  window.open "live.lua"
  keys "o"
  local plain = window.rendered()
  shows(plain)
  window.x("xdotool mousemove --window %s 200 150 mousedown 1", window.id)
  local moves = 0
  eventually("a draft", function()
    moves = moves + 1
    window.x("xdotool mousemove --window %s %d 150", window.id, 260 + 15 * (moves % 2))
    return log():find "a draft"
  end)
  -- 75 of 300 pixels is 60 degrees.
  window.x("xdotool mousemove --window %s 125 150", window.id)
  local expected = window.rendered("--param", ("eye=%.9f,0,2.5"):format(5 * math.sin(math.rad(60))))
  window.comes_to("the exact picture", function(now) return ml.diff(now, expected).mae < 1e-5 end)
  window.x "xdotool mouseup 1"
end)
