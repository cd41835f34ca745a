-- As a gate in CI, it never passes for want of checking.
local check = require "check"
local ml = require "matlab"

local test, contains, write = check.test, check.contains, check.write

local function said(...) return (select(2, check.run(...))) end

write(
  "scene.lua",
  [[
  local ml = require "matlab"
  local scene = ml.scene { size = { 16, 16 } }
  scene:add { mesh = ml.shapes.sphere() }
  if ml.param("stop", 0) == 1 then os.exit() end
  return scene]]
)

test("a threshold needs a cell that is no reference", function()
  contains(said(2, "scene.lua", "--compare", "shading=flat", "--fail-above", "flip=0"), "the only column")
end)

test("a threshold that cannot be passed gets a warning, and one may be in steps of a byte", function()
  ml.image(4, 4, function() return 200 / 255 end):save "a.png"
  ml.image(4, 4, function() return 202 / 255 end):save "b.png"
  contains(said(0, "--diff", "a.png", "b.png", "--fail-above", "flip=5"), "can never fail")
  check.equal(said(0, "--diff", "a.png", "b.png", "--fail-above", "max=2/255"), "")
  check.run(3, "--diff", "a.png", "b.png", "--fail-above", "max=1/255")
end)

test("os.exit does not pass the thresholds that it skips, and says what it left undone", function()
  contains(said(1, "scene.lua", "--compare", "stop=0,1", "--fail-above", "flip=0"), "scene.lua:4: os.exit ended")
  contains(
    said(0, "scene.lua", "--param", "stop=1", "--param", "typo=1", "-o", "x.png"),
    "before x.png was written",
    "typo"
  )
end)

test(
  "os.exit gives the warnings that were held back",
  function()
    contains(
      said(4, write("blank.lua", 'require("matlab").scene { size = { 8, 8 } }:render() os.exit(4)')),
      "nothing is in view"
    )
  end
)

test("a path from the command line that names two files gets a warning", function()
  write("tools/job.lua", 'require("matlab").load_image((...))')
  write("tools/a.png", check.read "b.png")
  contains(said(0, "tools/job.lua", "--", "a.png"), "a.png is taken to be tools/a.png")
  check.equal(said(0, "tools/job.lua", "--", "b.png"), "")
end)
