-- Helpers for plain tables.

local tables = {}

---Copies every entry of `source` into `target`.
---@param target table
---@param source table?
---@return table target
function tables.assign(target, source)
  for key, value in next, source or {} do
    target[key] = value
  end
  return target
end

---A new table with the entries of both. Where both have a key, `over` wins.
---@param under table?
---@param over table?
---@return table
function tables.merged(under, over)
  return tables.assign(tables.assign({}, under), over)
end

---@param list any[]
---@param value any
---@return integer? index of the first item that equals the value
function tables.index_of(list, value)
  for index, item in ipairs(list) do
    if item == value then return index end
  end
end

return tables
