-- ml.mesh takes back whatever mesh:arrays() gives.
local check = require "check"
local ml = require "matlab"

local test, equal, near = check.test, check.equal, check.near

local function assert_round_trip(mesh)
  local before = mesh:arrays()
  local after = ml.mesh(before):arrays()
  for name, numbers in pairs(before) do
    equal(#after[name], #numbers, name)
    for i, number in ipairs(numbers) do
      near(after[name][i], number, 1e-6 * math.max(1, math.abs(number)), name)
    end
  end
end

test("with unused vertices and triangles of no area", function()
  math.randomseed(1)
  for _ = 1, 200 do
    local positions, triangles, scale = {}, {}, 10.0 ^ math.random(-44, 14)
    for i = 1, 3 * 7 do
      positions[i] = math.random(-1, 1) * scale
    end
    for i = 1, 3 * math.random(4) do
      triangles[i] = math.random(7)
    end
    local mesh = ml.mesh { positions = positions, triangles = triangles }
    assert_round_trip(mesh)
    assert_round_trip(mesh:with_normals { weighting = "area", crease = 20 })
  end
end)

test("from an OBJ with broken normals, UVs and colours", function()
  local text = "v 0 0 0 -1 300 2\nv 1 0 0\nv 0 1 0\nv 2 0 0\nvt nan 1e15\nvn 0 0 0\nvn nan 1 1\nvn 1e-200 0 0\n"
    .. "f 1/1/1 2//2 3//3\nf 1 2 4\nf 1 1 1\no line\nf 1//1 2//1 4//1\n"
  local _, model = check.warnings(function() return ml.load_obj(check.write("odd.obj", text)) end)
  for _, part in ipairs(model.parts) do
    assert_round_trip(part.mesh)
  end
end)

test("with coordinates at the limit", function()
  for step = 1, 20 do
    local near_limit = 1e15 - step * 1.234567e12
    assert_round_trip(ml.mesh { positions = { 1e15, -1e15, 0, near_limit, -1e15, 0, 1e15, -near_limit, 0 } })
  end
end)
