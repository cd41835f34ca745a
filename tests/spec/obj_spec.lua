-- OBJ files as people really save them. An ordinary file must render exactly as its clean twin.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains, write = check.test, check.equal, check.near, check.contains, check.write

local CLEAN = [[
mtllib paints.mtl
v 0 0 0
v 1.5 0 0
v 1.5 1 0.5
v 0 1 0.5
v 0.5 2 0
vt 0 0
vt 1 0
vt 1 1
vn 0 -0.6 0.8
vn 0 0.6 0.8
usemtl rosé paint
f 1/1/1 2/2/1 3/3/2
f 1/1/1 3/3/2 4/1/2
usemtl blue
f 4/1/2 3/3/2 5/2/2
]]
write("paints.mtl", "newmtl rosé paint\nKd 1 0.5 0.5\nnewmtl blue\nKd 0 0 1\n")

local serial = 0
-- Returns the model and its warnings.
local function load(text, options)
  serial = serial + 1
  local said, model = check.warnings(
    function() return ml.load_obj(write(("m%d.obj"):format(serial), text), options) end
  )
  return model, said
end

local function picture(model, direction)
  local scene = ml.scene { size = { 64, 64 }, samples = 1, camera = { direction = direction or { -0.2, -0.3, -1 } } }
  scene:add { model = model }
  return scene:render()
end

local function changed(text, ...)
  local replacements = { ... }
  for i = 1, #replacements, 2 do
    local count
    text, count = text:gsub(replacements[i], replacements[i + 1])
    assert(count > 0, replacements[i])
  end
  return text
end

local function utf16(text, order)
  return (text:gsub(utf8.charpattern, function(character) return (order .. "I2"):pack(utf8.codepoint(character)) end))
end

local clean = picture((load(CLEAN)))

