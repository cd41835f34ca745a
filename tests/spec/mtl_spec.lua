-- MTL files as people really save them, and the round trip through ml.save_mtl.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains, write = check.test, check.equal, check.near, check.contains, check.write

stage.plain(0.4):save "grey.png"
stage.plain(0.5, 0.5, 1):save "normals.png"
stage.plain(0.2, 0.4, 0.6):save "art/My Wood 01.PNG"

-- Returns the material of these statements, and the warnings.
local function load(statements, options)
  local said, materials = check.warnings(
    function() return ml.load_mtl(write("a.mtl", "newmtl m\n" .. statements), options) end
  )
  return materials.m, said
end

local function assert_same(a, b, note)
  for _, name in ipairs {
    "ambient",
    "diffuse",
    "specular",
    "emissive",
    "color",
    "shininess",
    "opacity",
    "fresnel",
    "reflection",
    "bump_strength",
  } do
    equal(a[name], b[name], name .. " " .. (note or ""))
  end
  for _, kind in ipairs { "ambient", "diffuse", "specular", "emissive", "shininess", "opacity", "normal", "bump" } do
    local one, other = a[kind .. "_map"], b[kind .. "_map"]
    equal(one == nil, other == nil, kind)
    if one then
      for _, name in ipairs { "wrap", "filter", "channel", "base", "gain" } do
        equal(one[name], other[name], name)
      end
      near(
        { one.scale[1], one.scale[2], one.offset[1], one.offset[2] },
        { other.scale.u, other.scale.v, other.offset.u, other.offset.v },
        0
      )
      local function pixels(map) return type(map.source) == "string" and ml.load_image(map.source) or map.source end
      assert(check.difference(pixels(one), pixels(other)) <= 0.501)
    end
  end
  equal(a.back == nil, b.back == nil)
  if a.back then assert_same(a.back, b.back) end
end

local CLEAN =
  "Ka 0.1 0.2 0.3\nKd 0.4 0.5 0.6\nKs 0.7 0.7 0.7\nKe 0 0 0.5\nNs 100\nd 0.5\nillum 2\nmap_Kd -s 2 3 grey.png\n"

