-- The .mtl import. It reads in three steps: collect each material's statements, decode the images
-- that they name, then decide what the author meant. docs/files.md lists every rule.

local Locator = require "matlab.files.locate"
local blender = require "matlab.files.mtl_blender"
local code_pages = require "matlab.files.code_pages"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local extras = require "matlab.files.mtl_extras"
local format = require "matlab.base.format"
local guess = require "matlab.host.guess"
local images = require "matlab.files.mtl_images"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local material = require "matlab.material"
local mtl_pbr = require "matlab.files.mtl_pbr"
local ordered = require "matlab.base.ordered"
local paths = require "matlab.base.paths"
local pbr = require "matlab.files.pbr"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local repairs = require "matlab.files.mtl_repairs"
local skipped = require "matlab.files.mtl_skipped"
local syntax = require "matlab.files.mtl_syntax"
local tables = require "matlab.base.tables"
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
  map_pr = "roughness_map",
  map_pm = "metalness_map",
  map_d = "opacity_map",
  bump = "bump_map",
  map_bump = "bump_map",
  norm = "normal_map",
  -- Other exporters' names for the same maps.
  normal = "normal_map",
  map_normal = "normal_map",
  map_norm = "normal_map",
  map_kn = "normal_map",
  map_emissive = "emissive_map",
}
local MAX_WARNINGS = 100

mtl.options_class = record.class("load options", {
  { "strict", types.boolean, default = false, help = "Make no repairs: read the file as the specification has it." },
})

---For --strict. Every loader takes these options, so the flag also reaches the files that a script loads.
function mtl.make_strict_the_default()
  mtl.options_class.by_name.strict.default = true
end

---What one `newmtl` said. Colours and numbers are under their keywords, in lower case.
---@class matlab.Definition
---@field name string
---@field ka number[]?
---@field kd number[]?
---@field ns number?
---@field illum number?
---@field where table<string, string> each statement's file and line
---@field maps table<string, matlab.MapStatement> by field
---@field extras table<string, any> fields that only ml.save_mtl writes
---@field skipped matlab.Statement[] those that are not drawn
---@field pbr matlab.PbrStatements? if it is described by roughness and metalness
---@field exact boolean? ml.save_mtl wrote it, so it needs no guessing

---@class matlab.MtlReader
---@field path string
---@field strict boolean
---@field folders string[] where its textures may be
---@field locator matlab.Locator
---@field warned table<string, boolean>
---@field warning_count integer
---@field header string the opening comments, in lower case, where exporters sign their names
---@field from_blender boolean
---@field memory matlab.PbrMemory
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

---Warns of a repair, once for each kind in a file.
---@param kind string
---@param where string
---@param message string
function Reader:warn_of_guess(kind, where, message, ...)
  self:warn(kind, where, message .. guess.ADVICE, ...)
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
  elseif keyword == "uniform" then
    definition.extras.uniforms = extras.read_uniform(statement, definition.extras.uniforms)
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
  elseif MAPS[keyword] and statement.private and statement.words[1] == syntax.NO_MAP then
    definition.maps[MAPS[keyword]] = nil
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
      local cause = skipped.is_out_of_range(statement) and "are not from 0 to 1" or "are not drawn"
      self:warn(kind, statement.where, "skipped %s statements, which %s", quoted, cause)
    end
  end
end

---@param line string a map's statement
---@return string? path
function Reader:find_map(line)
  local parsed, file = pcall(syntax.map, syntax.statements(line, self.path)())
  return parsed and self.locator:find(file, self.folders, true) or nil
end

