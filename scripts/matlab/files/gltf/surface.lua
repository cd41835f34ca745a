-- Reads a glTF material from the JSON into plain values. material.lua then makes our material of those.

local Document = require "matlab.files.gltf.document"

local surface = {}

---An image is a file, or lies inside the model. A malformed image has no fields.
---@class matlab.ModelImage
---@field uri string? of the file
---@field name string? for messages, if it is embedded
---@field bytes string? until they are decoded
---@field decoded ml.Image?

---@class matlab.GltfMap
---@field image matlab.ModelImage
---@field set integer the number of its TEXCOORD attribute
---@field uv_set integer? which of the mesh's two sets of UVs it reads; nil if neither suits it
---@field offset number[]
---@field scale number[]
---@field rotation number
---@field wrap string[] for U and for V
---@field nearest boolean
---@field mipmaps boolean

---How one of the mesh's two sets of UVs is made from the file's.
---@class matlab.GltfLayout
---@field set integer the number of its TEXCOORD attribute
---@field rotated boolean if so, the matrix holds the whole transform of its maps
---@field matrix number[]

---@alias matlab.GltfMapKind "base"|"emissive"|"normal"|"specular_glossiness"|"metal_roughness"|"transmission"

---@class matlab.GltfSurface
---@field name string?
---@field workflow "metalness"|"glossiness"|"unlit"|"matte"
---@field linear boolean whether its colours are, as they are from version 2
---@field base number[] RGBA
---@field metalness number
---@field roughness number
---@field specular number[]
---@field glossiness number
---@field emissive number[]
---@field emissive_strength number
---@field normal_scale number
---@field transmission number
---@field alpha_mode string
---@field alpha_cutoff number
---@field double_sided boolean
---@field maps table<matlab.GltfMapKind, matlab.GltfMap>
---@field layouts matlab.GltfLayout[] one or two

-- The order in which maps claim a set of UVs. The normal map is first, since computed tangents follow the first set.
local MAP_ORDER = { "normal", "base", "emissive", "specular_glossiness", "metal_roughness", "transmission" }
local WRAPS = { [33071] = "clamp", [33648] = "mirror" }
local GL_NEAREST, GL_LINEAR = 9728, 9729
local ONES = { 1, 1, 1, 1 }

---@param image matlab.GltfObject
---@return matlab.ModelImage
local function read_image(image)
  local view, uri = image:entry("bufferView", "bufferViews"), image:text "uri"
  local name = "its embedded image " .. image:label():match "^images.(.-)%]?$"
  if view then
    local span = image.document:span(view)
    image.document:spend(span.finish - span.start)
    return { name = name, bytes = span.bytes:sub(span.start + 1, span.finish) }
  end
  if uri and not uri:find "^data:" then return { uri = uri } end
  local bytes = uri and Document.data_of(uri)
  if not bytes then image:malformed("uri", "a URI") end
  return bytes and { name = name, bytes = bytes } or {}
end

---@param info matlab.GltfObject such as a baseColorTexture
---@param images table<matlab.GltfObject, matlab.ModelImage> those that the file's materials have read
---@return matlab.GltfMap?
local function read_map(info, images)
  local texture = info:entry("index", "textures")
  if not texture then return nil end
  local other_format = texture:extension "EXT_texture_webp" or texture:extension "MSFT_texture_dds"
  local image = texture:entry("source", "images") or other_format and other_format:entry("source", "images")
  if not image then return nil end
  images[image] = images[image] or read_image(image)
  local sampler = texture:entry("sampler", "samplers")
  local settings, transform = sampler and sampler.members or {}, info:child("extensions"):child "KHR_texture_transform"
  return {
    image = images[image],
    set = transform:integer("texCoord", info:integer("texCoord", 0)),
    offset = transform:numbers("offset", { 0, 0 }),
    scale = transform:numbers("scale", { 1, 1 }),
    rotation = transform:number("rotation", 0),
    wrap = { WRAPS[settings.wrapS] or "repeat", WRAPS[settings.wrapT] or "repeat" },
    nearest = settings.magFilter == GL_NEAREST,
    mipmaps = settings.minFilter ~= GL_NEAREST and settings.minFilter ~= GL_LINEAR,
  }
