-- Finds the files that a script names, and records them so that the window can reload when one changes.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local log = require "matlab.host.log"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local types = require "matlab.base.types"

local inputs = {}

---Notes that the script depends on a file, present or not, so that the window can reload.
---@param path string
---@return string? kind "file", "folder" or "other"
function inputs.watch(path)
  local kind, stamp = core.file_status(path)
  if kind ~= "folder" and run.current.watched[path] == nil then run.current.watched[path] = stamp or false end
  return kind
end

---Looks beside the script, then in the current folder.
---@param path string
---@return string? found
function inputs.look_for(path)
  core.finish_saves()
  if run.current.folder and path:sub(1, 1) ~= "/" and inputs.watch(run.current.folder .. path) then
    local found = run.current.folder .. path
    if run.current.typed[path] and core.file_status(path) and core.real_path(path) ~= core.real_path(found) then
      log.warn(
        core.where(),
        "%s is taken to be %s, beside the script; for the one in the current folder, give its whole path",
        path,
        found
      )
    end
    return found
  end
  return inputs.watch(path) and path or nil
end

---Checks a path that a script gave, and finds its file.
---@param subject string
---@param path any
---@return string
function inputs.find(subject, path)
  local found = inputs.look_for(record.check(subject, types.path, path))
  if found then return found end
  local searched = run.current.folder and run.current.folder ~= "" and path:sub(1, 1) ~= "/"
  errors.fail(
    "cannot read %s: no such file%s",
    path,
    searched and (" in %s or in the current folder"):format(run.current.folder) or ""
  )
end

---Makes a found path absolute if it could otherwise be taken for another file beside the script.
---@param path string
---@return string
function inputs.unambiguous(path)
  local folder = run.current.folder
  local beside = folder and path:sub(1, 1) ~= "/" and core.real_path(folder .. path)
  local real = beside and core.real_path(path)
  return real and real ~= beside and core.real_path(".") .. "/" .. path or path
end

---The regular files in a folder, as paths, in order of name. Hidden ones are left out.
---@param folder string
---@return string[]
function inputs.list_files(folder)
  core.finish_saves()
  record.check("ml.list_files: the folder", types.path, folder)
  folder = (inputs.look_for(folder) or folder):gsub("/?$", "/", 1)
  local files = {}
  for _, name in ipairs(errors.check(core.list_folder(folder))) do
    if name:sub(1, 1) ~= "." and core.file_status(folder .. name) == "file" then files[#files + 1] = folder .. name end
  end
  table.sort(files)
  for i, path in ipairs(files) do
    files[i] = inputs.unambiguous(path)
  end
  return files
end

return inputs
