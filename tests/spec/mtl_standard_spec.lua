-- What a saved library tells the programs that skip the lines behind "#matlab". The expected statements are those
-- from which Blender 3.4 makes the same material.
local check = require "check"
local ml = require "matlab"

local test, equal, near, write = check.test, check.equal, check.near, check.write

local function imported(statements)
  return select(2, check.warnings(function() return ml.load_mtl(write("in.mtl", "newmtl m\n" .. statements)).m end))
end

local saved_count = 0

-- The text after each standard keyword. It must be the same once the library has been loaded and saved again.
local function told(material)
  local rounds = {}
  for i = 1, 2 do
    saved_count = saved_count + 1
    local path = saved_count .. ".mtl"
    ml.save_mtl(path, { m = material })
    rounds[i], material = {}, ml.load_mtl(path).m
    for keyword, rest in check.read(path):gmatch "\n([%a_]+) ([^\n]*)" do
      rounds[i][keyword] = rest
    end
  end
  for keyword, rest in pairs(rounds[1]) do
    -- An image that the library makes is named after the library.
    if not rest:find "_map%d" then equal(rounds[2][keyword], rest, keyword) end
  end
  return rounds[1]
end

local function assert_told(material, expected)
  local said = told(material)
  for keyword, rest in pairs(expected) do
    equal(said[keyword], rest or nil, "after " .. keyword)
  end
  return said
end

write("paint.ppm", "P6 1 1 255 \255\204\51")
write("metal.pgm", "P5 2 1 255 \0\255")
write("packed.ppm", "P6 2 1 255 \0\51\102\0\153\255")

test("an imported PBR material is written back with the values that it came from", function()
  for _, metalness in ipairs { "0", "0.02", "0.4", "0.97", "1" } do
    for _, color in ipairs { "0.8 0.2 0.1", "0.5 0.5 0.5", "0.01 0.02 0.03" } do
      local material = imported(("Kd %s\nPm %s\nPr 0.3"):format(color, metalness))
      assert_told(material, { Kd = color, Pm = metalness, Pr = "0.3", Ks = "0.5 0.5 0.5", Ns = "490" })
    end
  end
end)

test("a glTF material, whose kd has lost the 4% that is reflected, gets its base colour back", function()
  local base = ml.vec3(0.8, 0.2, 0.1)
  for _, metalness in ipairs { 0, 0.4 } do
    local kd, ks = base * 0.96 * (1 - metalness), base * metalness + ml.vec3(0.04 * (1 - metalness))
    local material = { reflection = "ggx", linear_colors = true, ambient = base, diffuse = kd, specular = ks }
    assert_told(material, { Kd = "0.8 0.2 0.1", Pm = tostring(metalness), Ks = "0.5 0.5 0.5" })
  end
end)

test("a ggx material from a script is the nearest PBR surface", function()
  local function ggx(kd, ks) return { reflection = "ggx", roughness = 0.2, diffuse = kd, specular = ks } end
  assert_told(ggx(0, { 1, 0.7, 0.3 }), { Kd = "1 0.7 0.3", Pm = "1" })
  assert_told(ggx({ 0.4, 0.1, 0.05 }, { 0.42, 0.12, 0.07 }), { Kd = "0.8 0.2 0.1", Pm = "0.5" })
  assert_told(ggx({ 0.8, 0.2, 0.1 }, 0.02), { Kd = "0.8 0.2 0.1", Pm = "0", Ks = "0.25 0.25 0.25" })
  assert_told(ggx({ 0.8, 0.2, 0.1 }, 0.5), { Kd = "0.8 0.2 0.1", Pm = "0", Ks = "1 1 1" })
end)

test("Ns says how rough a ggx material is, and a classic material keeps its own", function()
  assert_told({ reflection = "ggx", roughness = 0.2 }, { Ns = "640", Pr = "0.2" })
  assert_told({ reflection = "ggx", roughness = 1 }, { Ns = "1", Pr = "1" })
  assert_told({ reflection = "ggx", shininess = 30 }, { Ns = "250", Pr = false })
  assert_told({ reflection = "blinn", shininess = 30, specular = 0.7 }, { Ns = "30", Ks = "0.7 0.7 0.7", Pm = false })
  assert_told({ reflection = "blinn", fresnel = true }, { illum = "5", Pm = "0" })
end)

test("a textured metal is told by its own maps, and not by those that were made from them", function()
  for _, metalness in ipairs { "0", "0.4", "1" } do
    local material = imported("Pr 0.5\nmap_Kd paint.ppm\nPm " .. metalness)
    assert_told(material, { Kd = "1 1 1", map_Kd = "paint.ppm", Pm = metalness, map_Ks = false })
  end
  local mapped = imported "map_Kd paint.ppm\nmap_Pm metal.pgm"
  assert_told(mapped, { Kd = "1 1 1", map_Kd = "paint.ppm", Pm = "1", map_Pm = "metal.pgm", map_Ks = false })
  assert_told(imported "Kd 1 0.5 0\nmap_Pm metal.pgm", { Kd = "1 0.5 0", map_Kd = false, map_Pm = "metal.pgm" })
end)

test("roughness and metalness that share an image get a grey image each, with their factors in it", function()
  local said = assert_told(imported "Pr 0.5\nmap_Pr packed.ppm\nmap_Pm packed.ppm", { Pr = "1", Pm = "1", Ns = "640" })
  near({ ml.load_image(said.map_Pr):pixel(1, 0) }, { 0.3, 0.3, 0.3 }, 1e-4)
  near({ ml.load_image(said.map_Pm):pixel(0, 0) }, { 0.4, 0.4, 0.4 }, 1e-4)
end)

test("a normal map is also under bump, unless heights are", function()
  assert_told({ normal_map = "paint.ppm" }, { norm = "paint.ppm", bump = "paint.ppm" })
  equal(ml.load_mtl(saved_count .. ".mtl").m.bump_map, nil)
  assert_told({ normal_map = "paint.ppm", bump_map = "metal.pgm" }, { norm = "paint.ppm", bump = "metal.pgm" })
end)