end

---Turns V upwards. Our textures can scale and move UVs but not rotate them, so a KHR_texture_transform
---that rotates is applied here, whole.
---@param map matlab.GltfMap?
---@return number[] matrix 4 by 4, column by column
local function uv_matrix(map)
  if not map or map.rotation == 0 then return { 1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1 } end
  local c, s, width, height = math.cos(map.rotation), math.sin(map.rotation), map.scale[1], map.scale[2]
  local right, down = map.offset[1], map.offset[2]
  return { c * width, s * width, 0, 0, s * height, -c * height, 0, 0, 0, 0, 1, 0, right, 1 - down, 0, 1 }
end

---Gives each map the set of UVs that suits it, while the mesh has one to spare.
---@param maps table<matlab.GltfMapKind, matlab.GltfMap> changed in place
---@return matlab.GltfLayout[]
local function assign_layouts(maps)
  local layouts, places = {}, {}
  for _, kind in ipairs(MAP_ORDER) do
    local map = maps[kind]
    if map then
      local layout = { set = map.set, rotated = map.rotation ~= 0, matrix = uv_matrix(map) }
      local key = map.set .. " " .. table.concat(layout.matrix, " ")
      if not places[key] and #layouts < 2 then
        table.insert(layouts, layout)
        places[key] = #layouts
      end
      map.uv_set = places[key]
    end
  end
  return layouts[1] and layouts or { { set = 0, rotated = false, matrix = uv_matrix(nil) } }
end

---@param material matlab.GltfObject
---@param images table<matlab.GltfObject, matlab.ModelImage>
---@return matlab.GltfSurface
function surface.read(material, images)
  local metal, extensions = material:child "pbrMetallicRoughness", material:child "extensions"
  local glossy = extensions:child "KHR_materials_pbrSpecularGlossiness"
  local is_glossy, linear = material:extension "KHR_materials_pbrSpecularGlossiness", material.document.version == 2
  local transmission = extensions:child "KHR_materials_transmission"
  local maps = {
    base = read_map(is_glossy and glossy:child "diffuseTexture" or metal:child "baseColorTexture", images),
    emissive = read_map(material:child "emissiveTexture", images),
    normal = read_map(material:child "normalTexture", images),
    specular_glossiness = read_map(glossy:child "specularGlossinessTexture", images),
    metal_roughness = not is_glossy and read_map(metal:child "metallicRoughnessTexture", images) or nil,
    transmission = read_map(transmission:child "transmissionTexture", images),
  }
  if material.members.occlusionTexture ~= nil then material.document:omit "occlusion maps" end
  return {
    name = material:text "name",
    workflow = material:extension "KHR_materials_unlit" and "unlit"
      or is_glossy and "glossiness"
      or linear and "metalness"
      or "matte",
    linear = linear,
    base = is_glossy and glossy:numbers("diffuseFactor", ONES) or metal:numbers("baseColorFactor", ONES),
    metalness = metal:number("metallicFactor", 1),
    roughness = metal:number("roughnessFactor", 1),
    specular = glossy:numbers("specularFactor", { 1, 1, 1 }),
    glossiness = glossy:number("glossinessFactor", 1),
    emissive = material:numbers("emissiveFactor", { 0, 0, 0 }),
    emissive_strength = extensions:child("KHR_materials_emissive_strength"):number("emissiveStrength", 1),
    normal_scale = material:child("normalTexture"):number("scale", 1),
    transmission = transmission:number("transmissionFactor", 0),
    alpha_mode = material:text "alphaMode" or "OPAQUE",
    alpha_cutoff = material:number("alphaCutoff", 0.5),
    -- Version 1 leaves culling to its techniques, which are not read.
    double_sided = material.members.doubleSided == true or not linear,
    maps = maps,
    layouts = assign_layouts(maps),
  }
end

return surface