---Reads the text in the code page that finds its textures, before a byte of it is taken for a backslash.
---@param text string
---@param settings matlab.MtlSettings
---@return string text, string? page
function Reader:decode(text, settings)
  if self.strict or code_pages.is_ascii(text) then return text end
  if utf8.len(text) and text:find("\n#matlab exact") then return text end
  local samples, numbers, number, first = {}, {}, 0, nil
  for line in text:gsub("\r\n?", "\n"):gmatch("([^\n]*)\n?") do
    number = number + 1
    if not code_pages.is_ascii(line) then
      first = first or number
      if MAPS[line:match("^%s*([%w_]*)"):lower()] then
        samples[#samples + 1], numbers[#samples + 1] = line, number
      end
    end
  end
  local page, sample = code_pages.choose(samples, function(line) return self:find_map(line) end, settings.code_page)
  page = page or code_pages.inherited(text, settings.code_page)
  if not page then return text end
  number = numbers[sample] or first
  local where = ("%s:%d: "):format(self.path, settings.lines and settings.lines[number] or number)
  self:warn_of_guess("code page", where, "%s", code_pages.warning(page))
  return text:gsub("[^\r\n]+", function(line) return code_pages.decoded(line, page) end), page
end

---@param text string
---@param lines integer[]?
---@return matlab.Definition[]
function Reader:read_definitions(text, lines)
  local definitions, stray = {}, nil
  for statement in syntax.statements(text, self.path, lines) do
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
  return definitions
end

-- Step 2, the images, is in mtl_images.lua. Step 3: meaning.

---@param map matlab.MapStatement
---@return ml.Texture?
local function make_texture(map)
  if not map.image then return nil end
  local options, known = map.options, texture.class.by_name
  local scale, offset, range = options.s or {}, options.o or {}, options.mm or {}
  local wrap_u, wrap_v = (options.wrap or ""):match("^(%a+),(%a+)$")
  local wrap = known.wrap[2].check(wrap_u and { wrap_u, wrap_v } or options.wrap)
  local fields = {
    source = map.derived or map.path,
    scale = { scale[1] or 1, scale[2] or 1 },
    offset = { offset[1] or 0, offset[2] or 0 },
    base = range[1],
    gain = range[2],
    channel = syntax.CHANNELS[options.imfchan],
    uv_set = options.uvset == "2" and 2 or 1,
    wrap = wrap or (options.clamp == "on" or options.clamp == "1") and "clamp" or nil,
    filter = (known.filter[2].check(options.filter)),
    green_down = options.green == "down",
    mipmaps = options.mipmaps ~= "off",
  }
  return map.derived and texture.new(fields) or texture.of_file(fields, map.image)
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
---@return ml.Material
function Reader:make_material(definition)
  if (definition.d or 0) > 1 then
    self:warn("d above 1", definition.where.d, "d runs from 0 to 1, so more than that is read as opaque")
  end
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
  tables.assign(fields, definition.extras)
  for field, map in ordered.pairs(definition.maps) do
    fields[field] = make_texture(map)
    local bumps = field == "bump_map" or field == "normal_map"
    if bumps and map.options.bm then fields.bump_strength = map.options.bm[1] end
  end
  if fields.bump_map and definition.maps.bump_map.holds_normals then
    fields.normal_map, fields.bump_map = fields.normal_map or fields.bump_map, nil
  end
  if definition.pbr then
    mtl_pbr.apply(fields, definition, self)
  else
    apply_illumination_model(fields, definition.illum)
  end
  if definition.exact and fields.metalness_map and fields.specular_map then
    pbr.remember_metalness(fields.specular_map, fields.metalness_map, 1)
  end
  fields.metalness_map = nil
  if definition.reflection then
    fields.reflection = reflection.find(definition.reflection) and definition.reflection
      or self:warn(
        "model " .. definition.reflection,
        definition.where.reflection,
        "the reflection model %s is not defined; a script must define or load it first",
        format.value(definition.reflection)
      )
  end
  return material.of_file(fields)
end

---@class matlab.MtlSettings
---@field strict boolean?
---@field folder string? that of the model that uses the library
---@field locator matlab.Locator?
---@field code_page string? that of the model that uses the library
---@field lines integer[]? where each line stands in the file, if the text was picked out of a model

---Reads the text of a library.
---@param text string
---@param path string
---@param settings matlab.MtlSettings
---@return table<string, ml.Material> materials in file order
---@return string? code_page
function mtl.parse(text, path, settings)
  local other_format = core.file_format(text) or text:sub(1, 1024):find("%z[^%z\n]") and "binary data"
  if other_format then errors.fail("%s is not an MTL file: it is %s", path, other_format) end
  local folder, header = paths.split(path), syntax.header_of(text)
  local reader = setmetatable({
    path = path,
    strict = settings.strict,
    locator = settings.locator or Locator.new(),
    folders = { folder, settings.folder ~= folder and settings.folder or nil },
    warned = {},
    warning_count = 0,
    header = header,
    from_blender = blender.signed(header),
    memory = {},
  }, Reader)
  local decoded, code_page = reader:decode(text, settings)
  local definitions = reader:read_definitions(decoded, settings.lines)
  for _, definition in ipairs(definitions) do
    mtl_pbr.recognise(definition, reader.strict)
    if reader.from_blender and not (reader.strict or definition.exact or definition.pbr) then
      blender.recognise_metal(definition, reader)
    end
    supply_values_for_maps(definition)
  end
  if reader.from_blender then blender.note_linear_colors(definitions) end
  images.load(reader, definitions)
  if not reader.strict then repairs.apply(definitions, reader) end
  local materials, backs = ordered.by_arrival(), {}
  for _, definition in ipairs(definitions) do
    reader:warn_of_skipped(definition)
    local made = reader:make_material(definition)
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
  return materials, code_page
end

---@param path string
---@param options ml.LoadOptions?
---@return table<string, ml.Material>
function mtl.load(path, options)
  path = inputs.find("ml.load_mtl: the path", path)
  options = mtl.options_class:fill(options)
  return (mtl.parse(errors.check(core.read_text(path, syntax.MAX_BYTES)), path, { strict = options.strict }))
end

return mtl
