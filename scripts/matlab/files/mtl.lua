-- The .mtl import. It reads in three steps: collect each material's statements, decode the images
-- that they name, then decide what the author meant. docs/files.md lists every rule.

local Locator = require "matlab.files.locate"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local extras = require "matlab.files.mtl_extras"
local format = require "matlab.base.format"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local material = require "matlab.material"
local ordered = require "matlab.base.ordered"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local skipped = require "matlab.files.mtl_skipped"
local syntax = require "matlab.files.mtl_syntax"
local texture = require "matlab.material.texture"
local types = require "matlab.base.types"

local mtl = {}

local COLORS = { ka = true, kd = true, ks = true, ke = true }
local NUMBERS = { ns = true, d = true, tr = true, illum = true }
local MAPS = {
  map_ka = "ambient_map",
  map_kd = "diffuse_map",
  map_ks = "specular_map",
  map_ke = "emissive_map",
  map_ns = "shininess_map",
  map_d = "opacity_map",
  bump = "bump_map",
  map_bump = "bump_map",
  norm = "normal_map",
}
local CHANNELS = { r = "r", g = "g", b = "b", m = "a", l = "luminance", z = "luminance" }
local MAX_WARNINGS = 100

mtl.options_class = record.class("load options", {
  { "strict", types.boolean, default = false, help = "Make no repairs: read the file as the specification has it." },
})

---What one `newmtl` said. Colours and numbers are under their keywords, in lower case.
---@class matlab.Definition
---@field name string
---@field where table<string, string> each statement's place
---@field maps table<string, { file: string, options: table, where: string, path: string? }> by field
---@field extras table<string, any> fields that only ml.save_mtl writes
---@field skipped matlab.Statement[] those that are not drawn
---@field exact boolean? ml.save_mtl wrote it, so it needs no guessing

---@class matlab.MtlReader
---@field path string
---@field strict boolean
---@field folders string[] where its textures may be
---@field locator matlab.Locator
---@field warned table<string, boolean>
---@field warning_count integer
local Reader = {}
Reader.__index = Reader

---Warns once for each kind of thing in a file.
---@param kind string
---@param where string
---@param message string
function Reader:warn(kind, where, message, ...)
  if self.warned[kind] then return end
  self.warned[kind], self.warning_count = true, self.warning_count + 1
  if self.warning_count <= MAX_WARNINGS then log.warn(where, message, ...) end
  if self.warning_count == MAX_WARNINGS + 1 then log.warn(where, "more warnings about this file are not shown") end
end

-- Step 1: statements.

---Statements that only ml.save_mtl writes, for what the format cannot say.
---@param definition matlab.Definition
---@param keyword string
---@param statement matlab.Statement
---@return boolean known
local function read_private(definition, keyword, statement)
  if keyword == "exact" then
    definition.exact = true
  elseif keyword == "back_of" then
    definition.back_of = table.concat(statement.words, " ")
  elseif keyword == "reflection" then
    definition.reflection = syntax.unescaped(statement)
  elseif keyword == "name" then
    definition.extras.name = syntax.unescaped(statement)
  else
    definition.extras[keyword] = extras.read(keyword, statement)
    return definition.extras[keyword] ~= nil
  end
  return true
end

---@param definition matlab.Definition
---@param keyword string in lower case
---@param statement matlab.Statement
function Reader:read_statement(definition, keyword, statement)
  local where = statement.where
  definition.where[keyword] = where
  if COLORS[keyword] then
    definition[keyword] = syntax.color(statement)
    if not definition[keyword] then self:warn("spectral", where, "skipped spectral colours, which are not drawn") end
  elseif NUMBERS[keyword] then
    local halo = keyword == "d" and (statement.words[1] or ""):lower() == "-halo"
    definition[keyword] = syntax.numbers(statement, halo and 2 or 1)[1]
  elseif MAPS[keyword] then
    local file, options = syntax.map(statement)
    if file ~= "" then definition.maps[MAPS[keyword]] = { file = file, options = options, where = where } end
  elseif not (statement.private and read_private(definition, keyword, statement)) then
    table.insert(definition.skipped, statement)
  end
end

