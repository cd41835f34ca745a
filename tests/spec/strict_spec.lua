-- The flag --strict, which turns the import's repairs off.
local check = require "check"
local ml = require "matlab"

local test, equal, contains, write = check.test, check.equal, check.contains, check.write

write("hidden.mtl", "newmtl hidden\nKd 1 0 0\nTr 1\n")
write("hidden.obj", "mtllib hidden.mtl\nusemtl hidden\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")

local function red_pixels(path)
  local image, count = ml.load_image(path), 0
  for at = 0, image.width * image.height - 1 do
    local r, g = image:pixel(at % image.width, at // image.width)
    count = count + (r > g + 0.3 and 1 or 0)
  end
  return count
end

for _, file in ipairs { "hidden.obj", "hidden.mtl" } do
  test("--strict draws " .. file .. " as it is written", function()
    contains(select(2, check.run(0, file, "--size", "96x96", "-o", "repaired.png")), "'Tr 1'")
    assert(red_pixels "repaired.png" > 100)
    equal(check.count(select(2, check.run(0, file, "--size", "96x96", "-o", "strict.png", "--strict")), "'Tr 1'"), 0)
    equal(red_pixels "strict.png", 0)
  end)
end

test("--strict is the default of every loader in a script, which may still ask for repairs", function()
  write(
    "loads.lua",
    [[local ml = require "matlab"
    print(("%g %g %g %g"):format(
      ml.load_mtl("hidden.mtl").hidden.opacity,
      ml.load_obj("hidden.obj").materials.hidden.opacity,
      ml.load_model("hidden.obj").materials.hidden.opacity,
      ml.load_mtl("hidden.mtl", { strict = false }).hidden.opacity))]]
  )
  equal(check.run(0, "loads.lua"), "1 1 1 1\n")
  equal(check.run(0, "loads.lua", "--strict"), "0 0 0 1\n")
end)

test("--strict reaches the images of --diff", function()
  write("right.pfm", "Pf\n1 4\n-1\n" .. ("<f"):pack(1):rep(4))
  write("swapped.pfm", "Pf\n1 4\n-1\n" .. (">f"):pack(1):rep(4))
  check.run(0, "--diff", "right.pfm", "swapped.pfm", "--fail-above", "max=0.5")
  check.run(3, "--diff", "right.pfm", "swapped.pfm", "--fail-above", "max=0.5", "--strict")
end)
