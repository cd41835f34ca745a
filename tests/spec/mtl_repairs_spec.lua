-- What exporters write in a library, and what they mean by it.
local check = require "check"
local image_file = require "image_file"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains, write = check.test, check.equal, check.near, check.contains, check.write

local function picture(color_at) return image_file.write(image_file.texels(8, 8, 8, color_at)) end

local WALL = picture(function(x) return x / 8, 0.4, 0.2 + x / 16 end)
local LEAF = picture(function(x) return 0.2, 0.8, 0.2, x < 4 and 0 or 1 end)
local GLOSS = picture(function(x) return 0.2, 0.8, 0.2, x / 7 end)
local ROUGH = picture(function() return 0.2, 0.6, 0.8 end)
local NORMALS = check.read(picture(function() return 0.5, 0.8, 0.9 end))

local function load_all(text, options)
  local said, materials = check.warnings(function() return ml.load_mtl(write("a.mtl", text), options) end)
  return materials, said
end

local function load(statements, header)
  local materials, said = load_all((header or "") .. "newmtl m\n" .. statements)
  return materials.m, said
end

local function field(name, key)
  return function(m) return key and m[name] and m[name][key] or not key and m[name] or false end
end

local RED_MASK = picture(function(x) return x % 2, 0, 0 end)
local GREY_MASK = picture(function(x) return x % 2, x % 2, x % 2, 1 end)
local function has_mask(m) return m.opacity_map ~= nil end
write("brick_NormalDX.ppm", NORMALS)
write("floor.ppm.png", check.read(WALL))
write("broken.dds", "nonsense")
write("broken.tga", check.read(LEAF))

-- The statements, of which the last is warned of; what to look at; its value repaired, and as written.
for i, case in ipairs {
  { "d 0", field "opacity", 1, 0 },
  { "illum 7\nd 0", field "opacity", 0.25, 0 },
  { "illum 6\nKd 0 0 0\nTf 0.2 0.75 0.1", field("diffuse", "g"), 0.75, 0 },
  { "illum 9\nKd 0 0 0\nd 0\nTf 0.2 0.75 0.1", field "opacity", 0.5, 0 },
  { "illum 4\nKd 0.5 0 0\nNi 1\nTf 0.75 0.75 0.75", field "opacity", 0.75, 1 },
  { "Kd 0.5 0.5 0\nillum 0.0", field("diffuse", "r"), 0.5, 0 },
  { "Kd 255 51 0", field("diffuse", "g"), 0.2, 51 },
  { "Ns 9\nKs 255 255 255", field("specular", "g"), 1, 255 },
  { ("map_Pr %s\nmap_Pm %s"):format(ROUGH, ROUGH), field("roughness_map", "channel"), "g", "auto" },
  { "map_Kd " .. LEAF, has_mask, true, false },
  { ("map_Kd %s\nmap_d %s"):format(WALL, WALL), has_mask, false, true },
  { "map_d " .. RED_MASK, field("opacity_map", "channel"), "r", "auto" },
  { "map_d " .. GREY_MASK, field("opacity_map", "channel"), "luminance", "auto" },
  { "norm brick_NormalDX.ppm", field("normal_map", "green_down"), true, false },
  { ("map_Kd %s\ninterpolateMode NEAREST_MIPMAP"):format(WALL), field("diffuse_map", "filter"), "nearest", "linear" },
  { "map_Ks floor.ppm", function(m) return m.specular_map ~= nil end, true, false, "Ns 5\n" },
  { "map_Ka broken.dds", function(m) return m.ambient_map ~= nil end, true, false },
} do
  local statements, look, repaired, written = (case[5] or "") .. case[1], case[2], case[3], case[4]
  test("repaired once, and not under strict or exact: " .. case[1]:gsub("\n", "; "), function()
    local twice = ("newmtl m\n%s\nnewmtl n\n%s\n"):format(statements, statements)
    local materials, said = load_all(twice)
    equal(look(materials.m), repaired)
    equal(look(materials.n), repaired)
    equal(check.count(said, "warning"), 1, said)
    contains(said, ("a.mtl:%d: warning"):format(2 + check.count(statements, "\n")), "--strict")
    local strict, strict_said = load_all(twice, { strict = true })
    equal(look(strict.m), written)
    equal(check.count(strict_said, "255"), 0, strict_said)
    equal(look((load("#matlab exact\n" .. statements))), written)
    local saved = ("saved%d.mtl"):format(i)
    ml.save_mtl(saved, materials)
    equal(look(ml.load_mtl(saved).m), repaired)
  end)
end

test("what is meant as written is left alone", function()
  write("index_dxt_normal.ppm", NORMALS)
  local materials, said = load_all(([[
newmtl hidden
d 0
newmtl lamp
Ka 20 20 20
Kd 10 10 10
Ke 17 12 4
newmtl scan
illum 0
map_Kd %s
newmtl game
map_Kd %s
norm index_dxt_normal.ppm
newmtl black
illum 4
Kd 0 0 0
Tf 1 1 1
Ni 1
newmtl exponents
map_Ns %s
]]):format(WALL, GLOSS, ROUGH))
  equal(said, "")
  near({ materials.hidden.opacity, materials.black.opacity, materials.exponents.shininess }, { 0, 1, 128 }, 0)
  near({ materials.lamp.ambient.r, materials.lamp.diffuse.r, materials.lamp.emissive.r }, { 20, 10, 17 }, 0)
  assert(materials.scan.emissive_map and not materials.game.opacity_map and not materials.game.normal_map.green_down)
end)

