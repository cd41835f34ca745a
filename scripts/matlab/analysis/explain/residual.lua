-- Locates the residual, the error that the causes leave: on which objects and in which regions, and at which pixel it
-- is worst. This is an explanation's `rest`.

local core = require "matlab.core"
local describe = require "matlab.render.describe"
local format = require "matlab.base.format"
local pixels = require "matlab.analysis.explain.pixels"
local probe = require "matlab.analysis.probe"
local record = require "matlab.base.record"
local render = require "matlab.render"
local tables = require "matlab.base.tables"

local BLACK = core.new_vec3(0)
-- A pixel is in a highlight if its specular term exceeds the first, and in shade if its direct light is at most the
-- second. White is 1.
local MIN_HIGHLIGHT, MAX_SHADE = 0.02, 0.01
-- At most this many objects are listed, and only places that hold this share of the error.
local MAX_OBJECTS, MIN_SHARE = 3, 0.1

---Draws the surfaces with the mistakes, after `change` has edited the description. The result labels the pixels.
---@param scorer matlab.Scorer
---@param instances matlab.MistakeInstance[]
---@param change fun(description: matlab.Description)
---@return ml.Image
local function draw(scorer, instances, change)
  local description = render.surfaces_of(scorer.renderer:describe(instances))
  description.options.color_space = "classic"
  change(description)
  return render.draw_aligned(description)
end

---@param ... string colours of a material
---@return fun(description: matlab.Description)
local function blacking_out(...)
  local names = { ... }
  return function(description)
    for _, side in ipairs(describe.materials_in(description)) do
      for _, name in ipairs(names) do
        side[name] = BLACK
      end
    end
  end
end

---Makes an ID buffer: each draw emits its own number as its colour, and reflects nothing.
---@param description matlab.Description
---@param count integer
local function color_by_draw_number(description, count)
  local styles, glow = {}, { ambient = BLACK, diffuse = BLACK, specular = BLACK, fresnel = false, emissive_map = false }
  for i = 1, count do
    local style = description.styles[core.draws_style(description.draws, i)]
    local front = tables.merged(style.front, glow)
    front.emissive, front.opacity = core.new_vec3(i), math.ceil(front.opacity)
    styles[i] = { front = front, back = false, options = style.options }
  end
  description.draws, description.styles, description.options.shadows =
    core.draws_by_themselves(description.draws), styles, false
end

---Names a draw's object for the report, as in `on "teapot"`.
---@param resolved matlab.ResolvedScene
---@param draw_number integer
---@return string
local function object_of(resolved, draw_number)
  local owner = resolved.recording.owners[draw_number]
  local data = owner and owner[record.DATA] or {}
  local material = resolved:sides(core.draws_style(resolved.recording.draws, draw_number)).material.name
  local line = data._where and data._where:match "([^/]*:%d+): $"
  local name = (data.name or data.label) and format.value(data.name or data.label)
    or line and "the object of " .. line
    or "draw " .. draw_number
  local several = data.model and material and (", material %s"):format(format.value(material))
  return "on " .. name .. (several or "")
end

---@param scorer matlab.Scorer
---@param instances matlab.MistakeInstance[]
---@param errors ml.Image
---@return { where: string, error: number, pixels: number }[] the worst first
local function by_object(scorer, instances, errors)
  local resolved, objects = scorer.renderer.resolved, {}
  local count = resolved.recording.count
  local numbers = draw(scorer, instances, function(description) color_by_draw_number(description, count) end)
  local sums, areas = core.sum_errors_by_label(errors, numbers, 0, count + 1)
  for i = 1, count do
    if areas[i] > 0 then
      local where = object_of(resolved, i)
      if not objects[where] then
        objects[where] = { where = where, error = 0, pixels = 0 }
        objects[#objects + 1] = objects[where]
      end
      objects[where].error, objects[where].pixels = objects[where].error + sums[i], objects[where].pixels + areas[i]
    end
  end
  table.sort(objects, function(a, b) return a.error > b.error or a.error == b.error and a.where < b.where end)
  return { table.unpack(objects, 1, math.min(#objects, MAX_OBJECTS)) }
end

---Each place has its share of the error and its share of the judged pixels. The places may overlap.
---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return { where: string, share: number, area: number }[]
local function places_of(scorer, candidate)
  local match, instances = scorer:match(candidate), candidate.instances
  local errors = match.errors
  local found = by_object(scorer, instances, errors)
  local function add(where, label, sums, areas)
    found[#found + 1] = { where = where, error = sums[label], pixels = areas[label] }
    return areas[0] + areas[1]
  end
  local highlights = draw(scorer, instances, blacking_out("ambient", "diffuse", "emissive"))
  add("in highlights", 1, core.sum_errors_by_label(errors, highlights, 0, 2, MIN_HIGHLIGHT))
  local direct_light = draw(scorer, instances, blacking_out("ambient", "emissive"))
  add("in shade", 0, core.sum_errors_by_label(errors, direct_light, 0, 2, MAX_SHADE))
  add("along edges", 1, pixels.errors_by_region(match, "near_edge"))
  local judged, places = add("on the background", 1, pixels.errors_by_region(match, "background")), {}
  for _, place in ipairs(found) do
    if place.error >= MIN_SHARE * match.error and place.error > 0 then
      places[#places + 1] = { where = place.where, share = place.error / match.error, area = place.pixels / judged }
    end
  end
  table.sort(places, function(a, b) return a.share > b.share or a.share == b.share and a.where < b.where end)
  return places
end

---@param scorer matlab.Scorer
---@param candidate matlab.Candidate
---@return table
return function(scorer, candidate)
  local match = scorer:match(candidate)
  local ours = core.image_laid_over(scorer.renderer:full_size(candidate.instances), match.background)
  local x, y = match.worst_x, match.worst_y
  local function color_in(image)
    local r, g, b = image:pixel(x, y)
    return core.new_vec3(r, g, b)
  end
  local probed = probe.at(scorer.renderer.resolved:with { options = { mistakes = candidate.key, quiet = true } }, x, y)
  return {
    places = places_of(scorer, candidate),
    worst = { x = x, y = y, picture = color_in(scorer.picture), ours = color_in(ours), probe = probed },
  }
end
