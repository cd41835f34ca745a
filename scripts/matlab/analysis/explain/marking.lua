-- Marks a class's work: explains every picture in a folder, and writes the results as text, CSV, JSON and pages.

local Progress = require "matlab.host.progress"
local Spool = require "matlab.analysis.explain.spool"
local as_data = require "matlab.analysis.explain.data"
local class_page = require "matlab.analysis.explain.class_page"
local core = require "matlab.core"
local csv = require "matlab.files.csv"
local errors = require "matlab.base.errors"
local explanation = require "matlab.analysis.explain.explanation"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local json = require "matlab.files.json"
local log = require "matlab.host.log"
local page = require "matlab.analysis.explain.page"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local report_folder = require "matlab.analysis.report_folder"
local text = require "matlab.analysis.explain.text"
local types = require "matlab.base.types"

local marking = {}

local THUMBNAIL_SIDE = 320
local VERDICTS = { "matches", "explained", "partly", "unknown", explanation.NOT_MARKED }

---Each marking's folder and spooled pages. They are kept here so that the marking itself stays a plain list.
---@type table<ml.Marking, { folder: string, spool: matlab.Spool? }>
local sources = setmetatable({}, { __mode = "k" })

---Lists the files to mark. Unlike ml.list_files it keeps broken links, so that nobody's work is skipped in silence.
---@param given string a folder
---@return string[] paths
function marking.files_of(given)
  local folder, files, inner = inputs.find("explain.folder", given):gsub("/?$", "/", 1), {}, {}
  local names = errors.check(core.list_folder(folder))
  table.sort(names)
  for _, name in ipairs(names) do
    local is_report = core.file_status(folder .. name .. "/marks.csv")
      or core.file_status(folder .. name .. "/explanation.json")
    if name:sub(1, 1) ~= "." and not is_report then
      table.insert(core.file_status(folder .. name) == "folder" and inner or files, folder .. name)
    end
  end
  if #files == 0 then errors.fail("%s holds no files; those in folders within it are not marked", given) end
  if #inner > 0 then
    local more = #inner > 1 and (" or in %s"):format(text.counted(#inner - 1, "other folder")) or ""
    log.warn(core.where(), "nothing in %s%s is marked, since only files directly in %s are", inner[1], more, given)
  end
  return files
end

---Raises an error if the report could not be written to the folder. Call it before the slow marking.
---@param folder string
---@param marked string the folder of the pictures
---@param count integer of the pictures whose pages to check
---@return string folder with its final slash
function marking.check_folder(folder, marked, count)
  if core.real_path(folder) == core.real_path(marked) then
    local message = "cannot write the report among the pictures that it marks; give it a folder, such as %sreport"
    errors.fail(message, (folder:gsub("/?$", "/", 1)))
  end
  folder = report_folder.check(folder, "a class's report", "marks", report_folder.CLASS_FILES, "marks.csv")
  for number = 1, count do
    local names = { report_folder.THUMBNAIL, table.unpack(report_folder.PAGE_FILES) }
    for i, name in ipairs(names) do
      names[i] = class_page.folder_of(number) .. name
    end
    report_folder.check_files(folder, names)
  end
  return folder
end

---@param marks ml.Marking
---@return table<string, integer>
local function counts_of(marks)
  local counts = json.object()
  for _, verdict in ipairs(VERDICTS) do
    counts[verdict] = 0
  end
  for _, found in ipairs(marks) do
    counts[found.verdict] = counts[found.verdict] + 1
  end
  return counts
end

