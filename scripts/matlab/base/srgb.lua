-- The sRGB transfer curve, between linear light and the values that a picture stores.

local srgb = {}

---@param linear number
---@return number
function srgb.encode(linear)
  -- In floating point the formula gives slightly less than 1 for white.
  if linear == 1 then return 1 end
  return linear <= 0.0031308 and 12.92 * linear or 1.055 * linear ^ (1 / 2.4) - 0.055
end

---@param encoded number
---@return number
function srgb.decode(encoded)
  return encoded <= 0.04045 and encoded / 12.92 or ((encoded + 0.055) / 1.055) ^ 2.4
end

return srgb
