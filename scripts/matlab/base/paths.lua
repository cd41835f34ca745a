-- Splits file paths, makes them relative, and tells when a file has changed.

local core = require "matlab.core"

local paths = {}

---@param path string
---@return string folder with its final slash; empty for the current folder
---@return string name
function paths.split(path)
  local folder, name = path:match "^(.*/)(.*)"
  return folder or "", name or path
end

---@param path string
---@return string stem the name without folder or extension
---@return string extension in lower case, without the dot
function paths.stem(path)
  local _, name = paths.split(path)
  local stem, extension = name:match "^(.*)%.(.*)"
  return stem or name, (extension or ""):lower()
end

---@param path string
---@return string
function paths.extension(path)
  return (select(2, paths.stem(path)))
end

---@param path string
---@return string|false stamp changes whenever the file does
function paths.stamp(path)
  return select(2, core.file_status(path)) or false
end

---A key for caching what a file holds: the same under any of its names, until it changes.
---@param path string
---@return string
function paths.identity(path)
  return (core.real_path(path) or path) .. "\0" .. tostring(paths.stamp(path))
end

---The components of the absolute path of a file or folder, which need not exist yet.
---@param path string
---@return string[]
local function components_of(path)
  local real = core.real_path(path == "" and "." or path)
  local components = {}
  if real then
    for component in real:gmatch("[^/]+") do
      components[#components + 1] = component
    end
    return components
  end
  local folder, name = paths.split((path:gsub("/$", "")))
  components = components_of(folder)
  if name == ".." then
    components[#components] = nil
  elseif name ~= "." and name ~= "" then
    components[#components + 1] = name
  end
  return components
end

---@param path string
---@param folder string
---@return string path as seen from the folder
function paths.relative(path, folder)
  local to, from = components_of(path), components_of(folder)
  local shared = 0
  while shared < #to - 1 and to[shared + 1] == from[shared + 1] do
    shared = shared + 1
  end
  return ("../"):rep(#from - shared) .. table.concat(to, "/", shared + 1)
end

return paths
