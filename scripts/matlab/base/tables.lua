-- Helpers for plain tables.

local tables = {}

---A new table with the entries of both. Where both have a key, `over` wins.
---@param under table?
---@param over table?
---@return table
function tables.merged(under, over)
  local merged = {}
  for key, value in next, under or {} do
    merged[key] = value
  end
  for key, value in next, over or {} do
    merged[key] = value
  end
  return merged
end

return tables
