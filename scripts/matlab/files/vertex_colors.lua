-- Finds and drops the vertex colours that only repeat a texture. Scanners write both, and their product is too dark.

local core = require "matlab.core"
local guess = require "matlab.host.guess"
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

---Drops the vertex colours of each material's parts, if they only repeat its texture.
---@param parts ml.Part[] changed in place
---@param read table[] the same parts as their reader gave them, which keep each new mesh for the next load
---@param where string
function vertex_colors.drop_repeated(parts, read, where)
  local groups = {}
  for i, part in ipairs(parts) do
    local map, has_uvs = part.material.diffuse_map, select(3, core.mesh_counts(part.mesh))
    -- A part without UVs cannot show the texture, so its colours are all that it has.
    if map and has_uvs then
      groups[map] = groups[map] or { meshes = {} }
      table.insert(groups[map], i)
      table.insert(groups[map].meshes, part.mesh)
    end
  end
  for map, group in pairs(groups) do
    for _, i in ipairs(vertex_colors.repeat_map(group.meshes, map) and group or {}) do
      read[i].plain_mesh = read[i].plain_mesh or core.mesh_without_colors(read[i].mesh)
      parts[i].mesh = read[i].plain_mesh
      guess.warn(where, "the vertex colours only repeat the texture, so the texture is used alone")
    end
  end
end

return vertex_colors
