-- The gallery's picture for marking.lua, which itself writes only a table: each file of a class, above its mark.
--   matlab scripts/assets/marked_class.lua -- CLASS MARKS.csv OUT

local ml = require "matlab"

local class, marks, out = ...
assert(out, "give the class's folder, its marks and the picture to write after --")

-- The file and the verdict, three metrics, the note, and four more metrics.
local MARK = "^([^,]*),([^,]*)" .. (",[^,]*"):rep(3) .. ',"?(.-)"?' .. (",[^,]*"):rep(4) .. "$"

local next_line, images, labels = io.lines(marks), {}, {}
next_line() -- the headings
for line in next_line do
  local file, verdict, note = line:match(MARK)
  images[#images + 1] = class .. "/" .. file
  labels[#labels + 1] = ("%s: %s\n%s"):format(file, verdict, note)
end
ml.sheet({ images = images, labels = labels, columns = #images }):save(out)