---@param definition matlab.Definition
function Reader:warn_of_skipped(definition)
  for _, statement in ipairs(definition.skipped) do
    if skipped.matters(statement, definition) then
      local kind, quoted = "skipped " .. statement.keyword:lower(), format.value(statement.keyword)
      self:warn(kind, statement.where, "skipped %s statements, which are not drawn", quoted)
    end
  end
end

---@param text string
---@return matlab.Definition[]
function Reader:read_definitions(text)
  local other_format = core.file_format(text) or text:sub(1, 1024):find("%z[^%z\n]") and "binary data"
  if other_format then errors.fail("%s is not an MTL file: it is %s", self.path, other_format) end
  local definitions, stray = {}, nil
  for statement in syntax.statements(text, self.path) do
    local keyword = statement.keyword:lower()
    if keyword == "newmtl" then
      local name = table.concat(statement.words, " ")
      definitions[#definitions + 1] =
        { name = name, where = { newmtl = statement.where }, maps = {}, extras = {}, skipped = {} }
    elseif #definitions > 0 then
      self:read_statement(definitions[#definitions], keyword, statement)
    else
      stray = stray or statement
    end
  end
  if stray and #definitions == 0 then
    errors.fail_at(
      stray.where,
      "this is not an MTL file: it starts with %s and has no 'newmtl'",
      format.value(stray.keyword)
    )
  end
  if stray then self:warn("stray", stray.where, "skipped what comes before the first 'newmtl'") end
  for _, definition in ipairs(definitions) do
    self:warn_of_skipped(definition)
  end
  return definitions
end

-- Step 2: images.

---@param definitions matlab.Definition[]
---@return table<string, ml.Image|string> by_path
function Reader:load_images(definitions)
  local found, files = {}, {}
  for _, definition in ipairs(definitions) do
    for _, map in ordered.pairs(definition.maps) do
      if found[map.file] == nil then
        found[map.file] = self.locator:find(map.file, self.folders) or false
        files[#files + 1] = found[map.file] or nil
      end
      map.path = found[map.file] or nil
    end
  end
  return image.load_all(files)
end

---@param map table
---@param decoded ml.Image|string|nil
---@return ml.Texture?
function Reader:make_texture(map, decoded)
  if type(decoded) ~= "userdata" then
    local cause = decoded or ("cannot find the texture '%s'"):format(format.shortened(map.file, 300))
    return self:warn("texture " .. map.file, map.where, "%s; the material is drawn without it", cause)
  end
  local options, known = map.options, texture.class.by_name
  local scale, offset, range = options.s or {}, options.o or {}, options.mm or {}
  return texture.of_file({
    source = map.path,
    scale = { scale[1] or 1, scale[2] or 1 },
    offset = { offset[1] or 0, offset[2] or 0 },
    base = range[1],
    gain = range[2],
    channel = CHANNELS[options.imfchan],
    wrap = known.wrap[2].check(options.wrap) or (options.clamp == "on" or options.clamp == "1") and "clamp" or nil,
    filter = (known.filter[2].check(options.filter)),
    green_down = options.green == "down",
    mipmaps = options.mipmaps ~= "off",
  }, decoded)
end

-- Step 3: meaning.

---@param color number[]?
---@param level number
---@return boolean
local function is_grey(color, level)
  return color ~= nil and color[1] == level and color[2] == level and color[3] == level
end

---Departs from the specification where exporters are known to write one thing and mean another.
---@param definition matlab.Definition changed in place
function Reader:repair(definition)
  local where, maps = definition.where, definition.maps
  if definition.tr == 1 and not definition.d then
    definition.tr = 0
    self:warn("Tr", where.tr, "'Tr 1' would be invisible, so it is read as opaque")
  end
  if maps.diffuse_map and is_grey(definition.kd, 0) then
    definition.kd = nil
    self:warn("Kd", where.kd, "'Kd 0 0 0' would hide map_Kd, so Kd is read as white")
  end
  local highlights = definition.illum ~= 0 and definition.illum ~= 1
  if highlights and (definition.ns or 0) <= 0 and math.max(table.unpack(definition.ks or { 0 })) > 0.05 then
    definition.ks = { 0, 0, 0 }
    self:warn(
      "Ns",
      where.ns or where.ks,
      "%s would spread Ks over the whole surface, so it is read as no highlight",
      definition.ns and "'Ns 0'" or "a missing Ns"
    )
  end
  -- Blender's default, and too common to warn of.
  if is_grey(definition.ka, 1) then definition.ka = nil end
end

---A map multiplies its value, so a value that is left out beside one must not be zero.
---@param definition matlab.Definition
local function supply_values_for_maps(definition)
  local maps = definition.maps
  if maps.specular_map then definition.ks = definition.ks or { 1, 1, 1 } end
  if maps.emissive_map then definition.ke = definition.ke or { 1, 1, 1 } end
  if maps.shininess_map then definition.ns = definition.ns or 128 end
end

---@param fields ml.MaterialFields
---@param illum number?
local function apply_illumination_model(fields, illum)
  if illum == 0 then
    fields.emissive, fields.emissive_map = fields.diffuse, fields.diffuse_map
    fields.ambient, fields.diffuse, fields.specular, fields.diffuse_map = 0, 0, 0, nil
  elseif illum == 1 then
    fields.specular = 0
  elseif illum then
    fields.reflection, fields.fresnel = "blinn", fields.fresnel or illum == 5 or illum == 7
  end
end

---@param definition matlab.Definition
---@param images table<string, ml.Image|string>
---@return ml.Material
function Reader:make_material(definition, images)
  supply_values_for_maps(definition)
  if not (self.strict or definition.exact) then self:repair(definition) end
  local diffuse = definition.kd or (definition.maps.diffuse_map and 1 or 0.8)
  local fields = {
    name = definition.name,
    ambient = definition.ka or diffuse,
    diffuse = diffuse,
    specular = definition.ks,
    emissive = definition.ke,
    shininess = math.max(definition.ns or 0, 0),
    opacity = math.min(math.max(definition.d or 1 - (definition.tr or 0), 0), 1),
  }
  for name, value in pairs(definition.extras) do
    fields[name] = value
  end
  for field, map in ordered.pairs(definition.maps) do
    fields[field] = self:make_texture(map, images[map.path])
    local bumps = field == "bump_map" or field == "normal_map"
    if bumps and map.options.bm then fields.bump_strength = map.options.bm[1] end
  end
  -- The specification puts heights under `bump`. Blender puts normal maps there.
  if fields.bump_map and not definition.exact then
    local decoded = images[definition.maps.bump_map.path]
    if self.holds_normals[decoded] == nil then self.holds_normals[decoded] = core.image_holds_normals(decoded) end
    if self.holds_normals[decoded] then
      fields.normal_map, fields.bump_map = fields.normal_map or fields.bump_map, nil
    end
  end
  apply_illumination_model(fields, definition.illum)
  if definition.reflection then
    fields.reflection = reflection.type.check(definition.reflection)
      or self:warn(
        "model " .. definition.reflection,
        definition.where.reflection,
        "the reflection model %s is not defined",
        format.value(definition.reflection)
      )
  end
  return material.new(fields)
end

---Reads the text of a library.
---@param text string
---@param path string
---@param settings { strict: boolean?, folder: string?, locator: matlab.Locator? } `folder` is the model's
---@return table<string, ml.Material> materials in file order
function mtl.parse(text, path, settings)
  local folder = paths.split(path)
  local reader = setmetatable({
    path = path,
    strict = settings.strict,
    locator = settings.locator or Locator.new(),
    folders = { folder, settings.folder ~= folder and settings.folder or nil },
    warned = {},
    warning_count = 0,
    holds_normals = {},
  }, Reader)
  local definitions = reader:read_definitions(text)
  local images, materials = reader:load_images(definitions), ordered.by_arrival()
  local backs = {}
  for _, definition in ipairs(definitions) do
    local made = reader:make_material(definition, images)
    local front = materials[definition.back_of] or backs[definition.back_of]
    if front then
      front.back, backs[definition.name] = made, made
    else
      if materials[definition.name] then
        reader:warn(
          "twice",
          definition.where.newmtl,
          "%s is defined again; the last one is used",
          format.value(made.name)
        )
      end
      materials[definition.name] = made
    end
  end
  return materials
end

---@param path string
---@param options ml.LoadOptions?
---@return table<string, ml.Material>
function mtl.load(path, options)
  path = inputs.find("ml.load_mtl: the path", path)
  options = mtl.options_class:fill(options)
  return mtl.parse(errors.check(core.read_text(path, syntax.MAX_BYTES)), path, options)
end

return mtl
