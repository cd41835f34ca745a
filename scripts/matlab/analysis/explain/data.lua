-- Turns an explanation into the plain data that is written as JSON.

local json = require "matlab.files.json"
local metrics_as_data = require("matlab.analysis.compare.report").metrics_as_data
local probe = require "matlab.analysis.probe"

---@param items table[]
---@param convert fun(item: table): table
---@return table[]
local function each(items, convert)
  local list = {}
  for i, item in ipairs(items) do
    list[i] = convert(item)
  end
  return list
end

---@param cause ml.Cause
---@return table
local function cause_as_data(cause)
  local data = json.object("id", cause.id, "text", cause.text, "advice", cause.advice)
  for _, key in ipairs { "value", "way" } do
    if cause[key] ~= nil then data[key] = cause[key] end
  end
  data.alternatives = each(cause.alternatives or {}, cause_as_data)
  return data
end

---@param rest ml.Rest
---@return table
local function rest_as_data(rest)
  local function place_as_data(at) return json.object("where", at.where, "share", at.share, "area", at.area) end
  local at = rest.worst
  local worst = json.object("x", at.x, "y", at.y, "picture", at.picture, "ours", at.ours)
  worst.probe = at.probe and probe.as_data(at.probe) or json.null
  return json.object("places", each(rest.places, place_as_data), "worst", worst)
end

---@param found ml.Explanation
---@return table
return function(found)
  local data = json.object("file", found.file, "verdict", found.verdict, "causes", each(found.causes, cause_as_data))
  data.before = found.before and metrics_as_data(found.before) or json.null
  data.after = found.after and metrics_as_data(found.after) or json.null
  for _, key in ipairs { "removed", "mistakes", "notes", "problem", "width", "height", "renders" } do
    data[key] = found[key] or json.null
  end
  data.rest = found.rest and rest_as_data(found.rest) or json.null
  data.hidden = each(found.hidden, function(mistake) return json.object("id", mistake.id, "needs", mistake.needs) end)
  return data
end