test("each statement gives its field, and materials come in file order", function()
  assert_same(
    load(CLEAN),
    ml.material {
      ambient = { 0.1, 0.2, 0.3 },
      diffuse = { 0.4, 0.5, 0.6 },
      specular = 0.7,
      emissive = { 0, 0, 0.5 },
      shininess = 100,
      opacity = 0.5,
      reflection = "blinn",
      diffuse_map = ml.texture { source = "grey.png", scale = { 2, 3 } },
    }
  )
  local names = {}
  for name in pairs(ml.load_mtl(write("order.mtl", "newmtl z\nnewmtl 10\nnewmtl a b\nnewmtl caf\xE9\n"))) do
    names[#names + 1] = name
  end
  equal(table.concat(names, "|"), "z|10|a b|café")
end)

for name, text in pairs {
  ["CRLF"] = CLEAN:gsub("\n", "\r\n"),
  ["CR"] = CLEAN:gsub("\n", "\r"),
  ["no final newline"] = CLEAN:sub(1, -2),
  ["tabs, spaces and comments"] = CLEAN:gsub(" ", "\t  "):gsub("\n", " # note\n\n#\\\n "),
  ["keywords in another case"] = ("\n" .. CLEAN):gsub("\n%S+", string.upper),
  ["continued lines"] = CLEAN:gsub(" 0%.5", " \\\n0.5"),
  ["a line megabytes long"] = CLEAN:gsub("Ns", "Ns" .. (" "):rep(4 << 20)),
  ["decimal commas"] = CLEAN:gsub("(%d)%.", "%1,"),
  ["other spellings of numbers"] = CLEAN:gsub("100", "1E+02")
    :gsub("d 0.5", "d +.5")
    :gsub("0%.1", "1e-1")
    :gsub(" 2 3", " 2. 3"),
  ["one number for a grey"] = CLEAN:gsub("0.7 0.7 0.7", "0.7"),
} do
  test(name .. " reads as the clean twin", function()
    local material, said = load(text)
    equal(said, "")
    assert_same(material, (load(CLEAN)))
  end)
end

test("a byte-order mark and UTF-16 read as the clean twin", function()
  local text = "newmtl m\n" .. CLEAN
  for _, bytes in ipairs {
    "\xEF\xBB\xBF" .. text,
    "\xFF\xFE" .. text:gsub(".", "%0\0"),
    "\xFE\xFF" .. text:gsub(".", "\0%0"),
  } do
    assert_same(ml.load_mtl(write("marked.mtl", bytes)).m, (load(CLEAN)))
  end
end)

test(
  "the xyz form is converted: D65 white is white",
  function()
    near(load("Kd xyz 0.95047 1 1.08883").diffuse, { 1, 1, 1 }, 1e-4)
  end
)

test("illum chooses the model", function()
  local unlit = load("Kd 0.2 0.4 0.6\nKs 1 1 1\nNs 9\nillum 0", { strict = true })
  near(stage.pixel(stage.scene(unlit, { 1, 0, 1 })), { 0.2, 0.4, 0.6 }, 1e-6)
  near(load("Ks 1 1 1\nNs 9\nillum 1").specular, { 0, 0, 0 }, 0)
  for illum = 2, 10 do
    local material = load("illum " .. illum)
    equal(material.reflection, "blinn")
    equal(material.fresnel, illum == 5 or illum == 7)
  end
end)

test(
  "d wins over Tr in either order, and Tr alone gives 1 - Tr",
  function()
    near({
      load("d 0.3\nTr 0.9").opacity,
      load("Tr 0.9\nd 0.3").opacity,
      load("Tr 0.25").opacity,
      load("d -halo 0.4").opacity,
    }, { 0.3, 0.3, 0.75, 0.4 }, 0)
  end
)

for _, case in ipairs {
  { "Tr 1", function(m) return m.opacity end, 1, 0, 2 },
  { "Ks 0.9 0.9 0.9\nNs 0", function(m) return m.specular.r end, 0, 0.9, 3 },
  { "Kd 0 0 0\nmap_Kd grey.png", function(m) return m.diffuse.r end, 1, 0, 2 },
  { "Ka 1 1 1\nKd 0.3 0.3 0.3", function(m) return m.ambient.r end, 0.3, 1 },
} do
  test(("'%s' is repaired, with one warning a file, unless strict"):format(case[1]:gsub("\n", "; ")), function()
    local material, said = load(case[1] .. "\nnewmtl again\n" .. case[1])
    equal(case[2](material), case[3])
    equal(check.count(said, "warning"), case[5] and 1 or 0)
    if case[5] then contains(said, ("a.mtl:%d: warning"):format(case[5])) end
    material, said = load(case[1], { strict = true })
    equal(case[2](material), case[4])
    equal(said, "")
  end)
end

test("a map with no value of its own shows, and ka follows kd where there is no Ka", function()
  local material = load "map_Kd grey.png\nmap_Ke grey.png\nmap_Ks grey.png\nNs 5"
  near({ material.diffuse.r, material.ambient.r, material.emissive.r, material.specular.r }, { 1, 1, 1, 1 }, 0)
end)

test("normal maps and heights under bump are told apart by their pixels", function()
  ml.image(8, 8, function(x) return x / 8, x / 10, x / 16 end):save "brown.png"
  for file, is_normal in pairs {
    ["normals.png"] = true,
    [check.ROOT .. "/assets/presets/brick_normal.png"] = true,
    ["grey.png"] = false,
    ["brown.png"] = false,
  } do
    for _, keyword in ipairs { "bump", "map_Bump" } do
      local material = load(keyword .. " -bm 0.5 " .. file)
      equal(material.normal_map ~= nil, is_normal, file)
      equal(material.bump_map ~= nil, not is_normal, file)
      equal(material.bump_strength, 0.5)
    end
  end
  assert(load("norm grey.png").normal_map)
end)

test("map_d takes an image's alpha where it has one, else its brightness", function()
  stage.plain(0.2, 0.2, 0.2, 0.6):save "alpha.png"
  near(stage.pixel(stage.scene((load "Kd 1\nmap_d alpha.png"))), { 0.6 }, 1e-3)
  near(stage.pixel(stage.scene((load "Kd 1\nmap_d grey.png"))), { 0.4 }, 1e-3)
end)

test("options are parsed before and after the file name, and applied", function()
  local options =
    "-blendu on -o 0.25 -t 1 2 3 -mm 0.1 0.5 -boost 2 -cc off -texres 512 -imfchan b -s 2 4 1 -clamp on -blendv off"
  for _, line in ipairs { options .. " art/My Wood 01.PNG", "art/My Wood 01.PNG " .. options } do
    local material, said = load("map_Kd " .. line)
    local map = material.diffuse_map
    equal(said, "")
    near({ map.offset.u, map.offset.v, map.scale.u, map.scale.v }, { 0.25, 0, 2, 4 }, 0)
    equal(map.wrap, "clamp")
    near(stage.pixel(stage.scene(material)), { 0.4, 0.4, 0.4 }, 1e-3)
  end
end)

test("a texture is found as written, ignoring case, then by its base name", function()
  write("art/Été.png", check.read "grey.png")
  for written, found in pairs {
    ["art\\My Wood 01.PNG"] = "art/My Wood 01.PNG",
    [".\\ART\\my wood 01.png"] = "art/My Wood 01.PNG",
    ["C:\\Users\\Someone\\GREY.png"] = "grey.png",
    ["/Volumes/Elsewhere/grey.png"] = "grey.png",
    ['"grey.png"'] = "grey.png",
    ["art/\xE9T\xC9.png"] = "art/Été.png",
  } do
    equal(load("map_Kd " .. written).diffuse_map.source, found)
  end
end)

test("a missing or unreadable texture is a warning that names it", function()
  assert(os.execute "mkfifo pipe.png")
  write("broken.png", "\x89PNG\r\n\x1A\nnonsense")
  for _, file in ipairs { "gone.png", "pipe.png", "broken.png", "art" } do
    local material, said = load("Kd 0.5\nmap_Kd " .. file)
    contains(said, "a.mtl:3: warning", file)
    equal(material.diffuse_map, nil)
  end
end)

test("statements that are not drawn give one warning a keyword", function()
  local _, said = load "Pr 1\npr 2\ndisp grey.png\nrefl -type sphere grey.png\nKd spectral a.rfl\n"
  equal(check.count(said, "warning"), 4)
end)

test("what exporters write for every material gives no warning, unless its value would show", function()
  for _, harmless in ipairs {
    "Ni 1.45\nsharpness 60",
    "illum 4\nTf 1.00 1.00 1.00",
    "Tf 0.3 0.3 0.3\nd 0.3\nillum 2",
    "Kt 0 0 0",
    "Pm 0.000\nPs 0\nPc 0\nPcr 0.03\naniso 0\nanisor 0",
  } do
    equal(select(2, load(harmless)), "")
  end
  for _, lost in ipairs { "Tf 1 0.5 0", "Tf 0.4 0.4 0.4", "Tf 0 0 0\nillum 4", "Tf spectral a.rfl", "Ps 1", "Pr 7" } do
    local said = select(2, load("Pm 0\nTf 1\nnewmtl n\n" .. lost))
    contains(said, ("a.mtl:5: warning: skipped '%s'"):format(lost:sub(1, 2)))
  end
end)

test("a broken number or another format is an error with its place", function()
  for text, cause in pairs {
    ["\nKd 1 x 1"] = "a.mtl:3: Kd: 'x' is not a finite number",
    ["Ns nan"] = "a.mtl:2: Ns: 'nan'",
    ["Ns 0x10"] = "'0x10'",
    ["Kd 1 1"] = "one number or three",
    ["d"] = "d needs a number",
    ["Ns 1e999"] = "'1e999'",
    ["bump -bm high grey.png"] = "-bm needs a number",
    ["Ns os.exit(0)"] = "'os.exit(0)'",
    ["Ns 1.#INF"] = "'1.#INF'",
  } do
    check.fails(function() load(text) end, cause)
  end
  check.fails(
    function() ml.load_mtl(write("b.mtl", "version https://git-lfs.github.com/spec/v1\n")) end,
    "Git LFS pointer"
  )
  check.fails(function() ml.load_mtl(write("b.mtl", "v 0 0 0\n")) end, "b.mtl:1: this is not an MTL file")
end)

local function random_material(may_have_back)
  local function pick(...) return (select(math.random(select("#", ...)), ...)) end
  local function color() return pick(0, 1, math.random(), { math.random(), math.random() * 3, 1 / 3 }) end
  local fields = {
    ambient = color(),
    diffuse = color(),
    specular = color(),
    emissive = color(),
    color = pick(1, color()),
    shininess = pick(0, math.random() * 2000),
    opacity = pick(0, 1, math.random()),
    fresnel = pick(true, false),
    reflection = pick(nil, "phong", "blinn", "lambert"),
    bump_strength = pick(1, math.random() * 4 - 2),
    back = may_have_back and math.random() < 0.3 and random_material(false) or nil,
  }
  for _, kind in ipairs { "ambient", "diffuse", "specular", "emissive", "shininess", "opacity", "normal", "bump" } do
    fields[kind .. "_map"] = math.random() < 0.3
        and ml.texture {
          source = pick("grey.png", "normals.png", "art/My Wood 01.PNG", stage.plain(math.random())),
          scale = pick(1, { math.random(), -2 }),
          offset = pick(0, math.random()),
          wrap = pick("repeat", "clamp", "mirror"),
          filter = pick("linear", "nearest"),
          channel = pick("auto", "r", "a", "luminance"),
          base = pick(0, 0.1),
          gain = pick(1, 1e-7),
        }
      or nil
  end
  return ml.material(fields)
end

test("save_mtl then load_mtl is the identity, on seeded random materials", function()
  for seed = 1, 30 do
    math.randomseed(seed)
    local materials, path = {}, ("saved/%d/library.mtl"):format(seed)
    for _, name in ipairs { "plain", "two words", "Material #7", "größe", "-s", "%s" } do
      materials[name] = random_material(true)
    end
    ml.save_mtl(path, materials)
    local said, loaded = check.warnings(function() return ml.load_mtl(path) end)
    equal(said, "")
    equal(#loaded, 6)
    for name, material in pairs(materials) do
      assert_same(loaded[name], material, path)
    end
  end
end)

test("the presets survive the round trip, and a name that cannot is refused", function()
  ml.save_mtl("presets.mtl", ml.materials)
  local loaded = ml.load_mtl "presets.mtl"
  for name, preset in pairs(ml.materials) do
    assert_same(loaded[name], preset)
  end
  check.fails(function() ml.save_mtl("c.mtl", { ["a\nKd 1"] = ml.material() }) end, "cannot stand in an MTL file")
  check.fails(function() ml.save_mtl("presets.mtl", loaded) end, "has read")
end)

test("a library is shown as a labelled swatch of each material", function()
  check.run(0, write("two.mtl", "newmtl red\nKd 1 0 0\nnewmtl green\nKd 0 1 0\n"), "--size", "200x100", "-o", "two.png")
  local image = ml.load_image "two.png"
  assert(image:pixel(55, 50) > 0.6 and select(2, image:pixel(145, 50)) > 0.6)
  local brightest = 0
  for x = 30, 80 do
    for y = 84, 99 do
      brightest = math.max(brightest, (select(3, image:pixel(x, y))))
    end
  end
  assert(brightest > 0.6, "there is no label")
end)

test("10,000 materials load", function()
  local lines = {}
  for i = 1, 10000 do
    lines[i] = ("newmtl m%d\nNs %d\nmap_Kd GREY.PNG\n"):format(i, i)
  end
  local materials = ml.load_mtl(write("many.mtl", table.concat(lines)))
  near({ #materials, materials.m9876.shininess, materials[12].shininess }, { 10000, 9876, 12 }, 0)
end)
