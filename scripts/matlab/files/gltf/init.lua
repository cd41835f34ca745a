-- A look at a glTF file before assimp reads it: which buffers it names, what in it is not drawn, and
-- what assimp would misread in silence.

local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local json_reader = require "matlab.files.json_reader"
local ordered = require "matlab.base.ordered"

local gltf = {}

---@class matlab.GltfSurvey
---@field linear boolean whether its colours are, as they are from version 2
---@field buffers { uri: string, length: number }[] those that are files
---@field omissions string[]
---@field materials table<string, { name: string, strength: number }> by the name that assimp is given for each
---@field json string? for assimp to read in place of the file's

local CARRIED_OVER = {
  EXT_texture_webp = true,
  KHR_binary_glTF = true,
  KHR_draco_mesh_compression = true,
  KHR_materials_common = true,
  KHR_materials_emissive_strength = true,
  KHR_materials_pbrSpecularGlossiness = true,
  KHR_materials_unlit = true,
  KHR_texture_transform = true,
  MSFT_texture_dds = true,
}
local FLOAT = 5126
local COMPONENT_BYTES = { [5120] = 1, [5121] = 1, [5122] = 2, [5123] = 2, [5125] = 4, [FLOAT] = 4 }
local COMPONENTS = { SCALAR = 1, VEC2 = 2, VEC3 = 3, VEC4 = 4 }
local GLB_HEADER = "<c4I4I4I4I4"

---The table down a path of keys, or an empty one: the document may have any shape.
---@param value any
---@return table
local function table_at(value, ...)
  for _, key in ipairs { ... } do
    value = type(value) == "table" and value[key] or nil
  end
  return type(value) == "table" and value or {}
end

---@param value any
---@return number
local function number_of(value)
  return type(value) == "number" and value + 0.0 or 0.0
end

---The entry that an index from 0 names, or in version 1 an id.
---@param list any
---@param reference any
---@return table
local function entry(list, reference)
  return table_at(list, type(reference) == "number" and reference + 1 or reference or false)
end

---@param list any
---@return fun(): any, table
local function entries(list)
  local following = ordered.sorted_pairs(table_at(list))
  return function()
    local key, value = following()
    return key, table_at(value)
  end
end

