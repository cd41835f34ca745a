-- Materials that have been clicked. Their changes go into the recording, never into the script's own
-- tables, and find their material again in each new recording.

local Changes = require "matlab.viewer.sliders.changes"
local core = require "matlab.core"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local resolved_scene = require "matlab.render.resolved_scene"
local tables = require "matlab.base.tables"

local DATA = record.DATA

local materials = {}

---A material in one recording. A preset has a separate use for each object, so that each is tuned alone.
---@class matlab.Use
---@field source ml.Material
---@field owner ml.Object|false the first object that has it
---@field values table a snapshot, as the script gave it
---@field style integer the number of the first style that has it
---@field is_option boolean it comes from the `material` option, so every object has it
---@field is_back boolean
---@field draws integer[]
---@field place integer among the uses of its name
---@field peers matlab.Use[] those uses

---@class matlab.Tuned
---@field use matlab.Use where it was last seen
---@field present boolean whether that is in this recording
---@field clicked integer which of the use's draws was last clicked
---@field changes matlab.Changes by field, or "uniforms.NAME"
---@field values table the snapshot with the changes
---@field model string? whose uniforms were last shown
---@field models table<string, string> the model of each uniform that has been shown

---@param resolved matlab.ResolvedScene
---@return matlab.Use[]
local function uses_in(resolved)
  local recording = resolved.recording
  if recording.uses then return recording.uses end
  local uses, by_source, by_name, is_option = {}, {}, {}, resolved.options.material ~= nil
  local function note(surface, style, draw)
    local source, name, owner = surface.source, surface.material.name or false, not is_option and recording.owners[draw]
    local known = by_source[source] or {}
    local key = (source[DATA]._frozen and tostring(owner and owner[DATA]) or "") .. surface.side
    if not known[key] then
      local peers = by_name[name] or {}
      local use = { source = source, owner = owner, values = surface.material, style = style, draws = {} }
      use.is_option, use.is_back, use.place, use.peers = is_option, surface.side == "back", #peers + 1, peers
      uses[#uses + 1], peers[use.place], by_name[name] = use, use, peers
      by_source[source], known[key] = known, use
    end
    table.insert(known[key].draws, draw)
  end
  local sides = {}
  recording.plain_styles, recording.style_count = {}, #recording.styles
  for draw = 1, recording.count do
    local style = core.draws_style(recording.draws, draw)
    recording.plain_styles[draw], sides[style] = style, sides[style] or { resolved:sides(style) }
    for _, surface in ipairs(sides[style]) do
      note(surface, style, draw)
    end
  end
  recording.uses = uses
  return uses
end

---@param use matlab.Use
---@param earlier matlab.Use
---@return number likeness 0 if it must be another material
local function likeness(use, earlier)
  if use.values.name ~= earlier.values.name or use.is_back ~= earlier.is_back then return 0 end
  local name, earlier_name = use.owner and use.owner[DATA].name, earlier.owner and earlier.owner[DATA].name
  local has_same_values = true
  for _, key in ipairs { "ambient", "diffuse", "specular", "color", "shininess", "roughness", "reflection" } do
    has_same_values = has_same_values and Changes.same(use.values[key], earlier.values[key])
  end
  local is_same = use.source == earlier.source and (use.owner == earlier.owner or not use.source[DATA]._frozen)
  local in_same_place = use.place == earlier.place
  -- Objects that share a preset differ only in their names.
  if not is_same and use.source[DATA]._frozen and name ~= earlier_name then return 0 end
  local evidence = (is_same and 16 or 0)
    + (name and name == earlier_name and 8 or 0)
    + (has_same_values and 4 or 0)
    + (in_same_place and #use.peers == #earlier.peers and 2 or 0)
  return evidence > 0 and evidence + 1 / (1 + math.abs(use.place - earlier.place)) or 0
end

---The surface on which a material was last clicked. Objects that share a material may differ in their models.
---@param resolved matlab.ResolvedScene
---@param tuned matlab.Tuned
---@return matlab.Surface
function materials.surface_of(resolved, tuned)
  local draws = tuned.use.draws
  local front, back = resolved:sides(core.draws_style(resolved.recording.draws, draws[tuned.clicked] or draws[1]))
  return tuned.use.is_back and back or front
end

---What the script gives a field, or a uniform of a model.
---@param values table
---@param key string
---@param model matlab.CapturedModel?
---@return any
function materials.given(values, key, model)
  local uniform = key:match "^uniforms%.(.*)"
  if uniform then
    local value = values.uniforms and values.uniforms[uniform]
    if value == nil and model then value = model.values[uniform] end
    return value
  end
  if key == "roughness" then return resolved_scene.roughness_of(values) end
  return values[key]
end

---@param resolved matlab.ResolvedScene
---@param tuned matlab.Tuned
local function update_values(resolved, tuned)
  local use, fields = tuned.use, {}
  for key in pairs(tuned.changes.by_key) do
    local name = tuned.models[key]
    local model = name and reflection.find(name) and resolved:model_named(name, use.style)
    local value = tuned.changes:over(key, materials.given(use.values, key, model))
    if tuned.changes.by_key[key] then fields[key] = value end
  end
  tuned.values = resolved_scene.material_with(use.values, fields)
end

---@param front table a snapshot
---@param tuned matlab.Tuned
---@return table front with the changes to either of its sides
local function with_side(front, tuned)
  local changed = tables.merged(tuned.use.is_back and front or tuned.values)
  changed.back = tuned.use.is_back and tuned.values or front.back
  return changed
end

---Finds each material in a new recording.
---@param resolved matlab.ResolvedScene
---@param all matlab.Tuned[]
function materials.find_again(resolved, all)
  local taken = {}
  for _, tuned in ipairs(all) do
    local best, most = nil, 0
    for _, use in ipairs(uses_in(resolved)) do
      local score = taken[use] and 0 or likeness(use, tuned.use)
      if score > most then
        best, most = use, score
      end
    end
    tuned.use, tuned.present, taken[best or tuned] = best or tuned.use, best ~= nil, true
  end
end

---Gives the draws of each changed material a style of their own.
---@param resolved matlab.ResolvedScene
---@param all matlab.Tuned[]
function materials.apply(resolved, all)
  local recording = resolved.recording
  local draws, styles, count = recording.draws, recording.styles, recording.style_count
  for draw, style in ipairs(recording.plain_styles or {}) do
    core.draws_style(draws, draw, style)
  end
  for _, tuned in ipairs(all) do
    if tuned.present then update_values(resolved, tuned) end
    local made, needs_styles = {}, tuned.present and tuned.changes:any() and not tuned.use.is_option
    for _, draw in ipairs(needs_styles and tuned.use.draws or {}) do
      local old = core.draws_style(draws, draw)
      if not made[old] then
        count = count + 1
        made[old] = count
        styles[count] = tables.merged(styles[old], { material = with_side(styles[old].material, tuned) })
      end
      core.draws_style(draws, draw, made[old])
    end
  end
end

---A change to the material of the `material` option goes into the option, which beats every style.
---@param resolved matlab.ResolvedScene
---@param all matlab.Tuned[]
---@return matlab.ResolvedScene
function materials.apply_to_option(resolved, all)
  for _, tuned in ipairs(all) do
    if tuned.present and tuned.use.is_option then
      resolved = resolved:with { options = { material = with_side(resolved.options.material, tuned) } }
    end
  end
  return resolved
end

---@param resolved matlab.ResolvedScene
---@param draw integer
---@param face "front"|"back"
---@return matlab.Use use of the material on that face
---@return integer place of the draw among those of the use
local function use_at(resolved, draw, face)
  local found, place
  for _, use in ipairs(uses_in(resolved)) do
    for i, other in ipairs(use.draws) do
      -- A back face has the front's material, unless it has its own.
      if other == draw and (use.is_back and face == "back" or not use.is_back and not found) then
        found, place = use, i
      end
    end
  end
  return found, place
end

---Starts to tune the material that was clicked, and forgets the others that have no changes.
---@param resolved matlab.ResolvedScene
---@param all matlab.Tuned[]
---@param draw integer
---@param face "front"|"back"
---@return matlab.Tuned
function materials.pick(resolved, all, draw, face)
  local use, place = use_at(resolved, draw, face)
  for i = #all, 1, -1 do
    if all[i].use == use then
      all[i].clicked = place
      return all[i]
    end
    if not all[i].changes:any() then table.remove(all, i) end
  end
  all[#all + 1] =
    { use = use, present = true, clicked = place, changes = Changes.new(), values = use.values, models = {} }
  return all[#all]
end

return materials
