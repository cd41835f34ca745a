-- The geometry of glTF files: accessors, primitives, nodes, compression, version 1, and what is refused.
local check = require "check"
local core = require "matlab.core"
local ml = require "matlab"

local test, equal, near, contains, write = check.test, check.equal, check.near, check.contains, check.write

local BYTE, UNSIGNED_BYTE, SHORT, UNSIGNED_SHORT, UNSIGNED_INT, FLOAT = 5120, 5121, 5122, 5123, 5125, 5126

local function pack(code, values) return ("<" .. code:rep(#values)):pack(table.unpack(values)) end
local TRIANGLE = pack("f", { 0, 0, 0, 2, 0, 0, 0, 3, 0 })

-- An accessor's JSON. `view` may be nil.
local function accessor(view, component_type, count, kind, more)
  local layout = '{%s"componentType":%d,"count":%d,"type":"%s"%s}'
  return layout:format(view and '"bufferView":' .. view .. "," or "", component_type, count, kind, more or "")
end
local POSITIONS = accessor(0, FLOAT, 3, "VEC3")

-- Writes the views to one buffer. Each is its bytes, or those and its stride. Returns the JSON.
local function document(given)
  local bytes, views = "", {}
  for i, view in ipairs(given.views or { TRIANGLE }) do
    local data, stride = view[1] or view, view[2] and ',"byteStride":' .. view[2] or ""
    views[i] = ('{"buffer":0,"byteOffset":%d,"byteLength":%d%s}'):format(#bytes, #data, stride)
    bytes = bytes .. data
  end
  write("data.bin", bytes)
  return ([[{"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[%s],"meshes":[{"primitives":[%s]%s}],
    "accessors":[%s],"bufferViews":[%s],"buffers":[{"uri":"%s","byteLength":%d}]%s}]]):format(
    given.nodes or '{"mesh":0}',
    given.primitive or '{"attributes":{"POSITION":0}}',
    given.in_mesh or "",
    table.concat(given.accessors or { POSITIONS }, ","),
    table.concat(views, ","),
    given.uri or "data.bin",
    #bytes,
    given.more or ""
  )
end

local function load(given)
  return ml.load_model(write("model.gltf", type(given) == "table" and document(given) or given))
end

local function arrays(given) return load(given).parts[1].mesh:arrays() end

local function refused(given, ...)
  check.fails(function() load(given) end, "model.gltf", ...)
end

local function base64(bytes) return (check.shell("base64 -w0 " .. write("plain.bin", bytes))) end
local function from_base64(text) return (check.shell("base64 -d " .. write("coded.txt", text))) end

-- Each type's code for string.pack, nine values, and what the specification divides them by.
local COMPONENTS = {
  [BYTE] = { "i1", { -128, 127, -127, 0, 1, -1, 100, -2, 64 }, 127 },
  [UNSIGNED_BYTE] = { "I1", { 255, 128, 127, 0, 1, 200, 100, 2, 64 }, 255 },
  [SHORT] = { "i2", { -32768, 32767, -32767, 0, 256, -255, 255, -1, 128 }, 32767 },
  [UNSIGNED_SHORT] = { "I2", { 65535, 32768, 32767, 0, 256, 40000, 255, 1, 128 }, 65535 },
  [UNSIGNED_INT] = { "I4", { 4294967040, 2147483648, 1, 0, 65536, 70000, 255, 256, 16777215 }, 4294967295 },
  [FLOAT] = { "f", { -1.5, 2 ^ 40, -2 ^ -10, 0, 0.25, -70000, 255, -256.5, 3 }, 1 },
}

test("positions may have any component type, as they are or normalised", function()
  for component_type, kind in pairs(COMPONENTS) do
    local code, values, largest = table.unpack(kind)
    local function positions(more)
      local accessors = { accessor(0, component_type, 3, "VEC3", more) }
      local required = ',"extensionsRequired":["KHR_mesh_quantization"]'
      return arrays({ views = { pack(code, values) }, accessors = accessors, more = required }).positions
    end
    near(positions(), values, 0, component_type)
    local fractions = {}
    for i, value in ipairs(values) do
      fractions[i] = component_type == FLOAT and value or math.max(value / largest, -1)
    end
    near(positions ',"normalized":true', fractions, 1e-7, component_type)
  end
end)

test("normals, UVs and colours may be whole numbers", function()
  local mesh = arrays {
    views = {
      TRIANGLE,
      { pack("i1", { 0, -60, 80, 99 }):rep(3), 4 },
      pack("I2", { 13107, 65535 }):rep(3),
      pack("I1", { 255, 51, 0, 255 }):rep(3),
    },
    accessors = {
      POSITIONS,
      accessor(1, BYTE, 3, "VEC3", ',"normalized":true'),
      accessor(2, UNSIGNED_SHORT, 3, "VEC2", ',"normalized":true'),
      accessor(3, UNSIGNED_BYTE, 3, "VEC4"),
    },
    primitive = '{"attributes":{"POSITION":0,"NORMAL":1,"TEXCOORD_0":2,"COLOR_0":3}}',
  }
  near(mesh.normals, { 0, -0.6, 0.8, 0, -0.6, 0.8 }, 1e-7)
  near(mesh.uvs, { 0.2, 0, 0.2, 0 }, 1e-7)
  near(mesh.colors, { 1, 0.2, 0, 1, 0.2, 0 }, 1e-7)
end)

test("indices may have any unsigned type, and use all its bits", function()
  for component_type, last in pairs { [UNSIGNED_BYTE] = 200, [UNSIGNED_SHORT] = 40000, [UNSIGNED_INT] = 70000 } do
    local positions = TRIANGLE:sub(1, 24) .. ("\0"):rep(12 * (last - 2)) .. TRIANGLE:sub(25)
    local mesh = arrays {
      views = { positions, pack(COMPONENTS[component_type][1], { 1, last, 0 }) },
      accessors = { accessor(0, FLOAT, last + 1, "VEC3"), accessor(1, component_type, 3, "SCALAR") },
      primitive = '{"attributes":{"POSITION":0},"indices":1}',
    }
    near(mesh.triangles, { 2, last + 1, 1 }, 0, component_type)
  end
end)

local function sparse(count)
  return (',"sparse":{"count":%d,"indices":{"bufferView":1,"byteOffset":1,"componentType":5121},'):format(count)
    .. '"values":{"bufferView":2}}'
end

test("a sparse accessor replaces elements of interleaved data, or of zeros", function()
  local interleaved = { pack("f", { 9, 1, 1, 1, 9, 2, 2, 2, 9, 3, 3, 3 }), 16 }
  local views = { interleaved, "\9\0\2", pack("f", { 4, 5, 6, 7, 8, -9 }) }
  local function positions(view, more)
    return arrays({ views = views, accessors = { accessor(view, FLOAT, 3, "VEC3", more) } }).positions
  end
  near(positions(0, ',"byteOffset":4'), { 1, 1, 1, 2, 2, 2, 3, 3, 3 }, 0)
  near(positions(0, ',"byteOffset":4' .. sparse(2)), { 4, 5, 6, 2, 2, 2, 7, 8, -9 }, 0)
  near(positions(nil, sparse(2)), { 4, 5, 6, 0, 0, 0, 7, 8, -9 }, 0)
  refused({ views = views, accessors = { accessor(0, FLOAT, 3, "VEC3", sparse(3)) } }, "run past their data")
  views[2] = "\0\0\3"
  refused({ views = views, accessors = { accessor(0, FLOAT, 3, "VEC3", sparse(2)) } }, "sparse index out of range")
end)

test("strips and fans are wound as their first triangle is, with or without indices", function()
  local shapes = {
    [5] = { { 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 2, 0 }, "1 2 3 3 2 4 3 4 5" },
    [6] = { { 0, 0, 0, 2, 0, 0, 2, 1, 0, 1, 2, 0, 0, 2, 0 }, "1 2 3 1 3 4 1 4 5" },
  }
  for mode, shape in pairs(shapes) do
    for _, indices in ipairs { "", ',"indices":1' } do
      local mesh = arrays {
        views = { pack("f", shape[1]), "\0\1\2\3\4" },
        accessors = { accessor(0, FLOAT, 5, "VEC3"), accessor(1, UNSIGNED_BYTE, 5, "SCALAR") },
        primitive = ('{"attributes":{"POSITION":0},"mode":%d%s}'):format(mode, indices),
      }
      equal(table.concat(mesh.triangles, " "), shape[2])
    end
  end
end)

test("whole numbers may be written with a decimal point", function()
  local text = document {
    views = { "junk", "more" .. TRIANGLE },
    accessors = { accessor(1, FLOAT, 3, "VEC3", ',"byteOffset":4') },
    nodes = '{"children":[1]},{"mesh":0}',
  }
  near(arrays((text:gsub("([:[]%d+)([],}])", "%1.0%2"))).positions, { 0, 0, 0, 2, 0, 0, 0, 3, 0 }, 0)
  refused(text:gsub('"byteOffset":4}', '"byteOffset":4.5}'), "accessors[0].byteOffset must be a whole number", "4.5")
end)

test("the first set of an attribute may be named with or without _0, and a scalar needs no type", function()
  local mesh = arrays {
    views = { TRIANGLE, pack("f", { 0, 1, 0 }):rep(3), pack("f", { 0.5, 0.25 }):rep(3), "\2\0\1" },
    accessors = {
      POSITIONS,
      accessor(1, FLOAT, 3, "VEC3"),
      accessor(2, FLOAT, 3, "VEC2"),
      '{"bufferView":3,"componentType":5121,"count":3}',
    },
    primitive = '{"attributes":{"POSITION_0":0,"NORMAL_0":1,"COLOR":1,"TEXCOORD":2},"indices":3}',
  }
  near(mesh.normals, { 0, 1, 0 }, 0)
  near(mesh.colors, { 0, 1, 0 }, 0)
  near(mesh.uvs, { 0.5, 0.75 }, 0)
  near(mesh.triangles, { 3, 1, 2 }, 0)
end)

test("only a GLB's first buffer is its binary chunk", function()
  local function glb(buffer)
    local json = document({}):gsub('{"uri":"data.bin",', '{"byteLength":36},{')
    json = json:gsub('"buffer":0', '"buffer":' .. buffer)
    json = json .. (" "):rep(-#json % 4)
    local chunks = ("<I4c4"):pack(#json, "JSON") .. json .. ("<I4c4"):pack(#TRIANGLE, "BIN") .. TRIANGLE
    return ("<c4I4I4"):pack("glTF", 2, 12 + #chunks) .. chunks
  end
  near(arrays(glb(0)).positions, { 0, 0, 0, 2, 0, 0, 0, 3, 0 }, 0)
  refused(glb(1), "buffers[1] has no uri")
end)

test("a buffer may be a data URI, of any length", function()
  for _, padding in ipairs { "", "\xFB", "\xFF\xFF" } do
    local views = { padding, TRIANGLE }
    local escaped = (padding .. TRIANGLE):gsub(".", function(byte) return ("%%%02X"):format(byte:byte()) end)
    local encoded = base64(padding .. TRIANGLE)
    for _, uri in ipairs { "data:application/gltf-buffer;base64," .. encoded, "data:," .. escaped } do
      local given = { views = views, accessors = { accessor(1, FLOAT, 3, "VEC3") }, uri = uri }
      near(arrays(given).positions, { 0, 0, 0, 2, 0, 0, 0, 3, 0 }, 0)
    end
  end
  refused({ uri = "data:;base64,AAAA*AAA" }, "buffers[0].uri is a malformed data URI")
  refused({ uri = "data:;base64,AAAA" }, "bufferViews[0] ends at byte 36, but its buffer has only 3")
end)

test("a matrix is read by columns, and a part without a name is named by its node's place", function()
  local model = load { nodes = '{"matrix":[0,1,0,0,-2,0,0,0,0,0,1,0,10,20,30,1],"children":[1]},{"mesh":0}' }
  equal(model.parts[1].name, "nodes[1]")
  near(model.parts[1].mesh:arrays().positions, { 10, 20, 30, 10, 22, 30, 4, 20, 30 }, 1e-6)
end)

test("each offset, count, reference and number is checked", function()
  local function with(more) return { accessors = { accessor(0, FLOAT, 3, "VEC3", more) } } end
  refused(with ',"byteOffset":1', "meshes[0].primitives[0]: POSITION values run past their data")
  refused(with ',"byteOffset":4294967295', "run past their data")
  refused(with ',"byteOffset":-4', "accessors[0].byteOffset", "-4")
  refused({ views = { { TRIANGLE, 16 } } }, "run past their data")
  refused({ views = { { TRIANGLE, 4 } } }, "overlap", "byteStride is 4")
  refused({ accessors = { accessor(0, FLOAT, 3, "VEC2") } }, "need 3 components")
  refused({ accessors = { accessor(0, FLOAT, 3, "MAT2") } }, "accessors[0].type", "MAT2")
  refused({ accessors = { accessor(1, FLOAT, 3, "VEC3") } }, "accessors[0].bufferView must be one of")
  refused({ views = { pack("f", { 0, 0, 0, 0 / 0, 0, 0, 0, 1, 0 }) } }, "vertex 2", "finite")
  refused({ primitive = '{"attributes":{"POSITION":0},"indices":0}' }, "indices are not of the type SCALAR")
  refused({ nodes = '{"mesh":1}' }, "nodes[0].mesh must be one of the file's meshes, but is 1")
  refused({ nodes = '{"mesh":0,"scale":[1,null,1]}' }, "nodes[0].scale must be a list of 3 finite numbers")
  refused({ nodes = '{"mesh":0,"scale":[1e300,1,1]}' }, "finite")
  refused({ nodes = '{"children":[1]},{"mesh":0,"children":[0]}' }, "nodes[0] is its own ancestor")
  refused({ primitive = '{"attributes":{"POSITION":0},"mode":1}' }, "only points and lines")
  refused({ primitive = '{"attributes":{"POSITION":0},"mode":7}' }, "primitives[0].mode")
end)

-- A chain of nodes in which each has the next as its child so many times.
local function chain(length, uses)
  local nodes = {}
  for i = 1, length do
    nodes[i] = ('{"children":[%s]}'):format(tostring(i):rep(uses, ","))
  end
  return table.concat(nodes, ",") .. ',{"mesh":0}'
end

test("a small file cannot ask for a huge model", function()
  equal(#load({ nodes = chain(3, 2) }).parts, 8)
  equal(#load({ nodes = chain(2000, 1) }).parts, 1)
  refused({ nodes = chain(2001, 1) }, "nest over 2000 deep")
  refused({ nodes = chain(22, 2) }, "unfolds to more than")
  refused({ nodes = chain(1100, 2) }, "past the limit of 100000000 triangles")
  refused({ accessors = { accessor(nil, FLOAT, 30000000, "VEC3") } }, "30000000 elements, but no bufferView")
  refused({ nodes = chain(6, 2), accessors = { accessor(nil, FLOAT, 900000, "VEC3") } }, "unfolds to more than")
end)

local function instanced(attributes)
  return ('{"mesh":0,"scale":[2,2,2],"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{%s}}}}'):format(attributes)
end

test("each instance is scaled, turned and moved, and then placed by its node", function()
  local given = {
    views = { TRIANGLE, pack("f", { 0, 0, 1, 5, 0, 0 }), pack("i2", { 0, 0, 0, 32767, 0, 0, 23170, 23170 }) },
    accessors = {
      POSITIONS,
      accessor(1, FLOAT, 2, "VEC3"),
      accessor(2, SHORT, 2, "VEC4", ',"normalized":true'),
      accessor(0, FLOAT, 2, "VEC3", ',"byteOffset":12'),
    },
    nodes = instanced '"TRANSLATION":1,"ROTATION":2,"SCALE":3',
    more = ',"extensionsRequired":["EXT_mesh_gpu_instancing"]',
  }
  local parts = load(given).parts
  equal(#parts, 2)
  near(parts[1].mesh:arrays().positions, { 0, 0, 2, 8, 0, 2, 0, 0, 2 }, 1e-6)
  near(parts[2].mesh:arrays().positions, { 10, 0, 0, 10, 0, 0, -8, 0, 0 }, 1e-3)
  given.nodes = instanced '"TRANSLATION":1,"SCALE":0'
  refused(given, "EXT_mesh_gpu_instancing.attributes differ in length")
  given.nodes = instanced '"ROTATION":1'
  refused(given, "accessors[1].type must be VEC4")
end)

test("too many instances are refused from their counts, before any is read", function()
  -- Reading the instances would fail, since their view is too short.
  local function with(vertex_count, instance_count)
    local accessors = { accessor(nil, FLOAT, vertex_count, "VEC3"), accessor(0, FLOAT, instance_count, "VEC3") }
    return { accessors = accessors, nodes = instanced '"TRANSLATION":1' }
  end
  refused(with(30000, 10001), "instance", "past the limit of 100000000 triangles")
  refused(with(3, 2000000), "unfolds to more than")
  refused(with(3, 4), "run past their data")
end)

test("a hidden node hides its descendants too", function()
  local nodes = '{"children":[1,3]},{"mesh":0,"children":[2],%s},{"mesh":0,%s},{"name":"shown","mesh":0,%s}'
  local function visible(value) return ('"extensions":{"KHR_node_visibility":{"visible":%s}}'):format(value) end
  local more = ',"extensionsRequired":["KHR_node_visibility"]'
  local parts = load({ nodes = nodes:format(visible(false), visible(true), visible(true)), more = more }).parts
  equal(#parts .. " " .. parts[1].name, "1 shown")
end)

test("morph targets count by the mesh's weights, or by its node's", function()
  local given = {
    views = { TRIANGLE, pack("f", { 0, 0, 1 }):rep(3), pack("f", { 0, 1.5, 0 }):rep(3) },
    accessors = { POSITIONS, accessor(1, FLOAT, 3, "VEC3"), accessor(2, FLOAT, 3, "VEC3") },
    primitive = '{"attributes":{"POSITION":0,"NORMAL":1},"targets":[{"POSITION":0,"NORMAL":2},{"POSITION":1}]}',
    in_mesh = ',"weights":[0.5,-2]',
    nodes = '{"children":[1,2]},{"mesh":0},{"mesh":0,"weights":[0,1]}',
  }
  local parts = load(given).parts
  near(parts[1].mesh:arrays().positions, { 0, 0, -2, 3, 0, -2, 0, 4.5, -2 }, 1e-6)
  near(parts[1].mesh:arrays().normals, { 0, 0.6, 0.8 }, 1e-6)
  near(parts[2].mesh:arrays().positions, { 0, 0, 1, 2, 0, 1, 0, 3, 1 }, 1e-6)
  given.accessors[3] = accessor(2, FLOAT, 2, "VEC3")
  refused(given, "differ in length")
end)

-- The first vertex follows the first joint, the second the second, and the third both.
local function skinned(root, joints)
  local function moved_by(x) return pack("f", { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1 }) end
  return {
    views = {
      TRIANGLE,
      pack("f", { 1, 0, 0 }):rep(3),
      pack("I1", { 0, 9, 9, 9, 1, 9, 9, 9, 0, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 1, 9, 9 }),
      pack("I1", { 255, 0, 0, 0, 255, 0, 0, 0, 127, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 127, 0, 0 }),
      moved_by(0) .. moved_by(-1),
    },
    accessors = {
      POSITIONS,
      accessor(1, FLOAT, 3, "VEC3"),
      accessor(2, UNSIGNED_BYTE, 3, "VEC4"),
      accessor(3, UNSIGNED_BYTE, 3, "VEC4", ',"normalized":true'),
      accessor(2, UNSIGNED_BYTE, 3, "VEC4", ',"byteOffset":12'),
      accessor(3, UNSIGNED_BYTE, 3, "VEC4", ',"byteOffset":12,"normalized":true'),
      accessor(4, FLOAT, 2, "MAT4"),
    },
    primitive = '{"attributes":{"POSITION":0,"NORMAL":1,"JOINTS_0":2,"WEIGHTS_0":3,"JOINTS_1":4,"WEIGHTS_1":5}}',
    nodes = ('{"children":[1,2],%s},{"mesh":0,"skin":0,"translation":[50,50,50]},{"children":[3]},'):format(root)
      .. '{"translation":[1,0,0],"rotation":[0,0,0.70710678,0.70710678]}',
    more = (',"skins":[{"joints":[%s],"inverseBindMatrices":6}]'):format(joints or "2,3"),
  }
end

test("a skinned mesh is placed by its joints and their inverse bind matrices, and not by its node", function()
  local mesh = arrays(skinned '"translation":[0,0,7]')
  -- The second joint turns by a right angle about (1, 0), which takes (0, 3) to (-2, -1).
  near(mesh.positions, { 0, 0, 7, 1, 1, 7, -1, 1, 7 }, 1e-6)
  near(mesh.normals, { 1, 0, 0, 0, 1, 0, 0.5 ^ 0.5, 0.5 ^ 0.5, 0 }, 1e-6)
  near(mesh.triangles, { 1, 2, 3 }, 0)
  near(arrays(skinned '"scale":[1,1,-1]').triangles, { 1, 3, 2 }, 0)
  refused(skinned('"name":""', "2"), "joint out of range: 1")
  refused(skinned('"name":""', "2,3,0"), "skins[0] has 3 joints, but 2 inverse bind matrices")
end)

test("each instance of a skinned mesh has its own place", function()
  local given = skinned '"translation":[0,0,7]'
  given.nodes = given.nodes:gsub('{"mesh":0,"skin":0.-}', (instanced('"TRANSLATION":0'):gsub("{", '{"skin":0,', 1)))
  local parts = load(given).parts
  near(parts[2].mesh:arrays().positions, { 2, 0, 7, 3, 1, 7, 1, 1, 7 }, 1e-6)
  near(parts[3].mesh:arrays().positions, { 0, 3, 7, 1, 4, 7, -1, 4, 7 }, 1e-6)
end)

test("a mesh's joints count only where its node has a skin", function()
  local given = skinned '"translation":[0,0,7]'
  given.nodes = given.nodes:gsub("%[1,2%]", "[4,1,2]") .. ',{"mesh":0}'
  local parts = load(given).parts
  near(parts[1].mesh:arrays().positions, { 0, 0, 7, 2, 0, 7, 0, 3, 7 }, 1e-6)
  near(parts[2].mesh:arrays().positions, { 0, 0, 7, 1, 1, 7, -1, 1, 7 }, 1e-6)
  given.nodes, given.primitive = nil, '{"attributes":{"POSITION":0,"JOINTS_0":-1,"WEIGHTS_0":-1}}'
  equal(load(given).triangle_count, 1)
end)

test("nodes with weights of their own cannot have many attributes described without end", function()
  local attributes, children = {}, {}
  for i = 1, 1100 do
    attributes[i], children[i] = ('"JOINTS_%d":0'):format(i - 1), i
  end
  -- The last child is missing, which would be the error if the reader got so far.
  local nodes = ('{"children":[%s]}'):format(table.concat(children, ",")) .. (',{"mesh":0,"weights":[0]}'):rep(1099)
  local primitive = ('{"attributes":{"POSITION":0,%s}}'):format(table.concat(attributes, ","))
  refused({ nodes = nodes, primitive = primitive }, "unfolds to more than")
end)

-- As meshoptimizer's encoder compresses them: TRIANGLE, the normal (0, -0.6, 0.8) three times, a right angle
-- about Z, the triangle 0 2 1, and the list 2 0 1.
local MESHOPT_VIEWS = {
  {
    "oAABPAAAAEA/AAEwAAAABAABDAAAAGAAATAAAAAEAAAAATAAAAAEAAAAAAAAAAAAAAAAAAAAAAAAAAAAAADyAAAA8gAAAPI=",
    '"mode":"ATTRIBUTES","filter":"EXPONENTIAL","count":3,"byteStride":12',
  },
  {
    "oAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAlyf9/AAA=",
    '"mode":"ATTRIBUTES","filter":"OCTAHEDRAL","count":3,"byteStride":8',
  },
  {
    "oAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA/38AAAAA/n8=",
    '"mode":"ATTRIBUTES","filter":"QUATERNION","count":1,"byteStride":8',
  },
  { "4f7wBAB2h1ZneKmGZYlomAFpAAA=", '"mode":"TRIANGLES","count":3,"byteStride":2' },
  { "0QgGBAAAAAA=", '"mode":"INDICES","count":3,"byteStride":4' },
}

local function meshopt_document()
  local views, place = {}, 0
  for i, view in ipairs(MESHOPT_VIEWS) do
    views[i] = from_base64(view[1])
  end
  local text = document {
    views = views,
    accessors = {
      POSITIONS,
      accessor(1, SHORT, 3, "VEC3", ',"normalized":true'),
      accessor(2, SHORT, 1, "VEC4", ',"normalized":true'),
      accessor(3, UNSIGNED_SHORT, 3, "SCALAR"),
      accessor(4, UNSIGNED_INT, 3, "SCALAR"),
    },
    primitive = '{"attributes":{"POSITION":0,"NORMAL":1},"indices":3},{"attributes":{"POSITION":0},"indices":4}',
    nodes = instanced '"ROTATION":2',
    more = ',"extensionsRequired":["EXT_meshopt_compression"]',
  }
  text = text:gsub('{("buffer":0,[^}]*)}', function(packed)
    place = place + 1
    local settings = MESHOPT_VIEWS[place][2]
    local count, stride = settings:match '"count":(%d+),"byteStride":(%d+)'
    local layout = '{"buffer":1,"byteLength":%d,"byteStride":%d,"extensions":{"EXT_meshopt_compression":{%s,%s}}}'
    return layout:format(count * stride, stride, packed, settings)
  end)
  local fallback = '{"uri":"absent.bin","byteLength":99,"extensions":{"EXT_meshopt_compression":{"fallback":true}}}'
  return (text:gsub('"uri":"data.bin"[^}]*}', "%0," .. fallback))
end

-- The name is nil if the program was built without meshoptimizer.
local MESHOPT_LIBRARY =
  check.shell("grep -ao 'libmeshoptimizer[.]so[.0-9a-z]*' " .. check.quote(check.MATLAB)):match "%S+"

local function test_with_meshoptimizer(name, body)
  if MESHOPT_LIBRARY then return test(name, body) end
  print(("ok - %s # SKIP the program was built without meshoptimizer"):format(name))
end

test_with_meshoptimizer("meshopt's three modes and three filters are decompressed", function()
  local text = meshopt_document()
  local parts = load(text).parts
  local mesh = parts[1].mesh:arrays()
  near(mesh.positions, { 0, 0, 0, 0, 4, 0, -6, 0, 0 }, 1e-3)
  near(mesh.normals, { 0.6, 0, 0.8, 0.6, 0, 0.8 }, 1e-3)
  near(mesh.triangles, { 1, 3, 2 }, 0)
  near(parts[2].mesh:arrays().triangles, { 3, 1, 2 }, 0)
  refused(text:gsub('"byteLength":71', '"byteLength":60'), "the compressed data of bufferViews[0] is damaged")
end)

test("the settings of meshopt's views are checked", function()
  local text = meshopt_document()
  refused(text:gsub('"count":1,"byteStride":8', '"count":1,"byteStride":4'), "byteStride must be 8")
  refused(text:gsub('"TRIANGLES","count":3', '"TRIANGLES","count":4'), "count must be a multiple of 3")
  refused(text:gsub("EXPONENTIAL", "COLOR"), "filter must be", "COLOR")
  refused(text:gsub('"count":3,"byteStride":12', '"count":4000000000,"byteStride":12'), "unfolds to more than")
end)

test("a meshopt view is read uncompressed if its own buffer has bytes", function()
  local packed = '"EXT_meshopt_compression":{"buffer":0,"byteLength":1,"mode":"ATTRIBUTES","count":3,"byteStride":12}'
  local text = document({}):gsub('"byteOffset":0', '%0,"extensions":{' .. packed .. "}")
  local json = text:gsub('"uri":"data.bin",', "")
  json = json .. (" "):rep(-#json % 4)
  local chunks = ("<I4c4"):pack(#json, "JSON") .. json .. ("<I4c4"):pack(#TRIANGLE, "BIN") .. TRIANGLE
  local embedded = text:gsub("data.bin", "data:;base64," .. base64(TRIANGLE))
  for _, file in ipairs { text, embedded, ("<c4I4I4"):pack("glTF", 2, 12 + #chunks) .. chunks } do
    near(arrays(file).positions, { 0, 0, 0, 2, 0, 0, 0, 3, 0 }, 0)
  end
  local named = json:gsub('"bufferViews":%[(.-)%]', '"bufferViews":{"a":%1}'):gsub('"bufferView":0', '"bufferView":"a"')
  refused(named, "bufferViews must be a list")
end)

test("without meshoptimizer, the message names its package", function()
  if MESHOPT_LIBRARY then write("no-meshopt/" .. MESHOPT_LIBRARY, "") end
  local command = "LD_LIBRARY_PATH=no-meshopt %s %s --size 8x8 -o none.png"
  local path = write("packed.gltf", meshopt_document())
  local _, said, status = check.shell(command:format(check.quote(check.MATLAB), path))
  equal(status, 1)
  contains(said, "packed.gltf", "install the package", "libmeshoptimizer")
end)

-- How many bytes a function of the core is given in all while the file is loaded.
local function bytes_given_to(name, given)
  local original, total = core[name], 0
  core[name] = function(text, ...)
    total = total + #text
    return original(text, ...)
  end
  local loaded, fault = pcall(load, given)
  core[name] = original
  assert(loaded and total > 0, fault)
  return total
end

test("a long name is worked on once, however many parts or materials share it", function()
  local long, primitives = ("x"):rep(10000), {}
  local nodes = chain(6, 2):gsub('"mesh":0', '%0,"name":"' .. long .. '"')
  equal(bytes_given_to("to_utf8", { nodes = nodes }) // #long, 1)
  for i = 1, 20 do
    primitives[i] = ('{"attributes":{"POSITION":0},"material":%d}'):format(i - 1)
  end
  local materials = ('{"emissiveTexture":{"index":0}}'):rep(#primitives, ",")
  local more = (',"materials":[%s],"textures":[{"source":0}],"images":[{"uri":"%s"}]'):format(materials, long)
  equal(bytes_given_to("to_utf8", { primitive = table.concat(primitives, ","), more = more }) // #long, 1)
end)

test("the factors beside a malformed image do not make the surface glow or turn it to metal", function()
  local more = [[,"textures":[{"source":0}],"images":[{"uri":"data:;base64,**"}],"materials":[{"emissiveFactor":[1,1,1],
    "emissiveTexture":{"index":0},"pbrMetallicRoughness":{"metallicRoughnessTexture":{"index":0}}}] ]]
  local material = load({ primitive = '{"attributes":{"POSITION":0},"material":0}', more = more }).parts[1].material
  near(material.emissive, { 0, 0, 0 }, 0)
  near(material.diffuse, { 0.96, 0.96, 0.96 }, 1e-6)
end)

test("tangents that cannot be read do not keep a model from opening", function()
  for _, tangents in ipairs { -1, 1 } do
    local model = load {
      accessors = { POSITIONS, accessor(0, FLOAT, 3, "VEC4") },
      primitive = ('{"attributes":{"POSITION":0,"NORMAL":0,"TANGENT":%d},"material":0}'):format(tangents),
      more = ',"textures":[{"source":0}],"images":[{"uri":"absent.png"}],"materials":[{"normalTexture":{"index":0}}]',
    }
    equal(model.triangle_count, 1)
  end
end)

local VERSION_1 = [[{"asset":{"version":"1.0"},"scene":"s","scenes":{"s":{"nodes":["arm"]}},
  "nodes":{"arm":{"meshes":["m"],"translation":[10,0,0],"rotation":[0,0,1,0]}},
  "meshes":{"m":{"primitives":[{"attributes":{"POSITION":"p"},"indices":"i","material":"paint"}]%s}},
  "materials":{"paint":{"values":{"diffuse":[0.2,0.4,0.6,1]}}},
  "accessors":{"p":{"bufferView":"pv","byteOffset":0,"byteStride":%d,"componentType":5126,"count":3,"type":"VEC3"},
    "i":{"bufferView":"iv","byteOffset":0,"componentType":5123,"count":3,"type":"SCALAR"}},
  "bufferViews":{"pv":{"buffer":"b","byteOffset":0,"byteLength":%d},"iv":{"buffer":"b","byteOffset":%d,"byteLength":6}},
  "buffers":{"b":{"uri":"one.bin"}}}]]

test("version 1 is read, as text and as a GLB", function()
  local body = pack("f", { 0, 0, 0, 9, 2, 0, 0, 9, 0, 3, 0, 9 }) .. pack("I2", { 0, 1, 2 })
  write("one.bin", body)
  local text = VERSION_1:format("", 16, 48, 48)
  local json = text:gsub('"b"', '"binary_glTF"'):gsub("one.bin", "data:,")
  json = json .. (" "):rep(-#json % 4)
  for _, file in ipairs { text, ("<c4I4I4I4I4"):pack("glTF", 1, 20 + #json + #body, #json, 0) .. json .. body } do
    local part = load(file).parts[1]
    equal(part.name .. " " .. part.material.name, "arm paint")
    -- The half turn comes first, and then the translation.
    near(part.mesh:arrays().positions, { 10, 0, 0, 8, 0, 0, 10, -3, 0 }, 1e-6)
    near(part.material.diffuse, { 0.2, 0.4, 0.6 }, 1e-6)
    equal(part.material.linear_colors, false)
  end
end)

test("version 1 may be compressed with Open3DGC", function()
  -- TRIANGLE with normals, as assimp's exporter compresses it.
  local data = from_base64 [[cQMAAABfAQAAAAIAAEAPBA8DAAAAAAMAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAAAAAAACBAAAAAAAAAAAAgQAAAAA
AAAAAAIEDAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAB8AwAAAHwDAQoAAQAAAAANAAAAAAMAAAAAAQAACwAAAAABAAAAAAALAAAAAAEAAAAA
BgoAAAAAAAAAAAAKAAAAAAAAAAAAFQAAAABVAAAAfysnAgAAAH9/ewIABgAAAAAAEwAAAABWAAAAfwMcfwMcAAAAAAYAAAAAAA==]]
  write("one.bin", data)
  local extension = [[,"extensions":{"Open3DGC-compression":{"compressedData":{"buffer":"b","byteOffset":0,
    "componentType":5121,"type":"SCALAR","count":223,"mode":"ascii","indicesCount":3,"verticesCount":3}}}]]
  local normals = '"n":{"bufferView":"pv","byteOffset":36,"componentType":5126,"count":3,"type":"VEC3"},%0'
  local text = VERSION_1:format(extension, 0, 72, 72):gsub('"i":{', normals):gsub('"POSITION":"p"', '%0,"NORMAL":"n"')
  local model = load(text)
  local low, high = model:bounds()
  near({ model.triangle_count, low.x, low.y, high.x, high.y }, { 1, 8, -3, 10, 0 }, 1e-3)
  -- Each primitive gets a copy of its mesh's extension, so that copy must be small.
  local padding = ("x"):rep(100000)
  local padded = text:gsub('"verticesCount":3', '%0,"extras":"' .. padding .. '"')
  equal(bytes_given_to("run_assimp", padded) // #padding, 0)
  refused(text:gsub("ascii", padding), "compressedData.mode must be 'ascii' or 'binary'")
end)

-- A square from (-1, -1) to (1, 1), with UVs from (0, 1) to (1, 0), as Draco's encoder compresses it.
local DRACO_SQUARE = from_base64 [[RFJBQ08CAgEAAAACBAEAAQIAAgMBAgAJAwAAAwkCAAEAAAAAgL8AAIC/AAAAAAAAgD8AAIC/AAAAAAAAgD8A
AIA/AAAAAAAAgL8AAIA/AAAAAAAAAAAAAIA/AACAPwAAgD8AAIA/AAAAAAAAAAAAAAAA]]

local function draco(data, vertex_count)
  return {
    views = { "junk", data, pack("f", { 0.5, 0.25, 1 }):rep(4) },
    accessors = {
      accessor(nil, FLOAT, vertex_count, "VEC3"),
      accessor(nil, FLOAT, vertex_count, "VEC2"),
      accessor(nil, UNSIGNED_SHORT, 6, "SCALAR"),
      accessor(2, FLOAT, vertex_count, "VEC3"),
    },
    primitive = [[{"attributes":{"POSITION":0,"TEXCOORD_0":1,"COLOR_0":3},"indices":2,"material":0,"extensions":
      {"KHR_draco_mesh_compression":{"bufferView":1,"attributes":{"POSITION":0,"TEXCOORD_0":1}}}}]],
    nodes = '{"mesh":0,"translation":[0,0,5]}',
    more = [[,"extensionsRequired":["KHR_draco_mesh_compression"],
      "materials":[{"name":"ours","pbrMetallicRoughness":{"metallicFactor":0,"roughnessFactor":0.25}}] ]],
  }
end

test("a Draco mesh is decompressed, beside a plain attribute, and keeps its node and material", function()
  local part = load(draco(DRACO_SQUARE, 4)).parts[1]
  local mesh = part.mesh:arrays()
  near(mesh.positions, { -1, -1, 5, 1, -1, 5, 1, 1, 5, -1, 1, 5 }, 0)
  near(mesh.uvs, { 0, 0, 1, 0, 1, 1, 0, 1 }, 0)
  near(mesh.colors, { 0.5, 0.25, 1 }, 0)
  near(mesh.triangles, { 1, 2, 3, 1, 3, 4 }, 0)
  equal(part.material.name .. " " .. part.material.roughness, "ours 0.25")
  refused(draco(DRACO_SQUARE:sub(1, 40), 4), "assimp cannot decompress")
  refused(draco(DRACO_SQUARE, 3), "does not fit its accessors")
end)

test("a Draco mesh is morphed, and a target that assimp would misread is named", function()
  local given = draco(DRACO_SQUARE, 4)
  given.primitive, given.in_mesh = given.primitive:gsub('"indices"', '"targets":[{"POSITION":4}],%0'), ',"weights":[2]'
  given.views[4], given.accessors[5] = pack("f", { 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0, 2 }), accessor(3, FLOAT, 4, "VEC3")
  near(arrays(given).positions, { -1, -1, 7, 1, -1, 9, 1, 1, 11, -1, 1, 9 }, 0)
  given.accessors[5] = accessor(3, SHORT, 4, "VEC3")
  contains(check.warnings(function() load(given) end), "the morph weights of a Draco mesh")
end)

test("a Draco mesh keeps its skin, and its second set of UVs", function()
  -- Draco's sequential encoding with raw values. An attribute is its kind, type, width, flag and id.
  local header = "DRACO\2\2\1\0\0\0" .. "\1\3\1\0\1\2" .. "\1\5"
  local attributes = "\0\9\3\0\0" .. "\3\9\2\0\1" .. "\3\9\2\0\2" .. "\4\2\4\0\3" .. "\4\2\4\1\4" .. "\0\0\0\0\0"
  local uvs = pack("f", { 0.5, 0.25 }):rep(3) .. pack("f", { 0.125, 1 }):rep(3)
  local influences = pack("I1", { 0, 1, 0, 0 }):rep(3) .. pack("I1", { 255, 0, 0, 0, 0, 255, 0, 0, 204, 51, 0, 0 })
  local ids = '{"POSITION":0,"TEXCOORD_0":1,"TEXCOORD_1":2,"JOINTS_0":3,"WEIGHTS_0":4}'
  local mesh = arrays {
    views = { header .. attributes .. TRIANGLE .. uvs .. influences },
    accessors = {
      accessor(nil, FLOAT, 3, "VEC3"),
      accessor(nil, FLOAT, 3, "VEC2"),
      accessor(nil, FLOAT, 3, "VEC2"),
      accessor(nil, UNSIGNED_BYTE, 3, "VEC4"),
      accessor(nil, UNSIGNED_BYTE, 3, "VEC4", ',"normalized":true'),
      accessor(nil, UNSIGNED_SHORT, 3, "SCALAR"),
    },
    primitive = ([[{"attributes":%s,"indices":5,"material":0,
      "extensions":{"KHR_draco_mesh_compression":{"bufferView":0,"attributes":%s}}}]]):format(ids, ids),
    nodes = '{"mesh":0,"skin":0},{},{"translation":[0,0,10]}',
    more = [[,"skins":[{"joints":[1,2]}],"textures":[{"source":0}],"images":[{"uri":"absent.png"}],
      "materials":[{"normalTexture":{"index":0},"emissiveTexture":{"index":0,"texCoord":1}}] ]],
  }
  near(mesh.positions, { 0, 0, 0, 2, 0, 10, 0, 3, 2 }, 1e-6)
  near(mesh.uvs, { 0.5, 0.75 }, 0)
  near(mesh.second_uvs, { 0.125, 0 }, 0)
end)

test("only a compressed mesh needs assimp, and the message names its package", function()
  for major = 5, 6 do
    write("broken/libassimp.so." .. major, "")
  end
  local function without_assimp(path)
    local command = "LD_LIBRARY_PATH=broken %s %s --size 8x8 -o none.png"
    return select(2, check.shell(command:format(check.quote(check.MATLAB), path)))
  end
  local said, status = without_assimp(write("needs.gltf", document(draco(DRACO_SQUARE, 4))))
  equal(status, 1)
  contains(said, "needs.gltf", "install the package libassimp")
  equal(select(2, without_assimp(write("plain.gltf", document {}))), 0)
end)
