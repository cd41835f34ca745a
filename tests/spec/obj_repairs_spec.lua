-- What exporters write in an OBJ, and names from before UTF-8.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains, write = check.test, check.equal, check.near, check.contains, check.write

local serial = 0
local function load(text, options)
  serial = serial + 1
  local said, model = check.warnings(
    function() return ml.load_obj(write(("m%d.obj"):format(serial), text), options) end
  )
  return model, said
end

local function picture(model)
  local scene = ml.scene { size = { 48, 48 }, samples = 1, camera = { direction = { -0.2, -0.3, -1 } } }
  scene:add { model = model }
  return scene:render()
end

local CORNERS = { "v 0 0 0", "v 2 0 0", "v 2 1 1", "v 0 1 0" }
local POINTS = table.concat(CORNERS, "\n") .. "\n"
local QUAD = POINTS .. "f 1 2 3 4\n"
local PAINTED = ("%s 1 0 0\n%s 0 0.2 0\n%s 0 0 1\n%s 1 1 0.8\nf 1 2 3 4\n"):format(table.unpack(CORNERS))
local PAINT = "#MRGB 00ff0000ff003300\r\n#MRGB 7f0000FFffffffcc\n"
write("teal.mtl", "newmtl teal\nKd 0 0.5 0.5\n")
stage.plain(0.2, 0.4, 0.6):save "plain.png"

-- What it has; the file; its clean twin; the line of the warning; what strict says, if it refuses.
for _, case in ipairs {
  { "indices of 0", POINTS .. "vn 0 0 1\nvt 0 0\nf 1/0/0 2/0/0 3/0/0 4/0/0\n", QUAD, 7, "index 0" },
  { "indices into nothing", POINTS .. "f 1/1/1 2/2/2 -2/-1/-1 4/4/4\n", QUAD, 5, "out of range" },
  {
    "positions that are not numbers",
    "mtllib teal.mtl\n"
      .. POINTS
      .. "v 1 -nan(ind) 0\nv inf 0 0\nf 1 2 5\nf 1 6 3 4\nusemtl teal\nf 1 2 3 4\nf 5 6 1\n",
    "mtllib teal.mtl\nusemtl teal\n" .. QUAD,
    6,
    "not a finite number",
  },
  { "one material and no usemtl", "mtllib teal.mtl\n" .. QUAD, "mtllib teal.mtl\nusemtl teal\n" .. QUAD, 1 },
  { "polypaint", POINTS .. PAINT .. "f 1 2 3 4\n", PAINTED, 5 },
  { "polypaint after a bare subtool", "v 0 0 0\nv 1 1 1\n" .. POINTS .. PAINT .. "f 3 4 5 6\n", PAINTED, 7 },
  { "polypaint far down", ("# padding\n"):rep(300000) .. POINTS .. PAINT .. "f 1 2 3 4\n", PAINTED, 300005 },
  {
    "its own materials",
    POINTS .. "newmtl own\n  Kd 0 0.5 0.5 # teal\nendmtl\nusemtl own\nf 1 2 3 4\n",
    "mtllib teal.mtl\nusemtl teal\n" .. QUAD,
    5,
  },
} do
  test("an OBJ with " .. case[1] .. " is its clean twin, but not under strict", function()
    local model, said = load(case[2])
    local clean = picture((load(case[3])))
    equal(check.difference(picture(model), clean), 0)
    equal(check.count(said, "warning"), 1, said)
    contains(said, (".obj:%d: warning"):format(case[4]), "--strict")
    if case[5] then
      check.fails(function() load(case[2], { strict = true }) end, case[5])
    else
      assert(check.difference(picture((load(case[2], { strict = true }))), clean) > 0)
    end
  end)
end

test("polypaint does not darken the texture that was baked from it", function()
  write("baked.mtl", "newmtl skin\nmap_Kd plain.png\n")
  local head, faces = "mtllib baked.mtl\nusemtl skin\n" .. POINTS, "vt 0 0\nf 1/1 2/1 3/1\n"
  equal(check.difference(picture((load(head .. PAINT .. faces))), picture((load(head .. faces)))), 0)
end)

test("an inline material is repaired at its own line", function()
  contains(select(2, load(POINTS .. "newmtl a\n\n\nKd 255 0 0\nusemtl a\nf 1 2 3\n")), ".obj:8: warning: colours")
end)

-- A name, and its bytes in a code page, from Python's codecs.
for i, case in ipairs {
  { "石墙", "\xCA\xAF\xC7\xBD", "GBK" },
  { "木头", "\xC4\xBE\xCD\xB7", "GBK" },
  { "ソファ表", "\x83\x5C\x83\x74\x83\x40\x95\x5C", "Shift-JIS" },
  { "金屬蓋", "\xAA\xF7\xC4\xDD\xBB\x5C", "Big5" },
  { "벽돌", "\xBA\xAE\xB5\xB9", "EUC-KR" },
  { "кирпич", "\xEA\xE8\xF0\xEF\xE8\xF7", "CP1251" },
  { "dřevěný", "\x64\xF8\x65\x76\xEC\x6E\xFD", "CP1250" },
} do
  local name, bytes, page = table.unpack(case)
  local function is_found(text, library)
    write(("page%d.mtl"):format(i), library)
    local model, said = load(text)
    equal(model.parts[1].name, name)
    equal(model.parts[1].material.name, name)
    assert(model.parts[1].material.diffuse_map, said)
    return said
  end
  test(page .. " names are read as the files have them", function()
    write(name .. ".png", check.read "plain.png")
    local body, library = ("g %s\nusemtl %s\n"):format(bytes, bytes) .. QUAD, "newmtl %s\nmap_Kd %s.png\n"
    local text = ("mtllib page%d.mtl\n"):format(i) .. body
    contains(is_found(text, library:format(bytes, bytes)), ".mtl:2: warning", page)
    contains(is_found(text, library:format(name, name)), ".obj:3: warning", page)
    write(name .. ".mtl", library:format(bytes, "plain"))
    contains(is_found(("mtllib %s.mtl\n"):format(bytes) .. body, ""), ".obj:1: warning", page)
    write("strict.mtl", library:format("m", bytes))
    local _, strict = check.warnings(function() return ml.load_mtl("strict.mtl", { strict = true }) end)
    equal(strict.m.diffuse_map, nil)
  end)
