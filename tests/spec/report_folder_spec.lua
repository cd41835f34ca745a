-- A report is the earlier one or the new one, whole, whatever happens; and the user's files stay.
local check = require "check"
local ml = require "matlab"

local test, equal, contains, run = check.test, check.equal, check.contains, check.run
local read, write, MATLAB = check.read, check.write, check.quote(check.MATLAB)

local function shell(command)
  local out, said, status = check.shell(command)
  equal(status, 0, command .. "\n" .. said)
  return out
end

-- Every entry, hidden ones too, with its kind.
local function listing(folder) return shell(("cd %s && find . -printf '%%p %%y\\n' | LC_ALL=C sort"):format(folder)) end

-- What a reader finds: each file that opens, with its checksum.
local function seen(folder)
  return shell(("cd %s && find . -name '.matlab*' -prune -o -xtype f -exec cksum {} + | LC_ALL=C sort"):format(folder))
end

local function everything(folder) return listing(folder) .. seen(folder) end

-- A class's report in miniature, which needs no OpenGL. Its files all hold the given word.
write(
  "class.lua",
  [[
  local folder, word, pages = ...
  local core = require "matlab.core"
  require("matlab.analysis.report_folder").replace(folder .. "/", function(path_of)
    if word == "fails" then error "given up" end
    local marks = word
    for number in pages:gmatch "%d" do
      core.write_file(path_of(("pictures/%s/thumbnail.png"):format(number)), word)
      marks = marks .. (' "pictures/%s/index.html"'):format(number)
    end
    core.write_file(path_of "marks.json", marks)
    core.write_file(path_of "marks.csv", word)
  end)]]
)

local function by_hand(folder, word, first, second)
  for _, number in ipairs { first, second } do
    write(("%s/pictures/%d/thumbnail.png"):format(folder, number), word)
  end
  write(folder .. "/marks.json", ('%s "pictures/%d/index.html" "pictures/%d/index.html"'):format(word, first, second))
  write(folder .. "/marks.csv", word)
  write(folder .. "/notes.txt", "mine")
  write(folder .. "/pictures/1/remark.txt", "mine too")
end
by_hand("old", "old", 1, 2)
by_hand("new", "new", 1, 3)
local OLD, NEW = everything "old", everything "new"
local SEEN_OLD, SEEN_NEW = seen "old", seen "new"

local SOURCE = check.quote(check.ROOT .. "/tests/support/failing_disk.c")
shell(("cc -D_GNU_SOURCE -shared -fPIC -o disk.so %s -ldl"):format(SOURCE))
local PRELOAD = 'ASAN_OPTIONS="$ASAN_OPTIONS:verify_asan_link_order=0" LD_PRELOAD=$PWD/disk.so FAULT_IN=target'

-- Replaces the old report with a fault at each step in turn, and has each outcome judged.
local function at_every_step(environment, judge)
  local outcomes = {}
  for step = 1, math.huge do
    shell "rm -rf target && cp -R old target"
    local command = "env %s %s FAULT_AT=%d %s class.lua -- target new 13"
    local _, said, status = check.shell(command:format(PRELOAD, environment, step, MATLAB))
    if not said:find "fault reached" then break end
    judge(status, ("at step %d: %s"):format(step, said))
    -- The next run tidies up, even if it gets no further.
    if check.exists "target/.matlab-report" then run(1, "class.lua", "--", "target", "fails") end
    local left = everything "target"
    assert(left == OLD or left == NEW, ("at step %d:\n%s"):format(step, left))
    outcomes[left] = true
  end
  assert(outcomes[OLD] and outcomes[NEW], "the faults did not fall on both sides of the swap")
  equal(everything "target", NEW)
end

local function is_whole()
  local found = seen "target"
  return found == SEEN_OLD or found == SEEN_NEW
end

test("after a kill at any step, a reader finds one whole report and the user's files", function()
  at_every_step("FAULT_SIGNAL=9", function(status, note)
    equal(status, 128 + 9, note)
    assert(is_whole(), note)
  end)
end)

test("after a signal that can be caught, nothing else is left either", function()
  for _, signal in ipairs { 15, 10 } do
    at_every_step("FAULT_SIGNAL=" .. signal, function(_, note)
      assert(is_whole() and not check.exists "target/.matlab-report", note)
    end)
  end
end)

