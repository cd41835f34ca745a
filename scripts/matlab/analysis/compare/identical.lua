-- Warns of cells that equal their reference exactly, and says why where that is known.

local core = require "matlab.core"
local log = require "matlab.host.log"
local options = require "matlab.scene.options"
local ordered = require "matlab.base.ordered"
local run = require "matlab.host.run"
local tables = require "matlab.base.tables"
local values = require "matlab.analysis.compare.values"
local variants = require "matlab.analysis.compare.variants"

local identical = {}

local MOST_CELLS_NAMED = 3
local SHAPES_NORMALS = { normals = true, ["material.bump_strength"] = true }
local SAME_SETTINGS = "both have the same settings"

---A cell and its reference.
---@class matlab.EqualPair
---@field jobs matlab.Job[]
---@field surfaces matlab.Surface[] of both
---@field coverage number

---@generic T
---@param list T[]
---@param holds fun(item: T): any
---@return boolean
local function all(list, holds)
  for _, item in ipairs(list) do
    if not holds(item) then return false end
  end
  return true
end

---@param color ml.Vec3
---@return boolean
local function is_black(color)
  return color:length() == 0
end

---@param pair matlab.EqualPair
---@param term string
---@return string? cause
local function term_is_off(pair, term)
  if all(pair.surfaces, function(surface) return not surface.options.terms:find(term, 1, true) end) then
    return ("`terms` leaves out %s"):format(term)
  end
  local unlit = term ~= "emissive"
    and all(pair.jobs, function(job)
      return (term ~= "ambient" or is_black(job.resolved.ambient))
        and all(job.resolved.lights, function(light) return is_black(light[term]) end)
    end)
  return unlit and ("the scene has no %s light"):format(term) or nil
end

---@param pair matlab.EqualPair
---@return string? cause
local function no_highlight(pair)
  local function is_matte(surface) return is_black(surface.material.specular) and not surface.material.fresnel end
  local function is_lambert(surface) return surface.reflection == "lambert" end
  return all(pair.surfaces, is_matte) and "no material has a highlight; give one a `specular` and a `shininess`"
    or all(pair.surfaces, is_lambert) and "the lambert model has no highlight"
    or term_is_off(pair, "specular")
end

---@param pair matlab.EqualPair
---@return string? cause
local function models_agree(pair)
  return no_highlight(pair)
    or all(pair.surfaces, function(surface) return surface.material.shininess == 0 end)
      and "every material has a `shininess` of 0, which gives a highlight no shape"
    or nil
end

