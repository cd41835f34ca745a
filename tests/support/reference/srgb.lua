-- The sRGB curve of IEC 61966-2-1, on colours.
local srgb = {}

local function decoded(v) return v <= 0.04045 and v / 12.92 or ((v + 0.055) / 1.055) ^ 2.4 end
local function encoded(v) return v <= 0.0031308 and 12.92 * v or 1.055 * v ^ (1 / 2.4) - 0.055 end

-- Alpha, if there is one, is linear already.
function srgb.decode(color) return { decoded(color[1]), decoded(color[2]), decoded(color[3]), color[4] } end
function srgb.encode(color) return { encoded(color[1]), encoded(color[2]), encoded(color[3]) } end

return srgb
