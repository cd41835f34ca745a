-- The PBR extension of MTL.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, write = check.test, check.equal, check.near, check.write

local BLENDER = "# Blender 4.1.0 MTL File: 'a.blend'\n"

local function load(statements, header, options)
  local path = write("a.mtl", (header or "") .. "newmtl m\n" .. statements .. "\n")
  local said, library = check.warnings(function() return ml.load_mtl(path, options) end)
  return library.m, said
end

test("Pr and Pm give ggx with Fresnel, also under strict", function()
  for _, strict in ipairs { false, true } do
    local m, said = load("Ka 0\nKd 1 0.5 0\nKs 1\nillum 2\nPr 0.5\nPm 0.25\naniso 0.3", nil, { strict = strict })
    equal(said, "")
    assert(m.reflection == "ggx" and m.fresnel)
    near({ m.roughness, m.shininess, m.anisotropy }, { 0.5, 30, 0.3 }, 1e-12)
    near(m.ambient, { 1, 0.5, 0 }, 0)
    near(m.diffuse, { 0.75, 0.375, 0 }, 1e-12)
    near(m.specular, { 0.28, 0.155, 0.03 }, 1e-12)
  end
end)

test("Ks is Blender's specular level, or a colour where there is no metalness", function()
  near(load("Ks 0.25\nPr 0.4\nPm 0", BLENDER).specular, { 0.02, 0.02, 0.02 }, 1e-12)
  near(load("Ks 1 0.7 0.3\nPr 0.4").specular, { 1, 0.7, 0.3 }, 0)
  near(load("Ks 0\nPr 0.4").specular, { 0.04, 0.04, 0.04 }, 0)
end)

test("zeros beside a classic material leave it alone, and without Ns they mean smooth", function()
  for _, zeros in ipairs { "Pr 0\nPm 0\naniso 0", "Pr 0", "Pm 0" } do
    local m, said = load("Ks 0.6\nNs 20\nillum 2\n" .. zeros)
    equal(said, "")
    assert(m.reflection == "blinn" and not m.fresnel and not m.roughness and m.specular.r == 0.6)
  end
  equal(load("Ks 0.5\nPr 0\nPm 0").roughness, 0)
end)

test("Ns is kept, and stands in for a missing Pr", function()
  equal(load("Ns 20\nPr 0.1").shininess, 20)
  equal(load("Ns 20\nPm 1").roughness, nil)
  equal(load("Pm 1").roughness, 0.5)
  equal(load("map_Pr gone.png").roughness, 0.5)
end)

test("a map of metalness divides the colour between kd and ks, also once saved", function()
  write("metal.pgm", "P5 2 1 255 \0\255")
  write("rough.pgm", "P5 1 1 255 \153")
  write("paint.ppm", "P6 1 1 255 \255\204\51")
  local m, said = load "map_Kd paint.ppm\nPr 0\nPm 0\nmap_Pr rough.pgm\nmap_Pm -clamp on metal.pgm"
  equal(said, "")
  ml.save_mtl("saved.mtl", { m = m })
  -- Head on, S is 1/(4 r^4). The paint's green is 0.6038 when linear.
  local S = 1 / (4 * 0.6 ^ 4)
  for _, material in ipairs { m, ml.load_mtl("saved.mtl").m } do
    for x, linear in pairs { [0] = 0.6038 + 0.04 * S, [31] = 0.6038 * S } do
      for _, term in ipairs { "diffuse_map", "specular_map" } do
        material[term].filter = "nearest"
      end
      local green = stage.pixel(stage.scene(material), x, 16, { color_space = "srgb" })[2]
      near(green, 1.055 * linear ^ (1 / 2.4) - 0.055, 4e-3)
    end
  end
end)

check.test("a saved metal is still one to a program that takes #matlab lines as comments", function()
  local gold = ml.load_mtl(check.write("gold.mtl", "newmtl gold\nKd 1 0.75 0.25\nPr 0.5\nPm 1\n"))
  ml.save_mtl("metal.mtl", gold)
  for _, text in ipairs { check.read "metal.mtl", (check.read("metal.mtl"):gsub("#matlab[^\n]*", "")) } do
    local said, back = check.warnings(function() return ml.load_mtl(check.write("back.mtl", text)).gold end)
    check.near({ back.diffuse:length(), table.unpack(back.specular) }, { 0, 1, 0.75, 0.25 }, 1e-9)
    check.equal(said, "")
  end
end)

check.test("a turned highlight and a roughness in per cent are said to be skipped, and why", function()
  local function said(text)
    return (check.warnings(function() ml.load_mtl(check.write("said.mtl", "newmtl m\n" .. text)) end))
  end
  check.contains(said "Pr 0.3\naniso 0.8\nanisor 0.25", "said.mtl:4", "'anisor'")
  check.equal(said "Pr 0.3\naniso 0\nanisor 0.25", "")
  check.contains(said "Pr 40", "'Pr' statements, which are not from 0 to 1")
end)

-- The values are those that Blender 3.4 writes for a metalness of 0.6 and a roughness of 0.3.
local BLENDER_METAL = "Ns 490\nKa 0.6 0.6 0.6\nKd 1 0.5 0.25\n"

