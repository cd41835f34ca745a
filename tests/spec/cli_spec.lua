-- The command: flags, statuses, and how files are written.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local test, run, equal, contains, write = check.test, check.run, check.equal, check.contains, check.write
local MATLAB = check.quote(check.MATLAB)

write(
  "ball.lua",
  [[
  local ml = require "matlab"
  local scene = ml.scene { size = { 48, 32 }, background = 0.2 }
  scene:add { mesh = ml.shapes.sphere(), material = { emissive = ml.param("glow", 0.0), diffuse = 0.5 }, name = "ball" }
  print "chatter"
  return scene]]
)

test("--help, --version and --gl-info", function()
  contains(run(0, "--help"), "Usage: matlab", "--color-space", "--fail-above", "Exit status")
  equal(run(0, "--version"), "matlab " .. ml.version .. "\n")
  contains(run(0, "--gl-info"), "Renderer:", "Largest picture:")
  assert(json.decode(run(0, "--gl-info", "--json")).max_size >= 1024)
end)

test("with no display and no environment, it writes NAME.render.png and says so", function()
  write("elsewhere/x", "")
  local _, said, status =
    check.shell("cd elsewhere && cp " .. MATLAB .. " copy && env -i LSAN_OPTIONS=$LSAN_OPTIONS ./copy ../ball.lua")
  equal(status, 0, said)
  contains(said, "no display", "ball.render.png")
  assert(check.covered(ml.load_image "elsewhere/ball.render.png") > 0.2)
end)

test("a display that cannot be opened counts as none", function()
  local _, said, status = check.shell("DISPLAY=:4711 " .. MATLAB .. " ball.lua")
  equal(status, 0)
  contains(said, "cannot open a window", "ball.render.png")
end)

test("with no driver the message names the packages; a script that draws nothing needs none", function()
  local without = "__EGL_VENDOR_LIBRARY_FILENAMES=/nowhere.json " .. MATLAB
  local _, said, status = check.shell(without .. " ball.lua -o none.png")
  equal(status, 1)
  contains(said, "libegl-mesa0")
  write(
    "idle.lua",
    'require("matlab").scene():add(require("matlab").shapes.knot()) io.write(io.open("/proc/self/maps"):read "a")'
  )
  local maps = run(0, "idle.lua")
  assert(maps:find "liblua" and not maps:find "libEGL")
  equal(select(3, check.shell(without .. " --diff ball.render.png ball.render.png")), 0)
end)

test("flags beat the scene's fields, on either side of FILE, and scene:render beats flags", function()
  run(0, "--size", "20x10", "ball.lua", "--background=#ff0000", "-o", "deep/er/flags.png")
  local image = ml.load_image "deep/er/flags.png"
  check.near({ image.width, image.height, image:pixel(0, 0) }, { 20, 10, 1, 0, 0 }, 0)
  write(
    "batch.lua",
    'local s = require("matlab").scene { size = { 1, 1 } } print(s:render().width, s:render { size = { 3, 3 } }.width)'
  )
  equal(run(0, "batch.lua", "--size", "2x2"), "2\t3\n")
end)

