-- Names the core's measures of whole images. Their loops over pixels are in src/image.

local core = require "matlab.core"

local pixels = {}

-- The channels of a match's `errors` that are 1 in a region and 0 outside it. Channel 0 is the error itself.
local REGION_CHANNELS = { near_edge = 1, background = 2 }

---@param image ml.Image
---@return number least, number most
function pixels.alpha_range(image)
  local least, _, most = core.image_reading_range(image, 0, 0, 0, 0, 1)
  return least, most
end

---@param image ml.Image
---@param render ml.Image
---@return integer count of the pixels that differ visibly
function pixels.count_differing(image, render)
  local _, _, differing = core.cost_of_render(image, render)
  return differing
end

---@param match matlab.Match
---@param region "near_edge"|"background"
---@return number[] sums, number[] areas each with the region at index 1, and the other judged pixels at index 0
function pixels.errors_by_region(match, region)
  return core.sum_errors_by_label(match.errors, match.errors, REGION_CHANNELS[region], 2)
end

return pixels
