-- Replaces the report in a folder as a whole, and tells the earlier report's files from the user's own.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local log = require "matlab.host.log"
local paths = require "matlab.base.paths"

local report_folder = {}

---Adds a file to the report, by its name within the folder, and returns the path to which to write it.
---@alias matlab.PathOf fun(name: string): string

---The files of one picture's explanation.
report_folder.PAGE_FILES = {
  "picture.png",
  "ours.png",
  "with_causes.png",
  "remains.png",
  "before-flip.png",
  "after-flip.png",
  "scale.png",
  "explanation.json",
  "index.html",
}

---What a picture of a class has besides.
report_folder.THUMBNAIL = "thumbnail.png"

---The files that every comparison has.
report_folder.COMPARISON_FILES = { "sheet.png", "scale.png", "metrics.json", "metrics.csv", "index.html" }

---The files that every class's report has.
report_folder.CLASS_FILES = { "marks.csv", "marks.json", "index.html" }

-- A folder whose name ends in one of these was meant to be a file.
local FILE_EXTENSIONS = " png jpg jpeg pfm gif mp4 svg pdf html csv json "

---Refuses, before the work, files that could not be replaced.
---@param folder string with its final slash
---@param names string[]
function report_folder.check_files(folder, names)
  local checked = { [""] = true }
  for _, name in ipairs(names) do
    core.check_replaceable(folder .. name)
    local inner = paths.split(name)
    if not checked[inner] then core.check_folder(folder .. inner) end
    checked[inner] = true
  end
end