test("PNG, JPEG and PFM are what ffmpeg reads them as, and PFM is not clamped", function()
  for _, name in ipairs { "out.png", "out.jpg", "out.pfm" } do
    run(0, "ball.lua", "--background", "0.2,0.4,0.6", "--param", "glow=2", "-o", name)
    local raw = check.shell("ffmpeg -v error -i " .. name .. " -f rawvideo -pix_fmt rgb24 -")
    equal(#raw, 48 * 32 * 3)
    check.near({ raw:byte(1, 3) }, { 51, 102, 153 }, name == "out.png" and 0 or 2, name)
  end
  check.near(ml.load_image("out.pfm"):pixel(24, 16), 2.54, 0.01)
end)

test("a second run gives the same bytes", function()
  run(0, "ball.lua", "-o", "one.png")
  run(0, "ball.lua", "-o", "two.png")
  equal(check.read "one.png", check.read "two.png")
end)

test("--param converts to the default's type, and arguments follow --", function()
  write(
    "params.lua",
    [[
    local ml = require "matlab"
    local param = ml.param
    print(param("n", 1), param("x", 1.5), param("on", false), param("s", ""), param("v", ml.vec3()), ...)]]
  )
  equal(
    run(
      0,
      "params.lua",
      "--param",
      "n=7",
      "--param",
      "x=2",
      "--param",
      "on=true",
      "--param",
      "s=a=007",
      "--param",
      "v=1,2,3",
      "--",
      "-o",
      "%s"
    ),
    "7\t2.0\ttrue\ta=007\tvec3(1, 2, 3)\t-o\t%s\n"
  )
end)

test("inputs and modules are found beside the script first, and outputs go to the current folder", function()
  write("project/where.lua", "return 'beside'")
  write("where.lua", "return 'current'")
  write("fallback.lua", "return 'fallback'")
  ml.image(3, 1, function() return 0 end):save "project/map.png"
  ml.image(5, 1, function() return 0 end):save "map.png"
  write(
    "project/main.lua",
    [[
    local image = require("matlab").load_image "map.png"
    print((require "where"), (require "fallback"), image.width)
    image:save "copy.png"]]
  )
  equal(run(0, "project/main.lua"), "beside\tfallback\t3\n")
  assert(check.exists "copy.png")
end)

for _, case in ipairs {
  { {}, "give a FILE" },
  { { "ball.lua", "--shadng", "flat" }, "did you mean '--shading'" },
  { { "ball.lua", "--shading", "smooth" }, "'flat', 'gouraud' or 'phong'" },
  { { "ball.lua", "--size", "big" }, "--size must be" },
  { { "ball.lua", "--size" }, "needs a value" },
  { { "ball.lua", "--reflection", "blin", "-o", "x.png" }, "did you mean 'blinn'" },
  { { "ball.lua", "--material", "glod" }, "did you mean 'gold'" },
  { { "ball.lua", "--param", "glw=1", "-o", "x.png" }, "did you mean 'glow'" },
  { { "ball.lua", "--param", "glow=bright", "-o", "x.png" }, "must be a number" },
  { { "ball.lua", "-o", "x.tiff" }, "must end in" },
  { { "ball.lua", "-o", "x.mp4" }, "needs --frames" },
  { { "ball.lua", "--frames", "5-2", "-o", "f%d.png" }, "--frames must be" },
  { { "ball.lua", "--frames", "3", "--fps", "0", "-o", "f%d.png" }, "--fps must be" },
  { { "ball.lua", "--json" }, "--json needs" },
  { { "ball.lua", "--probe", "48,0" }, "out of range" },
  { { "ball.lua", "batch.lua" }, "give one FILE" },
  { { "--diff", "one.png" }, "two images" },
  { { "--diff", "one.png", "two.png", "--fail-above", "flop=1" }, "did you mean 'flip'" },
} do
  test("wrong usage: " .. table.concat(case[1], " "), function()
    contains(select(2, run(2, table.unpack(case[1]))), case[2])
    assert(not check.exists "x.png")
  end)
end

test("a missing FILE, or a script that returns no scene to draw, is a fault", function()
  contains(select(2, run(1, "gone.lua")), "cannot read gone.lua")
  contains(select(2, run(1, "batch.lua", "-o", "x.png")), "return scene")
end)

test("--probe prints the working; with --json, standard output holds nothing else", function()
  contains(
    run(0, "ball.lua", "--probe", "24,16", "--shading", "gouraud"),
    "object 'ball'",
    "vertex 3, with weight",
    "max(N·L, 0)"
  )
  local out, said = run(0, "ball.lua", "--probe", "24,16", "--json")
  local probe = json.decode(out)
  equal(probe.object, "ball")
  check.near(probe.color[1], 0.04 + 0.5 * probe.normal[3], 1e-5)
  contains(said, "chatter")
  equal(json.decode((run(0, "ball.lua", "--probe", "0,0", "--json"))), json.null)
end)

test("--new writes a scene that runs, and never overwrites", function()
  run(0, "--new", "fresh/scene.lua")
  run(0, "fresh/scene.lua", "--size", "64x36", "-o", "fresh.png")
  assert(check.covered(ml.load_image "fresh.png") > 0.1)
  contains(select(2, run(1, "--new", write("mine.lua", "precious"))), "never overwrites")
  equal(check.read "mine.lua", "precious")
end)

test("a script may have a byte-order mark, a #! line, CRLF or UTF-16", function()
  local source = "#!/usr/bin/env matlab\r\nerror('here')\r\n"
  for _, bytes in ipairs { "\xEF\xBB\xBF" .. source, "\xFF\xFE" .. source:gsub(".", "%0\0") } do
    contains(select(2, run(1, write("marked.lua", bytes))), "marked.lua:2: here")
  end
end)

test("no file that the run has read is written over, under any name", function()
  local before = check.read "one.png"
  assert(os.execute "ln -s one.png link.png")
  contains(select(2, run(1, "--diff", "one.png", "two.png", "-o", "./link.png")), "has read")
  equal(check.read "one.png", before)
end)

test("a full disk is an error, and leaves the earlier file whole and no other", function()
  write("full/keep.png", "earlier")
  write(
    "late.lua",
    'require("matlab").image(200, 200, function() return math.random() end):save "full/keep.png" os.exit(0)'
  )
  for _, arguments in ipairs { "ball.lua --size 640x480 -o full/keep.png", "late.lua" } do
    local _, said, status = check.shell("ulimit -f 4; MESA_SHADER_CACHE_DISABLE=true " .. MATLAB .. " " .. arguments)
    equal(status, 1)
    contains(said, "cannot write full/keep.png")
    equal(check.read "full/keep.png", "earlier")
    equal(check.shell "ls -A full", "keep.png\n")
  end
  equal(select(3, check.shell(MATLAB .. " --version >/dev/full")), 1)
end)

test("a later read sees a save, and the last save of a name wins", function()
  for width = 300, 291, -1 do
    ml.image(width, 300, function() return math.random() end):save "again.png"
  end
  equal(check.read("again.png"):sub(17, 20), (">I4"):pack(291))
end)

test("Ctrl-C stops an endless script, even one that catches errors or runs in a coroutine", function()
  for i, loop in ipairs {
    "while true do end",
    "while true do pcall(function() while true do end end) end",
    "coroutine.wrap(function() while true do end end)()",
  } do
    write("endless.lua", ("io.open('started%d', 'w'):close()\n%s"):format(i, loop))
    local _, said, status = check.shell(
      -- A shell has its background jobs ignore Ctrl-C.
      "env --default-signal=INT "
        .. ("%s endless.lua & while [ ! -e started%d ]; do sleep 0.05; done; sleep 0.1; kill -INT $!; wait $!"):format(
          MATLAB,
          i
        )
    )
    equal(status, 130)
    if i < 3 then contains(said, "endless.lua:2: interrupted") end
  end
end)
