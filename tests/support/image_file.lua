-- Writes image files from plain texels, so that a test knows what they hold without reading them back.
-- Texels are `{ width, height, bits, [y * width + x] = { r, g, b, a } }`: top row first, 1 is white, and
-- alpha is optional, with 8 bits only.
local check = require "check"

local image_file = {}

-- `color_at(x, y)` gives r, g, b and perhaps a, which are rounded to what the file can hold.
function image_file.texels(width, height, bits, color_at)
  local texels, white = { width = width, height = height, bits = bits }, (1 << bits) - 1
  for at = 0, width * height - 1 do
    texels[at] = { color_at(at % width, at // width) }
    for c, value in ipairs(texels[at]) do
      texels[at][c] = math.floor(value * white + 0.5) / white
    end
  end
  return texels
end

local function samples(texels, order)
  local parts, white, format = {}, (1 << texels.bits) - 1, ">I" .. texels.bits // 8
  for at = 0, texels.width * texels.height - 1 do
    for _, c in ipairs(order) do
      parts[#parts + 1] = format:pack(math.floor(texels[at][c] * white + 0.5))
    end
  end
  return table.concat(parts)
end

local written = 0

-- Returns the path of a new file in the current folder: a TGA if there is alpha, else a PPM.
function image_file.write(texels)
  written = written + 1
  if texels[0][4] then
    local TRUE_COLOR, TOP_FIRST_WITH_ALPHA = 2, 0x28
    local header = ("<xxBxxxxxxxxxI2I2BB"):pack(TRUE_COLOR, texels.width, texels.height, 32, TOP_FIRST_WITH_ALPHA)
    return check.write(("texels%d.tga"):format(written), header .. samples(texels, { 3, 2, 1, 4 }))
  end
  local header = ("P6\n%d %d\n%d\n"):format(texels.width, texels.height, (1 << texels.bits) - 1)
  return check.write(("texels%d.ppm"):format(written), header .. samples(texels, { 1, 2, 3 }))
end

return image_file
