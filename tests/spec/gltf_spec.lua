-- glTF files, written here by hand around one square.
local check = require "check"
local core = require "matlab.core"
local ml = require "matlab"
local run = require "matlab.host.run"
local stage = require "stage"

local test, equal, near, contains, write = check.test, check.equal, check.near, check.contains, check.write

local function floats(...) return ("<" .. ("f"):rep(select("#", ...))):pack(...) end

-- Positions, normals, colours, UVs with V downwards, indices.
local SQUARE = floats(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0)
  .. floats(0.6, 0, 0.8):rep(4)
  .. floats(0.5, 0.2, 1):rep(4)
  .. floats(0, 1, 1, 1, 1, 0, 0, 0)
  .. ("<HHHHHH"):pack(0, 1, 2, 0, 2, 3)
-- sRGB's codes for 0.5 and 0.2.
local HALF, FIFTH = 0.735357, 0.484529

local DOCUMENT = [[{"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[$roots]}],"nodes":[$nodes],
"meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":3$attributes},"indices":4,"material":0}$primitives]}],
"materials":[$materials],"textures":[$texture],"samplers":[{$sampler}],"images":[{$image}],
"buffers":[{$uri"byteLength":$length}],
"bufferViews":[{"buffer":0,"byteLength":188},{"buffer":0,"byteOffset":$image_at,"byteLength":$image_length}],
"accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
{"bufferView":0,"byteOffset":48,"componentType":5126,"count":$normals,"type":"VEC3"},
{"bufferView":0,"byteOffset":96,"componentType":5126,"count":4,"type":"VEC3"},
{"bufferView":0,"byteOffset":144,"componentType":$uv_type,"count":4,"type":"VEC2"},
{"bufferView":0,"byteOffset":176,"componentType":5123,"count":$corners,"type":"SCALAR"}]$extra}]]
local USUAL = {
  roots = 0,
  nodes = '{"mesh":0}',
  materials = "{}",
  texture = '{"source":0,"sampler":0}',
  sampler = '"magFilter":9728',
  image = '"uri":"four%20texels.png"',
  uri = '"uri":"square.bin",',
  length = #SQUARE,
  image_at = 0,
  image_length = 4,
  normals = 4,
  uv_type = 5126,
  corners = 6,
}
write("square.bin", SQUARE)
-- Red and green above blue and white, with alphas of 0.2, 0.4, 0.6 and 1.
local TEXELS = { { 1, 0, 0, 0.2 }, { 0, 1, 0, 0.4 }, { 0, 0, 1, 0.6 }, { 1, 1, 1, 1 } }
ml.image(2, 2, function(x, y) return table.unpack(TEXELS[2 * y + x + 1]) end):save "four texels.png"
core.finish_saves()

local function document(given)
  return (DOCUMENT:gsub("%$([%a_]+)", function(key) return given[key] or USUAL[key] or "" end))
end

