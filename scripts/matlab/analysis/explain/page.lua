-- The HTML page of one picture, and the files beside it.

local as_data = require "matlab.analysis.explain.data"
local core = require "matlab.core"
local format = require "matlab.base.format"
local json = require "matlab.files.json"
local markup = require "matlab.analysis.explain.markup"
local report = require "matlab.analysis.report"
local report_folder = require "matlab.analysis.report_folder"
local text = require "matlab.analysis.explain.text"

local html = markup.format

local page = {}

---Encodes any image as an 8-bit PNG, scaled if a size is given.
---@param image ml.Image
---@param width integer?
---@param height integer?
---@return string
function page.png(image, width, height)
  local own_width, own_height, opaque = core.image_size(image)
  width, height = width or own_width, height or own_height
  local canvas = core.new_canvas(width, height, { 0, 0, 0, opaque and 1 or 0 })
  core.draw_image(canvas, image, { 0, 0, width, height })
  return core.encode_image_exactly(canvas)
end

local BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
local BASE64_PAIRS = {}
for bits = 0, 4095 do
  local high, low = (bits >> 6) + 1, (bits & 63) + 1
  BASE64_PAIRS[bits] = BASE64:sub(high, high) .. BASE64:sub(low, low)
end

---Browsers let a page opened from disk read an image's pixels only if the image is embedded as a data URL.
---@param png string
---@return string
local function data_url(png)
  local padding = -#png % 3
  local digits = (png .. ("\0"):rep(padding)):gsub("...", function(bytes)
    local bits = string.unpack(">I3", bytes)
    return BASE64_PAIRS[bits >> 12] .. BASE64_PAIRS[bits & 4095]
  end)
  return "data:image/png;base64," .. digits:sub(1, #digits - padding) .. ("="):rep(padding)
end

---@param cause ml.Cause
---@return string
local function cause_markup(cause)
  return html("<strong>%s</strong> %s <code>%s</code>", cause.text, cause.advice or "", cause.id)
end

---@param found ml.Explanation
---@return string
local function findings(found)
  local parts = {}
  for i, cause in ipairs(found.causes) do
    local either = text.joined({ cause, table.unpack(cause.alternatives) }, cause_markup, "<br><em>or</em> ")
    local remark = cause.alternatives[1] and '<br><span class="hint">This scene cannot tell these apart.</span>' or ""
    parts[i] = ("<li>%s%s</li>\n"):format(either, remark)
  end
  if #parts > 0 then parts = { '<ol id="causes">\n', table.concat(parts), "</ol>\n" } end
  for _, note in ipairs(found.notes) do
    parts[#parts + 1] = html('<p class="hint">%s</p>\n', note)
  end
  return table.concat(parts)
end

---@param found ml.Explanation
---@return string
local function places(found)
  local rows = {}
  for i, place in ipairs(found.rest.places) do
    rows[i] = html(
      '<tr><td>%s</td><td class="number">%s</td><td class="number">%s</td>'
        .. '<td class="meter"><i style="width: %s%%"></i></td></tr>\n',
      place.where,
      text.percent(place.share),
      text.percent(place.area),
      format.fixed("%.1f", 100 * place.share)
    )
  end
  return table.concat(rows)
end

---@param found ml.Explanation
---@return string
local function rest(found)
  local worst = found.rest and found.rest.worst
  if not worst then return "" end
  local rows = { table.unpack(text.worst_rows(found), 2) }
  for i, row in ipairs(rows) do
    rows[i] = html("<tr><td>%s</td>" .. ('<td class="number">%s</td>'):rep(3) .. "</tr>\n", table.unpack(row))
  end
  return report.filled("rest.html", {
    title = #found.causes > 0 and "The rest of the error" or "The error",
    places = places(found),
    pixel = html("(%s, %s)", worst.x, worst.y),
    values = table.concat(rows),
    probe = html("%s", worst.probe and tostring(worst.probe) or "Ours shows the background there."),
  })
end

---The data for the page's pixel inspector.
---@param found ml.Explanation
---@param files table<string, string>
---@return string json
local function inspector_data(found, files)
  local worst, has_causes = found.rest and found.rest.worst, #found.causes > 0
  return json.encode {
    width = found.width,
    height = found.height,
    worst_x = worst and worst.x or found.after.worst_x or json.null,
    worst_y = worst and worst.y or found.after.worst_y or json.null,
    picture = data_url(files["picture.png"]),
    ours = data_url(files["ours.png"]),
    with_causes = has_causes and data_url(files["with_causes.png"]) or json.null,
  }
end

---@param found ml.Explanation
---@param files table<string, string>
---@param class_page string? the address of the class's page
---@return string
local function document(found, files, class_page)
  local title, has_causes = found.file or "The picture", #found.causes > 0
  local body = report.filled("explain.html", {
    title = html("%s", title),
    verdict = markup.badge(found.verdict),
    headline = html("%s.", text.headline(found)),
    back = class_page and html('<a href="%s">The class</a> ', class_page) or "",
    findings = findings(found),
    size = html('width="%s" height="%s"', found.width, found.height),
    causes = has_causes and "" or " hidden",
    mistakes = html("%s", found.mistakes):gsub("%+", "+<wbr>"),
    ours = text.ours(found),
    reach = format.fixed("%.3g", 0.5 / found.gain),
    before = text.flip_score(found.before),
    after = text.flip_score(found.after),
    rest = rest(found),
    inspector = report.filled("inspector.html", {
      cell = "The picture",
      reference = "Ours",
      beside = report.assets "pixel_values.html",
    }),
    hidden = markup.hidden(found.hidden),
  })
  local script = '<script type="application/json" id="data">\n%s</script>\n<script>\n%s</script>'
  script = script:format(inspector_data(found, files), report.assets("inspector.js", "explain.js"))
  return markup.document(title, body, script)
end

---@param found ml.Explanation
---@param class_page string?
---@return table<string, string> contents of each of report_folder.PAGE_FILES
function page.files(found, class_page)
  local files = {
    ["before-flip.png"] = page.png(found.before.map),
    ["after-flip.png"] = page.png(found.after.map),
    ["scale.png"] = page.png(core.heat_ramp()),
    ["explanation.json"] = json.encode(as_data(found)),
  }
  for _, name in ipairs { "picture", "ours", "with_causes", "remains" } do
    files[name .. ".png"] = page.png(found.pictures[name])
  end
  files["index.html"] = document(found, files, class_page)
  return files
end

---Refuses a folder unless all of the page can be written to it.
---@param folder string
---@return string folder with its final slash
function page.check_folder(folder)
  return report_folder.check(folder, "an explanation", "page", report_folder.PAGE_FILES, "index.html")
end

---@param found ml.Explanation
---@param folder string
function page.save(found, folder)
  folder = page.check_folder(folder)
  local files = page.files(found)
  report_folder.replace(folder, function(path_of)
    for _, name in ipairs(report_folder.PAGE_FILES) do
      core.write_file(path_of(name), files[name])
    end
  end)
end

return page
