-- The --explain command: explains one picture or marks a folder, and prints and saves the result.

local Explainer = require "matlab.analysis.explain.explainer"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local image = require "matlab.picture.image"
local input = require "matlab.cli.input"
local json = require "matlab.files.json"
local log = require "matlab.host.log"
local param = require "matlab.host.param"
local paths = require "matlab.base.paths"

---@param command matlab.Command
---@return matlab.Explainer
local function explainer_for(command)
  local explainer = Explainer.new(input.load_scene(command), {})
  param.check_all_read()
  return explainer
end

---@param command matlab.Command
---@return ml.Explanation[] all, ml.Explanation result, fun(result: ml.Explanation): table as_data
local function of_picture(command)
  local picture = image.load(command.explain)
  require("matlab.analysis.source").sized_as(picture, {}, errors.usage)
  -- The output must not overwrite the picture. Running the script clears the list of inputs, so check first.
  if command.output then require("matlab.analysis.explain.page").check_folder(command.output) end
  local _, file = paths.split(command.explain)
  local found = require("matlab.analysis.explain.explanation").of(explainer_for(command), picture, file)
  -- The picture may be a file of the earlier report, and must not be removed with the rest.
  core.remember_read(command.explain)
  return { found }, found, require "matlab.analysis.explain.data"
end

---@param command matlab.Command
---@return ml.Explanation[] all, ml.Marking result, fun(result: ml.Marking): table as_data
local function of_folder(command)
  local marking = require "matlab.analysis.explain.marking"
  local files = marking.files_of(command.explain)
  if command.output then marking.check_folder(command.output, command.explain, #files) end
  local marks = marking.mark(explainer_for(command), files, command.output ~= nil)
  return marks, marks, marking.as_data
end

---@param command matlab.Command
---@return integer status
return function(command)
  local all, result, as_data = (core.file_status(command.explain) == "folder" and of_folder or of_picture)(command)
  -- The answer is printed before the page is saved, so that a failure to save does not lose it.
  core.print_result(command.json and json.encode(as_data(result)) or tostring(result) .. "\n")
  if command.output then
    result:save(command.output)
    log.note("wrote %s/index.html", command.output:gsub("/+$", ""))
  end
  for _, found in ipairs(all) do
    if found.verdict ~= "matches" then return 3 end
  end
  return 0
end
