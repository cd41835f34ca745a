-- ml.explain: says why a picture from another renderer differs from a scene. It draws the scene with sets of known
-- mistakes (matlab.mistakes), and looks for the smallest set whose render matches the picture.
--
--   Steps      explainer (one picture), marking (a folder of pictures), explanation (one picture's result)
--   Search     search (a beam search over candidates), value_fit (fits a mistake's number, such as an exponent)
--   Measures   scorer (a candidate's cost, and whether it matches), renderer (draws candidates, with a cache), pixels
--   Findings   residual (where the unexplained error lies), hidden (the mistakes that the scene cannot show)
--   Output     text, data (JSON), page and class_page (HTML), with markup and spool to help them
--
-- The "picture" is the user's, a "render" is ours, and an "image" is either. An "instance" is a mistake with its value,
-- and a "candidate" is a set of instances. A "variant" is another way to make the same mistake, and has a `way`.

local Explainer = require "matlab.analysis.explain.explainer"
local errors = require "matlab.base.errors"
local explanation = require "matlab.analysis.explain.explanation"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local options = require "matlab.scene.options"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local scene = require "matlab.scene"
local script = require "matlab.host.script"
local source = require "matlab.analysis.source"
local types = require "matlab.base.types"

local explain = {}

explain.fields_class = record.class("explain", {
  {
    "scene",
    source.or_its_path(scene.type),
    required = true,
    help = "The scene, or the path of a script that returns one.",
  },
  { "image", source.or_its_path(image.type), help = "The picture to explain. It sets the size." },
  { "folder", types.path, help = "In place of `image`, a folder of pictures." },
  { "options", source.OPTIONS, default = {}, help = "Render options." },
})

function explain.fields_class.validate(given)
  if (given.image == nil) == (given.folder == nil) then return "ml.explain needs either an image or a folder" end
end

---@param given ml.Scene|string
---@return ml.Scene scene, table? closer ends the script's run when it is closed
local function scene_of(given)
  if type(given) ~= "string" then return given end
  local path = inputs.find("explain.scene", given)
  local shown, closer = script.run_within(path)
  if not scene.class:is(shown) then
    local _ <close> = closer
    errors.fail("%s must return a scene, but it returned %s", path, format.value(shown))
  end
  return shown, closer
end

---@param fields ml.ExplainFields
---@return ml.Explanation|ml.Marking
function explain.run(fields)
  local given = explain.fields_class:fill(fields)
  local marking = given.folder and require "matlab.analysis.explain.marking"
  -- The files are found first, since a scene's script has a folder of its own.
  local files = marking and marking.files_of(given.folder)
  local file = type(given.image) == "string" and select(2, paths.split(given.image)) or nil
  local picture = file and image.load(given.image) or given.image
  local shown, _ <close> = scene_of(given.scene)
  local explainer = Explainer.new(shown, options.class:given(given.options))
  if marking then return (marking.mark(explainer, files, true)) end
  image.check_measurable(picture)
  return (explanation.of(explainer, picture, file))
end

return explain