---@param file file*
---@param binary boolean
---@return string? text
---@return string? fault
local function read_json(file, binary)
  local size = file:seek "end"
  file:seek "set"
  if not binary then return (file:read "a" or ""):match("^\xEF?\xBB?\xBF?(.*)") end
  local header = file:read(GLB_HEADER:packsize())
  if #header < GLB_HEADER:packsize() then return nil, "it is cut short" end
  local _, _, length, json_length = GLB_HEADER:unpack(header)
  length = math.max(length, #header + json_length)
  if length > size then return nil, ("it is cut short: it has %d of its %d bytes"):format(size, length) end
  return file:read(json_length) or ""
end

---Whether the geometry is whole without it.
---@param extension string
---@return boolean
local function is_about_looks(extension)
  return (extension:find "^%u+_materials_" or extension:find "^%u+_texture_" or extension:find "^KHR_techniques?_")
    ~= nil
end

---@param document table
---@param accessor table
---@return boolean
local function overruns(document, accessor)
  if accessor.bufferView == nil then return false end
  local view = entry(document.bufferViews, accessor.bufferView)
  local size = (COMPONENT_BYTES[accessor.componentType] or 0) * (COMPONENTS[accessor.type] or 0)
  local stride = math.max(number_of(view.byteStride), size)
  return number_of(accessor.byteOffset) + stride * (number_of(accessor.count) - 1) + size > number_of(view.byteLength)
end

---@param document table
---@param primitive table
---@param omitted table<string, boolean>
---@return string? fault
local function survey_primitive(document, primitive, omitted)
  local attributes = table_at(primitive.attributes)
  local material = entry(document.materials, primitive.material)
  local count = entry(document.accessors, attributes.POSITION).count
  omitted["morph targets"] = omitted["morph targets"] or next(table_at(primitive.targets))
  if overruns(document, entry(document.accessors, primitive.indices)) then return "indices run past their data" end
  for name, reference in ordered.sorted_pairs(attributes) do
    local accessor, role = entry(document.accessors, reference), tostring(name):match "^%u*"
    local real = role == "POSITION" or role == "NORMAL" or role == "TEXCOORD"
    if real or role == "COLOR" then
      if overruns(document, accessor) then return role .. " values run past their data" end
      local size = (COMPONENT_BYTES[accessor.componentType] or 0) * (COMPONENTS[accessor.type] or 0)
      if accessor.sparse and number_of(entry(document.bufferViews, accessor.bufferView).byteStride) > size then
        return role .. " values are both sparse and interleaved, which assimp misreads"
      end
      if count and accessor.count ~= count then return "attributes differ in length" end
    end
    if real and COMPONENT_BYTES[accessor.componentType] and accessor.componentType ~= FLOAT then
      return role .. " values are whole numbers, which assimp misreads"
    end
    if name == "COLOR_0" and accessor.type == "VEC4" and (material.alphaMode or "OPAQUE") ~= "OPAQUE" then
      omitted["the alpha of vertex colours"] = true
    end
  end
end

---@param document table
---@param omitted table<string, boolean>
---@return string? fault
local function find_fault(document, omitted)
  local version = tostring(table_at(document.asset).version)
  if not version:find "^[12]" then return "it is JSON, but no glTF model of version 1 or 2" end
  for _, name in ipairs(table_at(document.extensionsRequired)) do
    name = tostring(name)
    if not (CARRIED_OVER[name] or is_about_looks(name) or name == "KHR_lights_punctual") then
      return ("it needs the extension %s, which cannot be read"):format(format.shortened(name, 80))
    end
  end
  if not next(table_at(document.meshes)) then return "it has no meshes" end
  for _, mesh in entries(document.meshes) do
    for _, primitive in entries(mesh.primitives) do
      local fault = survey_primitive(document, primitive, omitted)
      if fault then return "a mesh's " .. fault end
    end
  end
end

---The JSON with members put at the front of some objects, where they hide any namesake from assimp.
---@param text string
---@param document table
---@param starts table<table, integer>
---@return string
local function amended(text, document, starts)
  local additions = {}
  local function add(object, member)
    if starts[object] then additions[starts[object]] = member .. (text:find("^{%s*}", starts[object]) and "" or ",") end
  end
  -- assimp overlooks the set of UVs that a transform names.
  local function add_uv_sets(object)
    local set = table_at(object, "extensions", "KHR_texture_transform").texCoord
    if math.type(set) == "integer" and object.index then add(object, ('"texCoord":%d'):format(set)) end
    for _, member in pairs(object) do
      if type(member) == "table" then add_uv_sets(member) end
    end
  end
  -- assimp reorders the materials, and their own names need not differ.
  for index, material in ipairs(table_at(document.materials)) do
    add_uv_sets(table_at(material))
    add(material, ('"name":"%d"'):format(index))
  end
  for _, texture in entries(document.textures) do
    local source = table_at(texture.extensions, "EXT_texture_webp").source
      or table_at(texture.extensions, "MSFT_texture_dds").source
    if not texture.source and math.type(source) == "integer" then add(texture, ('"source":%d'):format(source)) end
  end
  local pieces, done = {}, 0
  for at, member in ordered.sorted_pairs(additions) do
    pieces[#pieces + 1], done = text:sub(done + 1, at) .. member, at
  end
  return table.concat(pieces) .. text:sub(done + 1)
end

---@param path string
---@param binary boolean
---@return matlab.GltfSurvey
function gltf.survey(path, binary)
  local file <close> = errors.check(io.open(path, "rb"))
  local omitted, starts, document = {}, {}, nil
  local text, fault = read_json(file, binary)
  if text then
    document, fault = json_reader.decode(text, starts)
  end
  document = table_at(document)
  fault = fault or find_fault(document, omitted)
  if fault then errors.fail("cannot read %s: %s", path, fault) end

  omitted.skins, omitted.animation = next(table_at(document.skins)), next(table_at(document.animations))
  for _, name in ipairs(table_at(document.extensionsUsed)) do
    name = format.shortened(tostring(name), 80)
    omitted[name] = not CARRIED_OVER[name] and (is_about_looks(name) or name == "EXT_mesh_gpu_instancing") or nil
  end
  local survey = { buffers = {}, materials = {}, omissions = ordered.sorted_keys(omitted) }
  survey.linear = tostring(document.asset.version):find "^2" ~= nil
  for id, buffer in entries(document.buffers) do
    local external = type(buffer.uri) == "string" and not buffer.uri:find "^data:" and id ~= "binary_glTF"
    if external then table.insert(survey.buffers, { uri = buffer.uri, length = number_of(buffer.byteLength) }) end
  end
  survey.json = survey.linear and amended(text, document, starts) or text
  for index, material in entries(survey.linear and document.materials) do
    local strength = table_at(material, "extensions", "KHR_materials_emissive_strength").emissiveStrength
    survey.materials[tostring(index)] = {
      name = type(material.name) == "string" and material.name or "material",
      strength = strength and number_of(strength) or 1,
    }
  end
  return survey
end

return gltf