end

test("a file is found in its other Unicode form, and under a name still in its code page", function()
  for written, on_disk in pairs {
    ["gỗ"] = "go\u{302}\u{303}",
    ["ガラス"] = "\u{30AB}\u{3099}\u{30E9}\u{30B9}",
    ["한옥"] = "\u{1112}\u{1161}\u{11AB}\u{110B}\u{1169}\u{11A8}",
    ["\u{418}\u{306}\u{41E}\u{414}"] = "йод",
    ["草地"] = "\xB2\xDD\xB5\xD8",
  } do
    write(("forms/%s.png"):format(on_disk), check.read "plain.png")
    local map = ml.load_mtl(write("forms/a.mtl", ("newmtl m\nmap_Kd %s.png\n"):format(written))).m.diffuse_map
    contains(map.source, on_disk)
  end
  write("nfd.mtl", "newmtl ros\u{65}\u{301}\nKd 0.25\n")
  near(load("mtllib nfd.mtl\nusemtl ros\u{E9}\n" .. QUAD).parts[1].material.diffuse.r, 0.25, 0)
end)

-- A texture of four colours, in the order of the quad's corners.
local QUARTERS = { "0.8 0.2 0.2", "0.2 0.6 0.2", "0.2 0.4 1", "1 0.8 0.4" }
local QUARTERS_PPM = "P6 2 2 255 \255\204\102\51\102\255\204\51\51\51\153\51"

local function mapped_quad(colors, head)
  local lines = { head or "" }
  for i, corner in ipairs(CORNERS) do
    lines[i + 1] = corner .. " " .. (colors and colors[i] or "")
  end
  return table.concat(lines, "\n") .. "\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"
end

test("vertex colours that repeat the texture are dropped, and any others multiply it", function()
  write("quarters.ppm", QUARTERS_PPM)
  write("scan.mtl", "newmtl scan\nmap_Kd quarters.ppm\nnewmtl turned\nmap_Kd -s -1 1 -o 1 0 quarters.ppm\n")
  local function is_dropped(colors, name, options)
    local head = "mtllib scan.mtl\nusemtl " .. (name or "scan")
    local model, said = load(mapped_quad(colors, head), options)
    local dropped = check.difference(picture(model), picture((load(mapped_quad(nil, head), options)))) == 0
    equal(said:find "repeat the texture.*%-%-strict" ~= nil, dropped, said)
    return dropped
  end
  local mirrored = { QUARTERS[2], QUARTERS[1], QUARTERS[4], QUARTERS[3] }
  assert(is_dropped(QUARTERS) and is_dropped(mirrored, "turned"))
  assert(is_dropped { "0.75 0.25 0.2", "0.25 0.55 0.25", "0.2 0.45 0.9", "0.95 0.8 0.45" })
  assert(not is_dropped(QUARTERS, "scan", { strict = true }) and not is_dropped(mirrored))
  assert(not is_dropped { "0.4 0.4 0.4", "0.4 0.4 0.4", "0.5 0.5 0.5", "0.7 0.7 0.7" })
  assert(not is_dropped { "0.55 0.5 0.45", "0.55 0.5 0.45", "0.55 0.5 0.45", "0.55 0.5 0.45" })
end)

test("a part without UVs keeps its colours, though those of the material's other parts repeat the texture", function()
  write("quarters.ppm", QUARTERS_PPM)
  write("patched.mtl", "newmtl scan\nmap_Kd quarters.ppm\n")
  local model = load(mapped_quad(QUARTERS, "mtllib patched.mtl\nusemtl scan") .. "g patch\nf 1 2 3\n")
  equal(model.parts[1].mesh:arrays().colors, nil)
  assert(model.parts[2].mesh:arrays().colors)
end)

test("a model with UVs and no library takes a bare texture.png, unless it may be another model's", function()
  local function map_of(folder, text, options)
    local said, model = check.warnings(function() return ml.load_obj(write(folder .. "/mesh.obj", text), options) end)
    local map = model.parts[1].material.diffuse_map
    equal(said:find "as its texture %(%-%-strict" ~= nil, map ~= nil, said)
    return map and map.source
  end
  for i, name in ipairs { "texture.png", "Diffuse.JPG", "albedo.jpeg" } do
    local path = write(("bare%d/%s"):format(i, name), QUARTERS_PPM)
    equal(map_of("bare" .. i, mapped_quad()), path)
  end
  equal(map_of("bare1", mapped_quad(QUARTERS)), "bare1/texture.png")
  equal(map_of("bare1", mapped_quad(nil, "mtllib lost.mtl\nusemtl skin")), "bare1/texture.png")
  equal(map_of("bare1", mapped_quad(nil, "usemtl skin") .. "usemtl eyes\nf 1/1 2/2 3/3\n"), nil)
  equal(map_of("bare1", mapped_quad { "1 0 0", "1 0 0", "0 1 0", "0 1 0" }), nil)
  equal(map_of("bare1", mapped_quad(), { strict = true }), nil)
  equal(map_of("bare1", QUAD), nil)
  local own = write("bare1/mesh_albedo.png", QUARTERS_PPM)
  equal(map_of("bare1", mapped_quad()), own)
end)
