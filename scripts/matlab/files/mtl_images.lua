-- Finds and decodes the images that an MTL library names.

local core = require "matlab.core"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local ordered = require "matlab.base.ordered"
local pbr = require "matlab.files.pbr"

local images = {}

-- The lossless formats come first.
local EXTENSIONS = { "png", "tga", "bmp", "jpg", "jpeg", "tif", "tiff", "webp", "dds", "exr", "hdr" }

---One map of a material.
---@class matlab.MapStatement
---@field file string as written
---@field options table<string, any>
---@field where string
---@field path string? where it was found
---@field image ml.Image? the decoded file
---@field derived ml.Image? a repair's replacement for `image`
---@field holds_normals boolean? it is a normal map, though its statement is `bump`

---Looks for a converted copy of a texture that cannot be read: "wall.png" or "wall.dds.png" for "wall.dds".
---@param reader matlab.MtlReader
---@param file string
---@return { path: string, image: ml.Image }?
local function find_copy(reader, file)
  local written = file:match('^"(.*)"$') or file
  for _, stem in ipairs { written:match("^(.+)%.%w+$") or written, written } do
    for _, extension in ipairs(EXTENSIONS) do
      local name = stem .. "." .. extension
      local path = name ~= written and reader.locator:find(name, reader.folders, true)
      local decoded = path and inputs.watch(path) and image.load_all({ path })[path]
      if type(decoded) == "userdata" then return { path = path, image = decoded } end
    end
  end
end

---@param reader matlab.MtlReader
---@param definitions matlab.Definition[]
---@return table<string, ml.Image|string> by_path
local function decode_all(reader, definitions)
  local found, files = {}, {}
  for _, definition in ipairs(definitions) do
    for _, map in ordered.pairs(definition.maps) do
      if found[map.file] == nil then
        found[map.file] = reader.locator:find(map.file, reader.folders) or false
        files[#files + 1] = found[map.file] or nil
      end
      map.path = found[map.file] or nil
    end
  end
  return image.load_all(files)
end

---Gives each map its `path` and `image`, or warns.
---@param reader matlab.MtlReader
---@param definitions matlab.Definition[]
function images.load(reader, definitions)
  local by_path, copies = decode_all(reader, definitions), {}
  for _, definition in ipairs(definitions) do
    for field, map in ordered.pairs(definition.maps) do
      local decoded = by_path[map.path]
      if type(decoded) == "userdata" then
        map.image = decoded
      else
        local cause = decoded or ("cannot find the texture '%s'"):format(format.shortened(map.file, 300))
        local may_guess = not (reader.strict or definition.exact)
        if may_guess and copies[map.file] == nil then copies[map.file] = find_copy(reader, map.file) or false end
        local copy = may_guess and copies[map.file]
        if copy then
          map.path, map.image = copy.path, copy.image
          reader:warn_of_guess("copy", map.where, "%s; using %s instead, and likewise for any others", cause, copy.path)
        else
          reader:warn("texture " .. map.file, map.where, "%s; the material is drawn without it", cause)
        end
      end
      -- The specification puts heights under `bump`. Blender puts normal maps there.
      if field == "bump_map" and map.image and not definition.exact then
        map.holds_normals = pbr.remembered(reader.memory, core.image_holds_normals, map.image)
      end
    end
  end
end

return images
