-- Where the error lies that the causes leave.

local core = require "matlab.core"
local format = require "matlab.base.format"
local mistaken = require "matlab.render.mistaken"
local mistakes = require "matlab.mistakes"
local probe = require "matlab.analysis.probe"
local record = require "matlab.base.record"
local render = require "matlab.render"
local variants = require "matlab.analysis.compare.variants"

local BLACK = core.new_vec3(0)
-- How much of a term makes a highlight, and how little direct light makes shade.
local HIGHLIGHT, SHADE = 0.02, 0.01
local MOST_OBJECTS, LEAST_SHARE = 3, 0.1

---Draws the surfaces as the causes leave them, with each material changed.
---@param case matlab.Case
---@param slips matlab.Slip[]
---@param change fun(description: matlab.Description)
---@return ml.Image
local function draw(case, slips, change)
  local description = render.surfaces_of(mistaken.describe(case.studio:bare {}, slips, { wrapped = true }))
  description.options.color_space = "classic"
  change(description)
  return mistaken.flipped(render.call(core.render, description), description._flips)
end

---@param ... string colours of a material
---@return fun(description: matlab.Description)
local function blacking_out(...)
  local names = { ... }
  return function(description)
    for _, style in ipairs(description.styles) do
      for _, side in ipairs { style.front, style.back or nil } do
        for _, name in ipairs(names) do
          side[name] = BLACK
        end
      end
    end
  end
end

---Has each draw glow with its own number.
---@param description matlab.Description
---@param count integer
local function number_draws(description, count)
  local styles, glow = {}, { ambient = BLACK, diffuse = BLACK, specular = BLACK, fresnel = false, emissive_map = false }
  for i = 1, count do
    local style = description.styles[core.draws_style(description.draws, i)]
    local front = variants.merged(style.front, glow)
    front.emissive, front.opacity = core.new_vec3(i), math.ceil(front.opacity)
    styles[i] = { front = front, back = false, options = style.options }
  end
  description.draws, description.styles, description.options.shadows =
    core.draws_by_themselves(description.draws), styles, false
end

---@param recording matlab.Recording
---@param draw_number integer
---@return string
local function object_of(recording, draw_number)
  local owner = recording.owners[draw_number]
  local data = owner and owner[record.DATA] or {}
  local material = recording.styles[core.draws_style(recording.draws, draw_number)].material.name
  local line = data._where and data._where:match "([^/]*:%d+): $"
  local name = (data.name or data.label) and format.value(data.name or data.label)
    or line and "the object of " .. line
    or "draw " .. draw_number
  local several = data.model and material and (", material %s"):format(format.value(material))
  return "on " .. name .. (several or "")
end

---@param case matlab.Case
---@param slips matlab.Slip[]
---@param errors ml.Image
---@return { where: string, error: number, pixels: number }[] the worst first
local function by_object(case, slips, errors)
  local recording, objects = case.studio.subject.recording, {}
  local numbers = draw(case, slips, function(description) number_draws(description, recording.count) end)
  local sums, areas = core.tally_errors(errors, numbers, 0, recording.count + 1)
  for i = 1, recording.count do
    local where = areas[i] > 0 and object_of(recording, i)
    if where and not objects[where] then
      objects[where] = { where = where, error = 0, pixels = 0 }
      objects[#objects + 1] = objects[where]
    end
    if where then
      objects[where].error, objects[where].pixels = objects[where].error + sums[i], objects[where].pixels + areas[i]
    end
  end
  table.sort(objects, function(a, b) return a.error > b.error or a.error == b.error and a.where < b.where end)
  return { table.unpack(objects, 1, math.min(#objects, MOST_OBJECTS)) }
end

---@param case matlab.Case
---@param guess matlab.Guess
---@return { where: string, share: number, area: number }[]
local function places_of(case, guess)
  local likeness, slips = case:likeness(guess), guess.slips
  local errors = likeness.errors
  local found = by_object(case, slips, errors)
  local function add(where, label, sums, areas)
    found[#found + 1] = { where = where, error = sums[label], pixels = areas[label] }
    return areas[0] + areas[1]
  end
  local highlights = draw(case, slips, blacking_out("ambient", "diffuse", "emissive"))
  add("in highlights", 1, core.tally_errors(errors, highlights, 0, 2, HIGHLIGHT))
  add("in shade", 0, core.tally_errors(errors, draw(case, slips, blacking_out("ambient", "emissive")), 0, 2, SHADE))
  add("along edges", 1, core.tally_errors(errors, errors, 1, 2))
  local judged, places = add("on the background", 1, core.tally_errors(errors, errors, 2, 2)), {}
  for _, place in ipairs(found) do
    if place.error >= LEAST_SHARE * likeness.error and place.error > 0 then
      places[#places + 1] = { where = place.where, share = place.error / likeness.error, area = place.pixels / judged }
    end
  end
  table.sort(places, function(a, b) return a.share > b.share or a.share == b.share and a.where < b.where end)
  return places
end

---@param case matlab.Case
---@param guess matlab.Guess
---@return table
return function(case, guess)
  local likeness, subject = case:likeness(guess), case.studio.subject
  local ours = core.image_laid_over(case.studio:whole(guess.slips), likeness.background)
  local x, y = likeness.worst_x, likeness.worst_y
  local function color_in(picture)
    local r, g, b = picture:pixel(x, y)
    return core.new_vec3(r, g, b)
  end
  local resolved = variants.merged(subject.resolved, { mistakes = mistakes.spelled(guess.slips), quiet = true })
  local working = probe.at(subject.recording, resolved, x, y, subject.viewpoint)
  return {
    places = places_of(case, guess),
    worst = { x = x, y = y, picture = color_in(case.picture), ours = color_in(ours), probe = working },
  }
end