---Why a key did nothing, by key; each gives nil or false if it cannot tell.
---@type table<string, fun(pair: matlab.EqualPair): string|false|nil>
local CAUSES = {
  reflection = models_agree,
  ["material.shininess"] = no_highlight,
  ["material.shininess_map"] = no_highlight,
  ["material.specular_map"] = no_highlight,
  ["material.fresnel"] = function(pair) return term_is_off(pair, "specular") end,
  ["material.specular"] = no_highlight,
  ["material.reflection"] = function(pair)
    return all(pair.surfaces, function(surface) return surface.options.reflection end)
        and "the `reflection` of the scene or its objects beats a material's"
      or models_agree(pair)
  end,
  ["material.bump_strength"] = function(pair)
    local function is_smooth(surface) return not (surface.material.bump_map or surface.material.normal_map) end
    return all(pair.surfaces, is_smooth) and "no material has a `bump_map` or a `normal_map`"
  end,
  normals = function(pair)
    return all(pair.surfaces, function(surface) return surface.options.shading ~= "phong" end)
      and "`normals` matters only under phong shading"
  end,
  terms = function(pair)
    local one, other, apart = pair.jobs[1].resolved.options.terms, pair.jobs[2].resolved.options.terms, {}
    for _, term in ipairs(options.TERMS) do
      if (one:find(term, 1, true) == nil) ~= (other:find(term, 1, true) == nil) then apart[#apart + 1] = term end
    end
    return #apart == 1 and apart[1] == "specular" and no_highlight(pair)
      or ("`%s` adds nothing to the picture"):format(table.concat(apart, "+"))
  end,
  time = function(pair)
    local function is_still(job)
      local scene = job.resolved.recording.values
      return not (scene.update or scene.draw)
    end
    return all(pair.jobs, is_still) and "the scene has no `update` or `draw`, so nothing moves"
  end,
  up = function(pair)
    return all(pair.jobs, function(job) return job.resolved.recording.values.camera._has_up end)
      and "the camera has an `up` of its own"
  end,
  background = function(pair) return pair.coverage == 1 and "objects hide all of the background" end,
}
for _, term in ipairs { "ambient", "diffuse", "emissive" } do
  CAUSES["material." .. term] = function(pair) return term_is_off(pair, term) end
end

---@param pair matlab.EqualPair
---@param key string
---@return string
local function cause_for_key(pair, key)
  local field, class = variants.field_of(key)
  if pair.jobs[1].param_options[key] ~= nil or pair.jobs[2].param_options[key] ~= nil then
    field, class = options.class.by_name[key], options.class
  end
  if not field then return ("the script reads '%s', but draws the same with either value"):format(key) end
  local function has_own(surface) return surface.own[key] ~= nil end
  if class == options.class and run.current.params_read[key] then
    return ("'%s' is a render option, so the script's ml.param of that name is not set; rename it"):format(key)
  elseif all(pair.surfaces, has_own) then
    return ("every object has its own `%s`, which beats the render option; leave it out of the objects"):format(key)
  end
  if not all(pair.surfaces, function(surface) return not has_own(surface) end) then
    return ("some objects have their own `%s`, which beats the render option, and it changes no others"):format(key)
  end
  local view = pair.jobs[1].resolved.options.view
  local of_lighting = CAUSES[key] and (class ~= options.class or field.per_object) and not SHAPES_NORMALS[key]
  if of_lighting and view ~= "lit" and view == pair.jobs[2].resolved.options.view then
    return ("the %s view shows no lighting"):format(view)
  end
  return CAUSES[key] and CAUSES[key](pair) or ("`%s` changes nothing that is in view"):format(key)
end

---What a key comes to in a cell, once defaults and other spellings are resolved.
---@param job matlab.Job
---@param column matlab.Variant
---@param key string
---@return string
local function outcome(job, column, key)
  local chosen, field, class = job.resolved.options, variants.field_of(key)
  if not field and column.params[key] == nil and variants.is_param_first(key) then
    return values.identity(chosen[key])
  end
  if not field then return values.identity(column.settings[key]) end
  if class ~= options.class then return values.identity(column.material_fields[field[1]]) end
  return values.identity(key == "material" and chosen.material_source or chosen[key])
end

---@param jobs matlab.Job[] a cell's and its reference's
---@param columns matlab.Variant[] likewise
---@param coverage number?
---@return string
local function cause_of(jobs, columns, coverage)
  local keys = {}
  for key in ordered.pairs(tables.merged(columns[1].settings, columns[2].settings)) do
    if outcome(jobs[1], columns[1], key) ~= outcome(jobs[2], columns[2], key) then keys[#keys + 1] = key end
  end
  if #keys == 0 then return SAME_SETTINGS end
  if not coverage then return "nothing is in view" end
  local pair, causes, said = { jobs = jobs, surfaces = {}, coverage = coverage }, {}, {}
  for _, job in ipairs(jobs) do
    local surfaces = job.resolved:surfaces()
    table.move(surfaces, 1, #surfaces, #pair.surfaces + 1, pair.surfaces)
  end
  for _, key in ipairs(keys) do
    local cause = cause_for_key(pair, key)
    if not said[cause] then
      causes[#causes + 1], said[cause] = cause, true
    end
  end
  return table.concat(causes, "; and ")
end

---@param names string[]
---@return string
local function subject_of(names)
  local listed = table.concat(names, " and ", 1, math.min(#names, MOST_CELLS_NAMED))
  local more = #names > MOST_CELLS_NAMED and (" and %d more"):format(#names - MOST_CELLS_NAMED) or ""
  return listed .. more .. (#names == 1 and " is" or " are")
end

---One warning for each cause, however many cells it has.
---@param plan matlab.Plan
---@param jobs matlab.Job[][]
---@param cells ml.Cell[][]
---@param reference integer
function identical.warn(plan, jobs, cells, reference)
  local names_by_cause = ordered.by_arrival()
  for c, column in ipairs(plan.columns) do
    local in_column = ordered.by_arrival()
    for r, row in ipairs(cells) do
      if c ~= reference and row[c].metrics.max == 0 then
        local cause = cause_of(
          { jobs[r][c], jobs[r][reference] },
          { column, plan.columns[reference] },
          row[c].metrics.coverage
        )
        in_column[cause] = in_column[cause] or {}
        table.insert(in_column[cause], row[c].label)
      end
    end
    for cause, labels in pairs(in_column) do
      local names, added = names_by_cause[cause] or {}, #labels == #cells and { column.label } or labels
      names_by_cause[cause] = table.move(added, 1, #added, #names + 1, names)
    end
  end
  if plan.repeats_explained then names_by_cause[SAME_SETTINGS] = nil end
  for cause, names in pairs(names_by_cause) do
    local label = plan.columns[reference].label
    log.warn(core.where(), "%s identical to the reference (%s): %s", subject_of(names), label, cause)
  end
end

return identical
