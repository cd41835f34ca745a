-- Antialiased shapes on a canvas.
local check = require "check"
local core = require "matlab.core"

local function area_painted(draw, points, width)
  local canvas, sum = core.new_canvas(20, 20, { 0, 0, 0 }), 0
  draw(canvas, points, { 1, 1, 1, 0.5 }, width)
  for i = 0, 399 do
    sum = sum + 2 * canvas:pixel(i % 20, i // 20)
  end
  return sum
end

check.test("a filled outline covers its area, clipped to the canvas", function()
  check.near(area_painted(core.fill_outline, { 2.3, 1.5, 15.3, 1.5, 7, 12.5 }), 13 * 11 / 2, 0.5)
  check.near(area_painted(core.fill_outline, { -50, -50, 4.5, -50, 4.5, 90, -50, 90 }), 4.5 * 20, 0.5)
  check.equal(area_painted(core.fill_outline, { 30, 30, 40, 30, 40, 40 }), 0)
end)

check.test("a line has round ends, and is no darker where it doubles back", function()
  check.near(area_painted(core.stroke_outline, { 4, 5, 12, 11, 4, 5 }, 3), 10 * 3 + math.pi * 1.5 ^ 2, 0.8)
end)