test("a metal that Blender wrote without Pm is one, also if translucent or with no specular level", function()
  local reflectances = { ["Ks 0.5\nillum 3"] = 0.04, ["Ks 0.5\nd 0.5\nillum 6"] = 0.04, ["Ks 0\nillum 1"] = 0 }
  for statements, f0 in pairs(reflectances) do
    local m, said = load(BLENDER_METAL .. statements, BLENDER)
    check.contains(said, "a.mtl:4: warning", "metalness", "--strict")
    assert(m.reflection == "ggx" and m.fresnel)
    near(m.roughness, 0.3, 1e-12)
    near(m.ambient, { 1, 0.5, 0.25 }, 0)
    near(m.diffuse, { 0.4, 0.2, 0.1 }, 1e-12)
    near(m.specular, { 0.6 + 0.4 * f0, 0.3 + 0.4 * f0, 0.15 + 0.4 * f0 }, 1e-12)
  end
  near(load("Ns 810\nKa 1 1 1\nKd 1 0.5 0.25\nillum 3", "# Blender MTL File: 'None'\n").diffuse, { 0, 0, 0 }, 0)
end)

test("Ka stays ambient under strict, from other programs, from Blender 2.7, and beside a Pm", function()
  local OLD = "# Blender MTL File: 'a.blend'\n"
  for i, case in ipairs {
    { "illum 3", BLENDER, { strict = true } },
    { "illum 3", "# 3ds Max\n" },
    { "illum 2", BLENDER },
    { "illum 1", OLD },
    { "illum 3\nNs 96.078431", OLD },
    { "illum 3\nKa 0.6 0.2 0.2", BLENDER },
  } do
    local m, said = load(BLENDER_METAL .. case[1], case[2], case[3])
    equal(said, "")
    near({ m.ambient.r, m.diffuse.r }, { 0.6, 1 }, 0, "in case " .. i)
  end
  near(load(BLENDER_METAL .. "illum 3\nPr 0.2\nPm 0.25", BLENDER).diffuse.r, 0.75, 1e-12)
end)

test("Blender 2.7's mirrors and maps stay classic at any hardness", function()
  local OLD = "# Blender MTL File: 'a.blend'\n"
  write("room.pgm", "P5 2 1 255 \0\255")
  -- These are the hardnesses 2, 20, 100 and 510.
  for _, ns in ipairs { 1.960784, 37.254902, 194.117647, 998.039216 } do
    for _, rest in ipairs { "illum 3", "illum 2\nrefl room.pgm", "illum 2\nmap_Ns room.pgm" } do
      local m = load(("Ns %.6f\nKa 1 1 1\nKd 0.6 0.1 0.1\n%s"):format(ns, rest), OLD)
      equal(m.reflection, "blinn", rest)
      near({ m.diffuse.r, m.shininess }, { 0.6, ns }, 0, rest)
    end
  end
  for _, ns in ipairs { "0", "225", "323.999994", "900", "1000" } do
    equal(load("Ka 1 1 1\nillum 3\nNs " .. ns, OLD).reflection, "ggx", ns)
  end
end)

test("Blender's map_refl is a map of metalness, and the map_Ns beside it one of roughness", function()
  write("metal.pgm", "P5 2 1 255 \0\255")
  write("rough.pgm", "P5 1 1 255 \153")
  local twin = load("Kd 1 0.5 0.25\nKs 0.5\nmap_Pr rough.pgm\nmap_Pm metal.pgm", BLENDER)
  for _, keyword in ipairs { "map_refl", "refl" } do
    local m, said = load(("Kd 1 0.5 0.25\nKs 0.5\nillum 2\nmap_Ns rough.pgm\n%s metal.pgm"):format(keyword), BLENDER)
    equal(check.count(said, "warning"), 1, said)
    equal(check.difference(stage.scene(m):render(), stage.scene(twin):render()), 0)
  end
  equal(load("illum 2\nrefl -type sphere metal.pgm", BLENDER).reflection, "blinn")
  check.contains(select(2, load("refl -o metal.pgm", BLENDER)), "skipped 'refl'")
end)

test("a note says that Blender's Kd is linear, only where the command draws it as classic", function()
  local function is_noted(statements, header, ...)
    write("noted.mtl", header .. "newmtl m\n" .. statements)
    return select(2, check.run(0, "--size", "64x64", "-o", "noted.png", ...)):find("--color-space srgb", 1, true) ~= nil
  end
  write("noted.lua", 'require("matlab").load_mtl "noted.mtl"\nreturn require("matlab").scene {}')
  write("noted.obj", "mtllib noted.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
  assert(is_noted("Kd 0.5 0.2 0", BLENDER, "noted.mtl") and is_noted("Kd 0.5 0.2 0", BLENDER, "noted.obj"))
  assert(not is_noted("Kd 0.5 0.2 0", BLENDER, "noted.obj", "--color-space", "srgb"))
  assert(not is_noted("Kd 0.5 0.2 0", BLENDER, "noted.obj", "--material", "ruby"))
  assert(not is_noted("Kd 0.5 0.2 0", BLENDER, "noted.lua"))
  assert(not is_noted("Kd 0.5 0.2 0\nPr 0.5", BLENDER, "noted.mtl"))
  assert(not is_noted("Kd 1 0 0", BLENDER, "noted.mtl") and not is_noted("Kd 0.5 0.2 0", "", "noted.mtl"))
end)
