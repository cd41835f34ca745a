-- `ml.explain` on the pictures of the CPU reference with mistakes written into it: a sample of `make trial`.
local cases = require "trial.cases"
local catalogue = require "student.catalogue"
local check = require "check"
local marks = require "trial.marks"
local ml = require "matlab"
local random_scene = require "random_scene"
local stage = require "trial.stage"

local function stage_of(seed)
  local on = stage.new(seed, "pictures", 112, 84)
  on.hasty = true
  return on
end

-- Phong, classic and without shadows; and Blinn, sRGB and with them.
local PLAIN, FULL = stage_of(1), stage_of(6)

local function assert_marks(part, on, list, allowed)
  local failures = {}
  for _, case in ipairs(list) do
    local result = on:explain(case.path)
    if not marks[part](case, result) then failures[#failures + 1] = marks.line(on, case, result) end
  end
  assert(#failures <= (allowed or 0), table.concat(failures, "\n"))
end

local function where_it_shows(part, entry)
  for _, on in ipairs { PLAIN, FULL } do
    local list = cases[part](on, { entry })
    if #list > 0 then return assert_marks(part, on, list) end
  end
  error "it shows in neither scene"
end

for _, entry in ipairs(catalogue.KNOWN) do
  check.test(entry.id .. " is named", function() where_it_shows("singles", entry) end)
end

check.test("of a dozen pairs, at most one is missed", function()
  assert_marks("pairs", PLAIN, cases.pairs(PLAIN, 12), 1)
end)

check.test("no habit of another renderer is blamed", function()
  assert_marks("right", PLAIN, cases.right(PLAIN, 4))
  assert_marks("right", FULL, { { path = FULL:picture({}, { rounding = "truncated", edges = "grown" }) } })
end)

for _, entry in ipairs(catalogue.FOREIGN) do
  check.test(entry.id .. " is neither explained nor passed", function() where_it_shows("foreign", entry) end)
end

check.test("ml.explain takes a path, and the picture sets the size", function()
  local case = { truth = { "flipped_y", "no_specular" } }
  case.path = PLAIN:picture(case.truth, {})
  local result = ml.explain { scene = random_scene.build(PLAIN.plain), image = case.path, options = PLAIN.options }
  assert(marks.pairs(case, result), marks.line(PLAIN, case, result))
end)
