-- Says which of a fit's values cannot be trusted, and why.

local format = require "matlab.base.format"
local is_width = require("matlab.analysis.fit.unknowns").is_width
local ordered = require "matlab.base.ordered"

local verdict = {}

-- The spread of an error of rounding to eight bits.
local NOISE = 1 / 255 / math.sqrt(12)
-- On the solver's scale: about this much of a colour, or this share of an exponent.
local TOO_UNSURE, PRESSING = 0.05, 0.02
-- Others can stand in for an unknown if they leave less than this share of its effect, squared.
local OWN_SHARE = 1e-4
local POOR_RMS, POOR_SHARE = 0.015, 0.002
local FAINTEST = 0.001
local CHANNELS = { "red", "green", "blue" }

local HINTS = {
  ["material.emissive"] = " (or the picture is burnt out, and any greater value does as well)",
  ["material.shininess"] = " (it needs a highlight; a microfacet model uses it only while `roughness` is unset)",
  ["material.roughness"] = " (it needs a highlight under cook-torrance, ggx or ward)",
  ["material.anisotropy"] = " (it needs a highlight under ggx or ward)",
}

---The inverse of the slopes' correlations, by Gauss-Jordan. A small ridge keeps it finite.
---@param normal number[][]
---@return number[][]
local function inverse_correlations(normal)
  local count, matrix = #normal, {}
  for i = 1, count do
    matrix[i] = {}
    for j = 1, count do
      matrix[i][j] = i == j and 1 + 1e-8 or normal[i][j] / math.max(math.sqrt(normal[i][i] * normal[j][j]), 1e-300)
    end
  end
  for k, pivot_row in ipairs(matrix) do
    local pivot = pivot_row[k]
    pivot_row[k] = 1
    for j = 1, count do
      pivot_row[j] = pivot_row[j] / pivot
    end
    for i, row in ipairs(matrix) do
      if i ~= k then
        local factor = row[k]
        row[k] = 0
        for j = 1, count do
          row[j] = row[j] - factor * pivot_row[j]
        end
      end
    end
  end
  return matrix
end

---@param unknowns matlab.Unknown[]
---@param inverse number[][]
---@param i integer
---@return string names of the keys whose effects add up to this one's
local function entangled_with(unknowns, inverse, i)
  local names = {}
  for j, other in ipairs(unknowns) do
    if math.abs(inverse[i][j]) > 0.03 * inverse[i][i] then names[other.key.key] = true end
  end
  local sorted = ordered.sorted_keys(names)
  return #sorted == 1 and "the parts of " .. sorted[1] or table.concat(sorted, " and ")
end

---A specular this faint only soaks up the picture's rounding.
---@param unknowns matlab.Unknown[]
---@param x number[]
---@return boolean
local function lacks_highlight(unknowns, x)
  local brightest
  for i, unknown in ipairs(unknowns) do
    if unknown.key.key == "material.specular" then brightest = math.max(brightest or 0, x[i]) end
  end
  return brightest ~= nil and brightest < FAINTEST
end

---@param unknowns matlab.Unknown[]
---@param x number[]
---@param normal number[][]
---@param inverse number[][]
---@param i integer
---@return string? complaint with a %s for the key, string? subject if it is not the key
local function doubt_of(unknowns, x, normal, inverse, i)
  local unknown, effect = unknowns[i], math.sqrt(normal[i][i])
  if effect < NOISE or is_width(unknown) and lacks_highlight(unknowns, x) then
    return "the picture does not determine %s, which has no effect on the objects" .. (HINTS[unknown.key.key] or "")
  end
  local pull = -normal[i][#normal + 1] / normal[i][i]
  local bound = x[i] <= unknown.low and pull < -PRESSING and unknown.min
    or x[i] >= unknown.high and pull > PRESSING and unknown.max
  if bound then return "%s ran into its bound of " .. format.value(bound) .. "; the best value lies past it" end
  if 1 / inverse[i][i] < OWN_SHARE then
    return "the picture does not determine %s, but only a combination of them such as a product; fit fewer",
      entangled_with(unknowns, inverse, i)
  end
  local size = unknown.channel and math.max(x[i], 1) or 1
  if NOISE * math.sqrt(inverse[i][i]) / effect > TOO_UNSURE * size then
    return "the picture does not determine %s well: other values look almost the same"
  end
end

---@param unknowns matlab.Unknown[]
---@param x number[]
---@param normal number[][] the rows of J'J, each followed by its part of J'r
---@return string[] warnings
function verdict.on_values(unknowns, x, normal)
  local inverse, groups, warnings = inverse_correlations(normal), ordered.by_arrival(), {}
  for i, unknown in ipairs(unknowns) do
    local complaint, subject = doubt_of(unknowns, x, normal, inverse, i)
    if complaint then
      local name = complaint .. (subject or unknown.key.key)
      groups[name] = groups[name] or { complaint = complaint, subject = subject or unknown.key.key }
      if not subject then table.insert(groups[name], CHANNELS[unknown.channel]) end
    end
  end
  for _, group in pairs(groups) do
    local channels = #group % 3 > 0 and (" (%s)"):format(table.concat(group, " and ")) or ""
    warnings[#warnings + 1] = group.complaint:format(group.subject .. channels)
  end
  return warnings
end

---Whether a few values are far off, but too few to call the fit poor.
---@param far_off number their share
---@return boolean
function verdict.is_spotted(far_off)
  return far_off > 0 and far_off <= POOR_SHARE
end

---@param rms number
---@param far_off number the share of the values that are
---@return string? warning
function verdict.on_error(rms, far_off)
  if rms <= POOR_RMS and far_off == 0 then return nil end
  if rms <= POOR_RMS and verdict.is_spotted(far_off) then
    return "a few pixels are still off by over 0.1; if they are a small highlight, its values may be far off too: "
      .. "use a larger picture, with the `samples` that it was made with"
  end
  return format.fixed("the fit is poor: away from edges the RMS error is %.3f", rms)
    .. format.fixed(" and %.1f%% of the values are off by over 0.1", 100 * far_off)
    .. "; the picture differs in something that was not fitted, such as the camera, the lights or the model"
end

return verdict
