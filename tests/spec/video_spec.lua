-- What a video is marked as, how fast it plays, and other builds of ffmpeg.
local check = require "check"

local test, equal, near, contains, run = check.test, check.equal, check.near, check.contains, check.run

-- The background of frame k is the grey k/255 if `count` is set.
check.write(
  "scene.lua",
  [[
  local ml = require "matlab"
  local scene, frame = ml.scene { size = { 45, 31 }, background = { 0.8, 0.2, 0.2 }, samples = 1 }, 0
  scene:add { mesh = ml.shapes.box(), scale = 0.2 }
  scene.camera = { position = { 0, 0, 3 }, target = { 0, 0, 0 } }
  local counts = ml.param("count", false)
  function scene:update()
    if counts then scene.background, frame = frame / 255, frame + 1 end
  end
  return scene]]
)

local function probed(path, entries)
  return (check.shell(("ffprobe -v error -show_entries stream=%s -of default=nw=1 %s"):format(entries, path)))
end

local function decoded(path)
  return (check.shell(("ffmpeg -v error -i %s -vsync passthrough -f rawvideo -pix_fmt rgb24 -"):format(path)))
end

local function check_tags(path)
  contains(
    probed(path, "pix_fmt,color_space,color_transfer,color_primaries"),
    "pix_fmt=yuv420p",
    "color_space=bt709",
    "color_transfer=bt709",
    "color_primaries=bt709"
  )
end

local FFMPEG = check.shell("command -v ffmpeg"):match "[^\n]*"

-- Writes a video through an ffmpeg whose arguments pass a filter first. Returns what was said.
local function through(filter, path)
  local script = '#!/bin/sh\nset -f\nwords=$(echo "$*" | sed -E %s)\nexec %s $words\n'
  check.write("other/ffmpeg", script:format(check.quote(filter), check.quote(FFMPEG)))
  local command = "chmod +x other/ffmpeg && PATH=$PWD/other:$PATH %s scene.lua --frames 5 -o %s"
  local _, said, status = check.shell(command:format(check.quote(check.MATLAB), path))
  equal(status, 0, said)
  return said
end

test("an MP4 is marked as BT.709", function()
  equal(select(2, run(0, "scene.lua", "--frames", "2", "-o", "plain.mp4")), "")
  check_tags "plain.mp4"
end)

test("so it is where ffmpeg ignores the options for that, as version 7 does", function()
  -- Before version 5 it reads nothing else, so it cannot play that part.
  if check.shell("ffmpeg -version"):find "^ffmpeg version n?[34]%." then return end
  through("s/ -color(space|_primaries|_trc) bt709//g", "seven.mp4")
  check_tags "seven.mp4"
end)

for _, case in ipairs {
  { "libx264|libopenh264", "libvpx-vp9", "vp9" },
  { "libx264|libopenh264|libvpx-vp9", "mpeg4", "mpeg4" },
} do
  local lacked, encoder, codec = table.unpack(case)
  test(("without %s, %s writes the MP4, and a note says so"):format(lacked, encoder), function()
    local said = through(("s/-c:v (%s)/-c:v absent/"):format(lacked), codec .. ".mp4")
    contains(said, ("ffmpeg has no working libx264, so %s writes %s.mp4"):format(encoder, codec))
    equal(probed(codec .. ".mp4", "codec_name"), ("codec_name=%s\n"):format(codec))
    check_tags(codec .. ".mp4")
    local raw = decoded(codec .. ".mp4")
    equal(#raw, 5 * 3 * 46 * 32)
    near({ raw:byte(1, 3) }, { 204, 51, 51 }, 5)
  end)
end

-- Debian's ffmpeg has no libopenh264, so libx264 answers to its name.
test("libopenh264 is the first to stand in", function()
  contains(through("s/libx264/absent/; s/libopenh264/libx264/", "open.mp4"), "so libopenh264 writes open.mp4 as H.264")
  near({ decoded("open.mp4"):byte(1, 3) }, { 204, 51, 51 }, 5)
end)

-- In seconds, as a browser plays it. The delays are read from the graphic control extensions.
local function running_time(path)
  local hundredths = 0
  for delay in check.read(path):gmatch "\x21\xF9\x04.(..).\0" do
    delay = string.unpack("<I2", delay)
    hundredths = hundredths + (delay < 2 and 10 or delay)
  end
  return hundredths / 100
end

test("a GIF keeps its running time at any rate, and says when it drops frames for that", function()
  for _, fps in ipairs { 30, 50, 51, 60, 144 } do
    local _, said = run(0, "scene.lua", "--frames", fps, "--fps", fps, "--param", "count=true", "-o", "second.gif")
    near(running_time "second.gif", 1, 0.011, "at " .. fps)
    equal(check.count(said, ("second.gif keeps 50 of every %d,"):format(fps)), fps > 50 and 1 or 0, said)
  end
end)

test("at 100 frames a second it shows every other frame, from the first of its range", function()
  run(0, "scene.lua", "--frames", "3-10", "--fps", "100", "--param", "count=true", "-o", "halved.gif")
  local raw, greys = decoded "halved.gif", {}
  for at = 1, #raw, 3 * 45 * 31 do
    greys[#greys + 1] = raw:byte(at)
  end
  equal(table.concat(greys, " "), "3 5 7 9")
end)

test("an MP4 keeps every frame at any rate", function()
  equal(select(2, run(0, "scene.lua", "--frames", "6", "--fps", "120", "-o", "fast.mp4")), "")
  equal(#decoded "fast.mp4", 6 * 3 * 46 * 32)
end)

for _, extension in ipairs { "mp4", "gif" } do
  test(("a .%s that misses fitting by any amount is an error, and the earlier file stays"):format(extension), function()
    local path = "tight/film." .. extension
    run(0, "scene.lua", "--frames", "6", "--turntable", "-o", path)
    local whole = check.read(path)
    -- The limit is in bytes. Messages go to a pipe, which has no limit.
    local function within(limit)
      check.write(path, "earlier")
      local command = "MESA_SHADER_CACHE_DISABLE=true prlimit --fsize=%d %s scene.lua --frames 6 --turntable -o %s 2>&1"
      local said, _, status = check.shell(command:format(limit, check.quote(check.MATLAB), path))
      return status, said
    end
    -- A GIF ends in a semicolon, so one cut falls just after another semicolon, if there is one.
    for _, limit in ipairs { #whole - 1, #whole - 9, #whole // 2, whole:sub(1, -2):find ";[^;]*$" } do
      local status, said = within(limit)
      equal(status, 1, said)
      contains(said, "cannot write " .. path)
      equal(check.shell "ls -A tight" .. check.read(path), ("film.%s\nearlier"):format(extension))
    end
    equal(within(#whole), 0)
    equal(check.read(path), whole)
    os.remove(path)
  end)
end
