-- What the reports of comparisons and explanations share: their templates and inspector.

local core = require "matlab.core"

local report = {}

---Files of assets/report, one after another.
---@param ... string
---@return string
function report.assets(...)
  local texts = {}
  for i, name in ipairs { ... } do
    texts[i] = core.embedded("assets/report/" .. name)
  end
  return table.concat(texts)
end

---@param template string a file of assets/report
---@param parts table<string, string> the markup for each {{name}}
---@return string
function report.filled(template, parts)
  return (report.assets(template):gsub("{{(%a+)}}", parts))
end

return report
