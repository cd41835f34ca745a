-- ml.load_obj: the core reads the geometry, and this joins it to its materials.

local Locator = require "matlab.files.locate"
local code_pages = require "matlab.files.code_pages"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local guess = require "matlab.host.guess"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local material = require "matlab.material"
local model = require "matlab.scene.model"
local mtl = require "matlab.files.mtl"
local ordered = require "matlab.base.ordered"
local paths = require "matlab.base.paths"
local run = require "matlab.host.run"
local syntax = require "matlab.files.mtl_syntax"
local tables = require "matlab.base.tables"
local texture = require "matlab.material.texture"
local vertex_colors = require "matlab.files.vertex_colors"

local obj = {}

local TEXTURE_ROLES = { "texture", "diffuse", "albedo" }

---@class matlab.ObjImport
---@field path string
---@field folder string
---@field strict boolean
---@field locator matlab.Locator
---@field materials table<string, ml.Material>
---@field loaded table<string, boolean> libraries, by real path
---@field code_page string? of the names in the OBJ, once it has been guessed
---@field library_page string? of the names in its first library that has one
local Import = {}
Import.__index = Import

---@param line integer
---@return string
function Import:where(line)
  return ("%s:%d: "):format(self.path, line)
end

---@param name string
---@return string? path of a regular file
function Import:find_library(name)
  local path = self.locator:find(name, { self.folder })
  return path and core.file_status(path) == "file" and path or nil
end

