-- Repairs of a material's maps, most of them by what the pixels hold. Each is a matlab.Repair.

local blender = require "matlab.files.mtl_blender"
local core = require "matlab.core"
local paths = require "matlab.base.paths"
local pbr = require "matlab.files.pbr"
local skipped = require "matlab.files.mtl_skipped"
local syntax = require "matlab.files.mtl_syntax"

local maps = {}

local COLOR_MAPS = { "ambient_map", "diffuse_map", "specular_map", "emissive_map" }
local CHANNEL_NAMES = { r = "red channel", g = "green channel", b = "blue channel", luminance = "brightness" }

---@param map matlab.MapStatement?
---@return ml.Image?
local function image_of(map)
  return map and map.image
end

---How a number is read from a map's pixels, as the core takes it.
---@param map matlab.MapStatement
---@param usual string the channel to read unless the map names another
---@return number ... the base, and the weights of r, g, b and a
local function reading_of(map, usual)
  local letter, range = map.options.imfchan, map.options.mm or {}
  local channel = letter and (syntax.CHANNELS[letter] or "luminance") or usual
  return pbr.reading({ channel = channel, base = range[1] or 0, gain = range[2] or 1 }, 1)
end

---A model converted from glTF has roughness and metalness in one image, and no exporter names the channels.
---@type matlab.Repair
function maps.packed_channels(definition, library)
  local rough, metal = definition.maps.roughness_map, definition.maps.metalness_map
  if not image_of(rough) or rough.image ~= image_of(metal) or rough.options.imfchan or metal.options.imfchan then
    return
  end
  rough.options.imfchan, metal.options.imfchan = "g", "b"
  library.warn("packed", metal.where, "map_Pr and map_Pm name one image, so they are read from its green and its blue")
end

---@type matlab.Repair
function maps.roughness(definition, library)
  local map = definition.maps.shininess_map
  if not (image_of(map) and library.from_blender) or blender.is_classic(definition) then return end
  map.derived = pbr.remembered(library.memory, core.image_gloss_from_roughness, map.image, reading_of(map, "luminance"))
  definition.ns, map.options.imfchan, map.options.mm = blender.SMOOTHEST, nil, nil
  library.warn("roughness", map.where, "this map holds a roughness r, which is read as Ns = 1000 (1 - r)^2")
end

---@type matlab.Repair
function maps.mask(definition, library)
  local map = definition.maps.opacity_map
  if not image_of(map) or map.options.imfchan then return end
  local opaque = select(3, core.image_size(map.image))
  if map.image == image_of(definition.maps.diffuse_map) then
    if not opaque then return end
    definition.maps.opacity_map = nil
    return library.warn("map_d", map.where, "map_d names the colour map, which has no alpha, so it is read as opaque")
  end
  local channel = pbr.remembered(library.memory, core.image_mask_channel, map.image)
  if channel ~= (opaque and "luminance" or "a") then
    map.options.imfchan = channel:sub(1, 1)
    library.warn("mask", map.where, "the mask is read from the image's %s, as only that varies", CHANNEL_NAMES[channel])
  end
end

---@type matlab.Repair
function maps.cut_out(definition, library)
  local map = definition.maps.diffuse_map
  if definition.maps.opacity_map or not image_of(map) then return end
  for _, field in ipairs { "specular_map", "shininess_map", "roughness_map", "metalness_map", "bump_map" } do
    local other = definition.maps[field]
    if image_of(other) == map.image and other.options.imfchan == "m" then return end
  end
  if not pbr.remembered(library.memory, core.image_alpha_is_cut_out, map.image) then return end
  local options = {}
  for _, name in ipairs { "s", "o", "clamp", "wrap", "filter", "mipmaps" } do
    options[name] = map.options[name]
  end
  definition.maps.opacity_map =
    { file = map.file, where = map.where, path = map.path, image = map.image, options = options }
  library.warn("cut-out", map.where, "there is no map_d, and map_Kd's alpha looks like a cut-out, so it is used as one")
end

---@param file string
---@return boolean
local function says_directx(file)
  local stem = paths.stem((file:gsub("\\", "/")))
  local name = stem:gsub("(%l)(%u)", "%1 %2"):lower():gsub("no?rm?a?l?dx", " dx")
  if name:find("open ?gl") or name:find("%f[%a]gl%f[%A]") then return false end
  return (name:find("direct[ _-]?x") or name:find("%f[%a]dx%f[%A]")) ~= nil
end

---@type matlab.Repair
function maps.directx_normals(definition, library)
  for _, field in ipairs { "normal_map", "bump_map" } do
    local map = definition.maps[field]
    local normals = image_of(map) and (field == "normal_map" or map.holds_normals)
    if normals and not map.options.green and says_directx(map.file) then
      map.options.green = "down"
      library.warn("DirectX", map.where, "this normal map's name says DirectX, so its green is read as pointing down")
    end
  end
end

---Minecraft's exporters ask for nearest filtering with G3D's `interpolateMode`, or simply assume it.
---@type matlab.Repair
function maps.pixel_art(definition, library)
  local statement = skipped.find(definition, "interpolatemode")
  local mode = statement and (statement.words[1] or ""):lower()
  local blocky = library.header:find("blockbench") or library.header:find("mineways")
  if mode and mode:find("^nearest") or not mode and blocky then
    for _, map in pairs(definition.maps) do
      map.options.filter = map.options.filter or "nearest"
      if mode and mode:find("no_mipmap") then map.options.mipmaps = "off" end
    end
    local cause = statement or definition.maps.diffuse_map
    if cause then library.warn("pixel art", cause.where, "the textures are pixel art, so texels are kept crisp") end
    if statement then statement.used = true end
  end
end

---@type matlab.Repair
function maps.linear_colors(definition, library)
  for _, field in ipairs(COLOR_MAPS) do
    local map = definition.maps[field]
    -- A PNG of ours may carry floats, but those are encoded just as its eight bits are.
    if image_of(map) and core.image_is_linear(map.image) and paths.extension(map.path) ~= "png" then
      map.derived = pbr.remembered(library.memory, core.image_encoded_as_srgb, map.image)
      library.warn("linear", map.where, "a float image holds linear light, so as a colour map it is converted to sRGB")
    end
  end
end

---@param map matlab.MapStatement
---@return string
local function placement_of(map)
  local scale, offset = map.options.s or {}, map.options.o or {}
  return ("%g %g %g %g"):format(scale[1] or 1, scale[2] or 1, offset[1] or 0, offset[2] or 0)
end

---Filtering blends what a cut-out shows with what it hides, which is often black.
---@type matlab.Repair
function maps.fringe(definition, library)
  local mask = definition.maps.opacity_map
  if not image_of(mask) then return end
  local usual = select(3, core.image_size(mask.image)) and "luminance" or "a"
  for _, field in ipairs { "ambient_map", "diffuse_map" } do
    local map = definition.maps[field]
    if image_of(map) and placement_of(map) == placement_of(mask) then
      local colors = map.derived or map.image
      local bled = pbr.remembered(library.memory, core.image_bled, colors, mask.image, reading_of(mask, usual))
      if bled then
        map.derived = bled
        library.warn(
          "fringe",
          map.where,
          "the colour under this cut-out would show as a fringe, so the visible colour is spread there"
        )
      end
    end
  end
end

return maps
