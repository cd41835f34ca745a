-- ml.mistake: checks a script's own mistake, and adds it to those of the current run.

local catalogue = require "matlab.mistakes.catalogue"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local types = require "matlab.base.types"
local values = require "matlab.mistakes.values"

local custom = {}

local WORD = "^[%w_][%w_.-]*$"

---@type matlab.Type
local id = {
  accepts = "string",
  expects = "a word of letters, digits and _",
  check = function(value) return type(value) == "string" and value ~= "none" and value:match "^[%w_]+$" or nil end,
}

---@param given table
---@return matlab.MistakeValueType?
local function choice_of(given)
  local words = { table.unpack(given) }
  for _, word in ipairs(words) do
    if type(word) ~= "string" or not word:find(WORD) then return nil end
  end
  return words[1] and values.choice(words[1], words, function() return words end)
end

local bounds = types.list(2, types.number, { min = 1, max = 2 })

---@type matlab.Type
local value_type = {
  accepts = "number[]|string[]",
  expects = "{ min, max } with min below max, or a list of words",
  check = function(given)
    if type(given) ~= "table" then return nil end
    local range = bounds(given)
    if range then return range[1] < range[2] and values.between(range[1], range[2]) or nil end
    return choice_of(given)
  end,
}

local Snippets = record.class("a mistake's glsl", {
  { "vectors", types.string, help = "Runs before the reflection model, and may change `s` and `L`." },
  { "factors", types.string, help = "Runs after it, and may change `diffuse` and `specular`." },
})

---@type matlab.Type
local glsl = {
  accepts = "{ vectors: string?, factors: string? }",
  expects = "a table with `vectors` or `factors`",
  check = function(given) return type(given) == "table" and next(given) and Snippets:fill(given) or nil end,
}

custom.class = record.class("mistake", {
  { "id", id, required = true, help = "What results and the `mistakes` option call it." },
  { "text", types.text, required = true, help = "A sentence on what is wrong, with %s for the value." },
  { "advice", types.text, default = "", help = "A sentence on the likely slip in the code." },
  { "needs", types.text, help = "What a scene must have to show it." },
  { "value", value_type, help = "The range of a number that is fitted, or the words that are tried." },
  {
    "frame",
    types.callback "fun(frame: ml.Frame, value: any)",
    help = "Changes the frame's `materials`, `lights`, `ambient`, `camera` or `options`.",
  },
  { "glsl", glsl, help = "Statements that run before and after the reflection model." },
  {
    "image",
    types.callback "fun(image: ml.Image, value: any): ml.Image",
    help = "Returns the finished picture with the mistake in it.",
  },
})

function custom.class.validate(data)
  if not (data.frame or data.glsl or data.image) then
    return "a mistake needs a frame, a glsl or an image to draw it"
  end
end

---Wraps the script's `image` function in a check of what it returns.
---@param mistake table
---@return fun(picture: ml.Image, value: any): ml.Image
local function checked_image(mistake)
  local change = mistake.image
  return function(picture, value)
    local made = change(picture, value)
    if not (image.class:is(made) and made.width == picture.width and made.height == picture.height) then
      local message = "mistake '%s': its image function must return an image of %dx%d, as it was given, but returned %s"
      errors.fail_at(mistake.where, message, mistake.id, picture.width, picture.height, format.value(made))
    end
    return core.image_recolored(picture, made)
  end
end

---@param fields ml.MistakeFields
function custom.define(fields)
  local mistake, defined = custom.class:fill(fields), run.current.mistakes
  for _, built_in in ipairs(catalogue) do
    if built_in.id == mistake.id then errors.fail("'%s' is a built-in mistake; choose another id", mistake.id) end
  end
  -- A comparison runs its script again, so a second definition of an id replaces the first.
  local index = #defined + 1
  for i, earlier in ipairs(defined) do
    if earlier.id == mistake.id then index = i end
  end
  mistake.where, mistake.rank, mistake.unclamped = core.where(), #catalogue + index, mistake.image ~= nil
  mistake.image = mistake.image and checked_image(mistake)
  defined[index] = mistake
end

return custom
