-- Makes a model of a PLY, STL or glTF file: reads its parts, finds its images, and names its materials.

local Locator = require "matlab.files.locate"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local guess = require "matlab.host.guess"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local material = require "matlab.material"
local model = require "matlab.scene.model"
local ordered = require "matlab.base.ordered"
local paths = require "matlab.base.paths"
local pbr = require "matlab.files.pbr"
local run = require "matlab.host.run"
local texture = require "matlab.material.texture"
local vertex_colors = require "matlab.files.vertex_colors"

local model_import = {}

---@class matlab.ModelPart
---@field name string
---@field mesh ml.Mesh
---@field colored boolean whether the mesh has vertex colours
---@field surface matlab.GltfSurface? its material, in a glTF
---@field texture string? the name of its image, in a PLY

---@class matlab.ModelContents
---@field parts matlab.ModelPart[]
---@field omissions table<string, boolean> what is not drawn
---@field buffers string[]? the paths of a glTF's other files
---@field stamps string? what tells whether those have changed

---@class matlab.ModelImport
---@field path string
---@field strict boolean
---@field locator matlab.Locator
---@field contents matlab.ModelContents
---@field omitted table<string, boolean>
---@field memory matlab.PbrMemory
---@field found table<string, { path: string?, fault: string? }> by URI
local Import = {}
Import.__index = Import

---Text from the file, made fit for a message or a name.
---@param text string
---@return string
local function printable(text)
  return format.shortened(core.to_utf8(text):gsub("%c", " "):match "^ *(.*)", 400)
end

---@param uri string
---@return string? path of a regular file
---@return string? fault
function Import:locate(uri)
  local shown, folder = printable(uri), paths.split(self.path)
  if uri:find "^%a[%w+.-]+://" and not uri:find "^file:" then
    return nil, ("'%s' is a URL, and only local files are read"):format(shown)
  end
  local decoded = Locator.percent_decoded((uri:gsub("^file://", "")))
  local path
  if not self.strict then
    path = self.locator:find(decoded, { folder }) or self.locator:find(uri, { folder })
  elseif not decoded:find "%z" then
    path = decoded:sub(1, 1) == "/" and decoded or folder .. decoded
  end
  local kind = path and inputs.watch(path)
  if kind ~= "file" then return nil, (kind and "'%s' is not a regular file" or "cannot find '%s'"):format(shown) end
  core.remember_read(path)
  return path
end

---Looks for each file once, since any number of materials may share an image.
---@param uri string
---@return string? path of a regular file
---@return string? fault
function Import:find(uri)
  if not self.found[uri] then
    local path, fault = self:locate(uri)
    self.found[uri] = { path = path, fault = fault }
  end
  return self.found[uri].path, self.found[uri].fault
end

---@param kind matlab.ModelFormat
---@return matlab.ModelContents
function Import:read(kind)
  if kind == "gltf" or kind == "glb" then
    return require("matlab.files.gltf").read(self.path, kind == "glb", function(uri) return self:find(uri) end)
  end
  local contents, fault = core.read_mesh_file(self.path, kind)
  if not contents then errors.fail("cannot read %s: %s", self.path, printable(fault)) end
  return contents
end

---Watches the model's buffers, and returns a text that changes when any of them does.
---@param contents matlab.ModelContents
---@return string
local function stamps_of(contents)
  local stamps = {}
  for i, path in ipairs(contents.buffers or {}) do
    inputs.watch(path)
    core.remember_read(path)
    stamps[i] = tostring(paths.stamp(path))
  end
  return table.concat(stamps, ",")
end

---Reads the file, unless a comparison that is being built has done so.
---@param kind matlab.ModelFormat
function Import:load_contents(kind)
  local kept, key = run.current.kept_geometry or {}, paths.identity(self.path) .. tostring(self.strict)
  local contents = kept[key]
  if not contents or contents.stamps ~= stamps_of(contents) then
    contents = self:read(kind)
    kept[key], contents.stamps = contents, stamps_of(contents)
  end
  self.contents = contents
end

---@param part matlab.ModelPart
---@return string? uri of a PLY's image. MeshLab lets "<this>" stand for the model's own name.
function Import:texture_name(part)
  local name = part.texture and (part.texture:match "^.*%S" or part.texture)
  return name and (name:gsub("<this>", function() return paths.stem(self.path) end))
end

