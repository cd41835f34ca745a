-- PLY, STL and glTF: a child process reads the file with assimp, and this makes a model of its records.

local Locator = require "matlab.files.locate"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local gltf = require "matlab.files.gltf"
local gltf_material = require "matlab.files.gltf.material"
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

local assimp = {}

---@class matlab.ModelContents
---@field survey matlab.GltfSurvey?
---@field parts { name: string, owner: integer, mesh: ml.Mesh, colored: boolean }[] `owner` numbers the material
---@field properties table<integer, matlab.Properties> by material
---@field embedded table<string, string|ml.Image|false> by reference, such as "*0": the file, until it is decoded
---@field omissions string[]
---@field buffers string[] the paths of the other files that were read

---@class matlab.AssimpImport
---@field path string
---@field strict boolean
---@field locator matlab.Locator
---@field contents matlab.ModelContents
---@field omitted table<string, boolean>
---@field memory matlab.PbrMemory
local Import = {}
Import.__index = Import

---Text from the file or the child, made fit for a message or a name.
---@param text string
---@return string
local function printable(text)
  return format.shortened(core.to_utf8(text):gsub("%c", " "):match "^ *(.*)", 400)
end

---@param path string
---@return integer
local function size_of(path)
  local file <close> = errors.check(io.open(path, "rb"))
  return file:seek "end"
end

---@param uri string
---@return string? path of a regular file
---@return string? fault
function Import:find(uri)
  local shown, folder = printable(uri), paths.split(self.path)
  if uri:find "^%a[%w+.-]+://" and not uri:find "^file:" then
    return nil, ("'%s' is a URL, and only local files are read"):format(shown)
  end
  local decoded = uri:gsub("^file://", ""):gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end)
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

