-- A pixel as the mean of four samples.
local multisampling = {}

-- OpenGL leaves the places to the driver. These are the standard ones of Direct3D and Vulkan, which Mesa has.
local PLACES = { { 0.375, 0.125 }, { 0.875, 0.375 }, { 0.125, 0.625 }, { 0.625, 0.875 } }

-- `color_at(x, y)` gives a sample's linear colour, or nil if it is in doubt; then so is the pixel's.
function multisampling.pixel(column, row, color_at, float)
  local mean = { 0, 0, 0 }
  for _, place in ipairs(PLACES) do
    local color = color_at(column + place[1], row + place[2])
    if not color then return nil end
    for c = 1, 3 do
      mean[c] = mean[c] + (float and color[c] or math.min(color[c], 1)) / #PLACES
    end
  end
  return mean
end

return multisampling