test("the clean twin has its parts, materials and bounds", function()
  local model, said = load(CLEAN)
  equal(said, "")
  near({ #model.parts, model.triangle_count, model.parts[1].mesh.vertex_count }, { 2, 3, 4 }, 0)
  equal(model.parts[2].material, model.materials.blue)
  near(select(2, model:bounds()), { 1.5, 2, 0.5 }, 0)
  assert(check.covered(clean) > 0.2)
end)

for _, case in ipairs {
  { "CRLF", changed(CLEAN, "\n", "\r\n") },
  { "CR", changed(CLEAN, "\n", "\r") },
  { "no final newline", CLEAN:sub(1, -2) },
  { "tabs and runs of spaces", changed(CLEAN, " ", " \t ", "\n", "  \n\t") },
  { "blank lines and comments", changed(CLEAN, "\n", " # note\n\n# C:\\folder\\\n") },
  { "a UTF-8 byte-order mark", "\xEF\xBB\xBF" .. CLEAN },
  { "UTF-16, little-endian", "\xFF\xFE" .. utf16(CLEAN, "<") },
  { "UTF-16, big-endian", "\xFE\xFF" .. utf16(CLEAN, ">") },
  { "UTF-16 with no mark", utf16(CLEAN, "<") },
  { "Windows-1252 names", changed(CLEAN, "é", "\xE9") },
  { "keywords in another case", changed("\n" .. CLEAN, "\n%a+", string.upper) },
  { "continued lines", changed(CLEAN, " 3/3/2", " \\\n3/3/2", "1.5 1", "1.5\\\r\n 1", "é paint", "é \\\npaint") },
  {
    "lines megabytes long",
    changed(CLEAN, "v 0 0 0", "#" .. ("x"):rep(3 << 20) .. "\nv 0" .. (" "):rep(3 << 20) .. "0 0"),
  },
  {
    "other spellings of numbers",
    changed(CLEAN, "1%.5 0", "15e-1 -0.", "0%.5\n", "+.5\n", "0%.5 2", "5000E-04 0.02E+02"),
  },
  { "decimal commas", changed(CLEAN, "(%d)%.(%d)", "%1,%2") },
  { "negative indices", changed(CLEAN, "f 4/1/2 3/3/2 5/2/2", "f -2/-3/-1 -3/-1/-1 -1/-2/-1\nv 0 0 0") },
  { "mixed corner forms", changed(CLEAN, "f 1/1/1 2/2/1", "f 1//1 2/2/1") },
  { "a quad", changed(CLEAN, "\nf 1/1/1 3/3/2 4/1/2", " 4/1/2") },
  { "repeated corners", changed(CLEAN, "5/2/2", "5/2/2 5/2/2 4/1/2") },
  { "unnormalised normals", changed(CLEAN, "0%.6 0%.8", "30 40") },
  { "winding against the normals", changed(CLEAN, "f (%S+) (%S+) (%S+)", "f %1 %3 %2") },
  { "a w coordinate", changed(CLEAN, "(\nv [^\n]*)", "%1 2.0") },
  { "faces before their vertices", changed(CLEAN, "^(.-\n)(.*)(usemtl r.*)$", "%1%3%2") },
  { "the same library again", "mtllib paints.mtl ./paints.mtl\nmtllib PAINTS.MTL\n" .. CLEAN },
  { "NULs and Ctrl-Z at the end", CLEAN .. "\26\0\0\0" },
} do
  test(case[1] .. " renders as the clean twin, with no warning", function()
    local model, said = load(case[2])
    equal(said, "")
    equal(model.triangle_count, 3)
    equal(select(2, check.difference(picture(model), clean)), 0)
  end)
end

test("statements that are not drawn are skipped, with one warning a keyword", function()
  local model, said = load(CLEAN .. "l 1 2\nvp 0.5\nL 2 3\ncurv 0 1 \\\n1 2\nf 1 2\n")
  equal(check.difference(picture(model), clean), 0)
  equal(check.count(said, "warning"), 4)
  contains(
    said,
    ".obj:17: warning: skipped 'l'",
    ".obj:18: warning: skipped 'vp'",
    ".obj:22: warning: skipped the faces"
  )
end)

test("hints that say nothing of the surface are skipped in silence", function()
  equal(select(2, load(CLEAN .. "mg 1 0.5\nLOD 10\nbevel off\nc_interp off\nshadow_obj a.obj\n")), "")
end)

local TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"

for _, case in ipairs {
  { "v 0 0 0\nv 1 0.5.5 0\n", ".obj:2: '0.5.5' is not a number" },
  { "v 0 0\n", ".obj:1: a vertex needs three numbers" },
  { "\r\n\rv non 0 0\n", ".obj:3: 'non' is not a number" },
  { "v nan 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "has no faces", "not finite numbers" },
  { "v 1e999 0 0\n", ".obj:1: 1e999 is past the limit" },
  { TRIANGLE .. "f 1 2 4\nf 1 2 9\n", ".obj:4: vertex index 4 is out of range: the file has 3" },
  { TRIANGLE .. "f 0 1 2\n", ".obj:4: vertex index 0", "start at 1" },
  { TRIANGLE .. "f 1 2 \\\n-4\n", ".obj:5: vertex index -4 is out of range" },
  { TRIANGLE .. "vt 0 0\nf 1/1 2/1 3/2\n", ".obj:5: texture coordinate index 2 is out of range" },
  { TRIANGLE .. "f 1/1 2/1 3/1\nf 1/1 2/1 -4/1\n", ".obj:5: vertex index -4 is out of range" },
  { TRIANGLE .. "f 1 2 18446744073709551617\n", ".obj:4:", "out of range" },
  { TRIANGLE .. "f 1 2 3.5\n", ".obj:4: '3.5' is not a face corner" },
  { TRIANGLE .. ("f 1 2 3\n"):rep(400000) .. "f 1 2 -9\n", ".obj:400004: vertex index -9" },
  { TRIANGLE .. "f" .. (" 1"):rep(1000001), ".obj:4:", "limit of 1000000 corners" },
  { "", "is empty" },
  { TRIANGLE, "has no faces", "only points" },
  { TRIANGLE .. "l 1 2\n", "only lines" },
  { "version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "Git LFS pointer" },
  { "ply\nformat ascii 1.0\n", "a PLY model" },
  { "<!DOCTYPE html>\n", "HTML" },
  { "newmtl a\nKd 1 1 1\n", "material library" },
  { "\1\2\3\0\0\0\7\8", "binary data" },
} do
  test("refused: " .. case[2], function()
    check.fails(function() load(case[1]) end, table.unpack(case, 2))
  end)
end

test("a pipe, a folder and a file past the size limit are refused at once", function()
  assert(os.execute "mkfifo pipe.obj && mkdir folder.obj && truncate -s 9G huge.obj")
  check.fails(function() ml.load_obj "pipe.obj" end, "not a regular file")
  check.fails(function() ml.load_obj "folder.obj" end, "a folder")
  check.fails(function() ml.load_obj "huge.obj" end, "limit of 8192 MiB")
  os.remove "huge.obj"
end)

test("backward indices and state carry across the blocks of a large file", function()
  local lines = { "mtllib paints.mtl" }
  for i = 1, 100000 do
    lines[i + 1] = ("usemtl %s\r\nv %d 0 0\r\nv %d 1 \\\r\n0\r\nv %d 0 1\r\nf -3 -2 -1"):format(
      i % 2 == 0 and "blue" or "rosé paint",
      i,
      i,
      i
    )
  end
  local model = load(table.concat(lines, "\r\n"))
  near({ #model.parts, model.triangle_count }, { 2, 100000 }, 0)
  local data = model.parts[2].mesh:arrays()
  for corner, vertex in ipairs(data.triangles) do
    equal(data.positions[3 * vertex - 2], 2 * ((corner + 2) // 3))
  end
end)

local function distinct_normals(model)
  local normals, seen, count = model.parts[1].mesh:arrays().normals, {}, 0
  for i = 1, #normals, 3 do
    local key = ("%.0f %.0f %.0f"):format(
      normals[i] * 1e3 + 1e4,
      normals[i + 1] * 1e3 + 1e4,
      normals[i + 2] * 1e3 + 1e4
    )
    count, seen[key] = count + (seen[key] and 0 or 1), true
  end
  return count
end

-- Two triangles that meet at an angle: two normals if the edge is sharp, three if it is smooth.
local function hinge(degrees, first, second)
  return ("v 0 0 0\nv 0 1 0\nv -1 0 0\nv %f 0 %f\n%s\nf 1 2 3\n%s\nf 2 1 4\n"):format(
    math.cos(math.rad(degrees)),
    -math.sin(math.rad(degrees)),
    first or "",
    second or ""
  )
end

test("with no normals, smoothing groups decide; with no s line, a crease of 60 degrees", function()
  for _, case in ipairs {
    { hinge(55), true },
    { hinge(65), false },
    { hinge(100, "s 1"), true },
    { hinge(20, "s off"), false },
    { hinge(20, "s 0"), false },
    { hinge(20, "s 1", "s 2"), false },
  } do
    equal(distinct_normals(load(case[1])) > 2, case[2], case[1])
  end
end)

test("UV seams, doubled vertices and borders between materials do not show in computed normals", function()
  local smooth = picture((load(hinge(40))))
  local seam = changed(hinge(40), "f 1 2 3", "vt 0 0\nvt 1 1\nf 1/1 2/1 3/1", "f 2 1 4", "f 2/2 1/2 4/2")
  local doubled = changed(hinge(40), "f 2 1 4", "v 0 0 0\nv 0 1 0\ng other\nf 6 5 4")
  equal(check.difference(picture((load(seam))), smooth), 0)
  equal(check.difference(picture((load(doubled))), smooth), 0)
end)

test("bad normals keep their places and are recomputed", function()
  local model = load(TRIANGLE .. "vn nan -nan(ind) 1.#QNAN\nvn 0 0 0\nvn 0.6 0 0.8\nf 1//1 2//2 3//3\n")
  near(model.parts[1].mesh:arrays().normals, { 0, 0, 1, 0, 0, 1, 0.6, 0, 0.8 }, 1e-7)
end)

test("of faces doubled back to back, the side that faces the camera shows, with no speckle", function()
  for _, bend in ipairs { 0.3, 0.6 } do
    local corners = ("mtllib paints.mtl\nv 0 0 0\nv 1 0 0.2\nv 1 1 %f\nv 0 1 0.1\n"):format(bend)
    local front, back = "usemtl blue\nf 1 2 3 4\n", "usemtl rosé paint\nf 4 3 2 1\n"
    for _, doubled in ipairs { load(corners .. front .. back), (load(corners .. back .. front)) } do
      equal(check.difference(picture(doubled), picture((load(corners .. front)))), 0)
      equal(check.difference(picture(doubled, { 0.4, 0.2, 1 }), picture(load(corners .. back), { 0.4, 0.2, 1 })), 0)
    end
  end
end)

test("vertex colours multiply the material, from 0 to 1 or to 255", function()
  for _, color in ipairs { "1 0.2 0", "255 51 0" } do
    local scene = stage.empty()
    scene:add { model = load(("v -1 -1 0 %s\nv 3 -1 0 %s\nv -1 3 0 %s\nf 1 2 3\n"):format(color, color, color)) }
    near(stage.pixel(scene), { 0.8, 0.16, 0 }, 1e-6)
  end
end)

test("surveyed coordinates, and tiny and huge models, render as the model at the origin", function()
  local expected = nil
  for _, case in ipairs { { 1, 0 }, { 1, 6543210.123 }, { 0.0005, 0 }, { 5000, 0 }, { 0.01, -1e7 } } do
    write("placed.obj", (CLEAN:gsub(
      "\nv (%S+) (%S+) (%S+)",
      function(x, y, z)
        return ("\nv %.9f %.9f %.9f"):format(x * case[1] + case[2], y * case[1] - case[2], z * case[1] + case[2] / 2)
      end
    )))
    check.run(0, "placed.obj", "--size", "64x64", "-o", "placed.png")
    expected = expected or ml.load_image "placed.png"
    assert(select(2, check.difference(ml.load_image "placed.png", expected)) <= 1)
  end
  assert(check.covered(expected) > 0.2)
end)

test("several libraries, and a name with spaces, are each loaded once", function()
  write("my paints.mtl", "newmtl green\nKd 0 1 0\nPs 1\n")
  write("more.mtl", "newmtl red\nKd 1 0 0\n")
  local model, said =
    load("mtllib my paints.mtl\nmtllib more.mtl my paints.mtl paints.mtl\n" .. TRIANGLE .. "usemtl red\nf 1 2 3\n")
  equal(#model.materials, 4)
  equal(check.count(said, "warning"), 1)
end)

test("for a missing library the OBJ's own name is tried, unless strict; else the default stands in", function()
  write("own.mtl", "newmtl red\nKd 1 0 0\n")
  write("own.obj", "\nmtllib lost.mtl\n" .. TRIANGLE .. "usemtl red\nf 1 2 3\n")
  local said, model = check.warnings(function() return ml.load_obj "own.obj" end)
  contains(said, "own.obj:2: warning", "lost.mtl", "own.mtl")
  near(model.parts[1].material.diffuse, { 1, 0, 0 }, 0)
  said, model = check.warnings(function() return ml.load_obj("own.obj", { strict = true }) end)
  equal(check.count(said, "warning"), 1)
  near(model.parts[1].material.diffuse, { 0.8, 0.8, 0.8 }, 0)
  contains(
    select(2, load(changed(CLEAN, "usemtl blue", "usemtl gone"))),
    ".obj:15: warning: no library defines the material 'gone'"
  )
end)

test("a model with UVs and no materials takes a texture that is named after it, unless strict", function()
  stage.plain(1, 0, 0):save "cow_texture.png"
  write("cow_low.obj", TRIANGLE .. "vt 0 0\nf 1/1 2/1 3/1\n")
  local said, model = check.warnings(function() return ml.load_obj "cow_low.obj" end)
  contains(said, "cow_texture.png")
  equal(model.parts[1].material.diffuse_map.source, "cow_texture.png")
  equal(ml.load_obj("cow_low.obj", { strict = true }).parts[1].material.diffuse_map, nil)
end)

test("3ds Max's 'Material #25' is a name, not a comment", function()
  write("max.mtl", "newmtl Material #25\nKd 1 0 0\nnewmtl Material #26 # blue\nKd 0 0 1\n")
  local model, said =
    load("mtllib max.mtl\n" .. TRIANGLE .. "usemtl Material #25\nf 1 2 3\nusemtl Material #26\nf 1 2 3\n")
  equal(said, "")
  near({ model.parts[1].material.diffuse.r, model.parts[2].material.diffuse.b }, { 1, 1 }, 0)
end)

test("replacing a model's material reaches its parts, and no other model", function()
  local one, other = load(CLEAN), (load(CLEAN))
  one.materials.blue = ml.materials.gold
  equal(one.parts[2].material, ml.materials.gold)
  assert(check.difference(picture(one), clean) > 50)
  equal(check.difference(picture(other), clean), 0)
end)
