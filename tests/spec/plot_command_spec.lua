-- --plot, against the models' formulas.
local check = require "check"
local ml = require "matlab"
local plots = require "plots"

local test, equal, near = check.test, check.equal, check.near

local function cos(degrees) return math.cos(math.rad(degrees)) end

local function curves(...)
  equal(select(2, check.run(0, "-o", "out.csv", "--plot", ...)), "")
  return plots.read "out.csv"
end

check.write(
  "scene.lua",
  [[local ml = require "matlab"
  ml.reflection { name = "even", uniforms = { level = 0.25 }, glsl = [=[
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) { specular = vec3(level); }]=] }
  local scene = ml.scene { size = { 40, 30 }, camera = { position = { 0, 0, 4 } } }
  local paint = { diffuse = 0.3, specular = 0.6, shininess = ml.param("angle", 8) }
  scene:add { mesh = ml.shapes.sphere(), material = paint }
  return scene]]
)

test("a lobe is kd·D + ks·S about the mirror direction, with N, L and R", function()
  local phong, blinn = table.unpack(curves("lobe", "--angle", "30", "--compare", "reflection=phong,blinn"))
  for _, view in ipairs { -50, 10, 30, 48 } do
    near(phong:at(view), 0.5 * cos(30) + 0.5 * cos(view - 30) ^ 20, 1e-3)
    near(blinn:at(view), 0.5 * cos(30) + 0.5 * cos((view - 30) / 2) ^ 20, 1e-3)
  end
  check.run(0, "--plot", "lobe", "-o", "lobe.svg")
  check.contains(check.read "lobe.svg", ">N<", ">L<", ">R<")
end)

test("a lobe that would dwarf another puts both on a log scale, where 0 is no gap", function()
  local words = { "--compare", "reflection=phong,ggx", "--rows", "material.shininess=2000", "--terms", "specular" }
  equal(select(2, check.run(0, "--plot", "lobe", "-o", "log.svg", table.unpack(words))), "")
  check.contains(check.read "log.svg", "log scale", ">0.1<", ">100<")
end)

test("a lone coloured material has a curve for each channel", function()
  local gold, found = ml.materials.gold, curves("lobe", "--material", "gold")
  local peak = gold.diffuse * cos(45) + gold.specular
  near({ found.red:at(45), found.green:at(45), found.blue:at(45) }, { peak.r, peak.g, peak.b }, 1e-3)
end)

test("falloff finds the sharpest peak, and --rows multiplies the curves", function()
  local found = curves("falloff", "--compare", "reflection=phong,ggx", "--rows", "material.roughness=0.02")
  near(found[1]:at(-12), cos(12) ^ 20, 1e-3)
  near(found["material.roughness=0.02, reflection=ggx"]:at(0) * 4 * 0.02 ^ 4 * cos(45), 1, 0.01)
end)

test("albedo, with a FILE's material", function()
  local phong, lambert = table.unpack(curves("albedo", "scene.lua", "--compare", "reflection=phong,lambert"))
  near({ phong:at(0), lambert:at(60) }, { 0.3 + 0.6 * 2 / 9, 0.3 }, 2e-3)
end)

test("a FILE's own model, and its uniforms as a key", function()
  local found = curves("falloff", "scene.lua", "--reflection", "even", "--compare", "material.uniforms.level=2,3")
  near({ found[1]:at(5), found[2]:at(5) }, { 2, 3 }, 1e-6)
end)

test("a script's parameter keeps the key `angle`; else it is the light's", function()
  near(curves("falloff", "scene.lua", "--compare", "angle=2,50")[2]:at(10), cos(10) ^ 50, 1e-3)
  near(curves("lobe", "--compare", "angle=10,60")[2]:at(60), 0.75, 1e-3)
  check.contains(check.run(0, "scene.lua", "--compare", "angle=2,500"), "angle=500")
end)

test("linear colours are plotted as they are, in either colour space", function()
  for _, space in ipairs { "classic", "srgb" } do
    local words = { "--reflection", "lambert", "--color-space", space, "--compare", "material.linear_colors=true" }
    near(curves("albedo", "scene.lua", table.unpack(words))[1]:at(0), 0.3, 2e-3)
  end
end)

