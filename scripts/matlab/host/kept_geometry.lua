-- Makes the cache for `run.current.kept_geometry`. It is weak: a model file's contents stay only while one of its
-- meshes is in use, so a script that goes through many files does not fill the memory.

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
