-- The program has shaders that are tuned for llvmpipe, and users with a GPU get the others. With llvmpipe under
-- another name, a share of the reference specs runs on those.
local check = require "check"
local ml = require "matlab"

local EVERY = 4
local SPECS = { "reference", "reference_blending", "reference_maps", "reference_models", "reference_shadows" }

-- Mesa writes out the source of every program that it links.
local function shaders_under(environment, folder)
  check.shell("mkdir " .. folder)
  environment = ("%s MESA_SHADER_CAPTURE_PATH=%s"):format(environment, folder)
  check.run_with(environment, 0, "triangle.obj", "--size", "8x8", "-o", "triangle.png")
  local sources = check.shell(("cat %s/*"):format(folder))
  check.contains(sources, "[fragment shader]")
  return sources
end

local NAME = "the other name really selects other shaders"
if ml.gl_info().renderer:find "llvmpipe" then
  check.test(NAME, function()
    check.write("triangle.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    local usual = shaders_under("", "usual")
    assert(shaders_under("", "again") == usual, "the shaders differ from run to run, so a difference proves nothing")
    assert(shaders_under(check.AS_GPU, "renamed") ~= usual, "the shaders are the same")
  end)
else
  print(("ok - %s # SKIP the driver is not llvmpipe"):format(NAME))
end

-- The first spec goes through three reflections for each shading, so a step of 4 meets every one of both.
for _, name in ipairs(SPECS) do
  check.test(("a share of %s_spec runs on a GPU's path"):format(name), function()
    local spec = ("%s/tests/spec/%s_spec.lua"):format(check.ROOT, name)
    local share = check.ROOT .. "/tests/support/share_on_gpu_path.lua"
    local out = check.run_with(check.AS_GPU, 0, share, "--", spec, EVERY)
    io.write(out)
    check.contains(out, "ok - on a GPU's path")
  end)
end
