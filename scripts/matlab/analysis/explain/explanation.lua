-- What ml.explain returns for a picture.

local errors = require "matlab.base.errors"
local record = require "matlab.base.record"
local text = require "matlab.analysis.explain.text"
local types = require "matlab.base.types"

local explanation = {}

---The verdict on a file of a folder that could not be judged.
explanation.NOT_MARKED = "not marked"

local fields = {}
for i, field in ipairs {
  { "verdict", "string", "`matches`, `explained`, `partly` or `unknown`; in a folder also `not marked`." },
  { "causes", "ml.Cause[]", "What the picture has wrong." },
  { "mistakes", "string", "The value of the render option `mistakes` that draws the causes." },
  { "before", "ml.Metrics", "The picture against the scene." },
  { "after", "ml.Metrics", "The picture against the scene with the causes." },
  { "removed", "number", "The share of the error that the causes remove." },
  { "rest", "ml.Rest?", "Under `partly` and `unknown`, where the remaining error lies." },
  { "hidden", "ml.HiddenMistake[]", "The mistakes that this scene could not show." },
  { "notes", "string[]", "Remarks, each a sentence." },
  { "pictures", "ml.ExplanationPictures?", "What the page shows. A folder's are not kept." },
  { "gain", "number", "What the difference in `pictures.remains` is multiplied by." },
  { "renders", "integer", "How many renders the search took." },
  { "width", "integer", "The picture's." },
  { "height", "integer", "The picture's." },
  { "file", "string?", "The name of the picture's file, without its folder." },
  { "page", "string?", "In a folder, the path of its page within the report." },
  { "problem", "string?", "Why it is `not marked`. It then has no metrics or size." },
} do
  fields[i] = { field[1], types.given(field[2]), read_only = true, help = field[3] }
end

local Explanation = record.class("explanation", fields)
explanation.class = Explanation

Explanation.meta.__tostring = text.of

Explanation:method("save", function(self, folder)
  local data = Explanation:data(self)
  folder = record.check("explanation:save: the folder", types.path, folder)
  if not data.pictures then errors.fail("a picture of a folder is saved with the others: call :save on the list") end
  require("matlab.analysis.explain.page").save(self, folder)
end)

---@param explainer matlab.Explainer
---@param picture ml.Image
---@param file string?
---@param silent boolean? whether to show no progress
---@return ml.Explanation
function explanation.of(explainer, picture, file, silent)
  local found = explainer:explain(picture, silent)
  local self, data = Explanation:new()
  for _, name in ipairs(Explanation.names) do
    data[name] = found[name]
  end
  data.file, data.width, data.height = file, picture.width, picture.height
  return self
end

---@param file string
---@param problem string
---@return ml.Explanation
function explanation.not_marked(file, problem)
  local self, data = Explanation:new()
  data.file, data.verdict, data.problem = file, explanation.NOT_MARKED, problem
  data.causes, data.hidden, data.notes = {}, {}, {}
  return self
end

---Drops the images, since a large class's would not fit in memory.
---@param self ml.Explanation
---@param page string the path of the page that shows them, within the class's report
function explanation.drop_images(self, page)
  local data = self[record.DATA]
  data.page, data.pictures, data.before.map, data.after.map = page, nil, nil, nil
end

return explanation
