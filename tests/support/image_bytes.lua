-- Loads images from bytes, each under a name of its own, since images are kept by name.
local check = require "check"
local ml = require "matlab"

local image_bytes, written = {}, 0

local function write(bytes)
  written = written + 1
  return check.write(("picture%d"):format(written), bytes)
end

-- Returns the image and its warnings.
function image_bytes.load(bytes)
  local said, image = check.warnings(function() return ml.load_image(write(bytes)) end)
  return image, said
end

function image_bytes.refused(bytes, ...)
  local path = write(bytes)
  check.fails(function() ml.load_image(path) end, path, ...)
end

-- The red of every pixel, row by row, in steps of 1/255.
function image_bytes.reds(image)
  local reds = {}
  for i = 0, image.width * image.height - 1 do
    reds[i + 1] = image:pixel(i % image.width, i // image.width) * 255
  end
  return reds
end

return image_bytes