test("a plot or a report that leaves out the maps of kd and ks says so", function()
  check.write("metal.pgm", "P2 2 1 255 0 255\n")
  check.write("mixed.mtl", "newmtl mixed\nKd 0.7 0.5 0.1\nPr 0.3\nmap_Pm metal.pgm\n")
  check.contains(select(2, check.run(0, "mixed.mtl", "--plot", "albedo", "-o", "mixed.svg")), "leaves out the maps")
  check.contains(check.read "mixed.svg", "without its maps")
  check.run(0, "mixed.mtl", "--size", "32x32", "--compare", "reflection=phong,ggx", "-o", "mixed")
  check.contains(check.read "mixed/index.html", "leave out the maps")
end)

test("the falloff of a .brdf file, which is 0, gets a warning", function()
  local shader = "vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) { return vec3(0.1); }"
  check.write("grey.brdf", "analytic\n::begin shader\n" .. shader .. "\n::end shader\n")
  local _, said = check.run(0, "--plot", "falloff", "--compare", "reflection=phong,grey.brdf", "-o", "grey.csv")
  check.contains(said, "grey.brdf has no falloff")
  equal(check.count(said, "no falloff"), 1)
end)

test("a scanline is the picture's row", function()
  local found = curves("scanline=12", "scene.lua", "--compare", "shading=flat,phong")
  for i, shading in ipairs { "flat", "phong" } do
    check.run(0, "scene.lua", "--shading", shading, "-o", shading .. ".png")
    local picture = ml.load_image(shading .. ".png")
    equal(#found[i].x, 40)
    for x = 0, 39 do
      near(found[i].y[x + 1], (picture:pixel(x, 12)), 1e-6)
    end
  end
end)

test("with no -o it writes a picture and says so; curves that coincide get a warning", function()
  local _, said = check.run(0, "--plot", "lobe", "--size", "300x200", "--compare", "shading=flat,phong")
  check.contains(said, "wrote plot.lobe.png", "shading=phong gives the same curve as shading=flat")
  equal(ml.load_image("plot.lobe.png").width, 300)
end)

test("wrong usage", function()
  for message, words in pairs {
    ["did you mean 'lobe'"] = { "--plot", "lobes" },
    ["needs a FILE"] = { "--plot", "scanline=3" },
    ["rows are 0 to 29"] = { "--plot", "scanline=30", "scene.lua" },
    ["from -90 to 90"] = { "--plot", "lobe", "--angle", "100" },
    ["for --plot lobe or falloff"] = { "--plot", "albedo", "--angle", "10" },
    ["--angle needs --plot"] = { "scene.lua", "--angle", "10" },
    ["from 64 to 16384"] = { "--plot", "lobe", "--size", "10x10" },
    [".svg, .pdf or .csv"] = { "--plot", "lobe", "-o", "a.jpg" },
    ["material.shininess"] = { "--plot", "lobe", "--compare", "shininess=1,2" },
    ["there is no 'nothing'"] = { "--plot", "lobe", "--reflection", "nothing" },
  } do
    check.contains(select(2, check.run(2, table.unpack(words))), message)
  end
end)

check.test("with no FILE, a plot varies a .brdf file's parameter", function()
  local shader = "vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) { return vec3(level); }"
  check.write(
    "level.brdf",
    "analytic\n::begin parameters\nfloat level 0 1 0.1\n::end parameters\n::begin shader\n"
      .. shader
      .. "\n::end shader\n"
  )
  for _, model in ipairs { { "--reflection", "level.brdf" }, { "--compare", "reflection=level.brdf" } } do
    local flag = model[1] == "--compare" and "--rows" or "--compare"
    check.run(0, "--plot", "albedo", model[1], model[2], flag, "material.uniforms.level=0.1,0.2", "-o", "level.csv")
    local levels = require("plots").read "level.csv"
    check.near({ levels[1]:at(0), levels[2]:at(0) }, { 0.1 * math.pi, 0.2 * math.pi }, 2e-3)
  end
end)
