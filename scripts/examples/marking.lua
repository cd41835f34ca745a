-- Marks the images that lie directly in a folder against a reference, into one CSV.
--   matlab marking.lua [--param limit=0.07] [--param tolerance=0.08] [--param out=marks.csv] -- REFERENCE FOLDER
-- A picture fails if it is wrong all over: its FLIP, without the background, is above `limit`. It also
-- fails if it is wrong in one place, as a lost highlight is: some patch is off by more than `tolerance`.
local ml = require "matlab"

local reference_path, folder = ...
assert(folder, "give a reference image and a folder of submissions after --")
local limit, tolerance, out = ml.param("limit", 0.07), ml.param("tolerance", 0.08), ml.param("out", "marks.csv")

-- JPEG and antialiasing can move one pixel on an edge a long way, but hardly the mean of a patch.
local PATCH = 4

---A pixel for each patch of the image.
local function patches_of(image)
  local pixel, right, bottom = image.pixel, image.width - 1, image.height - 1
  return ml.image(right // PATCH + 1, bottom // PATCH + 1, function(column, row)
    local red, green, blue, alpha, count = 0, 0, 0, 0, 0
    for y = row * PATCH, math.min((row + 1) * PATCH - 1, bottom) do
      for x = column * PATCH, math.min((column + 1) * PATCH - 1, right) do
        local r, g, b, a = pixel(image, x, y)
        -- A float picture may pass white, where an 8-bit one cannot.
        r, g, b = math.min(r, 1), math.min(g, 1), math.min(b, 1)
        red, green, blue, alpha, count = red + r * a, green + g * a, blue + b * a, alpha + a, count + 1
      end
    end
    if alpha == 0 then return 0, 0, 0, 0 end
    return red / alpha, green / alpha, blue / alpha, alpha / count
  end)
end

local reference = ml.load_image(reference_path)
local reference_patches, options = patches_of(reference), { tolerance = tolerance }

---Why the picture fails, if it does.
local function fault_of(image, result)
  -- Two plain pictures cover nothing.
  if (result.covered_flip or result.flip) > limit then return "wrong overall" end
  if result.differing_pixels == 0 then return nil end
  local patches = ml.diff(reference_patches, patches_of(image), options)
  if patches.differing_pixels == 0 then return nil end
  return ("wrong near pixel (%d, %d)"):format(patches.worst_x * PATCH, patches.worst_y * PATCH)
end

local MEASURES = { "covered_flip", "differing_pixels", "worst_x", "worst_y" }

local function mark(name, path)
  local image = ml.load_image(path)
  local result = ml.diff(reference, image, options)
  local fault = fault_of(image, result)
  local row = { name, fault and "fail" or "pass", result.flip, result.ssim, result.psnr, fault or "" }
  for i, key in ipairs(MEASURES) do
    row[6 + i] = result[key]
  end
  return row
end

local rows = { { "file", "verdict", "flip", "ssim", "psnr", "note", table.unpack(MEASURES) } }
local files, done = ml.list_files(folder), 0
assert(#files > 0, folder .. " holds no files; those in folders within it are not marked")
for _, path in ipairs(files) do
  local name = path:match("[^/]*$")
  -- One broken or wrongly sized file must not stop the others from being marked.
  local marked, row = pcall(mark, name, path)
  done = done + (marked and 1 or 0)
  rows[#rows + 1] = marked and row or { name, "not marked", nil, nil, nil, (row:gsub("^.-:%d+: ", "")) }
end

ml.save_csv(out, rows)
print(("marked %d of %d files into %s"):format(done, #files, out))
