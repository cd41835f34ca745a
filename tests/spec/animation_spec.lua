-- Frames to numbered images and to videos.
local check = require "check"
local ml = require "matlab"

local test, equal, near, contains, run, write =
  check.test, check.equal, check.near, check.contains, check.run, check.write

write(
  "scene.lua",
  [[
  local ml = require "matlab"
  local scene = ml.scene { size = { 45, 31 }, background = { 0.8, 0.2, 0.2 } }
  local box, drift = scene:add { mesh = ml.shapes.box() }, 0
  function scene:update(t, dt)
    drift = drift + math.random() * dt
    box.position.x, box.rotation.y = drift, 200 * t
    if ml.param("talk", false) then print(t, dt) end
    assert(t < ml.param("until", 1e9), "stopped")
  end
  function scene:draw(pass) pass:draw(box.mesh, "gold", { position = { 0, math.random(), 0 }, scale = 0.3 }) end
  return scene]]
)

test("frame k is at time k/F", function()
  equal(
    run(0, "scene.lua", "--frames", "3", "--fps", "4", "--param", "talk=true", "-o", "t%d.png"),
    "0.0\t0\n0.25\t0.25\n0.5\t0.25\n"
  )
  assert(check.exists "t2.png" and not check.exists "t3.png")
end)

test("a range gives the very bytes of the whole run, with state, random numbers and a turntable", function()
  run(0, "scene.lua", "--frames", "12", "--turntable", "-o", "whole/f%04d.png")
  run(0, "scene.lua", "--frames", "7-9/12", "--turntable", "-o", "part/f%04d.png")
  equal(check.shell "ls part", "f0007.png\nf0008.png\nf0009.png\n")
  for _, name in ipairs { "f0007.png", "f0009.png" } do
    equal(check.read("part/" .. name), check.read("whole/" .. name))
  end
  assert(check.read "whole/f0007.png" ~= check.read "whole/f0008.png")
  contains(select(2, run(0, "scene.lua", "--frames", "1-2", "--turntable", "-o", "x%d.png")), "1-2/N")
end)

test("the manual's GNU parallel recipe gives the bytes of one run", function()
  local recipe = check.read(check.ROOT .. "/docs/animation.md"):match "```sh\n(seq [^`]*parallel[^`]*)```"
  local _, said, status = check.shell(
    ("PATH=%s:$PATH PARALLEL_HOME=$PWD/home; export PARALLEL_HOME; %s"):format(check.quote(check.BUILD), recipe)
  )
  equal(status, 0, said)
  run(0, "scene.lua", "--frames", "300", "-o", "single/f%04d.png")
  equal(select(3, check.shell "diff -r frames single"), 0)
  equal(check.shell "ls frames | wc -l", "300\n")
end)

test("a turntable circles the camera once", function()
  write(
    "sides.lua",
    [[
    local ml = require "matlab"
    local scene = ml.scene { size = { 16, 16 }, view = "normals", samples = 1 }
    scene:add { mesh = ml.shapes.box() }
    return scene]]
  )
  run(0, "sides.lua", "--frames", "4", "--turntable", "-o", "side%d.png")
  for i, normal in ipairs { { 0.5, 0.5, 1 }, { 1, 0.5, 0.5 }, { 0.5, 0.5, 0 }, { 0, 0.5, 0.5 } } do
    near({ ml.load_image(("side%d.png"):format(i - 1)):pixel(8, 8) }, normal, 1 / 255)
  end
end)

test("a pattern is parsed, never handed to printf", function()
  run(0, "scene.lua", "--frames", "1", "-o", "100%%-%3d.png")
  assert(check.exists "100%-000.png")
  for _, pattern in ipairs { "%s%n.png", "f.png", "%d%d.png", "%999999d.png", "%d%.png" } do
    contains(select(2, run(2, "scene.lua", "--frames", "2", "-o", pattern)), "pattern")
  end
end)

test("mp4 and gif hold every frame in its colours, at an odd size and under an awkward name", function()
  for name, size in pairs { ["a:b $(x).mp4"] = { 46, 32 }, ["film.gif"] = { 45, 31 } } do
    run(0, "scene.lua", "--frames", "10", "--fps", "10", "-o", name)
    local raw = check.shell(("ffmpeg -v error -i %s -f rawvideo -pix_fmt rgb24 -"):format(check.quote("file:" .. name)))
    equal(#raw, 10 * 3 * size[1] * size[2])
    near({ raw:byte(1, 3) }, { 204, 51, 51 }, 5, name)
  end
end)

test("a missing or failing ffmpeg, or a failing script, is a clear error and leaves no broken file", function()
  write("videos/film.mp4", "earlier")
  write("failing/ffmpeg", "#!/bin/sh\necho 'no such codec' >&2\nexit 1\n")
  write("silent/ffmpeg", "#!/bin/sh\nexit 0\n")
  assert(os.execute "chmod +x failing/ffmpeg silent/ffmpeg")
  for prefix, cause in pairs {
    ["PATH=/nowhere %s"] = "ffmpeg is not installed",
    ["PATH=$PWD/failing %s"] = "no such codec",
    ["PATH=$PWD/silent %s"] = "without writing",
    ["%s --param until=0.5"] = "stopped",
  } do
    local _, said, status =
      check.shell(prefix:format(check.quote(check.MATLAB)) .. " scene.lua --frames 40 -o videos/film.mp4")
    equal(status, 1)
    contains(said, cause)
    equal(check.shell "ls -A videos" .. check.read "videos/film.mp4", "film.mp4\nearlier")
  end
end)
