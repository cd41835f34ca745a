-- How many draws it takes to time a cell, on made-up times.
local check = require "check"
local timing = require "matlab.analysis.compare.timing"

for _, case in ipairs {
  { "a draw like the picture's is enough", first = 21, times = { 20 }, expected = 20 },
  { "a picture that compiled shaders does not count", first = 300, times = { 20, 21 }, expected = 21 },
  { "a disturbed draw is passed over", first = 20, times = { 60, 21, 20 }, expected = 21 },
  { "draws that never agree give their median", first = 300, times = { 40, 10, 20 }, expected = 20 },
} do
  check.test(case[1], function()
    local function next_time() return assert(table.remove(case.times, 1), "one draw too many") end
    check.equal(timing.frame_ms(case.first, next_time), case.expected)
    check.equal(#case.times, 0)
  end)
end
