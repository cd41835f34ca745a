-- Decompresses primitives: Draco in glTF 2, and Open3DGC in glTF 1. assimp does that in a child process, on a
-- GLB that holds only their geometry.

local core = require "matlab.core"
local format = require "matlab.base.format"
local json = require "matlab.files.json"

local compressed = {}

local DRACO, OPEN3DGC = "KHR_draco_mesh_compression", "Open3DGC-compression"
local TRIANGLES, UNSIGNED_BYTE, UNSIGNED_INT, FLOAT = 4, 5121, 5125, 5126
local TYPES = { "SCALAR", "VEC2", "VEC3", "VEC4" }
-- How many sets of UVs and of colours the child writes for each mesh.
local UV_SETS, COLOR_SETS = 2, 8
local MORPHED = { "positions", "normals", "colors", "uvs", "second_uvs", "tangents" }

---One of the arrays that the child writes for a mesh.
---@class matlab.AssimpArray
---@field width integer
---@field attribute string? nil for the indices
---@field accessor matlab.GltfAccessor? nil if the array is not used

---@param list table[]
---@param item table
---@return integer index from 0
local function append(list, item)
  list[#list + 1] = item
  return #list - 1
end

---Tangents, joints, weights and morph targets pass through assimp as sets of colours. It leaves their numbers
---alone, and if it puts the vertices in a new order, they follow.
---@param primitive matlab.GltfPrimitive
---@return matlab.GltfAccessor[]
local function color_sets(primitive)
  local sets = { primitive.colors }
  sets[#sets + 1] = primitive.tangents
  for _, influence in ipairs(primitive.influences) do
    append(sets, influence.joints)
    append(sets, influence.weights)
  end
  for _, target in ipairs(primitive.targets) do
    for _, key in ipairs(MORPHED) do
      sets[#sets + 1] = primitive[key] and target[key]
    end
  end
  return sets
end

---@param primitive matlab.GltfPrimitive
---@return matlab.AssimpArray[] arrays in the child's order
local function arrays_of(primitive)
  local arrays = {
    { width = 3, attribute = "POSITION", accessor = primitive.positions },
    { width = 3, attribute = "NORMAL", accessor = primitive.normals },
  }
  local uvs, colors = { primitive.uvs, primitive.second_uvs }, color_sets(primitive)
  for i = 1, UV_SETS do
    append(arrays, { width = 3, attribute = "TEXCOORD_" .. i - 1, accessor = uvs[i] })
  end
  for i = 1, COLOR_SETS do
    append(arrays, { width = 4, attribute = "COLOR_" .. i - 1, accessor = colors[i] })
  end
  append(arrays, { width = 1, accessor = primitive.indices })
  return arrays
end

---Has Draco convert the attributes whose whole numbers assimp would misread, and drops those that it cannot.
---@param document matlab.GltfDocument
---@param primitive matlab.GltfPrimitive changed in place
local function prepare(document, primitive)
  if primitive.tangents and (primitive.tangents.component_type ~= FLOAT or not primitive.tangents.draco_id) then
    primitive.tangents = nil
  end
  local can_morph = #color_sets(primitive) <= COLOR_SETS
  for _, target in ipairs(primitive.targets) do
    for _, key in ipairs(MORPHED) do
      local accessor = target[key]
      if accessor and (accessor.sparse_count or not accessor.values or accessor.component_type ~= FLOAT) then
        can_morph = false
      end
    end
  end
  if primitive.targets[1] and not can_morph then
    primitive.targets = {}
    document:omit "the morph weights of a Draco mesh"
  end
  local can_skin = #color_sets(primitive) <= COLOR_SETS
  for _, influence in ipairs(primitive.influences) do
    for _, accessor in pairs(influence) do
      accessor.component_type, accessor.normalized = FLOAT, false
      can_skin = can_skin and accessor.draco_id ~= nil
    end
  end
  if not can_skin then
    primitive.influences = {}
    document:omit "the skin of a Draco mesh"
  end
end

---@param version integer
---@param members table the JSON
---@param body string[] pieces of the binary part
---@param size integer of those pieces
---@return string
local function make_glb(version, members, body, size)
  local text = json.encode(members)
  text = text .. (" "):rep(-#text % 4)
  local body_header = version == 2 and ("<I4c4"):pack(size, "BIN") or ""
  local length = 20 + #text + #body_header + size
  local header = ("<c4I4I4I4c4"):pack("glTF", version, length, #text, version == 2 and "JSON" or "")
  return table.concat(table.move(body, 1, #body, 4, { header, text, body_header }))
end

---@param primitives matlab.GltfPrimitive[]
---@return string glb with one mesh, which has these primitives
local function draco_glb(primitives)
  local views, accessors, listed, buffers, offsets, size = {}, {}, {}, {}, {}, 0
  local function add_view(span)
    -- Long strings are told apart by address, since comparing their contents is slow.
    local address = ("%p"):format(span.bytes)
    if not offsets[address] then
      buffers[#buffers + 1], offsets[address] = span.bytes .. ("\0"):rep(-#span.bytes % 4), size
      size = size + #buffers[#buffers]
    end
    local offset, length = offsets[address] + span.start, span.finish - span.start
    local stride = span.stride ~= 0 and span.stride or nil
    return append(views, { buffer = 0, byteOffset = offset, byteLength = length, byteStride = stride })
  end
  local function add_accessor(accessor)
    return accessor
      and append(accessors, {
        bufferView = accessor.values and add_view(accessor.values),
        componentType = accessor.component_type,
        count = accessor.count,
        type = TYPES[accessor.width],
      })
  end
  for i, primitive in ipairs(primitives) do
    local attributes, ids = json.object(), json.object()
    for _, array in ipairs(arrays_of(primitive)) do
      local accessor = array.attribute and array.accessor
      if accessor then
        attributes[array.attribute], ids[array.attribute] = add_accessor(accessor), accessor.draco_id
      end
    end
    local extensions = { [DRACO] = { bufferView = add_view(primitive.draco), attributes = ids } }
    listed[i] = { attributes = attributes, indices = add_accessor(primitive.indices), extensions = extensions }
  end
  local members = {
    asset = { version = "2.0" },
    extensionsUsed = { DRACO },
    extensionsRequired = { DRACO },
    scenes = { { nodes = { 0 } } },
    nodes = { { mesh = 0 } },
    meshes = { { primitives = listed } },
    accessors = accessors,
    bufferViews = views,
    buffers = { { byteLength = size } },
  }
  return make_glb(2, members, buffers, size)
end

---The accessors point into the data as it is once decompressed, so they are passed on as they are.
---@param document matlab.GltfDocument
---@param primitives matlab.GltfPrimitive[]
---@return string glb with a mesh for each primitive
local function open3dgc_glb(document, primitives)
  local BODY, meshes, ids, buffer = "binary_glTF", {}, {}, nil
  for i, primitive in ipairs(primitives) do
    local data, source = primitive.open3dgc:child "compressedData", primitive.source.members
    local own_buffer = data:required_entry("buffer", "buffers")
    if own_buffer ~= (buffer or own_buffer) then document:fail "its Open3DGC data is in several buffers" end
    local mode = data.members.mode
    if mode ~= "ascii" and mode ~= "binary" then data:malformed("mode", "'ascii' or 'binary'") end
    -- Each primitive has a copy of these, so whatever else the file keeps beside them is left out.
    local needed = { buffer = BODY, mode = mode, componentType = UNSIGNED_BYTE, type = "SCALAR" }
    for _, key in ipairs { "byteOffset", "count", "indicesCount", "verticesCount" } do
      needed[key] = data:integer(key)
    end
    buffer, ids[i] = own_buffer, "mesh " .. i
    meshes[ids[i]] = {
      primitives = { { attributes = source.attributes, indices = source.indices } },
      extensions = { [OPEN3DGC] = { compressedData = needed } },
    }
  end
  local views, body = json.object(), document:buffer_bytes(buffer)
  for id, view in pairs(document.root:child("bufferViews").members) do
    views[id] = type(view) == "table" and { buffer = BODY, byteOffset = view.byteOffset, byteLength = view.byteLength }
  end
  local members = {
    asset = { version = "1.0" },
    extensionsUsed = { "KHR_binary_glTF" },
    scene = "scene",
    scenes = { scene = { nodes = { "node" } } },
    nodes = { node = { meshes = ids } },
    meshes = meshes,
    accessors = document.root.members.accessors,
    bufferViews = views,
    buffers = { [BODY] = { byteLength = #body } },
  }
  return make_glb(1, members, { body }, #body)
end

---Refuses what assimp would misread in silence.
---@param document matlab.GltfDocument
---@param primitive matlab.GltfPrimitive
local function check(document, primitive)
  if primitive.mode ~= TRIANGLES then document:fail("%s is a compressed strip or fan", primitive.source:label()) end
  for _, array in ipairs(arrays_of(primitive)) do
    local accessor = array.attribute and array.accessor
    local fault = accessor
      and (
        accessor.count ~= primitive.positions.count and "differ in length from its positions"
        or accessor.sparse_count and "are sparse, which assimp misreads in a compressed mesh"
        or accessor.component_type ~= FLOAT and array.width ~= 4 and "are whole numbers, which assimp misreads"
      )
    if accessor and fault then document:fail("%s: %s %s", primitive.source:label(), accessor.name, fault) end
  end
end

---Points each primitive's accessors at the decompressed numbers. A damaged file may have taken the
---child over, so those are checked as any file's are.
---@param document matlab.GltfDocument
---@param primitives matlab.GltfPrimitive[] changed in place
function compressed.decompress(document, primitives)
  for _, primitive in ipairs(primitives) do
    prepare(document, primitive)
    check(document, primitive)
  end
  local glb = document.version == 1 and open3dgc_glb(document, primitives) or draco_glb(primitives)
  local output, fault = core.run_assimp(glb)
  if not output then document:fail("%s", format.shortened(fault, 400)) end
  local at = 0
  for _, primitive in ipairs(primitives) do
    primitive.indices = primitive.indices or { name = "indices", count = primitive.positions.count, width = 1 }
    for _, array in ipairs(arrays_of(primitive)) do
      local accessor, words = array.accessor, at + 4 <= #output and ("<I4"):unpack(output, at + 1) or 0
      local start, finish = at + 4, at + 4 + 4 * words
      -- assimp drops a triangle whose index is out of range, which shows here as too few indices.
      if finish > #output or accessor and words ~= accessor.count * array.width then
        document:fail("%s: its compressed data does not fit its accessors", primitive.source:label())
      end
      if accessor then
        local component_type = array.attribute and FLOAT or UNSIGNED_INT
        accessor.values = { bytes = output, start = start, finish = finish, component_type = component_type }
        accessor.width = array.width
      end
      at = finish
    end
  end
end

return compressed
