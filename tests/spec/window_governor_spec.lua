-- How the window chooses its quality, on made-up machines. No clock is read.
local Governor = require "matlab.viewer.governor"
local Motion = require "matlab.viewer.motion"
local check = require "check"

local test, equal = check.test, check.equal

-- Seconds to draw: `fixed` at any quality, `pixels` for all of them at one sample, `samples` times that exactly.
local function cost(machine, quality)
  return (machine.fixed or 0) + machine.pixels * (quality and quality.scale ^ 2 or machine.samples or 2)
end

-- Returns the frames a second, and how often the quality changed.
local function run(governor, machine, seconds)
  local frames, changes, clock, other = 0, 0, 0, machine.other or 0.004
  while clock < seconds do
    local quality = governor:quality()
    local drawing = cost(machine, quality) * (machine.noise and machine.noise(frames, clock) or 1)
    governor:record(drawing, other)
    frames, clock = frames + 1, clock + drawing + other
    changes = changes + (governor:quality() ~= quality and 1 or 0)
  end
  return frames / clock, changes
end

test("a fast scene drops nothing, even for a frame or two that compile shaders", function()
  local function hitches(frame) return frame % 50 == 0 and 40 or (frame % 50 == 20 or frame % 50 == 21) and 9 or 1 end
  equal(select(2, run(Governor.new(), { pixels = 0.014, noise = hitches }, 60)), 0)
end)

test("a slow scene soon passes 25 frames a second, keeps most of the pixels it could, and holds steady", function()
  for _, pixels in ipairs { 0.02, 0.03, 0.045, 0.07, 0.1, 0.2, 0.4 } do
    for _, fixed in ipairs { 0, 0.012 } do
      local governor, machine = Governor.new(), { pixels = pixels, fixed = fixed }
      run(governor, machine, 3)
      local rate, changes = run(governor, machine, 60)
      assert(rate >= 25, rate)
      equal(changes, 0)
      local affordable = math.min((1 / 25 - 0.004 - fixed) / pixels, 1)
      assert(governor:quality().scale ^ 2 > 0.6 * affordable, pixels)
    end
  end
end)

test("uneven frames, and a cost that swings, soon stop changing the quality", function()
  math.randomseed(1)
  for _, pixels in ipairs { 0.017, 0.05, 0.06, 0.07, 0.11 } do
    local function noise(_, clock) return 1 + 0.2 * math.sin(clock) + 0.2 * (math.random() - 0.5) end
    local governor, machine = Governor.new(), { pixels = pixels, fixed = 0.005, noise = noise }
    run(governor, machine, 20)
    local rate, changes = run(governor, machine, 60)
    assert(rate >= 25 and changes <= 4, ("%g: %g frames a second, %d changes"):format(pixels, rate, changes))
  end
end)

test("where multisampling alone is too dear, it is tried ever more rarely", function()
  local governor, machine = Governor.new(), { pixels = 0.017, samples = 3 }
  run(governor, machine, 60)
  assert(select(2, run(governor, machine, 60)) <= 2)
end)

test("the exact picture returns when the scene becomes fast, in motion or at rest", function()
  for _, slow in ipairs { { pixels = 0.2 }, { pixels = 0.01, fixed = 0.3 } } do
    local governor = Governor.new()
    run(governor, slow, 20)
    run(governor, { pixels = 0.005 }, 3)
    equal(governor:quality(), nil)
  end
  local governor = Governor.new()
  run(governor, { pixels = 0.2 }, 10)
  governor:record_rest(0.4, 0.004)
  assert(governor:quality())
  governor:record_rest(0.01, 0.004)
  equal(governor:quality(), nil)
end)

test("pixels are not given up where that would gain little", function()
  local governor = Governor.new()
  equal(select(2, run(governor, { pixels = 0.01, other = 0.1 }, 30)), 0, "a slow script")
  run(governor, { pixels = 0.04, fixed = 0.3 }, 60)
  assert(not governor:quality() or governor:quality().scale > 0.7, "many triangles")
end)

test("a drag moves until shortly after it is drawn, or until a key", function()
  local motion = Motion.new()
  assert(not motion:is_moving(false, 0))
  motion:nudge()
  assert(motion:is_moving(false, 5))
  motion:note_refresh(6)
  assert(motion:is_moving(false, 6.05) and not motion:is_moving(false, 6.2))
  motion:interrupt()
  assert(not motion:is_moving(false, 6.05))
end)

test("an animation moves only while it runs and its pictures keep changing", function()
  local motion = Motion.new()
  for frame = 1, 9 do
    motion:note_picture(frame % 2 == 0, frame / 20)
    assert(not motion:is_moving(true, frame / 20))
  end
  motion:note_picture(true, 1)
  motion:note_picture(true, 1.03)
  motion:note_picture(false, 1.06)
  assert(motion:is_moving(true, 1.06) and not motion:is_moving(false, 1.06))
  motion:note_picture(false, 1.3)
  assert(not motion:is_moving(true, 1.3))
end)