local function glb(given, image)
  given.uri, given.image = "", '"bufferView":1,"mimeType":"image/png"'
  given.length, given.image_at, given.image_length = #SQUARE + #image, #SQUARE, #image
  local json, data = document(given), SQUARE .. image
  json, data = json .. (" "):rep(-#json % 4), data .. ("\0"):rep(-#data % 4)
  return ("<c4I4I4I4c4"):pack("glTF", 2, 28 + #json + #data, #json, "JSON")
    .. json
    .. ("<I4c4"):pack(#data, "BIN")
    .. data
end

-- Returns the model and its warnings.
local function load(given, options)
  local path = write("model.gltf", type(given) == "table" and document(given) or given)
  local said, model = check.warnings(function() return ml.load_model(path, options) end)
  return model, said
end

local function refused(given, ...)
  check.fails(function() load(given) end, "model.gltf", ...)
end

-- The colours of the square's quarters in reading order, under a white ambient light or none.
local function quarters(model, ambient, color_space)
  local scene, colors = stage.empty { ambient = ambient or 1, color_space = color_space }, {}
  scene:add { model = model }
  scene:add(ml.light.directional { diffuse = 0, specular = 0 })
  local image = scene:render()
  for i = 0, 3 do
    table.move({ image:pixel(8 + i % 2 * 16, 8 + i // 2 * 16) }, 1, 3, #colors + 1, colors)
  end
  return colors
end

local FOUR_COLORS = { 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1 }
local function textured(more, in_texture, factor)
  local layout = '{"pbrMetallicRoughness":{"baseColorFactor":[%s],"baseColorTexture":{"index":0%s}}%s}'
  return layout:format(factor or "1,1,1,1", in_texture or "", more or "")
end

-- Adds a sixth accessor, in a buffer of its own, with these numbers for each of the four vertices.
local function with_accessor(given, ...)
  local width = select("#", ...)
  write("more.bin", floats(...):rep(4))
  local text = document(given)
  text = text:gsub('"SCALAR"}', ('%%0,{"bufferView":2,"componentType":5126,"count":4,"type":"VEC%d"}'):format(width))
  text = text:gsub('}%],\n"accessors"', ('},{"buffer":1,"byteLength":%d%%0'):format(16 * width))
  return (text:gsub('}%],\n"bufferViews"', '},{"uri":"more.bin"%0'))
end

test("nodes place each use of a mesh, and a mirrored one keeps its front", function()
  local model = load {
    roots = "0,2",
    nodes = '{"translation":[10,0,0],"rotation":[0,0,0.70710678,0.70710678],"children":[1]},'
      .. '{"name":"turned","mesh":0,"translation":[3,0,0]},{"name":"mirrored","mesh":0,"scale":[-2,1,1]}',
    attributes = ',"NORMAL":1',
  }
  equal(model.parts[1].name .. " " .. model.parts[2].name, "turned mirrored")
  local turned, mirrored = model.parts[1].mesh:arrays(), model.parts[2].mesh:arrays()
  near({ table.unpack(turned.positions, 1, 3) }, { 11, 2, 0 }, 1e-5)
  near({ table.unpack(turned.normals, 1, 3) }, { 0, 0.6, 0.8 }, 1e-6)
  local length = math.sqrt(0.3 ^ 2 + 0.8 ^ 2)
  near({ table.unpack(mirrored.normals, 1, 3) }, { -0.3 / length, 0, 0.8 / length }, 1e-6)
  near(mirrored.triangles, { 1, 3, 2, 1, 4, 3 }, 0)
end)

test("a mesh that a node moves far off keeps its size", function()
  local low, high = load({ nodes = '{"mesh":0,"translation":[8000000,0,0],"scale":[0.01,1,1]}' }):bounds()
  near({ low.x, high.x }, { 7999999.99, 8000000.01 }, 1e-6)
end)

test("linear factors and vertex colours show as sRGB", function()
  local plain = load { materials = '{"pbrMetallicRoughness":{"baseColorFactor":[0.2,0.5,1,1]}}' }
  near({ table.unpack(quarters(plain), 1, 3) }, { FIFTH, HALF, 1 }, 1e-4)
  local colored = load { attributes = ',"COLOR_0":2' }
  near({ table.unpack(quarters(colored), 1, 3) }, { HALF, FIFTH, 1 }, 1e-4)
  near({ table.unpack(quarters(plain, 1, "srgb"), 1, 3) }, { FIFTH, HALF, 1 }, 1e-4)
  near({ table.unpack(quarters(colored, 1, "srgb"), 1, 3) }, { HALF, FIFTH, 1 }, 1e-4)
end)

test("a texture is upright, in a file or embedded, and OPAQUE ignores alpha", function()
  local material, png = textured("", "", "1,1,1,0.1"), check.read "four texels.png"
  local by_extension = '{"sampler":0,"extensions":{"EXT_texture_webp":{"source":0}}}'
  for _, given in ipairs {
    { materials = material },
    "\xEF\xBB\xBF" .. document { materials = material },
    "\xFF\xFE" .. document({ materials = material }):gsub(".", "%0\0"),
    glb({ materials = material }, png),
    glb({ materials = material, texture = by_extension, extra = ',"extensionsRequired":["EXT_texture_webp"]' }, png),
  } do
    local model, said = load(given)
    near(quarters(model), FOUR_COLORS, 1e-4)
    equal(said, "")
  end
end)

test("an embedded image may be a WebP, and a damaged one is named", function()
  assert(os.execute "ffmpeg -v error -y -i 'four texels.png' -lossless 1 texels.webp")
  near(quarters((load(glb({ materials = textured() }, check.read "texels.webp")))), FOUR_COLORS, 1e-4)
  local _, said = load(glb({ materials = textured() }, check.read("four texels.png"):sub(1, 40)))
  contains(said, "its embedded image 0")
  contains(said, "drawn without that texture")
end)

test("a transform may name another set of UVs", function()
  local material = textured("", ',"texCoord":0,"extensions":{"KHR_texture_transform":{"texCoord":1}}')
  -- The second set lies in the green texel.
  local text = with_accessor({ attributes = ',"TEXCOORD_1":5', materials = material }, 0.6, 0.25)
  near(quarters((load(text))), { 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0 }, 1e-4)
end)

test("a short buffer is named", function()
  write("short.bin", SQUARE:sub(1, 50))
  refused({ uri = '"uri":"short.bin",' }, "short.bin is cut short: it has 50 of its 188 bytes")
end)

test("a malformed value of a material is named, and the rest is drawn", function()
  local model, said = load { materials = textured(',"emissiveFactor":"red","normalTexture":{"index":7}') }
  near(quarters(model), FOUR_COLORS, 1e-4)
  contains(said, "the malformed materials[0].emissiveFactor", "the malformed materials[0].normalTexture.index")
  contains(select(2, load { materials = '{"pbrMetallicRoughness":[1]}' }), "materials[0].pbrMetallicRoughness")
end)

test("MASK cuts at its cutoff, and BLEND blends", function()
  local function shown(more, factor) return quarters((load { materials = textured(more, "", factor) })) end
  near(shown ',"alphaMode":"MASK"', { 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1 }, 1e-4)
  near(shown ',"alphaMode":"MASK","alphaCutoff":0.4', { 0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1 }, 1e-4)
  near(shown(',"alphaMode":"MASK"', "1,1,1,0.7"), { 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1 }, 1e-4)
  near(shown(',"alphaMode":"BLEND"', "1,1,1,0.5"), { 0.1, 0, 0, 0, 0.2, 0, 0, 0, 0.3, 0.5, 0.5, 0.5 }, 2e-3)
end)

test("a surface shows its back only if it is double-sided, whatever its opacity is set to", function()
  for _, mode in ipairs { "OPAQUE", "BLEND" } do
    for sided, expected in pairs { ["true"] = 1, ["false"] = 0 } do
      local material = ('{"alphaMode":"%s","doubleSided":%s}'):format(mode, sided)
      local model = load { nodes = '{"mesh":0,"rotation":[0,1,0,0]}', materials = material }
      near(quarters(model)[1], expected, 1e-4, mode)
      equal(model.parts[1].material.back, nil)
      model.parts[1].material.opacity = 0.5
      near(quarters(model)[1], expected / 2, 1e-4, mode)
    end
  end
end)

test("U and V wrap apart, and a minFilter may ask for no mipmaps", function()
  local moved = textured("", ',"extensions":{"KHR_texture_transform":{"offset":[0.5,0.5]}}')
  local function shown(wrap) return quarters((load { materials = moved, sampler = '"magFilter":9728,' .. wrap })) end
  near(shown '"wrapS":33071', { 1, 1, 1, 1, 1, 1, 0, 1, 0, 0, 1, 0 }, 1e-4)
  near(shown '"wrapT":33071', { 1, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 1 }, 1e-4)
  for filter, expected in pairs { [9728] = false, [9729] = false, [9984] = true, [9987] = true } do
    local model = load { materials = textured(), sampler = '"minFilter":' .. filter }
    equal(model.parts[1].material.diffuse_map.mipmaps, expected)
  end
end)

test("each map reads its own set of UVs, or its own rotation", function()
  local function shown(in_emissive, more)
    local glow = ',"emissiveFactor":[1,1,1],"emissiveTexture":{"index":0%s}%s'
    local material = textured(glow:format(in_emissive, more or ""))
    local model, said = load(with_accessor({ materials = material, attributes = ',"TEXCOORD_1":5' }, 0.25, 0.75))
    return quarters(model, 0), said, model
  end
  local glow, said, model = shown ',"texCoord":1'
  near(glow, { 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1 }, 1e-4)
  equal(said, "")
  model.parts[1].material.emissive = 0
  near(quarters(model), FOUR_COLORS, 1e-4)
  near(ml.mesh(model.parts[1].mesh:with_normals():arrays()):arrays().second_uvs, { 0.25, 0.25 }, 0)
  local turned = ',"extensions":{"KHR_texture_transform":{"rotation":1.5707963,"offset":[0,1]}}'
  near(shown(turned), { 0, 0, 1, 1, 0, 0, 1, 1, 1, 0, 1, 0 }, 1e-4)
  contains(select(2, shown(turned, ',"normalTexture":{"index":0,"texCoord":1}')), "a third set of UVs")
  contains(select(2, shown ',"texCoord":2'), "but its mesh lacks")
end)

test("a map that is made of the base colour's reads the same set of UVs", function()
  local material = '{"normalTexture":{"index":0},"pbrMetallicRoughness":{"baseColorTexture":{"index":0,"texCoord":1},'
    .. '"metallicFactor":0.5},"alphaMode":"MASK"}'
  local model = load(with_accessor({ materials = material, attributes = ',"TEXCOORD_1":5' }, 0.25, 0.75))
  equal(model.parts[1].material.specular_map.uv_set, 2)
  near(quarters(model), { 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1 }, 1e-4)
end)

test("the file's tangents are used, with their handedness, also in a mirror", function()
  stage.plain(0.5, 0.8, 0.9):save "green.png"
  local image = '"uri":"green.png"'
  local material = '{"normalTexture":{"index":0},"pbrMetallicRoughness":{"metallicFactor":0}}'
  -- The normal is (0.6, 0, 0.8), so a tangent along Y has the bitangent (-0.8, 0, 0.6) times its handedness.
  local function from_the_side(side, ...)
    local given = { materials = material, image = image, attributes = ',"NORMAL":1,"TANGENT":5' }
    given.nodes = ('{"mesh":0,"scale":[%d,1,1]}'):format(side)
    local scene = stage.empty()
    scene:add { model = load(with_accessor(given, ...)) }
    scene:add(ml.light.directional { direction = { -side, 0, 0 }, specular = 0 })
    return stage.pixel(scene)[1] / 0.982
  end
  for _, side in ipairs { 1, -1 } do
    near(from_the_side(side, 0, 1, 0, 1), 0.8 * 0.6 - 0.6 * 0.8, 0.01)
    near(from_the_side(side, 0, 1, 0, -1), 0.8 * 0.6 + 0.6 * 0.8, 0.01)
    -- Tangents of no length are computed, and the bitangent is then Y.
    near(from_the_side(side, 0, 0, 0, 1), 0.8 * 0.6, 0.01)
  end
  -- So are tangents along the normal. This texel leans along the computed tangent, which is (0.8, 0, -0.6).
  stage.plain(0.8, 0.5, 0.9):save "red.png"
  image = '"uri":"red.png"'
  near(from_the_side(1, 0.6, 0, 0.8, 1), 0.8 * 0.6 + 0.6 * 0.8, 0.01)
end)

test("transmission lowers the opacity, except of metal", function()
  local function opacities(in_metal, in_glass)
    local layout = '{"pbrMetallicRoughness":{%s},"extensions":{"KHR_materials_transmission":{%s}}}'
    local model, said = load { materials = layout:format(in_metal, '"transmissionFactor":0.8' .. (in_glass or "")) }
    contains(said, "the tint and blur")
    -- White over black shows the opacity.
    local shown = quarters(model)
    return { shown[1], shown[4], shown[7] }
  end
  near(opacities '"metallicFactor":0', { 0.4, 0.4, 0.4 }, 1e-4)
  near(opacities '"metallicFactor":1', { 1, 1, 1 }, 1e-4)
  near(opacities('"metallicFactor":0', ',"transmissionTexture":{"index":0}'), { 0.4, 1, 1 }, 1e-4)
  near(opacities '"metallicRoughnessTexture":{"index":0}', { 0.4, 0.4, 1 }, 1e-4)
end)

test("glass may also be a cut-out", function()
  local glass = ',"alphaMode":"MASK","extensions":{"KHR_materials_transmission":{"transmissionFactor":0.8}}'
  local model = load { materials = textured(glass):gsub('"baseColorFactor"', '"metallicFactor":0,%0') }
  near(quarters(model), { 0, 0, 0, 0, 0, 0, 0, 0, 0.4, 0.4, 0.4, 0.4 }, 1e-4)
  -- Half of the texels have red, so half as much shows through.
  glass = glass:gsub("0.8", '%0,"transmissionTexture":{"index":0}')
  model = load { materials = textured(glass):gsub('"baseColorFactor"', '"metallicFactor":0,%0') }
  near(quarters(model)[12], 0.7, 1e-4)
end)

test("samplers and UV transforms carry over", function()
  local function shown(transform, sampler)
    local extension = (',"extensions":{"KHR_texture_transform":{%s}}'):format(transform)
    local extra = ',"extensionsUsed":["KHR_texture_transform"]'
    return quarters((load { materials = textured("", extension), sampler = sampler, extra = extra }))
  end
  near(shown '"offset":[0,0.5],"scale":[1,0.5]', { 0, 0, 1, 1, 1, 1, 0, 0, 1, 1, 1, 1 }, 1e-4)
  near(shown '"offset":[0.5,0]', { 0, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1 }, 1e-4)
  local clamped = '"magFilter":9728,"wrapS":33071,"wrapT":33071'
  near(shown('"offset":[0.5,0]', clamped), { 0, 1, 0, 0, 1, 0, 1, 1, 1, 1, 1, 1 }, 1e-4)
  -- (u, v) becomes (v, 1 - u).
  near(shown('"rotation":1.5707963,"offset":[0,1]', clamped), { 0, 0, 1, 1, 0, 0, 1, 1, 1, 0, 1, 0 }, 1e-4)
end)

test("unlit and emissive materials shine in the dark", function()
  local unlit = textured ',"extensions":{"KHR_materials_unlit":{}}'
  near(quarters(load { materials = unlit, extra = ',"extensionsUsed":["KHR_materials_unlit"]' }, 0), FOUR_COLORS, 1e-4)
  local glowing = '{"emissiveFactor":[0.25,0.1,0],"emissiveTexture":{"index":0},'
    .. '"extensions":{"KHR_materials_emissive_strength":{"emissiveStrength":2}}}'
  near(quarters(load { materials = glowing }, 0), { HALF, 0, 0, 0, FIFTH, 0, 0, 0, 0, HALF, FIFTH, 0 }, 1e-4)
  local model, said = load { materials = glowing, image = '"uri":"gone.png"' }
  near(quarters(model, 0)[1], 0, 0)
  contains(said, "cannot find 'gone.png'")
end)

test("a normal map's green leans to the top of the picture", function()
  stage.plain(0.5, 0.8, 0.9):save "lean.png"
  local scene = stage.empty()
  local material = '{"normalTexture":{"index":0,"scale":0.5},"pbrMetallicRoughness":{"metallicFactor":0}}'
  scene:add { model = load { materials = material, image = '"uri":"lean.png"' } }
  scene:add(ml.light.directional { direction = { 0, -1, 0 }, specular = 0 })
  near(stage.pixel(scene)[1], 0.982 * 0.3 / math.sqrt(0.3 ^ 2 + 0.8 ^ 2), 0.01)
end)

test("roughness sets the highlight's width, a metal colours it, and namesakes stay apart", function()
  local layout = '{"name":"p\\u00e2te","pbrMetallicRoughness":{"baseColorFactor":[1,0,0,1],'
    .. '"roughnessFactor":0.5,"metallicFactor":%d}}'
  local model = load {
    materials = layout:format(1) .. "," .. layout:format(0),
    primitives = ',{"attributes":{"POSITION":0},"indices":4,"material":1}',
  }
  local metal, plastic = model.materials["pâte"], model.materials["pâte 2"]
  near({ metal.roughness, metal.shininess }, { 0.5, 30 }, 1e-6)
  near(metal.specular, { 1, 0, 0 }, 1e-6)
  near(plastic.specular, { 0.04, 0.04, 0.04 }, 1e-6)
  equal(model.parts[2].material, plastic)
end)

local function decoded(c) return c <= 0.04045 and c / 12.92 or ((c + 0.055) / 1.055) ^ 2.4 end
local function encoded(c) return c <= 0.0031308 and 12.92 * c or 1.055 * c ^ (1 / 2.4) - 0.055 end

-- The light is 40 degrees from the normal, and the viewer on it.
local TILT, LEVEL = math.rad(40), 0.6

-- Appendix B of the specification, under a light of pi * LEVEL, for one channel of a dielectric or a metal.
local function brdf(diffuse, f0, roughness, greatest_f0)
  local NL, NH, a2 = math.cos(TILT), math.cos(TILT / 2), roughness ^ 4
  local D = a2 / (math.pi * (NH ^ 2 * (a2 - 1) + 1) ^ 2)
  local V = 0.5 / (NL + math.sqrt(a2 + (1 - a2) * NL ^ 2))
  local function fresnel(head_on) return head_on + (1 - head_on) * (1 - NH) ^ 5 end
  return ((1 - fresnel(greatest_f0 or f0)) * diffuse / math.pi + fresnel(f0) * D * V) * NL * math.pi * LEVEL
end

local function mixed(base, metalness, roughness)
  return encoded((1 - metalness) * brdf(base, 0.04, roughness) + metalness * brdf(0, base, roughness))
end

local function lit(model, x, color_space)
  local scene = stage.empty { color_space = color_space or "srgb" }
  scene:add { model = model }
  local direction = { -math.sin(TILT), 0, -math.cos(TILT) }
  scene:add(ml.light.directional { direction = direction, diffuse = LEVEL, specular = LEVEL })
  return { table.unpack(stage.pixel(scene, x), 1, 3) }
end

local FACTOR, PAINT = { 0.9, 0.5, 0.2 }, { 0.8, 0.6, 1 }
-- The left and the right half of a map of roughness and metalness, or of reflectance and glossiness.
local HALVES = { [8] = { 0.2, 0.8, 0, 0.4 }, [24] = { 1, 0.6, 0.8, 0.2 } }
ml.image(2, 1, function(x) return table.unpack(HALVES[8 + 16 * x]) end):save "halves.png"
ml.image(6, 3, function() return table.unpack(PAINT) end):save "paint.png"
core.finish_saves()

local function with_two_maps(material)
  return load {
    materials = material,
    texture = '{"source":0,"sampler":0},{"source":1,"sampler":0}',
    image = '"uri":"paint.png"},{"uri":"halves.png"',
    extra = ',"extensionsUsed":["KHR_materials_pbrSpecularGlossiness","KHR_texture_transform"]',
  }
end

local function metallic(metalness, more)
  local layout = '{"pbrMetallicRoughness":{"baseColorFactor":[%s,1],"roughnessFactor":0.75,"metallicFactor":%s%s}}'
  return with_two_maps(layout:format(table.concat(FACTOR, ","), metalness, more))
end

local BASE_MAP, METAL_MAP = ',"baseColorTexture":{"index":0}', ',"metallicRoughnessTexture":{"index":1}'

test("under srgb, pixels are those of glTF's BRDF, with and without each map", function()
  for _, maps in ipairs { "", BASE_MAP, METAL_MAP, BASE_MAP .. METAL_MAP } do
    for _, factor in ipairs { 0, 0.5, 1 } do
      local model, said = metallic(factor, maps)
      equal(said, "")
      for x, half in pairs(HALVES) do
        local texel, expected, ambient = maps:find "metallic" and half or { 1, 1, 1 }, {}, {}
        for i = 1, 3 do
          local base = FACTOR[i] * (maps:find "baseColor" and decoded(PAINT[i]) or 1)
          expected[i], ambient[i] = mixed(base, factor * texel[3], 0.75 * texel[2]), encoded(base)
        end
        near(lit(model, x), expected, maps == "" and 1e-5 or 4e-3, factor .. maps)
        near({ table.unpack(quarters(model, 1, "srgb"), 4, 6) }, ambient, 4e-3, factor .. maps)
      end
    end
  end
end)

test("under classic, a dielectric looks the same whether a map or a factor says that it is one", function()
  local plain = metallic(0, METAL_MAP)
  near(lit(metallic(1, METAL_MAP), 8, "classic"), lit(plain, 8, "classic"), 4e-3)
end)

test("specular and glossiness follow their extension, and a black diffuse colour is not dark", function()
  local layout = '{"extensions":{"KHR_materials_pbrSpecularGlossiness":{"diffuseFactor":[%s,1],'
    .. '"specularFactor":[0.5,0.3,0.1],"glossinessFactor":0.5%s}}}'
  for _, maps in ipairs { "", ',"diffuseTexture":{"index":0},"specularGlossinessTexture":{"index":1}' } do
    local model = with_two_maps(layout:format(table.concat(FACTOR, ","), maps))
    for x, half in pairs(HALVES) do
      local texel, paint, expected = maps == "" and { 1, 1, 1, 1 } or half, maps == "" and { 1, 1, 1 } or PAINT, {}
      local f0 = { 0.5 * decoded(texel[1]), 0.3 * decoded(texel[2]), 0.1 * decoded(texel[3]) }
      for i = 1, 3 do
        expected[i] = encoded(brdf(FACTOR[i] * decoded(paint[i]), f0[i], 1 - texel[4] / 2, math.max(table.unpack(f0))))
      end
      near(lit(model, x), expected, 4e-3, maps)
    end
  end
  near(quarters((with_two_maps(layout:format("0,0,0", ""))))[1], HALF, 1e-4)
end)

test("a map of metalness that is placed apart counts as its mean, with a warning", function()
  local moved = METAL_MAP:sub(1, -2) .. ',"extensions":{"KHR_texture_transform":{"scale":[2,2]}}}'
  local model, said = metallic(1, BASE_MAP .. moved)
  contains(said, "placed apart")
  near(model.parts[1].material.diffuse.r, 0.9 * 0.6 * 0.96, 1e-6)
end)

test("a cut-out has no dark fringe", function()
  ml.image(2, 1, function(x) return x, x, x, x end):save "leaf.png"
  for mode, opacity in pairs { MASK = 1, BLEND = 19 / 32 } do
    local model =
      load { materials = textured((',"alphaMode":"%s"'):format(mode)), image = '"uri":"leaf.png"', sampler = "" }
    local scene = stage.empty { ambient = 1 }
    scene:add { model = model }
    scene:add(ml.light.directional { diffuse = 0, specular = 0 })
    near(stage.pixel(scene, 17)[1], opacity, 0.01, mode)
  end
end)

test("the command shows a glTF under srgb unless told otherwise, and its metal is not dark", function()
  write("steel.gltf", document { materials = '{"pbrMetallicRoughness":{"roughnessFactor":0}}' })
  local function centre(...)
    check.run(0, "steel.gltf", "--size", "9x9", "-o", "steel.png", ...)
    return (ml.load_image("steel.png"):pixel(4, 4))
  end
  local usual = centre()
  equal(usual, centre("--color-space", "srgb"))
  assert(usual > 0.4 and centre("--color-space", "classic") > 0.4)
end)

test("what is not drawn gets one warning", function()
  local model, said = load {
    primitives = ',{"attributes":{"POSITION":0},"mode":1}',
    materials = '{"occlusionTexture":{"index":0}}',
    extra = ',"animations":[{"channels":[],"samplers":[]}],'
      .. '"extensionsUsed":["KHR_materials_sheen","KHR_lights_punctual","ACME_fur"]',
  }
  equal(model.triangle_count, 2)
  equal(check.count(said, "warning"), 1)
  contains(said, "model.gltf", "animation", "points and lines", "occlusion maps")
  contains(said, "KHR_materials_sheen", "KHR_lights_punctual", "ACME_fur")
end)

test("a damaged file is refused", function()
  write("wild.bin", SQUARE:sub(1, -3) .. "\4\0")
  refused({ uri = '"uri":"wild.bin",' }, "index out of range")
  write("short.bin", SQUARE:sub(1, -3))
  refused { uri = '"uri":"short.bin",' }
  refused({ corners = 5 }, "multiple of three")
  refused({ corners = 9 }, "run past their data")
  refused({ attributes = ',"NORMAL":1', normals = 3 }, "differ in length")
  refused({ uv_type = 5124 }, "TEXCOORD_0 values have the unknown componentType 5124")
  refused({ extra = ',"extensionsRequired":["ACME_voxels"]' }, "ACME_voxels")
  refused({ nodes = '{"mesh":0,"children":[0]}' }, "nodes[0] is its own ancestor")
  refused(document({}):sub(1, -9), "cut short")
  refused(glb({}, "1234"):sub(1, -5), "cut short")
  refused('{"asset":{"version":"2.0"},\n"meshes":[,]}', "line 2")
end)

test("only regular local files are opened", function()
  check.shell "mkfifo pipe.bin"
  refused({ uri = '"uri":"pipe.bin",' }, "not a regular file")
  refused({ uri = '"uri":"https://example.invalid/square.bin",' }, "URL")
  contains(select(2, load { materials = textured(), image = '"uri":"pipe.bin"' }), "not a regular file")
end)

test("strict takes a buffer's name as it is written", function()
  equal(load({ uri = '"uri":"C:\\\\work\\\\Square.BIN",' }).triangle_count, 2)
  check.fails(function() load({ uri = '"uri":"Square.BIN",' }, { strict = true }) end, "cannot find 'Square.BIN'")
end)

test("files that were read or looked for are watched, and none is overwritten", function()
  write("watched.bin", SQUARE)
  load { uri = '"uri":"watched.bin",', materials = textured(), image = '"uri":"later.png"' }
  assert(run.current.watched["watched.bin"])
  equal(run.current.watched["later.png"], false)
  write("buffer.png", SQUARE)
  write("kept.gltf", document { uri = '"uri":"buffer.png",', materials = textured() })
  for _, name in ipairs { "buffer.png", "four texels.png" } do
    local before = check.read(name)
    check.run(1, "kept.gltf", "--size", "8x8", "-o", name)
    equal(check.read(name), before)
  end
end)

test("a comparison reads the geometry once", function()
  local path, meshes = write("once.gltf", document {}), {}
  local function build(params)
    local scene, model = stage.empty { ambient = params.glow }, ml.load_model(path)
    meshes[#meshes + 1] = model.parts[1].mesh
    scene:add { model = model }
    return scene
  end
  ml.compare { scene = build, columns = { glow = { 0.5, 1 } } }
  assert(#meshes > 1 and rawequal(meshes[1], meshes[#meshes]))
end)
