-- The pieces of HTML that a picture's page and a class's page share.

local core = require "matlab.core"
local escaped = require("matlab.picture.plot.page").escaped
local report = require "matlab.analysis.report"
local run = require "matlab.host.run"
local text = require "matlab.analysis.explain.text"

local markup = {}

---Like string.format, but escapes every argument for HTML.
---@param pattern string
---@param ... string|integer
---@return string
function markup.format(pattern, ...)
  local values = { ... }
  for i, value in ipairs(values) do
    values[i] = escaped(core.to_utf8(tostring(value)):gsub("[\0-\8\11-\31\127]", "?"))
  end
  return pattern:format(table.unpack(values))
end

---@param verdict string
---@return string
function markup.badge(verdict)
  return markup.format('<span class="verdict %s">%s</span>', verdict:gsub(" ", "-"), verdict)
end

---@param hidden ml.HiddenMistake[]
---@return string
function markup.hidden(hidden)
  if #hidden == 0 then return "" end
  local rows = {}
  for needs, ids in pairs(text.by_need(hidden)) do
    rows[#rows + 1] = markup.format("<tr><td>%s</td><td><code>%s</code></td></tr>\n", needs, ids)
  end
  return report.filled("hidden.html", { count = text.counted(#hidden, "mistake"), rows = table.concat(rows) })
end

---@param title string text
---@param body string markup
---@param script string markup
---@return string
function markup.document(title, body, script)
  local gl = core.gl_info()
  return report.filled("explain_frame.html", {
    title = markup.format("%s", title),
    style = report.assets("report.css", "explain.css"),
    body = body,
    command = markup.format("%s", run.settings.command),
    program = "matlab " .. run.VERSION,
    renderer = markup.format("%s, OpenGL %s", gl.renderer, gl.version),
    script = script,
  })
end

return markup
