-- The README's figure of an explanation, from the folder that --explain wrote:
--   matlab scripts/assets/explanation_sheet.lua -- FOLDER OUT

local ml = require "matlab"

local folder, out = ...
assert(out, "give the explanation's folder and the picture to write after --")

ml.sheet({
  images = { folder .. "/picture.png", folder .. "/ours.png", folder .. "/before-flip.png" },
  labels = { "your renderer", "the scene", "where they differ" },
}):save(out)