---@param marks ml.Marking
---@return string
local function summary_of(marks)
  local counts, parts = counts_of(marks), {}
  for _, verdict in ipairs(VERDICTS) do
    local word = verdict == "matches" and counts[verdict] > 1 and "match" or verdict:gsub("partly", "%0 explained")
    parts[#parts + 1] = counts[verdict] > 0 and ("%d %s"):format(counts[verdict], word) or nil
  end
  return ("%s: %s."):format(text.counted(#marks, "file"), table.concat(parts, ", "))
end

---The mistakes that are hidden in every marked picture. What is hidden depends on a picture's size.
---@param marks ml.Marking
---@return ml.HiddenMistake[]
local function hidden_in(marks)
  local judged, times, hidden = #marks - counts_of(marks)[explanation.NOT_MARKED], {}, {}
  for _, found in ipairs(marks) do
    for _, mistake in ipairs(found.hidden) do
      times[mistake.id] = (times[mistake.id] or 0) + 1
      hidden[#hidden + 1] = times[mistake.id] == judged and mistake or nil
    end
  end
  return hidden
end

---@param marks ml.Marking
---@return table
function marking.as_data(marks)
  local pictures = {}
  for i, found in ipairs(marks) do
    pictures[i] = as_data(found)
    pictures[i].page = sources[marks].spool and found.page or json.null
  end
  return json.object("folder", sources[marks].folder, "counts", counts_of(marks), "pictures", pictures)
end

---@param cause ml.Cause
---@return string
local function sentences_of(cause)
  return text.joined({ cause, table.unpack(cause.alternatives) }, text.cause, " Or: ")
end

---@param found ml.Explanation
---@return string
local function note_of(found)
  local opening = found.verdict == "unknown" and "No known mistake explains it."
    or text.joined(found.causes, sentences_of, " ")
  return (table.concat({ opening, table.unpack(found.notes) }, " "):gsub("^ ", ""))
end

---@param value number
---@return number
local function rounded(value)
  return math.floor(value * 1e4 + 0.5) / 1e4
end

---@param marks ml.Marking
---@return any[][]
local function csv_rows(marks)
  local rows = {
    { "file", "verdict", "causes", "mistakes", "before", "after", "removed", "width", "height", "note", "page" },
  }
  for i, found in ipairs(marks) do
    rows[i + 1] = {
      found.file,
      found.verdict,
      text.joined(found.causes, text.ids, " + "),
      found.mistakes,
      found.before and rounded(found.before.covered_flip or found.before.flip),
      found.after and rounded(found.after.covered_flip or found.after.flip),
      found.removed and rounded(found.removed),
      found.width,
      found.height,
      found.problem or note_of(found),
      found.page,
    }
  end
  return rows
end

---@param marks ml.Marking
---@param folder string
local function save(marks, folder)
  local source = sources[marks] or errors.fail("call a method with a colon, as in marks:save(...), not with a dot")
  folder = record.check("marks:save: the folder", types.path, folder)
  local title = select(2, paths.split(core.real_path(source.folder) or source.folder))
  report_folder.replace(marking.check_folder(folder, source.folder, 0), function(path_of)
    source.spool:write(path_of)
    csv.save(path_of "marks.csv", csv_rows(marks))
    core.write_file(path_of "marks.json", json.encode(marking.as_data(marks)))
    core.write_file(path_of "index.html", class_page.document(marks, title, summary_of(marks), hidden_in(marks)))
  end)
end

---@param marks ml.Marking
---@return string
local function as_text(marks)
  local rows = { { "file", "verdict", "before", "after", "causes" } }
  for i, found in ipairs(marks) do
    local before = found.before and text.flip_score(found.before)
    local after = found.causes[1] and text.flip_score(found.after)
    local causes = found.problem or text.joined(found.causes, text.ids, " + ")
    rows[i + 1] = { found.file, found.verdict, before or "-", after or "-", causes }
  end
  local lines, hidden = format.table(rows, 5):gsub(" +\n", "\n"), text.hidden(hidden_in(marks))
  return lines .. "\n" .. summary_of(marks) .. (hidden ~= "" and "\n\n" .. hidden or "")
end

local Marking = { __name = "marking", __index = { save = core.keep_caller(save) }, __tostring = as_text }

---@param spool matlab.Spool
---@param found ml.Explanation
---@param number integer
local function spool_page(spool, found, number)
  local folder, files = class_page.folder_of(number), page.files(found, class_page.FROM_A_PICTURE)
  local scale = math.min(THUMBNAIL_SIDE / math.max(found.width, found.height), 1)
  local width, height = math.ceil(scale * found.width), math.ceil(scale * found.height)
  spool:add(folder .. report_folder.THUMBNAIL, page.png(found.pictures.picture, width, height))
  for _, name in ipairs(report_folder.PAGE_FILES) do
    spool:add(folder .. name, files[name])
  end
end

---@param explainer matlab.Explainer
---@param path string
---@return ml.Explanation found, any failure the error, if the picture was read but could not be explained
local function mark(explainer, path)
  local folder, file = paths.split(path)
  local picture = image.load_all({ path })[path]
  if type(picture) == "string" then
    -- The report may be handed out, so the teacher's folder is cut from the message.
    return explanation.not_marked(file, (picture:gsub(folder:gsub("%p", "%%%0"), "", 1)))
  end
  local judged, found = pcall(explanation.of, explainer, picture, file, true)
  if judged then return found end
  local problem, where = tostring(found), core.where()
  return explanation.not_marked(file, problem:sub(1, #where) == where and problem:sub(#where + 1) or problem), found
end

---@param explainer matlab.Explainer
---@param files string[] of one folder
---@param with_pages boolean whether the result can be saved
---@return ml.Marking
function marking.mark(explainer, files, with_pages)
  local marks, spool = setmetatable({}, Marking), with_pages and Spool.new() or nil
  local progress <close> = Progress.new("pictures", #files)
  local first_failure, failed = nil, 0
  for number, path in ipairs(files) do
    local found, failure = mark(explainer, path)
    if not found.problem then
      if spool then spool_page(spool, found, number) end
      explanation.drop_images(found, class_page.folder_of(number) .. "index.html")
    end
    marks[number], first_failure, failed = found, first_failure or failure, failed + (failure and 1 or 0)
    progress:step()
  end
  -- If every file could be read but none explained, the fault lies with the scene or the command, not the students.
  if failed == #files then error(first_failure, 0) end
  sources[marks] = { folder = (paths.split(files[1])), spool = spool }
  return marks
end

return marking
