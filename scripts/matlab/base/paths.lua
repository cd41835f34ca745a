-- Paths, and where inputs are looked for.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local types = require "matlab.base.types"

local paths = {}

---@param path string
---@return string folder with its final slash; empty for the current folder
---@return string name
function paths.split(path)
  local slash = path:reverse():find("/", 1, true)
  if not slash then return "", path end
  return path:sub(1, -slash), path:sub(#path - slash + 2)
end

---@param path string
---@return string stem the name without folder or extension
---@return string extension in lower case, without the dot
function paths.stem(path)
  local _, name = paths.split(path)
  local dot = name:reverse():find(".", 1, true)
  if not dot then return name, "" end
  return name:sub(1, -dot - 1), name:sub(#name - dot + 2):lower()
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

---Notes that the script depends on a file, present or not, so that the window can reload.
---@param path string
---@return string? kind "file", "folder" or "other"
function paths.watch(path)
  local kind, stamp = core.file_status(path)
  if kind ~= "folder" and run.watched[path] == nil then run.watched[path] = stamp or false end
  return kind
end

---Looks beside the script, then in the current folder.
---@param path string
---@return string? found
function paths.look_for(path)
  core.finish_saves()
  if run.folder and path:sub(1, 1) ~= "/" and paths.watch(run.folder .. path) then
    return run.folder .. path
  end
  return paths.watch(path) and path or nil
end

---Checks a path that a script gave, and finds its file.
---@param subject string
---@param path any
---@return string
function paths.input(subject, path)
  local found = paths.look_for(record.check(subject, types.path, path))
  if found then return found end
  local searched = run.folder and run.folder ~= "" and path:sub(1, 1) ~= "/"
  errors.fail(
    "cannot read %s: no such file%s",
    path,
    searched and (" in %s or in the current folder"):format(run.folder) or ""
  )
end

---The steps from the root to a file or folder that need not exist yet.
---@param path string
---@return string[]
local function steps_to(path)
  local real = core.real_path(path == "" and "." or path)
  local steps = {}
  if real then
    for step in real:gmatch("[^/]+") do
      steps[#steps + 1] = step
    end
    return steps
  end
  local folder, name = paths.split((path:gsub("/$", "")))
  steps = steps_to(folder)
  if name == ".." then
    steps[#steps] = nil
  elseif name ~= "." and name ~= "" then
    steps[#steps + 1] = name
  end
  return steps
end

---@param path string
---@param folder string
---@return string path as seen from the folder
function paths.relative(path, folder)
  local to, from = steps_to(path), steps_to(folder)
  local shared = 0
  while shared < #to - 1 and to[shared + 1] == from[shared + 1] do
    shared = shared + 1
  end
  return ("../"):rep(#from - shared) .. table.concat(to, "/", shared + 1)
end

---The regular files in a folder, as paths, in order of name. Hidden ones are left out.
---@param folder string
---@return string[]
function paths.list_files(folder)
  core.finish_saves()
  record.check("ml.list_files: the folder", types.path, folder)
  folder = (paths.look_for(folder) or folder):gsub("/?$", "/", 1)
  local files = {}
  for _, name in ipairs(errors.check(core.list_folder(folder))) do
    if name:sub(1, 1) ~= "." and core.file_status(folder .. name) == "file" then
      files[#files + 1] = folder .. name
    end
  end
  table.sort(files)
  return files
end

return paths
