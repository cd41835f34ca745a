-- Whether what the program said of a case is right.
local catalogue = require "student.catalogue"
local student = require "student"

local marks = {}

local function within(share) return function(found, truth) return math.abs(found - truth) <= share * truth end end

local NEAR = {
  other_shininess = within(0.05),
  scaled_brightness = within(0.02),
  other_fov = function(found, truth) return math.abs(found - truth) <= 0.3 end,
  shifted = function(found, truth)
    return math.abs(found[1] - truth[1]) <= 0.3 and math.abs(found[2] - truth[2]) <= 0.3
  end,
}

local function is(cause, id, value)
  if cause.id ~= id then return false end
  if not catalogue.KNOWN[id].valued then return true end
  return cause.value == value or cause.value ~= nil and NEAR[id] ~= nil and NEAR[id](cause.value, value)
end

local function find(causes, id, value)
  for _, cause in ipairs(causes) do
    if is(cause, id, value) then return "cause" end
  end
  for _, cause in ipairs(causes) do
    if find(cause.alternatives or {}, id, value) then return "alternative" end
  end
end

-- Named: `explained`, by as many causes as there are mistakes, and each mistake is a cause or an alternative
-- to one, with a value near the truth. The second result says whether any was only an alternative.
local function named(case, result)
  if result.verdict ~= "explained" or #result.causes ~= #case.truth then return false end
  local indirect = false
  for id, value in pairs(student.parse(table.concat(case.truth, "+"))) do
    local how = find(result.causes, id, value)
    if not how then return false end
    indirect = indirect or how == "alternative"
  end
  return true, indirect
end

marks.singles, marks.pairs, marks.triples = named, named, named

function marks.right(_, result) return result.verdict == "matches" end
function marks.foreign(_, result) return result.verdict == "partly" or result.verdict == "unknown" end

local function spelled(causes, between)
  local words = {}
  for i, cause in ipairs(causes) do
    local value = cause.value or cause.way
    if type(value) == "number" then value = ("%.4g"):format(value) end
    if type(value) == "table" then value = ("%.3g,%.3g"):format(value[1], value[2]) end
    local others = spelled(cause.alternatives or {}, ", ")
    words[i] = cause.id .. (value and ":" .. value or "") .. (others ~= "" and " (or " .. others .. ")" or "")
  end
  return table.concat(words, between)
end

-- The picture's name holds the truth and the habits.
function marks.line(stage, case, result)
  local causes = spelled(result.causes, " + ")
  return ("seed %d  %s  %s  %s"):format(stage.seed, case.path:match "[^/]*$", result.verdict, causes)
end

return marks