---@param kind matlab.ModelFormat
---@return matlab.ModelContents
function Import:read(kind)
  local survey = (kind == "gltf" or kind == "glb") and gltf.survey(self.path, kind == "glb") or nil
  local contents = { survey = survey, parts = {}, properties = {}, embedded = {}, buffers = {} }
  contents.omissions = survey and survey.omissions or {}
  local arguments, bytes = { kind, self.path }, size_of(self.path)
  for i, buffer in ipairs(survey and survey.buffers or {}) do
    local path, fault = self:find(buffer.uri)
    if path and size_of(path) < buffer.length then
      path, fault = nil, ("%s is cut short: it has %d of its %.0f bytes"):format(path, size_of(path), buffer.length)
    end
    if not path then errors.fail("cannot read %s: its geometry is in another file, but %s", self.path, fault) end
    table.move({ buffer.uri, path }, 1, 2, #arguments + 1, arguments)
    contents.buffers[i], bytes = path, bytes + size_of(path)
  end
  local records, failure = core.read_model(arguments, bytes, survey and survey.json or "")
  if survey then survey.json = nil end
  for _, record in ipairs(records or {}) do
    if record.kind == "part" then
      table.insert(contents.parts, record)
    elseif record.kind == "property" then
      local maps = contents.properties[record.owner] or {}
      contents.properties[record.owner], maps[record.map] = maps, maps[record.map] or {}
      maps[record.map][record.name] = record.body
    elseif record.kind == "image" then
      contents.embedded["*" .. record.owner] = record.body
    elseif record.kind == "omission" then
      table.insert(contents.omissions, printable(record.name))
    elseif record.kind == "fault" then
      failure = record.name
    end
  end
  failure = failure or #contents.parts == 0 and "it has no triangles"
  if failure then errors.fail("cannot read %s: %s", self.path, printable(failure)) end
  return contents
end

---Reads the file, unless a comparison that is being built has done so.
---@param kind matlab.ModelFormat
function Import:load_contents(kind)
  local kept, key = run.current.kept_geometry or {}, paths.identity(self.path) .. tostring(self.strict)
  local function stamps()
    local list = {}
    for i, path in ipairs(kept[key].buffers) do
      inputs.watch(path)
      core.remember_read(path)
      list[i] = tostring(paths.stamp(path))
    end
    return table.concat(list, ",")
  end
  if not kept[key] or kept[key].stamps ~= stamps() then
    kept[key] = self:read(kind)
    kept[key].stamps = stamps()
  end
  self.contents = kept[key]
end

---Decodes the maps that are files, on all cores. The result keeps them in the cache while it lives.
---@return table
function Import:preload()
  local files = {}
  for _, properties in pairs(self.contents.properties) do
    for kind, values in pairs(properties) do
      local reference = gltf_material.text(values, "$tex.file")
      local path = reference and not reference:find "^%*%d+$" and self:find(reference)
      files[#files + 1] = gltf_material.DRAWN_MAPS[kind] and path or nil
    end
  end
  return image.load_all(files)
end

---@param colors ml.Image
---@return ml.Image? in_srgb if they are linear floats
function Import:encoded(colors)
  if self.strict or not core.image_is_linear(colors) then return nil end
  log.warn(self.path .. ": ", "a float image holds linear light, so as a colour map it is converted to sRGB")
  return pbr.remembered(self.memory, core.image_encoded_as_srgb, colors)
end

---@param reference string a URI, or "*" and the number of an embedded image
---@param fields ml.TextureFields
---@param holds_color boolean
---@return ml.Texture?
function Import:texture(reference, fields, holds_color)
  local embedded, fault = self.contents.embedded, nil
  if reference:find "^%*%d+$" then
    if type(embedded[reference]) == "string" then
      local decoded = image.decode(embedded[reference], "its embedded image " .. reference:sub(2))
      embedded[reference] = type(decoded) == "userdata" and decoded
      fault = type(decoded) == "string" and decoded or nil
    end
    fields.source = embedded[reference] and holds_color and self:encoded(embedded[reference]) or embedded[reference]
    if fields.source then return texture.new(fields) end
  else
    fields.source, fault = self:find(reference)
    local decoded = fields.source and image.load_all({ fields.source })[fields.source]
    if type(decoded) == "userdata" then
      -- The floats in one of our own PNGs are what its eight bits show.
      local encoded = holds_color and paths.extension(fields.source) ~= "png" and self:encoded(decoded)
      fields.source = encoded or fields.source
      return encoded and texture.new(fields) or texture.of_file(fields, decoded)
    end
    fault = fault or decoded
  end
  if fault then log.warn(self.path .. ": ", "%s; the material is drawn without that texture", fault) end
end

---@param number integer
---@param colored boolean
---@return ml.Material
---@return string? name
function Import:material(number, colored)
  local properties = self.contents.properties[number] or {}
  if self.contents.survey then
    return gltf_material.make(properties, colored, {
      survey = self.contents.survey,
      texture = function(...) return self:texture(...) end,
      omit = function(what) self.omitted[what] = true end,
      memory = self.memory,
    })
  end
  local file = properties[0] and properties[0].TextureFile
  local map = file and self:texture(file:match "^.*%S" or file, {}, true)
  return material.new((colored or map) and { ambient = 1, diffuse = 1, diffuse_map = map } or nil)
end

---@return ml.Model
function Import:assemble()
  local colored, names, parts, materials = {}, {}, {}, ordered.by_arrival()
  for _, part in ipairs(self.contents.parts) do
    colored[part.owner] = colored[part.owner] or part.colored
  end
  for i, part in ipairs(self.contents.parts) do
    if not names[part.owner] then
      local made, given = self:material(part.owner, colored[part.owner])
      local name = given and given ~= "" and printable(given) or "material"
      while materials[name] do
        name = ("%s %d"):format(name, #materials + 1)
      end
      made.name, materials[name], names[part.owner] = name, made, name
    end
    local data
    parts[i], data = model.part_class:new { name = printable(part.name):gsub("^<%u+_%u+>$", ""), mesh = part.mesh }
    data._library, data._material_name = materials, names[part.owner]
  end
  local made, data = model.class:new()
  data.parts, data.materials = parts, materials
  return made
end

---@param path string of a regular file
---@param kind matlab.ModelFormat
---@param strict boolean
---@return ml.Model
function assimp.load(path, kind, strict)
  local fields = { path = path, strict = strict, locator = Locator.new(), omitted = {}, memory = {} }
  local import = setmetatable(fields, Import)
  import:load_contents(kind)
  local _ = import:preload()
  local made = import:assemble()
  for _, what in ipairs(import.contents.omissions) do
    import.omitted[printable(what)] = true
  end
  local omissions = table.concat(ordered.sorted_keys(import.omitted), ", ")
  if omissions ~= "" then log.warn(path .. ": ", "the model is drawn without: %s", omissions) end
  return made
end

return assimp
