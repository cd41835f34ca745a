-- Says which of a fit's values cannot be trusted, and why.

local format = require "matlab.base.format"
local is_width = require("matlab.analysis.fit.unknowns").is_width
local ordered = require "matlab.base.ordered"

local verdict = {}

-- The standard deviation of the error from rounding to eight bits.
local NOISE = 1 / 255 / math.sqrt(12)
-- Both are on the solver's scale, where 0.05 is that much of a colour, or 5% of an exponent.
local MAX_UNCERTAINTY, MAX_STEP_PAST_BOUND = 0.05, 0.02
-- Rounding errors that go together can move a value by many standard deviations, so even this much may matter.
local MAX_UNCERTAINTY_UNBIASED = 0.002
-- A pull past a bound counts only if it is this many standard deviations of rounding.
local SIGNIFICANT_PULL = 5
-- An unknown is not determined if the others can reproduce all but this share of its squared effect.
local MIN_INDEPENDENT_SHARE = 1e-4
local POOR_RMS, POOR_SHARE = 0.015, 0.002
local FAINTEST = 0.001
local CHANNELS = { "red", "green", "blue" }

local HINTS = {
  ["material.emissive"] = " (or the picture is burnt out, and any greater value does as well)",
  ["material.shininess"] = " (it needs a highlight; a microfacet model uses it only while `roughness` is unset)",
  ["material.roughness"] = " (it needs a highlight under cook-torrance, ggx or ward)",
  ["material.anisotropy"] = " (it needs a highlight under ggx or ward)",
}

---The inverse of the correlation matrix of the Jacobian's columns, by Gauss-Jordan.
---A small ridge on the diagonal keeps it finite.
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
local function correlated_with(unknowns, inverse, i)
  local names = {}
  for j, other in ipairs(unknowns) do
    if math.abs(inverse[i][j]) > 0.03 * inverse[i][i] then names[other.key.key] = true end
  end
  local sorted = ordered.sorted_keys(names)
  return #sorted == 1 and "the parts of " .. sorted[1] or table.concat(sorted, " and ")
end

---Whether the fitted specular is so faint that it fits nothing but the picture's rounding errors.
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
local function warning_about(unknowns, x, normal, inverse, i)
  local unknown, effect = unknowns[i], math.sqrt(normal[i][i])
  if effect < NOISE or is_width(unknown) and lacks_highlight(unknowns, x) then
    return "the picture does not determine %s, which has no effect on the objects" .. (HINTS[unknown.key.key] or "")
  end
  local pull = -normal[i][#normal + 1] / normal[i][i]
  local bound = x[i] <= unknown.low and pull < -MAX_STEP_PAST_BOUND and unknown.min
    or x[i] >= unknown.high and pull > MAX_STEP_PAST_BOUND and unknown.max
  if bound and math.abs(pull) * effect > SIGNIFICANT_PULL * NOISE then
    return "%s ran into its bound of " .. format.value(bound) .. "; the best value lies past it"
  end
  if 1 / inverse[i][i] < MIN_INDEPENDENT_SHARE then
    return "the picture does not determine %s, but only a combination of them such as a product; fit fewer",
      correlated_with(unknowns, inverse, i)
  end
  local size = unknown.channel and math.max(x[i], 1) or 1
  if NOISE * math.sqrt(inverse[i][i]) / effect > MAX_UNCERTAINTY * size then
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
    local complaint, subject = warning_about(unknowns, x, normal, inverse, i)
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

---Whether the picture determines some value so weakly that its rounding may have drawn the value off.
---@param normal number[][] as for `on_values`
---@return boolean
function verdict.may_be_biased(normal)
  for i, row in ipairs(inverse_correlations(normal)) do
    local effect = math.sqrt(normal[i][i])
    if effect >= NOISE and NOISE * math.sqrt(row[i]) / effect > MAX_UNCERTAINTY_UNBIASED then return true end
  end
  return false
end

---Whether a few values are far off, but too few to call the fit poor.
---@param outliers number their share
---@return boolean
function verdict.has_few_outliers(outliers)
  return outliers > 0 and outliers <= POOR_SHARE
end

---@param rms number
---@param outliers number the share of the values that are
---@return string? warning
function verdict.on_error(rms, outliers)
  if rms <= POOR_RMS and outliers == 0 then return nil end
  if rms <= POOR_RMS and verdict.has_few_outliers(outliers) then
    return "a few pixels are still off by over 0.1; if they are a small highlight, its values may be far off too: "
      .. "use a larger picture, with the `samples` that it was made with"
  end
  return format.fixed("the fit is poor: away from edges the RMS error is %.3f", rms)
    .. format.fixed(" and %.1f%% of the values are off by over 0.1", 100 * outliers)
    .. "; the picture differs in something that was not fitted, such as the camera, the lights or the model"
end

return verdict
