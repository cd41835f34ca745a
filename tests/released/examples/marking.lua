-- Marks a folder of submitted images against a reference, into one CSV.
--   matlab marking.lua [--param limit=0.05] [--param out=marks.csv] -- REFERENCE FOLDER
local ml = require "matlab"

local reference_path, folder = ...
assert(folder, "give a reference image and a folder of submissions after --")
local reference, limit, out = ml.load_image(reference_path), ml.param("limit", 0.05), ml.param("out", "marks.csv")

local rows = { { "file", "verdict", "flip", "ssim", "psnr", "note" } }
for _, path in ipairs(ml.list_files(folder)) do
  local name = path:match("[^/]*$")
  -- One broken or wrongly sized file must not stop the others from being marked.
  local measured, result = pcall(ml.diff, reference, path)
  if measured then
    rows[#rows + 1] = { name, result.flip <= limit and "pass" or "fail", result.flip, result.ssim, result.psnr }
  else
    rows[#rows + 1] = { name, "not marked", nil, nil, nil, (result:gsub("^.-:%d+: ", "")) }
  end
end

ml.save_csv(out, rows)
print(("marked %d files into %s"):format(#rows - 1, out))
