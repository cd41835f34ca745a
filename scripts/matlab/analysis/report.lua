-- What the reports of comparisons and explanations share: their folder, templates and inspector.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local log = require "matlab.host.log"
local paths = require "matlab.base.paths"

local report = {}

-- A folder whose name ends in one of these was meant to be a file.
local FILE_EXTENSIONS = " png jpg jpeg pfm gif mp4 svg pdf html csv json "

---Refuses, before the work, a folder that a report could not be written to.
---@param folder string
---@param what string such as "a comparison"
---@param chief string what the user is after, such as "figure"
---@param file string the name of that in the folder
---@param names string[]? further files that must be writable
---@return string folder with its final slash
function report.check_folder(folder, what, chief, file, names)
  local kind = core.file_status(folder)
  if kind and kind ~= "folder" then errors.fail("cannot write the report to %s: it is a file, not a folder", folder) end
  core.check_output(folder .. "/index.html")
  local extension = paths.extension(folder)
  if not folder:find("/$") and FILE_EXTENSIONS:find(" " .. extension .. " ", 1, true) then
    local message = "%s is saved as a folder, so %s will be one, with the %s in %s/%s; name it %s instead"
    log.warn(core.where(), message, what, folder, chief, folder, file, folder:sub(1, -#extension - 2))
  end
  folder = folder:gsub("/?$", "/", 1)
  for _, name in ipairs(names or {}) do
    core.check_output(folder .. name)
  end
  return folder
end

---Files of assets/report, one after another.
---@param ... string
---@return string
function report.assets(...)
  local texts = {}
  for i, name in ipairs { ... } do
    texts[i] = core.embedded("assets/report/" .. name)
  end
  return table.concat(texts)
end

---@param template string a file of assets/report
---@param parts table<string, string> the markup for each {{name}}
---@return string
function report.filled(template, parts)
  return (report.assets(template):gsub("{{(%a+)}}", parts))
end

return report