test("so it is when any step finds the disk full, and status 0 means the new report", function()
  at_every_step("", function(status, note)
    assert(is_whole(), note)
    if status == 0 then return equal(seen "target", SEEN_NEW, note) end
    contains(note, "cannot write", "No space left")
  end)
end)

test("on a disk without links, a kill never mixes two reports, and the next run restores one", function()
  at_every_step("FAULT_NO_LINKS=1 FAULT_SIGNAL=9", function(_, note)
    local words = check.shell "cat target/marks.* target/pictures/*/thumbnail.png"
    assert(not (words:find "old" and words:find "new"), note)
    equal(read "target/notes.txt" .. read "target/pictures/1/remark.txt", "minemine too")
  end)
end)

test("many runs into one folder at once all succeed, and leave one's report", function()
  local one = MATLAB .. " class.lua -- target %s || echo failed"
  local rounds = "for i in 1 2 3 4 5 6 7 8 9 10; do %s; done &"
  local old, new = rounds:format(one:format "old 12"), rounds:format(one:format "new 13")
  equal(shell(("rm -rf target && cp -R old target; %s %s %s %s wait"):format(old, new, old, new)), "")
  local left = everything "target"
  assert(left == OLD or left == NEW, left)
end)

test("the folder stays the same folder, as the current one or behind a link, and modes are kept", function()
  shell "rm -rf target && cp -R old target && ln -s target alias && chmod 600 target/marks.csv"
  local identity = shell "stat -c %i target target/notes.txt"
  equal(shell(("cd target && %s ../class.lua -- . new 13 && cat marks.csv"):format(MATLAB)), "new")
  equal(everything "target", NEW)
  run(0, "class.lua", "--", "alias", "old", "12")
  equal(everything "target", OLD)
  equal(shell "stat -c %i target target/notes.txt", identity)
  equal(shell "stat -c %a target/marks.csv; readlink alias", "600\ntarget\n")
end)

test("a link that the user has put in a report is followed", function()
  shell "cp -R old linked && mv linked/pictures away && ln -s ../away linked/pictures"
  run(0, "class.lua", "--", "linked", "new", "13")
  equal(shell "readlink linked/pictures; cat away/1/thumbnail.png away/3/thumbnail.png", "../away\nnewnew")
end)

write(
  "scene.lua",
  [[local ml = require "matlab"
  print "the work began"
  local scene = ml.scene { size = { 32, 24 } }
  scene:add { mesh = ml.shapes.sphere(), material = { specular = 0.4, shininess = 12 } }
  return scene]]
)
run(0, "scene.lua", "-o", "class/a.png")
shell "cp class/a.png class/b.png && mkdir small && cp class/a.png small"

test("a report takes away the stale files of its own kind, and nothing else", function()
  write("all/r9c9.png", "mine")
  run(0, "scene.lua", "--compare", "reflection=phong,blinn,ggx", "-o", "all")
  run(0, "scene.lua", "--explain", "class", "-o", "all")
  equal(shell "ls -A all/pictures", "1\n2\n")
  ml.explain { scene = "scene.lua", image = "class/a.png" }:save "all"
  ml.explain { scene = "scene.lua", folder = "small" }:save "all"
  equal(shell "ls -A all/pictures", "1\n")
  assert(check.exists "all/r1c3.png" and check.exists "all/lobe-r1.csv")
  run(0, "scene.lua", "--compare", "shading=flat,phong", "-o", "all")
  equal(
    shell "LC_ALL=C ls -A all | tr '\\n' ' '",
    "after-flip.png before-flip.png explanation.json index.html marks.csv marks.json metrics.csv metrics.json "
      .. "ours.png picture.png pictures r1c1-flip.png r1c1.png r1c2-flip.png r1c2.png r9c9.png remains.png "
      .. "scale.png sheet.png with_causes.png "
  )
end)

test("a report's page that was copied among the user's files claims none of them", function()
  local comparison = ml.compare { scene = dofile "scene.lua", columns = { shading = { "flat", "phong" } } }
  comparison:save "source"
  write("copied/index.html", read "source/index.html")
  write("copied/sheet.png", "mine")
  check.warnings(function() comparison:save "copied" end)
  equal(read "copied/sheet.kept.png", "mine")
end)

