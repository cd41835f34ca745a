-- Decides which of the MTL statements that are not drawn deserve a warning. Exporters write many of them for every
-- material, with values that have no effect.

local syntax = require "matlab.files.mtl_syntax"

local skipped = {}

-- Each only tunes an effect that some other statement has to turn on.
local NEVER_MATTER = { ni = true, sharpness = true, map_aat = true, pcr = true }
local MATTER_UNLESS_ZERO = { pm = true, ps = true, pc = true, aniso = true, km = true }
local FILTERS = { tf = true, kt = true }
skipped.GLASS = { [4] = true, [6] = true, [7] = true, [9] = true }

---@param statement matlab.Statement
---@return number? level if all its words are the same number
local function level_of(statement)
  local level = syntax.number(statement.words[1])
  for _, word in ipairs(statement.words) do
    if syntax.number(word) ~= level then return nil end
  end
  return level
end

---@param statement matlab.Statement
---@param definition matlab.Definition all that its material says
---@return boolean
function skipped.matters(statement, definition)
  local keyword, level = statement.keyword:lower(), level_of(statement)
  if statement.used then return false end
  if keyword == "anisor" then return level ~= 0 and definition.pbr ~= nil and (definition.pbr.anisotropy or 0) > 0 end
  if MATTER_UNLESS_ZERO[keyword] then return level ~= 0 end
  if not FILTERS[keyword] then return not NEVER_MATTER[keyword] end
  if not level then return true end
  -- Unless `illum` means glass, a grey filter often just repeats the opacity, or 1 minus it.
  local opacity = definition.d or 1 - (definition.tr or 0)
  local repeats = math.min(math.abs(level - opacity), math.abs(1 - level - opacity)) < 1e-3
  return level ~= 1 and (skipped.GLASS[definition.illum] or not repeats)
end

---@param statement matlab.Statement
---@return boolean
function skipped.is_out_of_range(statement)
  local level = level_of(statement) or 0
  return statement.keyword:lower():find "^p[rm]$" ~= nil and (level < 0 or level > 1)
end

---@param definition matlab.Definition
---@param keyword string in lower case
---@return matlab.Statement? last of that kind
function skipped.find(definition, keyword)
  for i = #definition.skipped, 1, -1 do
    if definition.skipped[i].keyword:lower() == keyword then return definition.skipped[i] end
  end
end

---Takes the number of a skipped PBR statement and marks the statement as used, if the number is in range.
---@param definition matlab.Definition
---@param keyword string in lower case
---@param least number
---@return number? value up to 1
function skipped.take_number(definition, keyword, least)
  local value
  for _, statement in ipairs(definition.skipped) do
    local level = statement.keyword:lower() == keyword and level_of(statement)
    if level and level >= least and level <= 1 then
      value, statement.used = level, true
    end
  end
  return value
end

return skipped
