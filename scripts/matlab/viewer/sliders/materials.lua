-- Materials that have been clicked. Their changes go into the recording, never into the script's own
-- tables, and find their material again in each new recording.

local Changes = require "matlab.viewer.sliders.changes"
local core = require "matlab.core"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"

local DATA = record.DATA

local materials = {}

---A material in one recording. A preset counts as another for each object that has it.
---@class matlab.Use
---@field source ml.Material
---@field owner ml.Object|false the first object that has it
---@field values table a snapshot, as the script gave it
---@field style matlab.Style? the first; none if it stands in for every object's material
---@field is_back boolean
---@field draws integer[]
---@field place integer among the uses of its name
---@field peers matlab.Use[] those uses

---@class matlab.Tuned
---@field use matlab.Use where it was last seen
---@field present boolean whether that is in this recording
---@field changes matlab.Changes by field, or "uniforms.NAME"
---@field values table the snapshot with the changes
---@field model string? whose uniforms were last shown
---@field models table<string, string> the model of each uniform that has been shown

---@param recording matlab.Recording
---@return matlab.Use[]
local function uses_in(recording)
  if recording.uses then return recording.uses end
  local uses, by_source, by_name = {}, {}, {}
  local function note(source, values, is_back, style, draw)
    local owner = draw and recording.owners[draw] or false
    local known, key = by_source[source] or {}, (source[DATA]._frozen and tostring(owner and owner[DATA]) or "")
    key = key .. tostring(is_back)
    if not known[key] then
      local peers = by_name[values.name or false] or {}
      local use = { source = source, owner = owner, values = values, style = style, is_back = is_back, draws = {} }
      use.place, use.peers = #peers + 1, peers
      uses[#uses + 1], peers[use.place], by_name[values.name or false] = use, use, peers
      by_source[source], known[key] = known, use
    end
    known[key].draws[#known[key].draws + 1] = draw
  end
  local function note_sides(source, values, style, draw)
    note(source, values, false, style, draw)
    if values.back and source[DATA].back then note(source[DATA].back, values.back, true, style, draw) end
  end
  local resolved = recording:options {}
  recording.plain_styles, recording.style_count = {}, #recording.styles
  if resolved.material then note_sides(resolved.material_source, resolved.material) end
  for draw = 1, resolved.material and 0 or recording.count do
    recording.plain_styles[draw] = core.draws_style(recording.draws, draw)
    local style = recording.styles[recording.plain_styles[draw]]
    note_sides(style.source, style.material, style, draw)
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

---@param recording matlab.Recording
---@param use matlab.Use
---@param name string
---@return matlab.CapturedModel?
function materials.model_of(recording, use, name)
  return use.style and use.style.models[name] or recording.models[name] or reflection.built_in(name)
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
  if key ~= "roughness" then return values[key] end
  return values.roughness or values.roughness_map and 1 or (2 / (values.shininess + 2)) ^ 0.25
end

---@param recording matlab.Recording
---@param tuned matlab.Tuned
local function update_values(recording, tuned)
  local use = tuned.use
  tuned.values = record.snapshot(use.values)
  for key in pairs(tuned.changes.by_key) do
    local name = tuned.models[key]
    local model = name and reflection.find(name) and materials.model_of(recording, use, name)
    local value = tuned.changes:over(key, materials.given(use.values, key, model))
    if tuned.changes.by_key[key] then tuned.values[key] = value end
  end
end

---@param front table a snapshot
---@param tuned matlab.Tuned
---@return table front with the changes to either of its sides
local function with_side(front, tuned)
  local changed = record.snapshot(tuned.use.is_back and front or tuned.values)
  changed.back = tuned.use.is_back and tuned.values or front.back
  return changed
end

---Finds each material in a new recording.
---@param recording matlab.Recording
---@param all matlab.Tuned[]
function materials.find_again(recording, all)
  local taken = {}
  for _, tuned in ipairs(all) do
    local best, most = nil, 0
    for _, use in ipairs(uses_in(recording)) do
      local score = taken[use] and 0 or likeness(use, tuned.use)
      if score > most then
        best, most = use, score
      end
    end
    tuned.use, tuned.present, taken[best or tuned] = best or tuned.use, best ~= nil, true
  end
end

---Gives the draws of each changed material a style of their own.
---@param recording matlab.Recording
---@param all matlab.Tuned[]
function materials.apply(recording, all)
  local draws, styles, count = recording.draws, recording.styles, recording.style_count
  for draw, style in ipairs(recording.plain_styles or {}) do
    core.draws_style(draws, draw, style)
  end
  for _, tuned in ipairs(all) do
    if tuned.present then update_values(recording, tuned) end
    local made = {}
    for _, draw in ipairs(tuned.present and tuned.changes:any() and tuned.use.draws or {}) do
      local old = core.draws_style(draws, draw)
      if not made[old] then
        count = count + 1
        made[old], styles[count] = count, record.snapshot(styles[old])
        styles[count].source, styles[count].material = styles[old].source, with_side(styles[old].material, tuned)
      end
      core.draws_style(draws, draw, made[old])
    end
  end
end

---@param resolved table render options, whose `material` may stand in for every object's
---@param all matlab.Tuned[]
function materials.apply_to_options(resolved, all)
  for _, tuned in ipairs(resolved.material and all or {}) do
    if tuned.present then resolved.material = with_side(resolved.material, tuned) end
  end
end

---@param recording matlab.Recording
---@param all matlab.Tuned[] it joins these, and those without changes leave
---@param found ml.Probe
---@return matlab.Tuned?
function materials.pick(recording, all, found)
  local picked
  for _, use in ipairs(uses_in(recording)) do
    local is_owned = not (use.style and use.source[DATA]._frozen) or use.owner == (found.object or false)
    local suits_side = not picked or use.is_back == (found.side == "back")
    if use.source == found.material and is_owned and suits_side then picked = use end
  end
  for i = #all, 1, -1 do
    if all[i].use == picked then return all[i] end
    if not all[i].changes:any() then table.remove(all, i) end
  end
  if not picked then return nil end
  all[#all + 1] = { use = picked, present = true, changes = Changes.new(), values = picked.values, models = {} }
  return all[#all]
end

return materials
