-- Choosing among devices, which support/several_gpus.c makes up.
local check = require "check"
local json = require "json"

local test, equal, contains = check.test, check.equal, check.contains

local REAL_EGL = check.shell("cc -print-file-name=libEGL.so.1"):match "[^\n]*"

-- Returns standard output and standard error.
local function run(status, environment, arguments)
  local out, said, actual = check.shell(
    ("env %s LD_LIBRARY_PATH=%s REAL_EGL=%s %s %s %s"):format(
      "-u LIBGL_ALWAYS_SOFTWARE -u GALLIUM_DRIVER -u MATERIAL_LAB_GPU",
      check.quote(check.BUILD .. "/tests/several_gpus"),
      check.quote(REAL_EGL),
      environment,
      check.quote(check.MATLAB),
      arguments
    )
  )
  equal(actual, status, said)
  return out, said
end

check.write("name.lua", "io.write(require('matlab').gl_info().renderer)")
check.write("empty.lua", "return require('matlab').scene { size = { 8, 8 } }")

for _, case in ipairs {
  { "", "", "Acme Integrated" },
  { "", "--gpu 2", "Zenith 4090" },
  { "", "--gpu zenith", "Zenith 4090" },
  { "", "--gpu 4090", "Zenith 4090" },
  { "", "--gpu software", "Slowpipe" },
  { "MATERIAL_LAB_GPU=2", "", "Zenith 4090" },
  { "MATERIAL_LAB_GPU=", "", "Acme Integrated" },
  { "MATERIAL_LAB_GPU=2", "--gpu 3", "Slowpipe" },
  { "MATERIAL_LAB_GPU=2", "--gpu auto", "Acme Integrated" },
  { "LIBGL_ALWAYS_SOFTWARE=1", "", "Slowpipe" },
  { "LIBGL_ALWAYS_SOFTWARE=true", "", "Slowpipe" },
  { "LIBGL_ALWAYS_SOFTWARE=0", "", "Acme Integrated" },
  { "LIBGL_ALWAYS_SOFTWARE=1", "--gpu 2", "Zenith 4090" },
  { "IMITATE=plain", "", "Acme Integrated" },
  { "IMITATE=old", "", "Slowpipe" },
  { "IMITATE=old,wsl", "", "Slowpipe" },
  { "IMITATE=wsl", "--gpu software", "Slowpipe" },
  { "IMITATE=wsl GALLIUM_DRIVER=d3d12", "--gpu software", "Slowpipe" },
  { "IMITATE=wsl", "--gpu d3d12", "D3D12 (Zenith 4090)" },
} do
  test(("'%s' and '%s' choose %s"):format(table.unpack(case)), function()
    equal(run(0, case[1], "name.lua " .. case[2]), case[3])
  end)
end

test("the choice holds where the context is made ahead, and a report records it", function()
  run(0, "", "empty.lua --gpu zenith --compare background=0,1 -o report")
  equal(json.decode(check.read "report/metrics.json").renderer, "Zenith 4090")
end)

test("software stands in for old GPUs where the context is made ahead, but never for a GPU that was named", function()
  run(0, "IMITATE=old", "empty.lua --compare background=0,1 -o old")
  equal(json.decode(check.read "old/metrics.json").renderer, "Slowpipe")
  contains(select(2, run(1, "IMITATE=old", "name.lua --gpu 2")), "no device that can draw matches '2'")
end)

test("--gl-info lists the devices, and marks the one in use", function()
  contains(
    run(0, "", "--gl-info --gpu 2"):gsub(" +", " "),
    "Renderer: Zenith 4090\n",
    "Device 0: no OpenGL 3.3\nDevice 1: Acme Integrated\nDevice 2: Zenith 4090, in use\nDevice 3: Slowpipe (software)\n"
  )
  local broken, acme, _, slow = table.unpack(json.decode((run(0, "", "--gl-info --json"))).devices)
  assert(broken.number == 0 and not broken.renderer and acme.in_use and not acme.software and slow.software)
end)

test("a device that is unknown or cannot draw is an error that lists them, and nothing stands in", function()
  for _, wanted in ipairs { "4", "0", "voodoo", "-1", ("9"):rep(300) } do
    local _, said = run(1, "", "empty.lua -o wrong.png --gpu=" .. wanted)
    contains(said, "--gpu: no device that can draw matches '" .. wanted:sub(1, 9))
    contains(said, "\n  1  Acme Integrated\n  2  Zenith 4090\n  3  Slowpipe (software)")
    assert(not check.exists "wrong.png")
  end
  local _, of_variable = run(1, "MATERIAL_LAB_GPU=voodoo", "--gl-info")
  contains(of_variable, "MATERIAL_LAB_GPU: no device that can draw matches 'voodoo'", "2  Zenith")
  local _, of_software = run(1, "SEVERAL_GPUS=3", "name.lua --gpu software")
  contains(of_software, "no device that can draw matches 'software'")
  contains(select(2, run(1, "SEVERAL_GPUS=0", "name.lua --gpu 0")), "EGL lists no devices")
end)

test("a wrong choice does not stop a run that draws nothing", function()
  equal(run(0, "MATERIAL_LAB_GPU=voodoo", check.write("idle.lua", "io.write 'done'")), "done")
end)

check.test_with_samples(2, "the default samples give way to the device's most", function()
  run(0, "", "empty.lua -o two.png")
  contains(check.read "stderr.txt", "Acme Integrated cannot draw the default of 4 samples a pixel, so it draws 2")
end)

test("a reset of the GPU is an error, and no picture is written", function()
  contains(select(2, run(1, "IMITATE=reset", "empty.lua -o lost.png")), "the GPU was reset while drawing")
  assert(not check.exists "lost.png")
  run(0, "IMITATE=plain", "empty.lua -o plain.png")
end)

test("a reset while a shader is compiled is not blamed on the shader", function()
  local script = [[
    local ml = require "matlab"
    local scene = ml.scene { size = { 8, 8 } }
    scene:add { mesh = ml.shapes.sphere() }
    return scene]]
  check.write("ball.lua", script)
  contains(select(2, run(1, "IMITATE=crash", "ball.lua -o lost.png")), "the GPU was reset while compiling")
end)

test("a script that catches a reset cannot draw on in the lost context", function()
  local script = [[
    local scene = require("matlab").scene { size = { 8, 8 } }
    assert(not pcall(scene.render, scene))
    io.write(select(2, pcall(scene.render, scene)))]]
  contains(run(0, "IMITATE=reset", check.write("again.lua", script)), "the GPU was reset")
end)