---Refuses, before the work, a folder that a report could not be written to.
---@param folder string
---@param what string such as "a comparison"
---@param chief string what the user is after, such as "figure"
---@param names string[] files that must be writable
---@param file string the name of the chief among them
---@return string folder with its final slash
function report_folder.check(folder, what, chief, names, file)
  local kind = core.file_status(folder)
  if kind and kind ~= "folder" then errors.fail("cannot write the report to %s: it is a file, not a folder", folder) end
  local with_slash, extension = folder:gsub("/?$", "/", 1), paths.extension(folder)
  report_folder.check_files(with_slash, names)
  core.check_folder(with_slash)
  if not folder:find("/$") and FILE_EXTENSIONS:find(" " .. extension .. " ", 1, true) then
    local message = "%s is saved as a folder, so %s will be one, with the %s in %s/%s; name it %s instead"
    log.warn(core.where(), message, what, folder, chief, folder, file, folder:sub(1, -#extension - 2))
  end
  return with_slash
end

---Unlike core.read_text, this does not make the file an input of the run, which could then not be replaced.
---@param path string
---@return string contents empty if the file cannot be read
local function peek(path)
  local file <close> = core.file_status(path) == "file" and io.open(path, "rb") or nil
  return file and file:read "a" or ""
end

---The files that the folder's reports say they have, as the reports of every release do. Only names of the forms that
---reports use are believed. A page or a JSON file counts only beside the report's other files, since a page can be
---copied, and --json prints the same text anywhere.
---@param folder string with its final slash
---@return table<string, string?> owners for each file, the name of its report's JSON file, which tells its kind
local function earlier_files(folder)
  local owners, page = {}, peek(folder .. "index.html")
  ---@param name string
  ---@return boolean
  local function has(name) return core.file_status(folder .. name) ~= nil end
  ---@param owner string
  ---@param prefix string
  ---@param names string[]
  local function add(owner, prefix, names)
    for _, name in ipairs(names) do
      owners[prefix .. name] = owner
    end
  end
  local is_comparison = has "r1c1-flip.png" and page:find('"heat_map": "r1c1-flip.png"', 1, true)
  local is_explanation = has "before-flip.png" and page:find('"explanation.json">explanation.json</a></nav>', 1, true)
  local is_class = has "marks.json" and page:find('<a href="marks.json">marks.json</a></nav>', 1, true)

  ---The page lists the plots, unless a report of another kind has replaced that page.
  ---@param plot string
  local function add_plot(plot)
    local listed = is_comparison and page:find('<img src="' .. plot .. '.svg"', 1, true)
    local whole = has(plot .. ".svg") and has(plot .. ".pdf") and has(plot .. ".csv")
    if listed or whole and (is_explanation or is_class) then add("metrics.json", plot, { ".svg", ".pdf", ".csv" }) end
  end
  local metrics = has "r1c1-flip.png" and peek(folder .. "metrics.json") or ""
  local groups = {}
  for row, column in (metrics .. (is_comparison and page or "")):gmatch '"heat_map": "(r%d+)(c%d+)%-flip%.png"' do
    add("metrics.json", row .. column, { ".png", "-flip.png" })
    add("metrics.json", "", report_folder.COMPARISON_FILES)
    groups[row], groups[column] = true, true
  end
  for group in pairs(groups) do
    add_plot("lobe-" .. group)
    add_plot("albedo-" .. group)
  end

  local explanation = has "before-flip.png" and peek(folder .. "explanation.json") or ""
  if is_explanation or explanation:find('"verdict":', 1, true) then
    add("explanation.json", "", report_folder.PAGE_FILES)
  end

  if is_class then add("marks.json", "", report_folder.CLASS_FILES) end
  for inner in (peek(folder .. "marks.json") .. (is_class and page or "")):gmatch '"(pictures/%d+/)index%.html"' do
    if has(inner .. report_folder.THUMBNAIL) then
      add("marks.json", inner, { report_folder.THUMBNAIL, table.unpack(report_folder.PAGE_FILES) })
      add("marks.json", "", report_folder.CLASS_FILES)
    end
  end

  -- The user may have put a page of their own in place of the report's.
  if not (is_comparison or is_explanation or is_class) then owners["index.html"] = nil end
  return owners
end

---Renames a file of the user's whose name the report needs.
---@param path string
local function set_aside(path)
  local stem, extension = path:match "^(.*)(%.%a+)$"
  local kept, number = stem .. ".kept" .. extension, 1
  while core.file_status(kept) do
    number = number + 1
    kept = ("%s.kept%d%s"):format(stem, number, extension)
  end
  local renamed, problem = os.rename(path, kept)
  if not renamed then errors.fail("cannot make room for the report: %s", problem) end
  log.warn(core.where(), "%s is not part of a report, so it is kept as %s", path, kept)
end

---@param folder string with its final slash
---@param staging string the hidden folder for the new files
---@param write fun(path_of: matlab.PathOf)
local function stage_and_commit(folder, staging, write)
  local names, swapped = {}, {}
  write(function(name)
    core.check_replaceable(folder .. name)
    names[#names + 1], swapped[name] = name, core.staging_add(name)
    return staging .. name
  end)
  core.finish_saves()
  local earlier = earlier_files(folder)
  for _, name in ipairs(names) do
    local path = folder .. name
    if not earlier[name] and core.file_status(path) and peek(path) ~= peek(staging .. name) then set_aside(path) end
    -- A link that the user has put in the report is followed, as for any other output.
    if not swapped[name] then core.write_file(path, peek(staging .. name)) end
    earlier[name] = nil
  end
  for name, owner in pairs(earlier) do
    -- A file stays if it belongs to another kind of report, is write-protected, or is an input of this run.
    local same_kind = swapped[owner] ~= nil
    if same_kind and pcall(core.check_replaceable, folder .. name) then core.staging_add(name) end
  end
  core.staging_commit()
end

---Whatever goes wrong, the folder holds the earlier report or the new one, and never a mix.
---@param folder string with its final slash
---@param write fun(path_of: matlab.PathOf) writes every file of the new report
function report_folder.replace(folder, write)
  core.finish_saves()
  local staging = core.staging_begin(folder)
  local done, problem = pcall(stage_and_commit, folder, staging, write)
  -- After a failure, images may still be on their way into the hidden folder.
  pcall(core.finish_saves)
  core.staging_end()
  if done then return end
  if type(problem) == "string" then problem = problem:gsub(staging:gsub("%p", "%%%0"), function() return folder end) end
  error(problem, 0)
end

return report_folder
