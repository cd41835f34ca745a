-- The affine matrices of glTF: 4 by 4, column by column.

local matrix = {}

local IDENTITY = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }
matrix.IDENTITY = IDENTITY

---@param t number[] the translation
---@param rotation number[] a unit quaternion
---@param s number[] the scale
---@return number[]
function matrix.compose(t, rotation, s)
  local x, y, z, w = table.unpack(rotation)
  -- stylua: ignore
  return {
    s[1] * (1 - 2 * (y * y + z * z)), s[1] * 2 * (x * y + z * w), s[1] * 2 * (x * z - y * w), 0,
    s[2] * 2 * (x * y - z * w), s[2] * (1 - 2 * (x * x + z * z)), s[2] * 2 * (y * z + x * w), 0,
    s[3] * 2 * (x * z + y * w), s[3] * 2 * (y * z - x * w), s[3] * (1 - 2 * (x * x + y * y)), 0,
    t[1], t[2], t[3], 1,
  }
end

---@param node matlab.GltfObject
---@return number[]
function matrix.of_node(node)
  if node.members.matrix ~= nil then return node:numbers("matrix", IDENTITY) end
  local rotation, scale = node:numbers("rotation", { 0, 0, 0, 1 }), node:numbers("scale", { 1, 1, 1 })
  return matrix.compose(node:numbers("translation", { 0, 0, 0 }), rotation, scale)
end

---@param a number[]
---@param b number[]
---@return number[]
function matrix.multiply(a, b)
  if a == IDENTITY then return b end
  if b == IDENTITY then return a end
  local product = { table.unpack(IDENTITY) }
  for column = 0, 12, 4 do
    local x, y, z, w = b[column + 1], b[column + 2], b[column + 3], column // 12
    for row = 1, 3 do
      product[column + row] = a[row] * x + a[row + 4] * y + a[row + 8] * z + a[row + 12] * w
    end
  end
  return product
end

return matrix
