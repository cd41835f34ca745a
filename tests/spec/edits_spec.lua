-- One live scene goes through a seeded sequence of edits. Each of its pictures must equal others that no cache, and
-- no shortcut, can have served. EDITS_SEED=N tries other sequences.
local check = require "check"
local ml = require "matlab"
local sequence = require "edits.sequence"
local themes = require "edits.themes"
local world = require "edits.world"

local SEED = tonumber(os.getenv "EDITS_SEED" or 1)
local AFRESH = check.ROOT .. "/tests/support/edits/afresh.lua"

-- Nothing else is drawn meanwhile, since that would empty the caches.
local function live_pictures(steps)
  local live, pictures = world.build(steps[1].plain), {}
  for number, step in ipairs(steps) do
    if step.path then live:set(step.path, step.value) end
    pictures[number] = live.scene:render()
    -- What an edit has dropped is freed, so that something new may take its address.
    collectgarbage()
  end
  return pictures
end

-- `rival` gives a step's other picture, or nil if it has none.
local function assert_alike(steps, pictures, rival, tolerance, most_pixels)
  local compared = 0
  for number, step in ipairs(steps) do
    local expected = rival(step.plain, number)
    local differing = expected and ml.diff(expected, pictures[number], { tolerance = tolerance }).differing_pixels
    if expected and differing > most_pixels then
      expected:save(("expected_%d.png"):format(number))
      pictures[number]:save(("live_%d.png"):format(number))
      error(("%d pixels differ at step %d of seed %d, after %s"):format(differing, number, SEED, step.name), 0)
    end
    compared = compared + (expected and 1 or 0)
  end
  assert(compared >= #steps / 5, "too few steps were compared")
end

-- With a mark in it, even one out of sight, the whole of a picture is resolved.
local function wholly_resolved(plain)
  local scene = world.build(plain).scene
  function scene:draw(pass) pass:line { { 0, 900, 0 }, { 0, 901, 0 } } end
  return scene:render()
end

-- With several samples, the order of the draws moves the point at which a half-hidden pixel is shaded.
local function drawn_one_by_one(plain)
  return plain.scene.samples == 1 and world.build(plain, true).scene:render() or nil
end

for _, theme in ipairs { "shadows", "grids", "cut_outs", "maps", "programs", "cameras", "cut_open", "matrices" } do
  local steps, pictures = sequence.make(theme, SEED), nil
  local function test(name, body) check.test(("%s: %s"):format(theme, name), body) end

  test("every kind of edit shows in the picture", function()
    pictures = live_pictures(steps)
    local shown = {}
    for number = 2, #steps do
      local before, after, name = pictures[number - 1], pictures[number], steps[number].name
      shown[name] = shown[name] or before.width ~= after.width or ml.diff(before, after).max > 0
    end
    local unseen = {}
    for name, seen in pairs(shown) do
      if not (seen or (themes.all[theme].may_not_show or {})[name]) then unseen[#unseen + 1] = name end
    end
    check.equal(table.concat(unseen, " "), "")
  end)

  test("each picture has the very bits of one drawn afresh by another process", function()
    check.run(0, AFRESH, "--", theme, SEED)
    for number, step in ipairs(steps) do
      local same = check.floats(pictures[number]) == check.read(("%s_%d.floats"):format(theme, number))
      assert(same, ("it differs at step %d of seed %d, after %s"):format(number, SEED, step.name))
    end
  end)

  if theme == "programs" then
    test("each picture is that of the shaders for a GPU, which lack the savings for llvmpipe", function()
      check.run_with(check.AS_GPU, 0, AFRESH, "--", theme, SEED)
      assert_alike(steps, pictures, function(_, number)
        local floats = check.read(("%s_%d.floats"):format(theme, number))
        local width, height = ("ii"):unpack(floats)
        return ml.image(width, height, function(x, y)
          local r, g, b = ("fff"):unpack(floats, 9 + 16 * (y * width + x))
          return r, g, b
        end)
      end, 1.5 / 255, 0)
    end)
  end

  if theme == "cameras" or theme == "matrices" then
    test("each picture is as if all of it were resolved", function()
      assert_alike(steps, pictures, wholly_resolved, 0, 0)
    end)
  end

  -- A hidden back face can win a stray pixel on an outline, and two surfaces can tie where they cross.
  if theme ~= "maps" and theme ~= "programs" then
    test("each picture is as if nothing were instanced, reordered or culled", function()
      assert_alike(steps, pictures, drawn_one_by_one, 1.5 / 255, 2)
    end)
  end
end

-- Four samples in floats make this size too large for one band, and the seam lies across the middle.
check.test_with_samples(4, "the middle of a picture in bands is that of a small one, edited or not", function()
  local LARGE, SMALL = 2052, 64
  local steps = sequence.make("cameras", SEED)
  local live, margin = world.build(steps[1].plain), (LARGE - SMALL) // 2
  local function drawn(side)
    live.scene.camera = { position = { 0, 3, 7 }, target = { 0, 1, 0 }, near = 1, far = 30, ortho = side / 12 }
    return live.scene:render { size = { side, side }, samples = 4, color_space = "srgb" }
  end
  for _, height in ipairs { 1, 2.2 } do
    live.objects[1].position.y = height
    local small, large = drawn(SMALL), drawn(LARGE)
    local middle = ml.image(SMALL, SMALL, function(x, y) return large:pixel(margin + x, margin + y) end)
    assert(check.covered(small) > 0.05)
    -- Rounding moves a few samples across an edge.
    check.near(ml.diff(small, middle, { tolerance = 1.5 / 255 }).differing_pixels, 0, 12)
  end
end)
