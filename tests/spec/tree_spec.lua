-- Children: their lists, their cost and their depth.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal = check.test, check.equal

local function assert_same(list, expected)
  equal(#list, #expected)
  for i = 0, #expected + 1 do
    equal(list[i], expected[i])
  end
end

test("every list of children stays what it was when it was read, and is the script's own to change", function()
  math.randomseed(7)
  local scene, model, held = ml.scene(), {}, {}
  for step = 1, 3000 do
    if math.random() < (step % 1000 < 500 and 0.7 or 0.35) or #model == 0 then
      model[#model + 1] = scene:add {}
    else
      scene:remove(table.remove(model, math.random(#model)))
    end
    local at = math.random(#model + 1)
    equal(scene.children[at], model[at])
    if step % 37 == 0 then held[scene.children] = { table.unpack(model) } end
    if step % 101 == 0 then
      local mine, count = scene.children, 0
      table.insert(mine, 1, "mine")
      assert_same(mine, { "mine", table.unpack(model) })
      for i, child in pairs(scene.children) do
        count = count + (model[i] == child and 1 or 0)
      end
      equal(count, #model)
      equal(rawlen(scene.children), #model)
      equal(select(2, next(scene.children)), model[1])
    end
  end
  for list, expected in pairs(held) do
    assert_same(list, expected)
  end
end)

-- Counts Lua's instructions, which unlike time are the same in every run.
local function work_of(count, loop)
  local scene, leaves, thousands = ml.scene(), {}, 0
  for i = 1, count do
    leaves[i] = scene:add({}):add {}
  end
  debug.sethook(function() thousands = thousands + 1 end, "", 1000)
  loop(scene, leaves)
  debug.sethook()
  return thousands
end

for name, loop in pairs {
  ["reading by index"] = function(scene)
    for i = 1, #scene.children do
      assert(scene.children[i])
    end
  end,
  ["removing the first"] = function(scene)
    while #scene.children > 0 do
      scene:remove(scene.children[1])
    end
  end,
  ["removing some, backwards"] = function(scene)
    for i = #scene.children, 1, -3 do
      scene:remove(scene.children[i])
    end
  end,
  ["removing while going through"] = function(scene)
    for _, child in ipairs(scene.children) do
      scene:remove(child)
    end
    equal(#scene.children, 0)
  end,
  ["removing grandchildren that another scene shares"] = function(scene, leaves)
    local other = ml.scene()
    for i = #leaves, 1, -1 do
      scene:remove(other:add(leaves[i]))
    end
  end,
  ["removing grandchildren"] = function(scene, leaves)
    for i = #leaves, 1, -1 do
      scene:remove(leaves[i])
    end
  end,
} do
  test(name .. " grows with the number of children, not with its square", function()
    assert(work_of(4000, loop) < 10 * work_of(500, loop))
  end)
end

test("objects nest 10,000 deep, at a cost that grows with the depth, and no deeper", function()
  local scene, bottom
  local function chain(depth)
    scene = stage.empty()
    bottom = scene
    for _ = 1, depth do
      bottom = bottom:add {}
    end
  end
  assert(12 * work_of(0, function() chain(1000) end) > work_of(0, function() chain(10000) end))
  bottom.mesh = stage.square()
  check.near(stage.pixel(scene), { 0.8 }, 1e-6)
  local line = bottom:add {} and debug.getinfo(1, "l").currentline
  check.fails(function() scene:render() end, ("tree_spec.lua:%d: this is nested more than 10000 deep"):format(line))
end)

test("a comparison puts back both ends of each link that an update made or broke", function()
  local scene, elsewhere = ml.scene { size = { 16, 16 } }, ml.scene()
  local ball, tray, loose = scene:add { mesh = ml.shapes.sphere() }, elsewhere:add {}, elsewhere:add {}
  local holder = scene:add {}
  function scene.update(self)
    self:remove(ball)
    tray:add(ball)
    holder:add(loose)
  end
  ml.compare { scene = scene, columns = { time = { 1, 2 } } }
  scene.update = nil
  loose:add(holder)
  tray:remove(ball)
  scene:render()
  ball.mesh = ml.shapes.sphere { radius = 50 }
  check.near(scene:render():pixel(0, 0), 41 / 255, 0, "the scene refits")
  scene:remove(ball)
end)