---Decodes the maps that are files, on all cores. They stay in the cache of images while the result is held.
---@return table
function Import:preload()
  local files = {}
  for _, part in ipairs(self.contents.parts) do
    local name = self:texture_name(part)
    if name then files[#files + 1] = self:find(name) end
    for _, map in pairs(part.surface and part.surface.maps or {}) do
      if map.image.uri then files[#files + 1] = self:find(map.image.uri) end
    end
  end
  return image.load_all(files)
end

---@param colors ml.Image
---@return ml.Image? in_srgb nil unless the colours are linear floats
function Import:encoded(colors)
  if self.strict or not core.image_is_linear(colors) then return nil end
  guess.warn(self.path .. ": ", "a float image holds linear light, so as a colour map it is converted to sRGB")
  return pbr.remembered(self.memory, core.image_encoded_as_srgb, colors)
end

---@param fault string?
function Import:warn_of_texture(fault)
  log.warn(self.path .. ": ", "%s; the material is drawn without that texture", fault)
end

---@param uri string
---@param fields table
---@param holds_color boolean
---@return ml.Texture?
function Import:texture_of_file(uri, fields, holds_color)
  local path, fault = self:find(uri)
  if not path then return self:warn_of_texture(fault) end
  local decoded = image.load_all({ path })[path]
  if type(decoded) == "string" then return self:warn_of_texture(decoded) end
  -- Our own PNGs may carry floats too, but those are already encoded, as their eight bits are.
  local encoded = holds_color and paths.extension(path) ~= "png" and self:encoded(decoded)
  fields.source = encoded or path
  return encoded and texture.new(fields) or texture.of_file(fields, decoded)
end

---@param source matlab.ModelImage
---@param fields table of the texture, but for its source
---@param holds_color boolean
---@return ml.Texture?
function Import:texture(source, fields, holds_color)
  if source.uri then return self:texture_of_file(source.uri, fields, holds_color) end
  if source.bytes then
    local decoded = image.decode(source.bytes, source.name)
    source.bytes = nil
    if type(decoded) == "string" then return self:warn_of_texture(decoded) end
    source.decoded = decoded
  end
  if not source.decoded then return nil end
  fields.source = holds_color and self:encoded(source.decoded) or source.decoded
  return texture.new(fields)
end

---@param part matlab.ModelPart
---@param colored boolean
---@return ml.Material
function Import:material(part, colored)
  local surface = part.surface
  if surface then
    return require("matlab.files.gltf.material").make(surface, colored, {
      texture = function(...) return self:texture(...) end,
      omit = function(what) self.omitted[what] = true end,
      memory = self.memory,
    })
  end
  local file = self:texture_name(part)
  local map = file and self:texture_of_file(file, {}, true)
  return material.new((colored or map) and { ambient = 1, diffuse = 1, diffuse_map = map } or nil)
end

---@param part matlab.ModelPart
---@return matlab.GltfSurface|string key the same for parts that share a material
local function material_key(part) return part.surface or part.texture or "" end

---@return ml.Model
function Import:assemble()
  -- The first two are keyed by what sets a material apart.
  local colored, names, parts, materials = {}, {}, {}, ordered.by_arrival()
  -- Thousands of parts may share a node's name, which may be very long.
  local part_names = {}
  for _, part in ipairs(self.contents.parts) do
    colored[material_key(part)] = colored[material_key(part)] or part.colored
  end
  for i, part in ipairs(self.contents.parts) do
    local key = material_key(part)
    if not names[key] then
      local made, given = self:material(part, colored[key]), part.surface and part.surface.name
      local name = given and given ~= "" and printable(given) or "material"
      while materials[name] do
        name = ("%s %d"):format(name, #materials + 1)
      end
      made.name, materials[name], names[key] = name, made, name
    end
    part_names[part.name] = part_names[part.name] or printable(part.name)
    local data
    parts[i], data = model.part_class:new { name = part_names[part.name], mesh = part.mesh }
    data._library, data._material_name = materials, names[key]
  end
  local made, data = model.class:new()
  data.parts, data.materials = parts, materials
  return made
end

---@param path string of a regular file
---@param kind matlab.ModelFormat
---@param strict boolean
---@return ml.Model
function model_import.load(path, kind, strict)
  local fields = { path = path, strict = strict, locator = Locator.new(), omitted = {}, memory = {}, found = {} }
  local import = setmetatable(fields, Import)
  import:load_contents(kind)
  local _ = import:preload()
  local made = import:assemble()
  -- In a glTF, the specification says that the colours multiply the texture.
  if kind == "ply" and not strict then vertex_colors.drop_repeated(made.parts, import.contents.parts, path .. ": ") end
  for what in pairs(import.contents.omissions) do
    import.omitted[printable(what)] = true
  end
  local omissions = table.concat(ordered.sorted_keys(import.omitted), ", ")
  if omissions ~= "" then log.warn(path .. ": ", "the model is drawn without: %s", omissions) end
  return made
end

return model_import
