-- A store for `run.current.kept_geometry` that holds a model file's contents only while its meshes
-- are in use, so that a script that goes through many files does not pile them up.

---@return table<string, table>
return function()
  local by_mesh = setmetatable({}, { __mode = "k" })
  return setmetatable({}, {
    __mode = "v",
    __newindex = function(self, key, geometry)
      rawset(self, key, geometry)
      for _, part in ipairs(geometry.parts or {}) do
        by_mesh[part.mesh or part] = geometry
      end
    end,
  })
end
