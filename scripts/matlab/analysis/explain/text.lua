-- Puts an explanation into words, for the terminal and for the pages.

local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"

local text = {}

local WIDTH = 100

---@param count integer
---@param noun string
---@return string
function text.counted(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

---Never rounds to 0% or 100%, which would claim too much.
---@param share number
---@return string
function text.percent(share)
  local whole = math.floor(100 * share + 0.5)
  return whole == 0 and share > 0 and "under 1%" or whole == 100 and share < 1 and "over 99%" or whole .. "%"
end

---FLIP is a metric of perceived difference, from 0 to 1. "Covered" FLIP leaves out the background.
---@param measured ml.Metrics
---@return string
function text.flip_score(measured)
  -- There is no covered FLIP if both pictures are all background.
  return format.fixed("%.3f", measured.covered_flip or measured.flip)
end

---The verdict as a sentence, without the full stop.
---@param found ml.Explanation
---@return string
function text.headline(found)
  if found.problem then return "Not marked: " .. found.problem end
  local causes, scores = text.counted(#found.causes, "cause"), "covered FLIP " .. text.flip_score(found.before)
  if found.verdict == "matches" then return ("The picture matches the scene (%s)"):format(scores) end
  if found.verdict == "unknown" then return ("Not explained by any known mistake (%s)"):format(scores) end
  scores = ("%s, then %s"):format(scores, text.flip_score(found.after))
  if found.verdict == "explained" then return ("Explained by %s (%s)"):format(causes, scores) end
  return ("Partly explained: %s %s %s of the error (%s)"):format(
    causes,
    #found.causes == 1 and "removes" or "remove",
    text.percent(found.removed),
    scores
  )
end

---@param cause ml.Cause
---@return string
function text.cause(cause)
  return cause.advice and cause.advice ~= "" and cause.text .. " " .. cause.advice or cause.text
end

---The ids of a cause and of its alternatives.
---@param cause ml.Cause
---@return string
function text.ids(cause)
  local ids = { cause.id }
  for _, other in ipairs(cause.alternatives) do
    ids[#ids + 1] = other.id ~= ids[#ids] and other.id or nil
  end
  return table.concat(ids, " or ")
end

---@param causes ml.Cause[]
---@param describe fun(cause: ml.Cause): string
---@param separator string
---@return string
function text.joined(causes, describe, separator)
  local parts = {}
  for i, cause in ipairs(causes) do
    parts[i] = describe(cause)
  end
  return table.concat(parts, separator)
end

---Groups the mistakes that a scene could not show by what the scene lacks.
---@param hidden ml.HiddenMistake[]
---@return table<string, string> ids as a list in words, by need
function text.by_need(hidden)
  local ids = ordered.by_arrival()
  for _, mistake in ipairs(hidden) do
    ids[mistake.needs] = ids[mistake.needs] and ids[mistake.needs] .. ", " .. mistake.id or mistake.id
  end
  return ids
end

---@param hidden ml.HiddenMistake[]
---@return string paragraph empty if there are none
function text.hidden(hidden)
  if #hidden == 0 then return "" end
  local parts, lines = {}, {}
  for needs, ids in pairs(text.by_need(hidden)) do
    parts[#parts + 1] = ("%s (%s)"):format(needs, ids)
  end
  local opening = ("This scene could not show %s. That would take"):format(text.counted(#hidden, "mistake"))
  for word in format.printable(("%s %s."):format(opening, table.concat(parts, "; "))):gmatch "%S+" do
    local fits = #lines > 0 and #lines[#lines] + #word < WIDTH
    lines[#lines + (fits and 0 or 1)] = fits and lines[#lines] .. " " .. word or word
  end
  return table.concat(lines, "\n")
end

---@param found ml.Explanation
---@return string name of the render that the residual is measured against
function text.ours(found)
  return #found.causes > 0 and "ours with the causes" or "ours"
end

---The rows of a table of the worst pixel's colour in both pictures. The first row is the heading.
---@param found ml.Explanation
---@return string[][]
function text.worst_rows(found)
  local worst, rows = found.rest.worst, { { "", "red", "green", "blue" } }
  local function add(name, color, pattern)
    local r, g, b = format.fixed(pattern, color.r), format.fixed(pattern, color.g), format.fixed(pattern, color.b)
    rows[#rows + 1] = { name, r, g, b }
  end
  add("the picture", worst.picture, "%.4f")
  add(text.ours(found), worst.ours, "%.4f")
  add("difference", worst.picture - worst.ours, "%+.4f")
  return rows
end

---@param paragraph string
---@return string
local function indented(paragraph)
  return (paragraph:gsub("\n$", ""):gsub("[^\n]+", "  %0"))
end

---@param found ml.Explanation
---@param paragraphs string[]
local function add_rest(found, paragraphs)
  local places, worst = {}, found.rest.worst
  for i, place in ipairs(found.rest.places) do
    places[i] = ("  %s of it %s, which is %s of the pixels"):format(
      text.percent(place.share),
      format.printable(place.where),
      text.percent(place.area)
    )
  end
  local heading = ("Where the %s lies%s:\n"):format(
    #found.causes > 0 and "rest of the error" or "error",
    #places > 1 and " (the places overlap)" or ""
  )
  if #places > 0 then table.insert(paragraphs, heading .. table.concat(places, "\n")) end
  local probed = worst.probe and tostring(worst.probe) or "Ours shows the background there."
  table.insert(paragraphs, ("The worst pixel is (%d, %d):\n%s"):format(worst.x, worst.y, indented(probed)))
  table.insert(paragraphs, indented(format.table(text.worst_rows(found), 1)))
end

---@param found ml.Explanation
---@return string
function text.of(found)
  local lines = { format.printable(text.headline(found)) .. (#found.causes > 0 and ":" or ".") }
  for number, cause in ipairs(found.causes) do
    lines[#lines + 1] = ("  %d. %s"):format(number, format.printable(text.cause(cause)))
    for _, other in ipairs(cause.alternatives) do
      lines[#lines + 1] = "     or: " .. format.printable(text.cause(other))
    end
  end
  for _, note in ipairs(found.notes) do
    lines[#lines + 1] = format.printable(note)
  end
  local paragraphs = { table.concat(lines, "\n") }
  if found.rest then add_rest(found, paragraphs) end
  paragraphs[#paragraphs + 1] = found.hidden[1] and text.hidden(found.hidden)
  return table.concat(paragraphs, "\n\n")
end

return text
