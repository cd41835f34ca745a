-- Every way out keeps what was written, leaves nothing behind, and gives the right status.
local check = require "check"

local test, equal, contains, write, shell = check.test, check.equal, check.contains, check.write, check.shell
local MATLAB = check.quote(check.MATLAB)
-- A sanitizer needs all the address space there is, and has its own ways with a crash.
local CAN_LIMIT_MEMORY = not os.getenv "SANITIZED"

-- It leaves output in two buffers.
local WRITES = [[
local ml = require "matlab"
local notes = io.open("notes.txt", "w")
notes:write "noted"
io.write "printed"
]]

local function run(script, arguments, before)
  shell "rm -rf out notes.txt; mkdir out"
  write("script.lua", WRITES .. script)
  local out, said, status = shell(("%s timeout -s KILL 60 %s script.lua %s"):format(before or "", MATLAB, arguments))
  assert(not said:find "Sanitizer", said)
  return status, said, out
end

local function assert_clean(out, files)
  contains(out, "printed")
  equal(check.read "notes.txt", "noted")
  equal(shell "ls -A out", files or "")
end

-- A driver that never finishes starting, and that must not be torn down meanwhile.
write(
  "stuck/egl.c",
  [[
#include <fcntl.h>
#include <unistd.h>
__attribute__((destructor)) static void torn_down(void) { _exit(99); }
void *eglGetProcAddress(const char *name) { close(creat("starting", 0666)); for (;;) pause(); }
]]
)
assert(os.execute "${CC:-cc} -shared -fPIC -o stuck/libEGL.so.1 stuck/egl.c")

for ending, expected in pairs {
  ["os.exit(7)"] = 7,
  ["os.exit()"] = 0,
  ["os.exit(false)"] = 1,
  ["os.exit(true, true)"] = 0,
  ["pcall(coroutine.wrap(function() os.exit(5, true) end))"] = 5,
  ["KEPT = setmetatable({}, { __gc = function() os.exit(6, true) end }) os.exit(4, true)"] = 6,
  ["error 'early'"] = 1,
} do
  test(ending .. " neither waits for the driver nor pulls it down, and finishes a save", function()
    os.remove "starting"
    local script = [[
      while not io.open "starting" do end
      ml.image(300, 300, function() return math.random() end):save "out/kept.png"
    ]]
    local status, _, out = run(script .. ending, "-o out/never.png", "LD_LIBRARY_PATH=stuck")
    equal(status, expected)
    assert_clean(out, "kept.png\n")
  end)
end

test("os.exit is clean at any moment of the real driver's start", function()
  for step = 0, 9 do
    local status, _, out = run(("while os.clock() < %f do end os.exit(2)"):format(0.01 + step / 80), "-o out/x.png")
    equal(status, 2)
    assert_clean(out)
  end
end)

test("os.exit closes the state only when asked to, and checks its argument", function()
  local closer = "local _ <close> = setmetatable({}, { __close = function() io.write ' closed' end }) "
  equal(select(3, run(closer .. "os.exit(0)", "")), "printed")
  equal(select(3, run(closer .. "os.exit(0, true)", "")), "printed closed")
  contains(select(2, run("os.exit 'x'", "")), "script.lua:5: bad argument #1 to 'exit'")
end)

test("os.exit(0) fails if what was written is lost, even inside pcall", function()
  equal(run("os.exit(0)", ">/dev/full"), 1)
  local script = "ml.image(200, 200, function() return math.random() end):save 'out/big.png' pcall(os.exit, 0)"
  local status, said = run(script, "", "ulimit -f 4;")
  equal(status, 1)
  contains(said, "cannot write out/big.png")
end)

-- An encoder that outlives its input, unless it is killed.
local PASSES_TRIAL = '#!/bin/sh\ncase "$*" in *"-f null"*) exit ;; esac\n'
write("slow/ffmpeg", PASSES_TRIAL .. "echo $$ >encoder.tmp; mv encoder.tmp encoder.pid; exec sleep 100\n")
write("failing/ffmpeg", PASSES_TRIAL .. 'cat >/dev/null; for last; do :; done; echo x >"${last#file:}"; exit 1\n')
assert(os.execute "chmod +x slow/ffmpeg failing/ffmpeg")

