-- Repairs of a material's colours and numbers. Each is a matlab.Repair.

local skipped = require "matlab.files.mtl_skipped"
local syntax = require "matlab.files.mtl_syntax"

local values = {}

local TINTED_GLASS_OPACITY, CLEAR_GLASS_OPACITY = 0.5, 0.25

---@param color number[]?
---@return number
local function largest(color)
  return color and math.max(table.unpack(color)) or 0
end

---@param color number[]?
---@param level number
---@return boolean
local function is_grey(color, level)
  return color ~= nil and color[1] == level and color[2] == level and color[3] == level
end

---The test is strict, since a lamp's Ka or Ke, or a highlight scaled by hand, may really be 20 or 100.
---@param color number[]
---@return boolean
local function is_clearly_bytes(color)
  local whole = color[1] % 1 == 0 and color[2] % 1 == 0 and color[3] % 1 == 0
  return whole and largest(color) >= (is_grey(color, color[1]) and 255 or 64)
end

---@param definition matlab.Definition
---@return boolean
local function diffuse_is_in_bytes(definition)
  local level, is_lamp = largest(definition.kd), largest(definition.ke) > 0
  return level >= 5 and level <= 255 and (not is_lamp or is_clearly_bytes(definition.kd))
end

---@param definitions matlab.Definition[]
---@return boolean
function values.all_in_bytes(definitions)
  local some = false
  for _, definition in ipairs(definitions) do
    if largest(definition.kd) > 0 and largest(definition.kd) <= 1 then return false end
    some = some or diffuse_is_in_bytes(definition)
  end
  return some
end

---@type matlab.Repair
function values.byte_colors(definition, library)
  local in_bytes = library.in_bytes or diffuse_is_in_bytes(definition)
  for _, keyword in ipairs { "kd", "ka", "ks", "ke" } do
    local color = definition[keyword]
    local above_one = largest(color) > 1 and largest(color) <= 255
    if above_one and (in_bytes or keyword ~= "ke" and is_clearly_bytes(color)) then
      definition[keyword] = { color[1] / 255, color[2] / 255, color[3] / 255 }
      library.warn("bytes", definition.where[keyword], "colours run from 0 to 1, so those up to 255 are divided by 255")
    end
  end
end

---@param statement matlab.Statement?
---@return number[]? filter if it is plain red, green and blue, or a grey
local function filter_of(statement)
  local words = statement and statement.words or {}
  local filter = {}
  for i = 1, 3 do
    local level = syntax.number(words[#words == 1 and 1 or i])
    if not level or level < 0 or level > 1 then return nil end
    filter[i] = level
  end
  return filter
end

---Nothing is refracted here, so glass is a translucent surface of its colour.
---@type matlab.Repair
function values.glass(definition, library)
  if not skipped.GLASS[definition.illum] then return end
  local statement = skipped.find(definition, "tf") or skipped.find(definition, "kt")
  local filter, opacity = filter_of(statement), definition.d or 1 - (definition.tr or 0)
  local tinted = filter and largest(filter) > 0 and not is_grey(filter, 1)
  local unpainted = largest(definition.kd) <= 0.05 and not definition.maps.diffuse_map
  local from_maya = definition.illum == 4 and not (definition.d or definition.tr) and skipped.find(definition, "ni")
  if tinted and unpainted then
    definition.kd, definition.ka = filter, nil
    definition.d = opacity > 0 and opacity < 1 and opacity or TINTED_GLASS_OPACITY
    statement.used = true
    library.warn("Tf", statement.where, "glass with its colour in Tf is drawn as a translucent surface of that colour")
  elseif tinted and from_maya then
    definition.d = (filter[1] + filter[2] + filter[3]) / 3
    statement.used = true
    library.warn("Maya's Tf", statement.where, "Tf without d is read as the opacity, which is how Maya writes it")
  elseif definition.d == 0 then
    definition.d = definition.maps.opacity_map and 1 or CLEAR_GLASS_OPACITY
    library.warn("clear glass", definition.where.d, "glass with 'd 0' would be invisible, so it is drawn translucent")
  end
end

---@type matlab.Repair
function values.invisible(definition, library)
  if definition.tr == 1 and not definition.d then
    definition.tr = 0
    library.warn("Tr", definition.where.tr, "'Tr 1' would be invisible, so it is read as opaque")
  end
  if definition.d == 0 and (library.mostly_invisible or next(definition.maps) or definition.tr == 0) then
    definition.d = 1
    library.warn("d", definition.where.d, "'d 0' would be invisible, so it is read as opaque")
  end
end

---@type matlab.Repair
function values.black_under_map(definition, library)
  if definition.maps.diffuse_map and is_grey(definition.kd, 0) then
    definition.kd = nil
    library.warn("Kd", definition.where.kd, "'Kd 0 0 0' would hide map_Kd, so Kd is read as white")
  end
end

---`illum 0` is right for a scanned texture, which has its light baked in, but not for Tinkercad's plain colours.
---@type matlab.Repair
function values.unlit_plain_color(definition, library)
  if definition.illum == 0 and not (definition.maps.diffuse_map or definition.pbr) then
    definition.illum = 1
    library.warn("illum", definition.where.illum, "'illum 0' would draw a plain colour as a flat shape, so it is lit")
  end
end

---@type matlab.Repair
function values.zero_shininess(definition, library)
  local highlights = definition.illum ~= 0 and definition.illum ~= 1 and not definition.pbr
  if highlights and (definition.ns or 0) <= 0 and largest(definition.ks) > 0.05 then
    definition.ks = { 0, 0, 0 }
    library.warn(
      "Ns",
      definition.where.ns or definition.where.ks or definition.where.map_ks,
      "%s would spread Ks over the whole surface, so it is read as no highlight",
      definition.ns and "'Ns 0'" or "a missing Ns"
    )
  end
end

---`Ka 1 1 1` is Blender's default. It is dropped without a warning, since it is so common.
---@type matlab.Repair
function values.white_ambient(definition)
  if is_grey(definition.ka, 1) then definition.ka = nil end
end

return values