---Guesses the code page of the file's names: the page under which more of them lead to a file or a material
---than under the default.
---@param names { text: string, line: integer }[]
---@param leads_somewhere fun(text: string): any
function Import:choose_code_page(names, leads_somewhere)
  if self.strict or self.code_page then return end
  local samples, lines, seen = {}, {}, {}
  for _, name in ipairs(names) do
    if not (seen[name.text] or code_pages.is_ascii(name.text)) then
      samples[#samples + 1], lines[#lines + 1], seen[name.text] = name.text, name.line, true
    end
  end
  local page, sample = code_pages.choose(samples, leads_somewhere, self.library_page)
  if page then guess.warn(self:where(lines[sample]), "%s", code_pages.warning(page)) end
  self.code_page = page
end

---@param bytes string
---@return string
function Import:decoded(bytes)
  return code_pages.decoded(bytes, self.code_page or code_pages.inherited(bytes, self.library_page))
end

---Libraries are searched in order, so the first to define a name wins.
---@param text string
---@param path string
---@param lines integer[]?
function Import:add_materials(text, path, lines)
  local settings =
    { strict = self.strict, folder = self.folder, locator = self.locator, code_page = self.code_page, lines = lines }
  local materials, page = mtl.parse(text, path, settings)
  for name, made in pairs(materials) do
    self.materials[name] = self.materials[name] or made
  end
  self.library_page = self.library_page or page
end

---@param definitions { text: string, line: integer }[] MTL statements that stand in the OBJ itself
function Import:load_inline(definitions)
  local texts, lines = {}, {}
  for i, statement in ipairs(definitions) do
    texts[i], lines[i] = statement.text, statement.line
  end
  guess.warn(self:where(lines[1]), "'newmtl' belongs in a material library, but the materials here are used")
  self:add_materials(table.concat(texts, "\n"), self.path, lines)
end

---@param path string
function Import:load_library(path)
  local real = core.real_path(path) or path
  if self.loaded[real] then return end
  self.loaded[real] = true
  self:add_materials(errors.check(core.read_text(path, syntax.MAX_BYTES)), path)
end

---The names on an mtllib line, which may be one name with spaces, or several.
---@param text string
---@return string[]
function Import:library_names(text)
  if self:find_library(text) then return { text } end
  local names, pending = {}, {}
  for word in text:gmatch("[^ ]+") do
    pending[#pending + 1] = word
    if word:lower():find('%.mtl"?$') or (#pending == 1 and self:find_library(word)) then
      names[#names + 1], pending = table.concat(pending, " "), {}
    end
  end
  names[#names + 1] = pending[1] and table.concat(pending, " ")
  return names
end

---@param libraries { text: string, line: integer }[]
---@param first_use integer? the line of the first usemtl
---@return boolean complete whether every library was found
function Import:load_libraries(libraries, first_use)
  self:choose_code_page(libraries, function(text) return self:find_library(self:library_names(text)[1] or text) end)
  local missing, line = {}, first_use
  for _, library in ipairs(libraries) do
    for _, name in ipairs(self:library_names(self:decoded(library.text))) do
      local path = self:find_library(name)
      if path then
        self:load_library(path)
      else
        missing[#missing + 1], line = format.shortened(name, 200), #missing == 0 and library.line or line
      end
    end
  end
  if #missing == 0 and (#libraries > 0 or not first_use) then return true end

  local fault = #missing == 0 and "no mtllib line names a material library"
    or ("cannot find the material library '%s'"):format(table.concat(missing, "', '", 1, math.min(#missing, 8)))
  local namesake = not self.strict and self:find_library(paths.stem(self.path) .. ".mtl")
  if namesake and not self.loaded[core.real_path(namesake)] then
    guess.warn(self:where(line), "%s; using %s instead", fault, namesake)
    self:load_library(namesake)
    return true
  end
  log.warn(self:where(line), "%s; the default material stands in", fault)
  return false
end

---The names, less their extensions, that a model's texture is likely to have. The likeliest come first: for
---"spot_triangulated.obj", "spot_triangulated_texture", then "spot_texture", and at last a bare "texture".
---@param stem string?
---@return string[]
local function texture_stems(stem)
  local stems = {}
  while stem do
    for _, role in ipairs(TEXTURE_ROLES) do
      stems[#stems + 1] = Locator.folded(stem) .. "_" .. role
    end
    stem = stem:match("^(.+)[_-]")
  end
  return table.move(TEXTURE_ROLES, 1, #TEXTURE_ROLES, #stems + 1, stems)
end

---For a model with UVs and no materials: the texture that lies beside it.
---@param parts table[]
---@return ml.MaterialFields?
function Import:texture_beside(parts)
  local listing, meshes = self.locator:listing(self.folder), {}
  for i, part in ipairs(parts) do
    meshes[i] = part.mesh
  end
  for _, stem in ipairs(texture_stems(paths.stem(self.path))) do
    local name = listing[stem .. ".png"] or listing[stem .. ".jpg"] or listing[stem .. ".jpeg"]
    local path = name and self.folder .. name
    local decoded = path and inputs.watch(path) and image.load_all({ path })[path]
    local map = type(decoded) == "userdata" and texture.of_file({ source = path }, decoded)
    -- A bare "texture.png" may be another model's, and is taken to be if this model has other colours.
    if map and (stem:find("_") or vertex_colors.repeat_map(meshes, map) ~= false) then
      guess.warn(self:where(1), "the model has UVs but no materials; using %s as its texture", path)
      return { ambient = 1, diffuse = 1, diffuse_map = map }
    end
  end
end

---The name of each part's material, as its library spells it.
---@param parts table[]
---@return string[]
function Import:material_names(parts)
  local uses, names, spellings = {}, {}, {}
  for i, part in ipairs(parts) do
    uses[i] = { text = part.material, line = part.line }
  end
  for name in pairs(self.materials) do
    if not (self.strict or code_pages.is_ascii(name)) then spellings[Locator.folded(name)] = name end
  end
  local function defined(name) return self.materials[name] and name or spellings[Locator.folded(name)] end
  self:choose_code_page(uses, defined)
  for i, use in ipairs(uses) do
    local name = self:decoded(use.text)
    names[i] = defined(name) or defined(core.to_utf8(use.text)) or name
  end
  return names
end

---@param names string[]
---@return boolean
local function are_all_alike(names)
  for _, name in ipairs(names) do
    if name ~= names[1] then return false end
  end
  return true
end

---@param path string
---@param repairs "all"|"no_polypaint"|"none"
---@return table
local function read_geometry(path, repairs)
  local kept, key = run.current.kept_geometry or {}, repairs .. " " .. paths.identity(path)
  kept[key] = kept[key] or errors.check(core.read_obj(path, repairs))
  core.remember_read(path)
  return kept[key]
end

---@param path string
---@param options ml.LoadOptions?
---@return ml.Model
function obj.load(path, options)
  path = inputs.find("ml.load_obj: the path", path)
  local import = setmetatable({
    path = path,
    folder = paths.split(path),
    strict = mtl.options_class:fill(options).strict,
    locator = Locator.new(),
    materials = ordered.by_arrival(),
    loaded = {},
  }, Import)
  local geometry, first_use, has_uvs = read_geometry(path, import.strict and "none" or "all"), nil, false
  for _, warning in ipairs(geometry.warnings) do
    log.warn(import:where(warning.line), "%s%s", warning.text, warning.is_repair and guess.ADVICE or "")
  end
  for _, part in ipairs(geometry.parts) do
    first_use = first_use or part.material ~= "" and part.line or nil
    has_uvs = has_uvs or select(3, core.mesh_counts(part.mesh))
  end
  local inline, materials = geometry.definitions[1], import.materials
  local complete = import:load_libraries(geometry.libraries, not inline and first_use or nil)
  if inline then import:load_inline(geometry.definitions) end
  local names = import:material_names(geometry.parts)

  -- One texture cannot be right for several materials.
  local is_bare = has_uvs and #materials == 0 and are_all_alike(names)
  local textured = is_bare and not import.strict and import:texture_beside(geometry.parts) or {}
  local plain = material.new(textured)
  -- Scanners write one material and never say usemtl.
  if not (import.strict or first_use) and #materials == 1 then
    plain = materials[1]
    guess.warn(import:where(1), "no usemtl line names a material, so the only one is used")
  end
  if geometry.polypaint_line then
    -- A model's texture is made from its polypaint, so using both would apply the colours twice.
    local baked = plain.diffuse_map
    for _, name in ipairs(names) do
      baked = baked or materials[name] and materials[name].diffuse_map
    end
    if baked and has_uvs then
      geometry = read_geometry(path, "no_polypaint")
    else
      guess.warn(import:where(geometry.polypaint_line), "ZBrush's #MRGB comments are read as vertex colours")
    end
  end
  local parts = {}
  for i, part in ipairs(geometry.parts) do
    local name = names[i]
    if name ~= "" and not materials[name] then
      if complete then
        log.warn(
          import:where(part.line),
          "no library defines the material %s; the default material stands in",
          format.value(name)
        )
      end
      materials[name], complete = material.new(tables.merged(textured, { name = name })), false
    end
    local data
    parts[i], data = model.part_class:new { name = import:decoded(part.name), mesh = part.mesh }
    if part.line > 0 and materials[name] then
      data._library, data._material_name = materials, name
    else
      data.material = plain
    end
  end
  if has_uvs and not import.strict then vertex_colors.drop_repeated(parts, geometry.parts, import:where(1)) end
  local made, data = model.class:new()
  data.parts, data.materials = parts, materials
  return made
end

return obj
