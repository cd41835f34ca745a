-- PLY and STL files, written here byte by byte.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains, write = check.test, check.equal, check.near, check.contains, check.write

local function arrays(path, part) return ml.load_model(path).parts[part or 1].mesh:arrays() end

-- An attribute's numbers for each corner in turn.
local function by_corner(mesh, name, width)
  local values = {}
  for _, index in ipairs(mesh.triangles) do
    table.move(mesh[name], width * (index - 1) + 1, width * index, #values + 1, values)
  end
  return values
end

local function refused(name, contents, ...)
  check.fails(function() ml.load_model(write(name, contents)) end, name, ...)
end

local XYZ = "property float x\nproperty float y\nproperty float z\n"
local function header(encoding, vertices, properties, faces, face_properties)
  local layout = "ply\nformat %s 1.0\nelement vertex %d\n%selement face %d\n"
    .. "property list uchar int vertex_indices\n%send_header\n"
  return layout:format(encoding, vertices, properties, faces, face_properties or "")
end

local COLORED = XYZ .. "property uchar red\nproperty uchar green\nproperty uchar blue\n"
local function binary_ply(order)
  return header(order == "<" and "binary_little_endian" or "binary_big_endian", 3, COLORED, 1)
    .. (order .. ("fffBBB"):rep(3)):pack(0, 0, 0, 255, 0, 0, 2, 0, 0, 0, 51, 0, 0, 3, 0, 0, 0, 102)
    .. (order .. "Bi4i4i4"):pack(3, 0, 1, 2)
end
local TEXT_PLY = header("ascii", 3, COLORED, 1) .. "0 0 0 255 0 0\n2 0 0 0 51 0\n0 3 0 0 0 102\n3 0 1 2\n"

test("a PLY is the same in text and in both byte orders, whatever its name", function()
  for name, contents in pairs {
    ["text.ply"] = TEXT_PLY,
    ["windows.PLY"] = "\xEF\xBB\xBF" .. TEXT_PLY:gsub("\n", "\r\n"),
    ["powershell.ply"] = "\xFF\xFE" .. TEXT_PLY:gsub(".", "%0\0"),
    ["capitals.ply"] = TEXT_PLY:gsub(" z\n", " Z\n"):gsub(" x\n", " X\n"):gsub("red", "Red"),
    ["little.ply"] = binary_ply "<",
    ["big.stl"] = binary_ply ">",
  } do
    local mesh = arrays(write(name, contents))
    near(by_corner(mesh, "positions", 3), { 0, 0, 0, 2, 0, 0, 0, 3, 0 }, 0, name)
    near(by_corner(mesh, "colors", 3), { 1, 0, 0, 0, 0.2, 0, 0, 0, 0.4 }, 1e-6, name)
    near(by_corner(mesh, "normals", 3), { 0, 0, 1, 0, 0, 1, 0, 0, 1 }, 1e-6, name)
  end
end)

-- Each type's names, its code for string.pack, and nine values that include both ends of its range.
local SCALARS = {
  { "char", "int8", "i1", { -128, 127, -1, 0, 1, -100, 100, -2, 64 } },
  { "uchar", "uint8", "I1", { 255, 128, 127, 0, 1, 200, 100, 2, 64 } },
  { "short", "int16", "i2", { -32768, 32767, -1, 0, 256, -255, 255, -256, 128 } },
  { "ushort", "uint16", "I2", { 65535, 32768, 32767, 0, 256, 40000, 255, 1, 128 } },
  { "int", "int32", "i4", { -2147483648, 2147483520, -1, 0, 65536, -70000, 255, -256, 16777215 } },
  { "uint", "uint32", "I4", { 4294967040, 2147483648, 1, 0, 65536, 70000, 255, 256, 16777215 } },
  { "float", "float32", "f", { -1.5, 2 ^ 40, -2 ^ -10, 0, 0.25, -70000, 255, -256.5, 3 } },
  { "double", "float64", "d", { -1.5, 2 ^ 40, -2 ^ -10, 0, 0.25, -70000, 255, -256.5, 3 } },
}
local ORDERS = { ascii = "", binary_little_endian = "<", binary_big_endian = ">" }

test("a PLY's coordinates, lengths and indices may have any type, in text and in both byte orders", function()
  for _, scalar in ipairs(SCALARS) do
    local code, values = scalar[3], scalar[4]
    for encoding, order in pairs(ORDERS) do
      for _, name in ipairs { scalar[1], scalar[2] } do
        local head = header(encoding, 3, XYZ:gsub("float", name), 1):gsub("uchar int ", name .. " " .. name .. " ")
        local body = order == "" and ("%.17g %.17g %.17g\n"):rep(3):format(table.unpack(values)) .. "3 0 1 2\n"
          or (order .. code:rep(9)):pack(table.unpack(values)) .. (order .. code:rep(4)):pack(3, 0, 1, 2)
        near(by_corner(arrays(write("typed.ply", head .. body)), "positions", 3), values, 0, name .. " " .. encoding)
      end
    end
  end
end)

test("a PLY's colours count up to 255, 65,535 or 1, by their type", function()
  for name, written in pairs { uchar = "255 51 0", int = "255 51 0", ushort = "65535 13107 0", float = "1 0.2 0" } do
    local text = header("ascii", 3, COLORED:gsub("uchar", name), 1)
      .. ("0 0 0 @\n1 0 0 @\n0 1 0 @\n"):gsub("@", written)
    near(arrays(write("colors.ply", text .. "3 0 1 2\n")).colors, { 1, 0.2, 0 }, 1e-7, name)
    local as_floats = text:gsub(name .. " ([rgb])", "float %1") .. "3 0 1 2\n"
    if name == "uchar" then near(arrays(write("bytes.ply", as_floats)).colors, { 1, 0.2, 0 }, 1e-7) end
  end
end)

test("a binary PLY's header may mix its line ends", function()
  local head = header("binary_little_endian", 3, XYZ, 1):gsub("end_header\n", "end_header\r\n")
  local body = ("<fffffffffBiii"):pack(0, 0, 0, 2, 0, 0, 2, 3, 0, 3, 0, 1, 2)
  near(arrays(write("mixed.ply", head .. body)).positions, { 0, 0, 0, 2, 0, 0, 2, 3, 0 }, 0)
end)

test("a PLY's elements may come in any order", function()
  local faces = "element face 1\nproperty list uchar uchar vertex_index\n"
  local camera = "element camera 1\nproperty list uchar short lens\n"
  local head = ("ply\nformat binary_little_endian 1.0\n%s%selement vertex 4\n%send_header\n"):format(camera, faces, XYZ)
  local body = ("<Bhh"):pack(2, 10, 13) .. "\4\0\1\2\3" .. ("<ffffffffffff"):pack(0, 0, 0, 2, 0, 0, 2, 3, 0, 0, 3, 0)
  local mesh = arrays(write("order.ply", head .. body))
  near(mesh.positions, { 0, 0, 0, 2, 0, 0, 2, 3, 0, 0, 3, 0 }, 0)
  equal(#mesh.triangles, 6)
end)

test("a PLY's strips restart at -1, and all their triangles face one way", function()
  local text = header("ascii", 5, XYZ, 1):gsub("face", "tristrips")
    .. "0 0 0\n1 0 0\n0 1 0\n1 1 0\n0 2 0\n8 0 1 2 3 -1 2 3 4\n"
  equal(table.concat(arrays(write("strips.ply", text)).triangles, " "), "1 2 3 3 2 4 3 4 5")
end)

test("a binary PLY may start with a byte that is a line end", function()
  for _, byte in ipairs { 10, 12, 13 } do
    local body = binary_ply("<"):gsub("end_header\n....", "end_header\n" .. string.char(byte, 0, 0x80, 0xBF))
    local mesh = arrays(write("newline.ply", body))
    near(by_corner(mesh, "positions", 3), { -1 - byte * 2 ^ -23, 0, 0, 2, 0, 0, 0, 3, 0 }, 1e-12)
    near(by_corner(mesh, "colors", 3), { 1, 0, 0, 0, 0.2, 0, 0, 0, 0.4 }, 1e-6)
  end
end)

test("a PLY keeps its normals, and a zero one is computed", function()
  local properties = XYZ .. "property float nx\nproperty float ny\nproperty float nz\n"
  local text = header("ascii", 3, properties, 1) .. "0 0 0 0 3 4\n1 0 0 0 0 0\n0 1 0 3 0 4\n3 0 1 2\n"
  near(by_corner(arrays(write("normals.ply", text)), "normals", 3), { 0, 0.6, 0.8, 0, 0, 1, 0.6, 0, 0.8 }, 1e-6)
end)

test("a concave face of a PLY is filled, and no more", function()
  local text = header("ascii", 4, XYZ, 1) .. "0 0 0\n2 1 0\n4 0 0\n2 3 0\n4 0 1 2 3\n"
  local p, area = by_corner(arrays(write("dart.ply", text)), "positions", 3), 0
  for i = 1, #p, 9 do
    area = area + math.abs((p[i + 3] - p[i]) * (p[i + 7] - p[i + 1]) - (p[i + 6] - p[i]) * (p[i + 4] - p[i + 1])) / 2
  end
  near(area, 6 - 2, 1e-6)
end)

test("a PLY's texture lies by the UVs of its faces' corners", function()
  stage.plain(0, 1, 0):save "skin one.png"
  local text = header("ascii", 4, XYZ, 2, "property list uchar float texcoord\n")
    .. "0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 6 0 0 .5 0 .5 .5\n3 0 2 3 6 1 1 .25 1 .25 .75\n"
  text = text:gsub("element", "comment TextureFile skin one.png\n%0", 1)
  local part = ml.load_model(write("uv.ply", text)).parts[1]
  near(by_corner(part.mesh:arrays(), "uvs", 2), { 0, 0, 0.5, 0, 0.5, 0.5, 1, 1, 0.25, 1, 0.25, 0.75 }, 0)
  equal(part.material.diffuse_map.source, "skin one.png")
  text = text:gsub("element", "comment TextureFile other.png\n%0", 1)
  contains(check.warnings(function() ml.load_model(write("uvs.ply", text)) end), "every texture but the first")
end)

local FACE_RGB = "property uchar red\nproperty uchar green\nproperty uchar blue\n"
-- A square and a triangle beside it, which share the vertices 1 and 2. The line between them has no triangles.
local HOUSE = "0 0 0@\n1 0 0@\n1 1 0@\n0 1 0@\n2 0 .5@\n"
local function painted(properties, vertex_color, first, second)
  return header("ascii", 5, vertex_color and COLORED or XYZ, 3, properties)
    .. HOUSE:gsub("@", vertex_color or "")
    .. ("4 0 1 2 3 %s\n2 1 2 0 0 0\n3 1 4 2 %s\n"):format(first, second)
end

local function repeated(count, values, list)
  list = list or {}
  for _ = 1, count do
    table.move(values, 1, #values, #list + 1, list)
  end
  return list
end

test("each face of a PLY shows its own colour, also where faces share vertices", function()
  local expected = repeated(3, { 0, 0.4, 0.8 }, repeated(6, { 1, 0.2, 0 }))
  local binary = header("binary_big_endian", 5, XYZ, 2, FACE_RGB .. "property uchar alpha\n")
    .. (">" .. ("f"):rep(15)):pack(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2, 0, 0.5)
    .. (">Bi4i4i4i4BBBB Bi4i4i4BBBB"):pack(4, 0, 1, 2, 3, 255, 51, 0, 255, 3, 1, 4, 2, 0, 102, 204, 255)
  local normals = by_corner(arrays(write("bare.ply", painted("", nil, "", ""))), "normals", 3)
  for name, contents in pairs {
    bytes = painted(FACE_RGB, nil, "255 51 0", "0 102 204"),
    floats = painted(FACE_RGB:gsub("uchar", "float"), nil, "1 .2 nan", "-1 .4 .8"),
    bytes_as_floats = painted(FACE_RGB:gsub("uchar ", "float diffuse_"), nil, "255 51 0", "0 102 204"),
    white_vertices = painted(FACE_RGB, " 255 255 255", "255 51 0", "0 102 204"),
    binary = binary,
  } do
    local said, model = check.warnings(function() return ml.load_model(write("faces.ply", contents)) end)
    assert(not said:find "colours", said)
    local mesh = model.parts[1].mesh:arrays()
    near(by_corner(mesh, "colors", 3), expected, 1e-6, name)
    near(by_corner(mesh, "normals", 3), normals, 0, name)
    near(model.parts[1].material.diffuse, { 1, 1, 1 }, 0, name)
  end
end)

test("a PLY's colours by vertex and its texture come before its colours by face, with a warning", function()
  write("both.ply", painted(FACE_RGB, " 0 51 0", "255 0 0", "0 0 255"))
  local said, mesh = check.warnings(function() return arrays "both.ply" end)
  contains(said, "the colours of faces")
  near(by_corner(mesh, "colors", 3), repeated(9, { 0, 0.2, 0 }), 1e-6)
  stage.plain(0, 1, 0):save "paint.png"
  local text = header("ascii", 3, XYZ, 1, "property list uchar float texcoord\n" .. FACE_RGB)
    .. "0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0 0 1 0 0 1 255 0 0\n"
  write("mapped.ply", (text:gsub("element", "comment TextureFile paint.png\n%0", 1)))
  said, mesh = check.warnings(function() return arrays "mapped.ply" end)
  contains(said, "the colours of faces")
  equal(mesh.colors, nil)
end)

-- A strip of triangles that is bent a little. Triangle i has the texture numbers[i], and the U of i / 8.
local function atlas(names, numbers)
  local properties = "property list uchar float texcoord\nproperty int texnumber\n"
  local text = header("ascii", #numbers + 2, XYZ, #numbers, properties)
  for i = 0, #numbers + 1 do
    text = text .. ("%d %d %g\n"):format(i, i % 2, i * i / 50)
  end
  for i, number in ipairs(numbers) do
    text = text .. ("3 %d %d %d 6 @ 0 @ .5 @ 1 %d\n"):format(i - i % 2, i - 1 + i % 2, i + 1, number):gsub("@", i / 8)
  end
  return (text:gsub("element", function() return names:gsub("%S+ ?", "comment TextureFile %0\n") .. "element" end, 1))
end

test("a PLY's face numbered -1 has no texture, also where there is only one", function()
  stage.plain(0, 1, 0):save "only.png"
  local parts = ml.load_model(write("patched.ply", atlas("only.png", { 0, -1, 0 }))).parts
  near({ #parts, #parts[1].mesh:arrays().triangles, #parts[2].mesh:arrays().triangles }, { 2, 6, 3 }, 0)
  assert(parts[1].material.diffuse_map and not parts[2].material.diffuse_map)
end)

test("a PLY's vertex colours are dropped if they repeat its texture, unless strict", function()
  write("quarters.ppm", "P6 2 2 255 \255\204\102\51\102\255\204\51\51\51\153\51")
  local function is_dropped(colors, options)
    local text = header("ascii", 4, COLORED .. "property float s\nproperty float t\n", 1)
      :gsub("element", "comment TextureFile quarters.ppm\nelement", 1)
    local body = "0 0 0 %s 0 0\n1 0 0 %s 1 0\n1 1 0 %s 1 1\n0 1 0 %s 0 1\n4 0 1 2 3\n"
    write("scan.ply", text .. body:format(table.unpack(colors)))
    local said, model = check.warnings(function() return ml.load_model("scan.ply", options) end)
    local mesh = model.parts[1].mesh:arrays()
    assert(model.parts[1].material.diffuse_map and mesh.uvs)
    equal(said:find "repeat the texture.*%-%-strict" ~= nil, mesh.colors == nil, said)
    return mesh.colors == nil
  end
  local quarters = { "204 51 51", "51 153 51", "51 102 255", "255 204 102" }
  assert(is_dropped(quarters))
  assert(not is_dropped(quarters, { strict = true }))
  assert(not is_dropped { quarters[2], quarters[1], quarters[4], quarters[3] })
end)

test("a PLY has a part for each texture that its faces number, and no seam between them", function()
  for _, name in ipairs { "wall_a.png", "b.png", "c.png" } do
    stage.plain(0, 1, 0):save(name)
  end
  local numbers = { 2, 0, -1, 2, 0 }
  write("wall.ply", atlas("<this>_a.png unused.png c.png", numbers))
  local said, model = check.warnings(function() return ml.load_model "wall.ply" end)
  equal(said, "")
  equal(#model.parts, 3)
  local whole = arrays(write("whole.ply", atlas("b.png", { 0, 0, 0, 0, 0 })))
  for i, expected in ipairs { { 2, 5, map = "wall_a.png" }, { 1, 4, map = "c.png" }, { 3 } } do
    local map, mesh = model.parts[i].material.diffuse_map, model.parts[i].mesh:arrays()
    equal(map and map.source or nil, expected.map)
    equal(#mesh.triangles, 3 * #expected)
    for place, face in ipairs(expected) do
      local uvs = { table.unpack(by_corner(mesh, "uvs", 2), 6 * place - 5, 6 * place) }
      near(uvs, { face / 8, 0, face / 8, 0.5, face / 8, 1 }, 0)
      for _, name in ipairs { "positions", "normals" } do
        local got = { table.unpack(by_corner(mesh, name, 3), 9 * place - 8, 9 * place) }
        near(got, { table.unpack(by_corner(whole, name, 3), 9 * face - 8, 9 * face) }, 0, name)
      end
    end
  end
  write("few.ply", atlas("b.png c.png", { 1, 2 }))
  said, model = check.warnings(function() return ml.load_model "few.ply" end)
  contains(said, "the textures that its header does not name")
  assert(model.parts[1].material.diffuse_map and not model.parts[2].material.diffuse_map)
end)

test("--strict reaches a PLY that is FILE", function()
  stage.plain(0, 1, 0):save "moved.png"
  write("moved.ply", atlas("C:/scans/moved.png", { 0 }))
  assert(not select(2, check.run(0, "moved.ply", "--size", "8x8", "-o", "lax.png")):find "cannot find")
  contains(select(2, check.run(0, "moved.ply", "--strict", "--size", "8x8", "-o", "strict.png")), "cannot find")
end)

local function text_stl(name, triangles, normal)
  local text = "solid " .. name .. "\n"
  for _, triangle in ipairs(triangles) do
    text = text
      .. ("facet normal %s\nouter loop\n"):format(normal or "0 0 0")
      .. ("vertex %.17g %.17g %.17g\n"):rep(3):format(table.unpack(triangle))
      .. "endloop\nendfacet\n"
  end
  return text .. "endsolid " .. name .. "\n"
end

local function binary_stl(title, triangles, colors)
  local bytes = ("<c80I4"):pack(title, #triangles)
  for i, triangle in ipairs(triangles) do
    bytes = bytes .. ("<fff"):pack(0 / 0, 7, 0) .. ("<fffffffff"):pack(table.unpack(triangle))
    bytes = bytes .. ("<I2"):pack(colors and colors[i] or 0)
  end
  return bytes
end

-- Two triangles that share the Y axis, the second bent down by so many degrees.
local function roof(degrees)
  local x, z = math.cos(math.rad(degrees)), -math.sin(math.rad(degrees))
  return { { 0, 0, 0, 0, 1, 0, -1, 0, 0 }, { 0, 0, 0, x, 0, z, 0, 1, 0 } }
end

test("an STL is smooth up to 60 degrees, whatever normals it stores", function()
  for degrees, tilt in pairs { [50] = math.rad(25), [70] = 0 } do
    for name, contents in pairs {
      ["text.stl"] = text_stl("roof", roof(degrees), "-1.#IND00 nan 1.#QNAN"),
      ["capitals.stl"] = text_stl("roof", roof(degrees)):upper():gsub("\n", "\r"),
      ["wide.stl"] = "\xFE\xFF" .. text_stl("roof", roof(degrees)):gsub(".", "\0%0"),
      ["wide_header.stl"] = binary_stl("\xFF\xFEs\0o\0l\0i\0d\0", roof(degrees)),
      ["binary.stl"] = binary_stl("made by hand", roof(degrees)),
      ["solid.stl"] = binary_stl("solid roof" .. (" "):rep(70), roof(degrees)),
      ["padded.stl"] = binary_stl("solid roof", roof(degrees)) .. "\r\n",
    } do
      local mesh = arrays(write(name, contents))
      equal(#mesh.triangles, 6, name)
      near({ table.unpack(by_corner(mesh, "normals", 3), 1, 3) }, { math.sin(tilt), 0, math.cos(tilt) }, 1e-6, name)
    end
  end
end)

test("an STL's colours follow VisCAM, or Magics if its title has a colour", function()
  local function facet_colors(title, colors)
    write("color.stl", binary_stl(title, roof(90), colors))
    local said, mesh = check.warnings(function() return arrays "color.stl" end)
    equal(said, "")
    local all = mesh.colors and by_corner(mesh, "colors", 3)
    return all and { all[1], all[2], all[3], all[16], all[17], all[18] }
  end
  -- 31 in the low five bits, 10 in the middle ones and 0 in the high ones.
  local bits, flag, magics = 31 + 10 * 32, 32768, "made by CAD COLOR=\51\102\255\255"
  near(facet_colors("", { flag + bits, bits }), { 0, 10 / 31, 1, 0.6, 0.6, 0.6 }, 1e-7)
  equal(facet_colors("", { bits, bits }), nil)
  near(facet_colors(magics, { bits, flag + bits }), { 1, 10 / 31, 0, 0.2, 0.4, 1 }, 1e-7)
  near(facet_colors(magics, { 0, bits }), { 0, 0, 0, 1, 10 / 31, 0 }, 1e-7)
  near(facet_colors(magics, { 0, 0 }), { 0.2, 0.4, 1, 0.2, 0.4, 1 }, 1e-7)
end)

test("each solid of an STL is a part", function()
  local lid = { 5, 0, 0, 6, 0, 0, 5, 1, 0 }
  local model = ml.load_model(write("two.stl", text_stl("roof", roof(10)) .. text_stl("lid", { lid })))
  equal(model.parts[1].name .. " " .. model.parts[2].name, "roof lid")
  near(by_corner(model.parts[2].mesh:arrays(), "positions", 3), lid, 0)
end)

test("an STL's text may be padded with zero bytes, but no facet may hide behind them", function()
  local facet = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n"
  local solid = "solid a\n" .. facet:rep(2) .. "endsolid a\n"
  equal(ml.load_model(write("padded.stl", solid .. "\0\0junk")).triangle_count, 2)
  refused("joined.stl", solid .. "\0" .. solid, "line 17", "zero byte")
  refused("capitals.stl", (solid .. "\0\0" .. solid):upper(), "line 17", "zero byte")
end)

test("surveyed coordinates keep their millimetres", function()
  local far = { 4500000.001, 600000.002, 10, 4500000.101, 600000.002, 10, 4500000.001, 600000.202, 10 }
  local ply = header("binary_big_endian", 3, XYZ:gsub("float", "double"), 1)
    .. (">ddddddddd"):pack(table.unpack(far))
    .. (">Bi4i4i4"):pack(3, 0, 1, 2)
  near(by_corner(arrays(write("far.ply", ply)), "positions", 3), far, 1e-6)
  near(by_corner(arrays(write("far.stl", text_stl("far", { far }))), "positions", 3), far, 1e-6)
end)

test("a file that is cut short anywhere is refused", function()
  local text = text_stl("s", roof(10))
  for name, whole in pairs {
    ["cut_text.ply"] = TEXT_PLY:sub(1, -2),
    ["cut_binary.ply"] = binary_ply "<",
    ["cut_text.stl"] = text:sub(1, -4),
    ["cut_binary.stl"] = binary_stl("solid s", roof(10)),
  } do
    for size = #whole - 1, 0, -7 do
      refused(name, whole:sub(1, size))
    end
  end
  refused("cut.ply", binary_ply("<"):sub(1, -3), "face 1 of 1 is cut short")
  refused("cut.stl", text:match "^.-endfacet\n", "cut short")
end)

test("damage is named", function()
  refused("index.ply", TEXT_PLY:gsub("3 0 1 2", "3 0 1 3"), "face 1 of 1 has an index out of range")
  refused("word.ply", TEXT_PLY:gsub("2 0 0 0", "2 x 0 0"), "vertex 2 of 3", "not a number")
  refused("nan.ply", TEXT_PLY:gsub("2 0 0 0", "2 nan 0 0"), "vertex 2", "finite")
  refused("more.ply", TEXT_PLY .. "3 2 1 0\n", "more than its header counts")
  refused("huge.ply", binary_ply("<"):gsub("vertex 3", "vertex 4000000000"), "cut short")
  refused("negative.ply", TEXT_PLY:gsub("3 0 1 2", "3 0 1 -1"), "face 1 of 1 has an index out of range")
  refused("unnamed.ply", TEXT_PLY:gsub("vertex_indices", "corners"), "no list named vertex_indices")
  refused("bare.ply", header("ascii", 3, "", 1) .. "3 0 1 2\n", "no properties")
  refused("twice.ply", TEXT_PLY:gsub("element face", "element vertex 3\n%0"), "line 10", "malformed")
  local short_uvs = header("ascii", 3, XYZ, 1, "property list uchar float texcoord\n") .. "0 0 0\n1 0 0\n0 1 0\n"
  refused("uvs.ply", short_uvs .. "3 0 1 2 4 0 0 1 1\n", "face 1 of 1", "two texture coordinates")
  refused("cloud.ply", header("ascii", 1, XYZ, 0) .. "0 0 0\n", "point cloud")
  refused("count.stl", binary_stl("", roof(10)):gsub("\2", "\1", 1), "counts 1 triangles, but it holds 2")
  refused("quad.stl", text_stl("s", roof(10)):gsub("endloop", "vertex 1 1 1\n%0", 1), "line 9", "three vertices")
  refused("lfs.ply", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull")
end)

test("an OBJ goes to its own reader", function()
  equal(ml.load_model(write("plain.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")).triangle_count, 1)
end)

test("a model is read by its contents, whatever its name", function()
  local obj = "v -.5 0 0\nv 1e0 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 2 4 3\n"
  for _, contents in ipairs {
    obj,
    ("# A long licence.\n"):rep(500) .. obj:gsub(" ", " \t"):gsub("\n", "\r\n  "),
    "\xFF\xFE" .. obj:gsub(".", "%0\0"),
    "\xEF\xBB\xBF" .. obj,
    binary_stl("padded", roof(10)) .. "\r\n",
    text_stl("roof", roof(10)),
  } do
    for _, name in ipairs { "any.glb", "any.gltf", "any.ply", "any.stl", "any.txt", "any" } do
      equal(ml.load_model(write(name, contents)).triangle_count, 2, name)
    end
  end
  check.run(0, write("download.glb", obj), "--size", "32x32", "-o", "download.png")
  assert(check.covered(ml.load_image "download.png") > 0.1)
  refused("prose.glb", "v is a vertex\nv 1 is the first\n", "no OBJ, PLY, STL or glTF model")
  refused("archive.glb", "PK\3\4\n" .. obj, "ZIP")
end)

test("FILE is read by its contents if its extension says nothing, and a script stays a script", function()
  local obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
  for _, contents in ipairs { obj, TEXT_PLY, binary_ply "<", text_stl("roof", roof(10)), binary_stl("", roof(10)) } do
    for _, name in ipairs { "download", "download.bin" } do
      check.run(0, write(name, contents), "--size", "32x32", "-o", "unnamed.png")
      assert(check.covered(ml.load_image "unnamed.png") > 0.1)
    end
  end
  local script = 'local ml = require "matlab"\nlocal text = [[\n' .. obj .. "]]\nprint(1)\n"
  for _, contents in ipairs { "solid = 1\nprint(solid)", script, "\xFF\xFE" .. script:gsub(".", "%0\0") } do
    equal(check.run(0, write("script", contents)), "1\n")
  end
  contains(select(2, check.run(1, write("broken", script .. "end\n"), "-o", "broken.png")), "broken:9:")
  for _, contents in ipairs { script, "Some notes.\n" } do
    contains(select(2, check.run(2, write("other.txt", contents), "-o", "other.png")), "FILE must be")
  end
end)

test("the command draws and compares them", function()
  check.run(0, write("shown.ply", TEXT_PLY), "--size", "32x32", "-o", "shown.png")
  assert(check.covered(ml.load_image "shown.png") > 0.1)
  local stl = write("shown.STL", binary_stl("", roof(50)))
  check.run(0, stl, "--size", "32x32", "--compare", "shading=flat,phong", "-o", "report")
  assert(check.exists "report/index.html")
end)

test("a binary PLY with more faces than it counts is refused, but padding is not", function()
  for _, order in ipairs { "<", ">" } do
    refused("more.ply", binary_ply(order) .. (order .. "Bi4i4i4"):pack(3, 2, 1, 0), "more than its header counts")
    equal(#arrays(write("padded.ply", binary_ply(order) .. "\r\n" .. ("\0"):rep(30))).triangles, 3)
  end
end)

test("a float colour map shows as its sRGB twin, unless strict", function()
  write("linear.pfm", "PF\n1 1\n-1\n" .. ("<fff"):pack(0.2140411, 0.2140411, 0.2140411))
  local text = header("ascii", 3, XYZ .. "property float s\nproperty float t\n", 1)
    .. "0 0 0 0 0\n1 0 0 1 0\n0 1 0 0 1\n3 0 1 2\n"
  write("float.ply", (text:gsub("element", "comment TextureFile linear.pfm\n%0", 1)))
  for strict, expected in pairs { [false] = 0.5, [true] = 0.214 } do
    local said, model = check.warnings(function() return ml.load_model("float.ply", { strict = strict }) end)
    near(stage.pixel(stage.scene(model.parts[1].material:with { ambient = 0 })), { expected }, 1e-3)
    equal(said:find "converted to sRGB %(%-%-strict" == nil, strict)
    equal(said == "", strict)
  end
end)

test("a PLY's edges and materials are said to be left out", function()
  local more = "element edge 1\nproperty int vertex1\nelement material 1\nproperty uchar red\n%0"
  write("more.ply", TEXT_PLY:gsub("end_header", more) .. "0\n255\n")
  contains(check.warnings(function() ml.load_model "more.ply" end), "without: its materials, points and lines")
end)
