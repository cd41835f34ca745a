-- Tells whether a mesh's vertex colours only repeat its texture. Scanners write both, and their product is too dark.

local core = require "matlab.core"
local texture = require "matlab.material.texture"

local vertex_colors = {}

-- The texture must account for over half of the colours' variance, and miss them by under 0.15 in a channel.
local MAX_UNEXPLAINED, MAX_MISS = 0.5, 0.15

---@param meshes ml.Mesh[] which share the map
---@param map ml.Texture
---@return boolean? repeated nil if no mesh has both UVs and colours
function vertex_colors.repeat_map(meshes, map)
  local image, scale, offset, totals = texture.contents(map), map.scale, map.offset, { 0, 0, 0, 0, 0, 0 }
  for _, mesh in ipairs(meshes) do
    for i, sum in ipairs { core.mesh_colors_against(mesh, image, scale[1], scale[2], offset[1], offset[2]) } do
      totals[i] = totals[i] + sum
    end
  end
  local count, red, green, blue, squares, misses = table.unpack(totals)
  if count == 0 then return nil end
  local variation = squares - (red * red + green * green + blue * blue) / count
  -- One colour all over is a tint, however like the texture it is.
  return variation > 1e-6 * count and misses < MAX_UNEXPLAINED * variation and misses < 3 * count * MAX_MISS ^ 2
end

return vertex_colors
