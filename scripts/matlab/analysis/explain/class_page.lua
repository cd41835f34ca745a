-- The HTML page of a whole class, with the pictures grouped by cause.

local markup = require "matlab.analysis.explain.markup"
local paths = require "matlab.base.paths"
local report = require "matlab.analysis.report"
local text = require "matlab.analysis.explain.text"

local html = markup.format

local class_page = {}

---The URL of this page, relative to a picture's page.
class_page.FROM_A_PICTURE = "../../index.html"

---Folders are numbered, so that no student's file name becomes part of a URL.
---@param number integer of the picture in the class
---@return string folder of its page, with the final slash
function class_page.folder_of(number)
  return ("pictures/%d/"):format(number)
end

---@class matlab.Group
---@field id string
---@field title string
---@field advice string?
---@field [integer] integer the numbers of its pictures

-- The groups that follow those of the causes.
local BY_VERDICT = {
  { "partly", "Partly explained", "Something else is wrong with these, which their causes may only resemble." },
  { "unknown", "Not explained", "No known mistake accounts for these. Each page says where the error lies." },
  { "matches", "Right", "These match the scene." },
}

---An explained picture is listed under each of its causes, and any other under its verdict. The commonest cause leads.
---@param marks ml.Explanation[]
---@return matlab.Group[]
local function groups_of(marks)
  local groups, by_id = {}, {}
  for number, found in ipairs(marks) do
    for _, cause in ipairs(found.verdict == "explained" and found.causes or {}) do
      local id = text.ids(cause)
      local group = by_id[id] or { id = id, title = cause.text, advice = cause.advice }
      if not by_id[id] then table.insert(groups, group) end
      -- A sentence may hold one picture's value, which is not the whole group's.
      if group.title ~= cause.text or cause.alternatives[1] then group.title = nil end
      if group.advice ~= cause.advice or cause.alternatives[1] then group.advice = nil end
      if group[#group] ~= number then group[#group + 1] = number end
      by_id[id] = group
    end
  end
  table.sort(groups, function(a, b) return #a > #b or #a == #b and a.id < b.id end)
  for _, kind in ipairs(BY_VERDICT) do
    local group = { id = kind[1], title = kind[2], advice = kind[3] }
    for number, found in ipairs(marks) do
      group[#group + 1] = found.verdict == kind[1] and number or nil
    end
    groups[#groups + 1] = group[1] and group
  end
  return groups
end

---@param found ml.Explanation
---@return string
local function card(found)
  local folder = paths.split(found.page)
  return html('<li><a href="%s"><img loading="lazy" src="%sthumbnail.png" alt="">', found.page, folder)
    .. html("<span>%s</span></a>", found.file)
    .. markup.badge(found.verdict)
    .. html(" <code>%s</code></li>\n", #found.causes > 0 and found.mistakes:gsub("%+", " + ") or "")
end

---@param marks ml.Explanation[]
---@return string
local function not_marked(marks)
  local rows = {}
  for _, found in ipairs(marks) do
    rows[#rows + 1] = found.problem and html("<tr><td>%s</td><td>%s</td></tr>\n", found.file, found.problem)
  end
  if #rows == 0 then return "" end
  local section = '<section id="not-marked"><h2>Not marked</h2>\n<table class="list">\n%s</table></section>\n'
  return section:format(table.concat(rows))
end

---@param marks ml.Explanation[]
---@param title string
---@param summary string
---@param hidden ml.HiddenMistake[]
---@return string
function class_page.document(marks, title, summary, hidden)
  local overview, sections = {}, {}
  for g, group in ipairs(groups_of(marks)) do
    local heading, cards = group.title or group.id:gsub("_", " "):gsub("^%l", string.upper), {}
    overview[g] = html(
      '<tr><td><a href="#group-%s">%s</a></td><td><code>%s</code></td><td class="number">%s</td>'
        .. '<td class="meter"><i style="width: %s%%"></i></td></tr>\n',
      g,
      heading,
      group.id,
      #group,
      math.max(100 * #group // #marks, 1)
    )
    for i, number in ipairs(group) do
      cards[i] = card(marks[number])
    end
    sections[g] = html('<section id="group-%s" class="group"><div class="bar"><h2>%s</h2>', g, heading)
      .. html('<span class="hint"><code>%s</code>, %s</span></div>\n', group.id, text.counted(#group, "picture"))
      .. html('<p class="hint">%s</p>\n', group.advice or "")
      .. ('<ul class="cards">\n%s</ul></section>\n'):format(table.concat(cards))
  end
  local body = report.filled("class.html", {
    title = html("%s", title),
    summary = html("%s", summary),
    overview = table.concat(overview),
    groups = table.concat(sections) .. not_marked(marks),
    hidden = markup.hidden(hidden),
  })
  return markup.document(title, body, "")
end

return class_page
