-- How long a cell takes to draw, from as few more draws as will tell.

local timing = {}

-- As a share of the later of two times.
local AGREEMENT = 0.15

---The median of three times lies between any two, so two that agree make a third needless.
---@param first_ms number of the draw that made the picture, which may also have compiled and uploaded
---@param time_draw fun(): number draws again, and returns the milliseconds
---@return number frame_ms one that `time_draw` gave
function timing.frame_ms(first_ms, time_draw)
  local earlier, times = first_ms, {}
  for i = 1, 3 do
    times[i] = time_draw()
    if i < 3 and math.abs(times[i] - earlier) <= AGREEMENT * times[i] then return times[i] end
    earlier = times[i]
  end
  table.sort(times)
  return times[2]
end

return timing
