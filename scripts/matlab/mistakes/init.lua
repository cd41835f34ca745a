-- The mistakes that people make when they write a renderer. The render option `mistakes` draws them (render/mistaken),
-- and analysis/explain searches among them.
--
--   catalogue   the built-in mistakes
--   custom      ml.mistake, with which a script adds its own
--   values      the types of value that a mistake may carry, such as an exponent or a light's number
--   model       puts the mistakes' GLSL around a reflection model
--
-- This file looks mistakes up, and reads and writes the option's text, such as "other_shininess:4:times+flipped_y".

local catalogue = require "matlab.mistakes.catalogue"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local run = require "matlab.host.run"

local mistakes = {}

---A mistake, or one of its "ways": a variant, which inherits the fields that it does not set. A "form" is either. The
---fields from `frame` to `image` are the different means of drawing a mistake.
---@class matlab.Mistake
---@field id string
---@field way string? the variant's name
---@field ways matlab.Mistake[]?
---@field text string what is wrong, with %s for the value
---@field advice string
---@field needs string? what a scene must have to show it
---@field applies (fun(frame: ml.Frame): any)? false if the mistake cannot change this scene, which saves a render
---@field value matlab.MistakeValueType?
---@field frame (fun(frame: ml.Frame, value: any))|false|nil edits the materials, lights, camera or options
---@field omits_term string? the term of the lighting equation to leave out
---@field internal_options table? internal render options, which scripts cannot set
---@field glsl { vectors: matlab.Snippet?, factors: matlab.Snippet? }|false|nil run before and after the model
---@field image (fun(image: ml.Image, value: any): ml.Image)|false|nil edits the finished image
---@field unclamped boolean? `image` needs the values above 1
---@field flips 1|2|nil the axis that `image` flips
---@field shifts boolean? moves the finished picture, so a flip reverses the shift that the camera needs
---@field rank integer its index in the order in which mistakes are applied
---@field where string? the file and line of its ml.mistake, if a script defined it

---@alias matlab.Snippet string|table<string, string> GLSL statements, for every model or by its name

---@class matlab.MistakeInstance a mistake with its value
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

---@param id string of a built-in mistake
---@return matlab.Mistake
function mistakes.by_id(id)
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

---@param instances matlab.MistakeInstance[]
---@return matlab.MistakeInstance[] a copy, in the order of drawing
function mistakes.sorted(instances)
  local sorted = { table.unpack(instances) }
  table.sort(sorted, function(a, b) return a.mistake.rank < b.mistake.rank end)
  return sorted
end

---Writes mistakes as the option `mistakes` takes them. The inverse of mistakes.read.
---@param instances matlab.MistakeInstance[]
---@return string
function mistakes.to_string(instances)
  local words = {}
  for i, instance in ipairs(mistakes.sorted(instances)) do
    local parts, value = { instance.mistake.id }, instance.value
    if type(value) == "table" then value = format.exact(value[1]) .. "x" .. format.exact(value[2]) end
    parts[#parts + 1] = type(value) == "number" and format.exact(value):gsub("e%+", "e") or value
    parts[#parts + 1] = instance.mistake.way
    words[i] = table.concat(parts, ":")
  end
  return #words > 0 and table.concat(words, "+") or "none"
end

---@param instance matlab.MistakeInstance
---@param frame ml.Frame? lets the sentence name a light
---@return string sentence
function mistakes.sentence(instance, frame)
  local value_type, value = instance.mistake.value, instance.value
  if not value_type then return instance.mistake.text end
  local shown = value_type.show and value_type.show(value, frame)
    or type(value) == "number" and ("%g"):format(value)
    or value
  return (instance.mistake.text:gsub("%%s", function() return shown end))
end

---@return ml.MistakeEntry[]
function mistakes.list()
  local entries = {}
  for i, mistake in ipairs(mistakes.all()) do
    local instance = { mistake = mistake, value = mistake.value and mistake.value.example }
    entries[i] = {
      id = mistake.id,
      text = mistakes.sentence(instance),
      advice = mistake.advice,
      needs = mistake.needs,
      example = mistakes.to_string { instance },
    }
  end
  return entries
end

---@param word string such as "other_shininess:64"
---@return matlab.MistakeInstance?, string? fault
local function read_instance(word)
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
  local value_type = mistake.value
  if not value_type and rest == "" then return { mistake = mistake } end
  if not value_type then
    return nil, ("%s takes %s"):format(id, #ways > 0 and "nothing, or " .. format.choices(ways) or "no value")
  end
  local value = value_type.read(rest)
  if value ~= nil then return { mistake = mistake, value = value } end
  local example = mistakes.to_string { { mistake = mistake, value = value_type.example } }
  return nil, ("%s needs %s after a colon, as in %s"):format(id, value_type.expects, example)
end

---@param text string ids joined by +
---@return matlab.MistakeInstance[]? instances in the order of drawing
---@return string? fault
function mistakes.read(text)
  local instances, seen = {}, {}
  for word in (text == "none" and "" or text .. "+"):gmatch "%s*([^+]-)%s*%+" do
    local instance, fault = read_instance(word)
    if not instance then return nil, fault end
    if seen[instance.mistake.id] then return nil, instance.mistake.id .. " is there twice" end
    instances[#instances + 1], seen[instance.mistake.id] = instance, true
  end
  return mistakes.sorted(instances)
end

return mistakes
