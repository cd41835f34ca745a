-- How often `ml.explain` is right about the pictures of tests/support/student.lua:  make trial TRIAL="WORDS"
--
--   singles pairs triples right foreign   Only these parts
--   pairs=N triples=N right=N             That part, with N pairs, triples or mixtures of habits in each scene
--   seeds=A-B, seeds=A                    The scenes; 1-8
--   only=TEXT                             Only the pictures whose names hold TEXT
--   all                                   Prints every picture's line, and not just the failures
--   draw                                  Draws the pictures, and explains none
--
-- It fails if a single mistake is missed, under 90% of the pairs are named, a right picture is blamed, or a
-- mistake from outside the catalogue is `explained` or `matches`. Wrong pictures that are JPEGs need not be named.
local cases = require "trial.cases"
local catalogue = require "student.catalogue"
local check = require "check"
local marks = require "trial.marks"
local stage = require "trial.stage"

local WIDTH, HEIGHT = 160, 120

local PARTS = {
  { name = "singles", says = "named", bar = 1 },
  { name = "pairs", says = "named", bar = 0.9, count = 24 },
  { name = "triples", says = "named", bar = 0, count = 4 },
  { name = "right", says = "match", bar = 1, jpeg_bar = 1, count = 8 },
  { name = "foreign", says = "partly or unknown", bar = 1, jpeg_bar = 1 },
}

local function refuse(word)
  io.stderr:write(("trial: cannot read %q; the words are at the top of tests/trial/trial.lua\n"):format(word))
  os.exit(2)
end

local function settings_from(words)
  local settings, by_name = { first = 1, last = 8, only = "", parts = {} }, {}
  for _, part in ipairs(PARTS) do
    by_name[part.name] = part
  end
  for _, word in ipairs(words) do
    local name, value = word:match "^([^=]*)=?(.*)$"
    local part, first, last = by_name[name], value:match "^(%d+)%-?(%d*)$"
    if part and (value == "" or part.count and last == "") then
      part.count = tonumber(value) or part.count
      table.insert(settings.parts, part)
    elseif name == "seeds" and first then
      settings.first, settings.last = tonumber(first), tonumber(last) or tonumber(first)
    elseif name == "only" or word == "all" or word == "draw" then
      settings[name] = value
    else
      refuse(word)
    end
  end
  settings.parts = #settings.parts > 0 and settings.parts or PARTS
  return settings
end

-- Named after all the code that decides a picture, so that a change to it leaves none stale.
local function pictures_folder()
  local sources = "student.lua student/* reference/* random/* image_file.lua trial/stage.lua"
  local sum = check.shell(("cd %s/tests/support && cat %s | cksum"):format(check.quote(check.ROOT), sources))
  local folder = "pictures-" .. assert(sum:match "^%d+")
  check.shell(("for old in pictures-*; do [ $old = %s ] || rm -rf $old; done"):format(folder))
  return folder
end

local settings, folder = settings_from { ... }, pictures_folder()
local tallies, shown = {}, {}

local function examine(on, part, case)
  local result = on:explain(case.path)
  local passed, indirect = marks[part.name](case, result)
  local key = part.name .. (case.jpeg and ", JPEG" or "")
  local tally = tallies[key] or { count = 0, passed = 0, indirect = 0 }
  tallies[key], tally.count = tally, tally.count + 1
  tally.passed, tally.indirect = tally.passed + (passed and 1 or 0), tally.indirect + (indirect and 1 or 0)
  if settings.all or not passed then
    print(("%-4s %-8s %s"):format(passed and "ok" or "FAIL", part.name, marks.line(on, case, result)))
    io.stdout:flush()
  end
end

for seed = settings.first, settings.last do
  local on = stage.new(seed, folder, WIDTH, HEIGHT)
  for _, part in ipairs(settings.parts) do
    for _, case in ipairs(cases[part.name](on, part.count)) do
      if part.name == "singles" then shown[case.truth[1]:match "[^:]*"] = true end
      if not settings.draw and case.path:match("[^/]*$"):find(settings.only, 1, true) then examine(on, part, case) end
    end
  end
end

local failed = not settings.draw and not next(tallies)
if failed then print "No picture was chosen." end

local function report(key, says, bar)
  local tally = tallies[key]
  if not tally then return end
  local short, percent = tally.passed < bar * tally.count, 100 * tally.passed / tally.count
  local line = ("%-14s %3d of %3d %s (%.1f%%)"):format(key, tally.passed, tally.count, says, percent)
  if tally.indirect > 0 then line = ("%s, %d only as an alternative"):format(line, tally.indirect) end
  print(short and ("%s: under %g%%"):format(line, 100 * bar) or line)
  failed = failed or short
end

for _, part in ipairs(settings.parts) do
  report(part.name, part.says, part.bar)
  report(part.name .. ", JPEG", part.says, part.jpeg_bar or 0)
end

-- Eight seeds in a row have every kind of scene, so a mistake that shows in none would never be tried.
for _, entry in ipairs(next(shown) and settings.last - settings.first >= 7 and catalogue.KNOWN or {}) do
  if not shown[entry.id] then
    print(entry.id .. " shows in none of the scenes.")
    failed = true
  end
end
print(("The pictures are in the build's trial/%s."):format(folder))
os.exit(failed and 1 or 0)
