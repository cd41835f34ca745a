-- Mistakes, built in and a script's own: finding them, and the text that names some.

local catalogue = require "matlab.mistakes.catalogue"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local run = require "matlab.host.run"

local mistakes = {}

---A mistake, or one of its ways, which has whatever it does not set from the mistake.
---@class matlab.Mistake
---@field id string
---@field way string?
---@field ways matlab.Mistake[]? other forms in which people make it
---@field text string what is wrong, with %s for the value
---@field advice string
---@field needs string? what a scene must have to show it
---@field applies (fun(frame: ml.Frame): any)? false spares a render that would show nothing
---@field value matlab.MistakeValue?
---@field frame (fun(frame: ml.Frame, value: any))|false|nil
---@field without string? a term of the equation
---@field inner table? render options that scripts do not have
---@field glsl { vectors: matlab.Snippet?, factors: matlab.Snippet? }|false|nil
---@field image (fun(image: ml.Image, value: any): ml.Image)|false|nil
---@field unclamped boolean? `image` needs the values past white
---@field flips 1|2|nil the axis that `image` turns over
---@field shifts boolean? it moves the picture, the same way whether or not that is turned over
---@field rank integer its place in the order of drawing
---@field where string? the place of a script's own

---@alias matlab.Snippet string|table<string, string> GLSL statements, for every model or by its name

---@class matlab.Slip a mistake with its value
---@field mistake matlab.Mistake
---@field value any

for rank, mistake in ipairs(catalogue) do
  mistake.rank = rank
  for _, way in ipairs(mistake.ways or {}) do
    setmetatable(way, { __index = mistake })
  end
end

---@return matlab.Mistake[]
function mistakes.all()
  local all = { table.unpack(catalogue) }
  return table.move(run.current.mistakes, 1, #run.current.mistakes, #all + 1, all)
end

---@param id string of a built-in one
---@return matlab.Mistake
function mistakes.named(id)
  for _, mistake in ipairs(catalogue) do
    if mistake.id == id then return mistake end
  end
  error("no mistake " .. id)
end

---@param mistake matlab.Mistake
---@return matlab.Mistake[] the mistake itself, and then its ways
function mistakes.forms_of(mistake)
  return { mistake, table.unpack(mistake.ways or {}) }
end

---@param slips matlab.Slip[]
---@return matlab.Slip[] a copy, in the order of drawing
function mistakes.in_order(slips)
  local sorted = { table.unpack(slips) }
  table.sort(sorted, function(a, b) return a.mistake.rank < b.mistake.rank end)
  return sorted
end

---As the option `mistakes` takes them.
---@param slips matlab.Slip[]
---@return string
function mistakes.spelled(slips)
  local words = {}
  for i, slip in ipairs(mistakes.in_order(slips)) do
    local parts, value = { slip.mistake.id }, slip.value
    if type(value) == "table" then value = format.exact(value[1]) .. "x" .. format.exact(value[2]) end
    parts[#parts + 1] = type(value) == "number" and format.exact(value):gsub("e%+", "e") or value
    parts[#parts + 1] = slip.mistake.way
    words[i] = table.concat(parts, ":")
  end
  return #words > 0 and table.concat(words, "+") or "none"
end

---@param slip matlab.Slip
---@param frame ml.Frame? lets it name things
---@return string sentence
function mistakes.told(slip, frame)
  local kind, value = slip.mistake.value, slip.value
  if not kind then return slip.mistake.text end
  local shown = kind.show and kind.show(value, frame) or type(value) == "number" and ("%g"):format(value) or value
  return (slip.mistake.text:gsub("%%s", function() return shown end))
end

---@return ml.MistakeEntry[]
function mistakes.list()
  local entries = {}
  for i, mistake in ipairs(mistakes.all()) do
    local slip = { mistake = mistake, value = mistake.value and mistake.value.example }
    entries[i] = {
      id = mistake.id,
      text = mistakes.told(slip),
      advice = mistake.advice,
      needs = mistake.needs,
      example = mistakes.spelled { slip },
    }
  end
  return entries
end

---@param word string such as "other_shininess:64"
---@return matlab.Slip?, string? fault
local function read_one(word)
  local id, rest = word:match "^([^:]*):?(.*)$"
  local ids, mistake = {}, nil
  for i, known in ipairs(mistakes.all()) do
    ids[i], mistake = known.id, known.id == id and known or mistake
  end
  if not mistake then
    local hint = errors.nearest(id, ids) and errors.hint(id, ids):match "%((.*)%)"
      or "there are " .. table.concat(ids, ", ")
    return nil, ("there is no mistake %s; %s"):format(format.value(id), id:find "," and "join them with +" or hint)
  end
  local ways = {}
  for i, way in ipairs(mistake.ways or {}) do
    ways[i] = way.way
    local before = rest == way.way and "" or rest:sub(-#way.way - 1) == ":" .. way.way and rest:sub(1, -#way.way - 2)
    if before then
      mistake, rest = way, before
    end
  end
  local kind = mistake.value
  if not kind and rest == "" then return { mistake = mistake } end
  if not kind then
    return nil, ("%s takes %s"):format(id, #ways > 0 and "nothing, or " .. format.choices(ways) or "no value")
  end
  local value = kind.read(rest)
  if value ~= nil then return { mistake = mistake, value = value } end
  local example = mistakes.spelled { { mistake = mistake, value = kind.example } }
  return nil, ("%s needs %s after a colon, as in %s"):format(id, kind.expects, example)
end

---@param text string ids joined by +
---@return matlab.Slip[]? slips in the order of drawing
---@return string? fault
function mistakes.read(text)
  local slips, seen = {}, {}
  for word in (text == "none" and "" or text .. "+"):gmatch "%s*([^+]-)%s*%+" do
    local slip, fault = read_one(word)
    if not slip then return nil, fault end
    if seen[slip.mistake.id] then return nil, slip.mistake.id .. " is there twice" end
    slips[#slips + 1], seen[slip.mistake.id] = slip, true
  end
  return mistakes.in_order(slips)
end

return mistakes