local FILM = [[
local scene = ml.scene { size = { 8, 8 }, samples = 1 }
function scene:update(time)
  if time == 0 then return end
  while not io.open "encoder.pid" do end
  %s
end
return scene
]]

local function signal(name) return ("io.flush() notes:flush() io.popen('kill -%s $PPID'):close()"):format(name) end

for ending, expected in pairs {
  ["os.exit(3)"] = 3,
  ["os.exit(3, true)"] = 3,
  [signal "PIPE"] = 128 + 13,
  [signal "QUIT"] = 128 + 3,
  ["ml.image(16384, 16384, print)"] = CAN_LIMIT_MEMORY and 1 or nil,
  ["io.open('/dev/zero'):read(5e9)"] = CAN_LIMIT_MEMORY and 1 or nil,
} do
  test(ending .. " during a video leaves no encoder and no file", function()
    os.remove "encoder.pid"
    local before = (expected == 1 and "ulimit -v 4000000;" or "") .. "ulimit -c 0; LP_NUM_THREADS=1 PATH=slow:$PATH"
    local status, said, out = run(FILM:format(ending), "--frames 3 -o out/film.mp4", before)
    equal(status, expected, said)
    if expected == 1 then contains(said, "memory") end
    assert_clean(out)
    equal(select(3, shell "kill -0 $(cat encoder.pid)"), 1)
  end)
end

if CAN_LIMIT_MEMORY then
  test("running out of memory while textures are decoded ends the run, and does not drop them", function()
    assert(os.execute "ffmpeg -v error -f lavfi -i color=s=8192x8192 -frames 1 -pix_fmt monob one.png")
    write("two.png", check.read "one.png")
    write("big.mtl", "newmtl m\nmap_Kd one.png\nmap_Ks two.png\n")
    local status, said, out = run("pcall(ml.load_mtl, 'big.mtl')", "", "ulimit -v 250000;")
    equal(said, "matlab: out of memory\n")
    equal(status, 1)
    assert_clean(out)
  end)

  test("running out of memory in a background save leaves no file", function()
    -- The image takes 61 MiB, and its file another 46.
    local script = "ml.image(2000, 2000, function() return 0 end):save 'out/big.pfm'"
    local status, said, out = run(script, "", "ulimit -v 110000;")
    equal(said, "matlab: out of memory\n")
    equal(status, 1)
    assert_clean(out)
  end)
end

test("os.exit in the window gives its status", function()
  local window <close> = require "window"
  for _, arguments in ipairs { "4", "4, true" } do
    local update = "function scene:update(time) if time > 0.05 then os.exit(%s) end end "
    os.remove "notes.txt"
    write("live.lua", WRITES .. "local scene = ml.scene() " .. update:format(arguments) .. "return scene")
    equal(window.x("%s live.lua --size 64x64; echo \" $?\"", MATLAB), "printed 4\n")
    equal(check.read "notes.txt", "noted")
  end
end)

test("a signal that was ignored stays ignored, in the encoder too", function()
  for _, name in ipairs { "INT", "TERM", "HUP", "QUIT" } do
    write("script.lua", WRITES .. signal(name) .. " io.write ' survived'")
    equal(shell(("trap '' %s; exec %s script.lua"):format(name, MATLAB)), "printed survived")
  end
  local interrupt = "if time > 0 then os.execute 'sleep 0.1; kill -INT 0' end"
  write("script.lua", WRITES .. FILM:gsub("  if time.*%%s", interrupt))
  local _, said, status = shell(("trap '' INT; setsid -w %s script.lua --frames 8 -o film.mp4"):format(MATLAB))
  equal(status, 0, said)
end)

test("an encoder's failure is seen, even if SIGCHLD was ignored", function()
  write("plain.lua", "return require('matlab').scene { size = { 8, 8 } }")
  local command = "PATH=failing:$PATH env --ignore-signal=CHLD %s plain.lua --frames 2 -o failed.mp4"
  contains(select(2, shell(command:format(MATLAB))), "ffmpeg failed")
end)
