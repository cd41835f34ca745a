-- Marks the images that lie directly in a folder against a reference, into one CSV.
--   matlab marking.lua [--param out=marks.csv] [--param report=FOLDER] -- SCENE.lua FOLDER
--   matlab marking.lua [--param out=marks.csv] [--param limit=0.07] [--param tolerance=0.08] -- IMAGE FOLDER
-- Against a scene, a picture passes if ml.explain finds that it matches, and the note says what is wrong.
-- An image can only be measured against. A picture then fails if it is wrong all over: its FLIP, without
-- the background, is above `limit`. It also fails if it is wrong in one place, as a lost highlight is:
-- some patch is off by more than `tolerance`.
local ml = require "matlab"

local reference_path, folder = ...
assert(folder, "give a scene or a reference image, and a folder of submissions after --")
local out = ml.param("out", "marks.csv")

local MEASURES = { "covered_flip", "differing_pixels", "worst_x", "worst_y" }
local rows, done = { { "file", "verdict", "flip", "ssim", "psnr", "note", table.unpack(MEASURES) } }, 0

local function add_mark(name, metrics, fault)
  local row = { name, fault and "fail" or "pass", metrics.flip, metrics.ssim, metrics.psnr, fault or "" }
  for i, key in ipairs(MEASURES) do
    row[6 + i] = metrics[key]
  end
  rows[#rows + 1], done = row, done + 1
end

local function add_unmarked(name, reason) rows[#rows + 1] = { name, "not marked", nil, nil, nil, reason } end

local function mark_against_scene()
  local report = ml.param("report", "")
  local marks = ml.explain { scene = reference_path, folder = folder }
  for _, found in ipairs(marks) do
    local faults = {}
    for i, cause in ipairs(found.causes) do
      faults[i] = cause.text
    end
    if found.rest then table.insert(faults, "Something is wrong that no known mistake explains.") end
    if found.problem then
      add_unmarked(found.file, found.problem)
    else
      add_mark(found.file, found.before, found.verdict ~= "matches" and table.concat(faults, " "))
    end
  end
  if report ~= "" then marks:save(report) end
end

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

local function mark_against_image()
  local limit, options = ml.param("limit", 0.07), { tolerance = ml.param("tolerance", 0.08) }
  local reference = ml.load_image(reference_path)
  local reference_patches = patches_of(reference)

  ---Why the picture fails, if it does.
  local function fault_of(image, result)
    -- Two plain pictures cover nothing.
    if (result.covered_flip or result.flip) > limit then return "wrong overall" end
    if result.differing_pixels == 0 then return nil end
    local patches = ml.diff(reference_patches, patches_of(image), options)
    if patches.differing_pixels == 0 then return nil end
    return ("wrong near pixel (%d, %d)"):format(patches.worst_x * PATCH, patches.worst_y * PATCH)
  end

  local function mark(name, path)
    local image = ml.load_image(path)
    local result = ml.diff(reference, image, options)
    add_mark(name, result, fault_of(image, result))
  end

  local files = ml.list_files(folder)
  assert(#files > 0, folder .. " holds no files; those in folders within it are not marked")
  for _, path in ipairs(files) do
    local name = path:match("[^/]*$")
    -- One broken or wrongly sized file must not stop the others from being marked.
    local marked, problem = pcall(mark, name, path)
    if not marked then add_unmarked(name, (tostring(problem):gsub("^.-:%d+: ", ""))) end
  end
end

if reference_path:lower():find "%.lua$" then
  mark_against_scene()
else
  mark_against_image()
end
ml.save_csv(out, rows)
print(("marked %d of %d files into %s"):format(done, #rows - 1, out))