test("the rest of the library decides a doubtful value", function()
  equal(load_all(("newmtl a\nd 0\nmap_Kd %s\nnewmtl b\nnewmtl c\n"):format(WALL)).a.opacity, 1)
  near(load_all("newmtl dark\nKd 3 3 3\nnewmtl red\nKd 200 0 0\n").dark.diffuse.r, 3 / 255, 1e-9)
  equal(load("map_Kd " .. WALL, "# Made in Blockbench 4.9\n").diffuse_map.filter, "nearest")
end)

test("a cut-out lies where its colour map does", function()
  local scene = stage.scene((load("Kd 1\nmap_Kd -o 0.5 0 " .. LEAF)))
  near(stage.pixel(scene, 10, 16), { 0.2, 0.8, 0.2 }, 1e-3)
  near(stage.pixel(scene, 22, 16), { 0, 0, 0 }, 1e-3)
end)

test("alpha is a cut-out only if nothing is painted under its clear part", function()
  math.randomseed(3)
  local function paint() return 0.2 + 0.1 * math.random(), 0.25, 0.3 * math.random() end
  local function patches(_, y) return y // 16 / 4, 0.5, 0.1 end
  local function black() return 0, 0, 0 end
  for i, case in ipairs {
    { shown = paint, hidden = paint, cut = false },
    { shown = patches, hidden = patches, cut = false },
    { shown = patches, hidden = paint, cut = false },
    { shown = paint, hidden = patches, cut = true },
    { shown = paint, hidden = black, cut = true },
    { shown = black, hidden = patches, cut = true },
    { shown = black, hidden = paint, cut = false },
  } do
    local path = ("halves%d.png"):format(i)
    ml.image(64, 64, function(x, y)
      local r, g, b = (x < 32 and case.hidden or case.shown)(x, y)
      return r, g, b, x < 32 and 0 or 1
    end):save(path)
    local material, said = load("map_Kd " .. path)
    equal(has_mask(material), case.cut, path)
    equal(said ~= "", case.cut, path)
  end
end)

test("each way to say DirectX turns green down, under bump too", function()
  for _, name in ipairs { "rock_nor_dx_2k", "Metal_Normal_DirectX", "woodnormaldx", "a-DX" } do
    assert(load("map_Bump " .. write(name .. ".ppm", NORMALS)).normal_map.green_down, name)
  end
end)

test("Blender's map_Ns is a roughness, also once saved", function()
  local statements, header = "Kd 0\nKs 1\nillum 2\nmap_Ns -imfchan b " .. ROUGH, "# Blender 3.6.2 MTL File: 'a.blend'\n"
  local material, said = load(statements, header)
  contains(said, "a.mtl:6: warning", "roughness")
  ml.save_mtl("rough.mtl", { m = material })
  local twin = stage.pixel(stage.scene((load "Kd 0\nKs 1\nillum 2\nNs 40"), { 0.5, 0, 1 }))
  assert(twin[1] > 0.1 and twin[1] < 0.9)
  near(stage.pixel(stage.scene(material, { 0.5, 0, 1 })), twin, 1e-3)
  near(stage.pixel(stage.scene(ml.load_mtl("rough.mtl").m, { 0.5, 0, 1 })), twin, 1e-3)
  equal(load(statements .. "\nNs 96.078431", header).shininess, 96.078431)
end)

test("a linear colour map shows as its sRGB twin in either colour space, also once saved", function()
  write("linear.pfm", "PF\n1 1\n-1\n" .. ("<fff"):pack(0.5, 0.2140411, 0.002))
  local material, said = load "Kd 1\nmap_Kd linear.pfm"
  contains(said, "a.mtl:3: warning", "linear")
  ml.save_mtl("linear.mtl", { m = material })
  for _, shown in ipairs { material, ml.load_mtl("linear.mtl").m } do
    for _, space in ipairs { "classic", "srgb" } do
      near(stage.pixel(stage.scene(shown), 16, 16, { color_space = space }), { 0.735357, 0.5, 0.02584 }, 1e-3, space)
    end
  end
  near(stage.pixel(stage.scene(ml.material { diffuse = 1, diffuse_map = "linear.pfm" })), { 0.5 }, 1e-3)
end)

test("a d above 1 is opaque, with a warning", function()
  local material, said = load "Kd 0.5\nd 50"
  equal(material.opacity, 1)
  contains(said, "a.mtl:3", "d runs from 0 to 1")
end)

test("other exporters' names for a map are read as the usual ones, with no warning", function()
  write("slopes.ppm", NORMALS)
  for _, keyword in ipairs { "normal", "map_Normal", "map_norm", "map_Kn" } do
    local material, said = load(keyword .. " -bm 2 slopes.ppm")
    equal(said, "")
    equal(material.normal_map.source, "slopes.ppm")
    equal(material.bump_strength, 2)
  end
  equal(load("map_emissive slopes.ppm").emissive_map.source, "slopes.ppm")
end)