test("the first release's report is known by its metrics.json", function()
  write("first/metrics.json", read(check.ROOT .. "/tests/released/metrics.json"))
  for name in read("first/metrics.json"):gmatch '"(r%d+c%d+[%a-]*%.png)"' do
    write("first/" .. name, "earlier")
  end
  run(0, "scene.lua", "--compare", "shading=flat", "-o", "first")
  equal(shell "cd first && LC_ALL=C ls -A | grep '^r\\|kept'", "r1c1-flip.png\nr1c1.png\n")
end)

test("a file of the user's whose name the report needs is kept, and printed JSON is no report", function()
  write("site/index.html", "my page")
  write("site/index.kept.html", "my older page")
  write("site/picture.png", "my picture")
  write("site/explanation.json", (run(0, "scene.lua", "--explain", "class/a.png", "--json")))
  local _, said = run(0, "scene.lua", "--compare", "shading=flat,phong", "-o", "site")
  contains(said, "site/index.html is not part of a report, so it is kept as site/index.kept2.html")
  equal(shell "cd site && cat index.kept2.html index.kept.html picture.png", "my pagemy older pagemy picture")
  assert(check.exists "site/explanation.json")
end)

test("a picture of the earlier report stays if it is the run's input", function()
  run(0, "scene.lua", "--compare", "shading=flat,gouraud,phong", "-o", "input")
  run(0, "scene.lua", "--compare", "shading=flat", "--reference", "input/r1c3.png", "-o", "input")
  assert(check.exists "input/r1c3.png" and not check.exists "input/r1c3-flip.png")
end)

test("a file that does not fit fails the run, and leaves the earlier report of any kind", function()
  local before = everything "all"
  for _, work in ipairs { "--compare reflection=phong,blinn", "--explain class/a.png" } do
    local command = "ulimit -f 16; MESA_SHADER_CACHE_DISABLE=true %s scene.lua %s -o all"
    local _, said, status = check.shell(command:format(MATLAB, work))
    equal(status, 1, said)
    contains(said, "cannot write all/", "File too large")
    assert(not said:find "warning" and not said:find "matlab%-report", said)
    equal(everything "all", before)
  end
end)

local OUTPUTS = {
  "scene.lua -o %s/a.png",
  "scene.lua --frames 2 -o %s/f%%d.png",
  "scene.lua --frames 2 -o %s/a.mp4",
  "scene.lua --frames 2 -o %s/a.gif",
  "scene.lua --plot lobe -o %s/a.svg",
  "scene.lua --fit material.shininess --target class/a.png -o %s/a.png",
  "scene.lua --compare shading=flat,phong -o %s",
  "scene.lua --explain class/a.png -o %s",
  "scene.lua --explain class -o %s",
  "--diff class/a.png absent.png -o %s/a.png",
}

test("every output that cannot be written is refused before the work, and the check leaves nothing", function()
  shell "mkdir early && ln -s nowhere early/broken && touch early/file"
  local before = listing "early"
  for _, output in ipairs(OUTPUTS) do
    for folder, limit in pairs {
      ["early/broken/in"] = "",
      ["early/file/in"] = "",
      ["early/absent/" .. ("n"):rep(300)] = "",
      ["early/absent/in"] = "ulimit -f 0;",
    } do
      local said = check.shell(("%s %s %s 2>&1; echo status $?"):format(limit, MATLAB, output:format(folder)))
      contains(said, "cannot write " .. folder, "status 1")
      assert(not said:find "the work began", said)
    end
    -- This output could be written, but the run fails for another reason.
    local failing = output:format("early/absent/in"):gsub("scene.lua", "absent.lua")
    contains(select(2, check.shell(MATLAB .. " " .. failing)), "absent.")
    equal(listing "early", before)
  end
end)

test("a folder that another process creates during that check is no broken link", function()
  shell(("env %s FAULT_RIVAL=target/fresh %s scene.lua -o target/fresh/a.png"):format(PRELOAD, MATLAB))
  assert(check.exists "target/fresh/a.png")
end)

test("a later frame, or a later student's page, is refused before the work too", function()
  shell "mkdir -p later/f7.png later/pictures/2/ours.png"
  for _, work in ipairs { "--frames 9 -o later/f%d.png", "--explain class -o later" } do
    local out, said = check.shell(("%s scene.lua %s"):format(MATLAB, work))
    equal(out, "")
    contains(said, "it is a folder")
  end
end)
