-- A second driver: Mesa's softpipe, which has OpenGL 3.3 and no more, and no multisampling.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local test, equal, contains = check.test, check.equal, check.contains

local NOTE = "matlab: softpipe cannot draw the default of 4 samples a pixel, so it draws 1\n"

-- Returns standard output, all of standard error and the exit status.
local function on(driver, arguments)
  local command = "GALLIUM_DRIVER=%s %s --gpu software %s"
  local out, _, status = check.shell(command:format(driver, check.quote(check.MATLAB), arguments))
  return out, check.read "stderr.txt", status
end

local function succeeds_on(driver, arguments)
  local out, said, status = on(driver, arguments)
  equal(status, 0, said)
  return out, said
end

local BALL = [[local ml = require "matlab"
  local scene = ml.scene { size = { 48, 36 }, %s }
  local paint = { diffuse = 0.6, specular = 0.4, shininess = 20 }
  scene:add { mesh = ml.shapes.sphere { slices = 16, stacks = 8 }, material = paint }
  %s
  return scene]]

local function ball(fields, statement) return check.write("ball.lua", BALL:format(fields or "", statement or "")) end

test("the default of four samples gives way, with one note", function()
  equal(select(2, succeeds_on("softpipe", ball() .. " --frames 3 -o default%d.png")), NOTE)
  equal(select(2, succeeds_on("softpipe", ball() .. " --samples 1 -o one.png")), "")
  equal(check.read "default0.png", check.read "one.png")
  equal(select(2, succeeds_on("softpipe", ball() .. " -q -o quiet.png")), "")
end)

test("a misspelt driver is named as the cause", function()
  local command = "GALLIUM_DRIVER=softpope LIBGL_ALWAYS_SOFTWARE=1 %s --gl-info"
  local _, said, status = check.shell(command:format(check.quote(check.MATLAB)))
  equal(status, 1)
  contains(said, "GALLIUM_DRIVER is 'softpope'")
end)

test("a scene still reads its default, and nil restores it", function()
  local script = ball("samples = 4", "scene.samples = nil assert(scene.samples == 4)")
  equal(select(2, succeeds_on("softpipe", script .. " -o restored.png")), NOTE)
end)

test("four samples that were asked for are an error, however they were asked for", function()
  for _, case in ipairs {
    { "", "", "--samples 4" },
    { "samples = 4", "", "" },
    { "", "scene.samples = 4", "" },
    { "", "scene:render { samples = 4 }", "" },
    { "", "", "--compare samples=1,4" },
  } do
    local _, said, status = on("softpipe", ("%s %s -o asked.png"):format(ball(case[1], case[2]), case[3]))
    assert(status ~= 0 and not check.exists "asked.png")
    contains(said, "samples = 4 is past this driver's limit of 1")
  end
end)

test("a comparison, a probe and a fit work there", function()
  local out, said = succeeds_on("softpipe", ball() .. " --compare shading=flat,phong --json")
  equal(said, NOTE)
  equal(json.decode(out).renderer, "softpipe")
  local function probed(driver) return json.decode((succeeds_on(driver, "ball.lua --probe 20,15 --json"))).color end
  check.near(probed "softpipe", probed "llvmpipe", 1e-4)
  succeeds_on("llvmpipe", ball("", "scene.children[1].material.diffuse = 0.3") .. " --size 96x72 -o target.png")
  local fitted = succeeds_on("softpipe", ball() .. " --fit material.diffuse --target target.png")
  check.near(tonumber(fitted:match "diffuse = { ([%d.]+)"), 0.3, 1 / 255)
end)

test("an antialiased picture still matches there, and the note says how it was judged", function()
  succeeds_on("llvmpipe", ball "samples = 1" .. " --samples 4 --size 96x72 -o smooth.png")
  equal(select(2, succeeds_on("softpipe", "ball.lua --explain smooth.png")), NOTE)
end)

-- OpenGL leaves each driver to round edges, place a wire's pixels and choose mipmap levels, so a pixel
-- may be far off, and a share of them is allowed. Wires and maps move up to 3.4% of an example.
local SHARE, SHARE_OF_PLAIN = 0.05, 0.001
local PLAIN = { knot = true, shading = true, terms = true }
local WIDTH, HEIGHT = 160, 90

-- The share of pixels that are more than two steps of a byte apart.
local function share_apart(path, flags, softpipe_flags)
  local arguments = ("%s --size %dx%d %s"):format(check.quote(path), WIDTH, HEIGHT, flags)
  local _, said, status = on("softpipe", ("%s %s -o softpipe.png"):format(arguments, softpipe_flags or ""))
  -- Its buffers are the smallest that OpenGL allows, and hold the shadows of small scenes only.
  if flags == "" and said:find "more than this driver can hold" then return share_apart(path, "--shadows=false") end
  equal(status, 0, said)
  succeeds_on("llvmpipe", arguments .. " --samples 1 -o llvmpipe.png")
  assert(check.covered(ml.load_image "softpipe.png") > 0.1, "the picture is empty")
  return ml.diff("llvmpipe.png", "softpipe.png", { tolerance = 2.5 / 255 }).differing_pixels / (WIDTH * HEIGHT)
end

local EXAMPLES = check.ROOT .. "/scripts/examples"
for _, path in ipairs(ml.list_files(EXAMPLES)) do
  local name = path:match "([^/]*)%.lua$"
  if name and check.read(path):find "\nreturn " then
    test(("both drivers draw the example %s alike"):format(name), function()
      check.near(share_apart(path, ""), 0, PLAIN[name] and SHARE_OF_PLAIN or SHARE)
    end)
  end
end

test("the comparison can fail", function()
  assert(share_apart(EXAMPLES .. "/knot.lua", "", "--reflection blinn") > SHARE_OF_PLAIN)
  assert(share_apart(EXAMPLES .. "/crate.lua", "", "--shadows=false") > SHARE)
end)
