-- Describes a glTF accessor for the core, which decodes it and checks its bounds.

local core = require "matlab.core"

local accessors = {}

---@class matlab.GltfArray : matlab.GltfSpan
---@field stride integer?
---@field component_type integer

---src/import/gltf/accessor.h explains these fields.
---@class matlab.GltfAccessor
---@field name string
---@field count integer
---@field width integer
---@field normalized boolean?
---@field values matlab.GltfArray?
---@field sparse_count integer?
---@field sparse_indices matlab.GltfArray?
---@field sparse_values matlab.GltfArray?
---@field component_type integer?
---@field draco_id integer? of its attribute in the compressed data

local WIDTHS = { SCALAR = 1, VEC2 = 2, VEC3 = 3, VEC4 = 4, MAT4 = 16 }
-- An accessor without a buffer view takes no room in the file, so its count needs a limit of its own: one
-- element for each byte of the file, and this many more.
local SPARE_ZEROS = 1000000
-- What a number takes while it passes from the core into a list.
local NUMBER_BYTES = 24

---@param owner matlab.GltfObject with a bufferView and a byteOffset
---@param component_type integer
---@param stride integer?
---@return matlab.GltfArray
local function array_of(owner, component_type, stride)
  local view = owner:required_entry("bufferView", "bufferViews")
  local array = owner.document:span_of_array(view) --[[@as matlab.GltfArray]]
  array.start, array.component_type, array.stride = array.start + owner:integer("byteOffset", 0), component_type, stride
  return array
end

---@param accessor matlab.GltfObject
---@param name string
---@param compressed boolean? whether Draco or Open3DGC holds its values
---@return matlab.GltfAccessor
function accessors.describe(accessor, name, compressed)
  local document, component_type = accessor.document, accessor:integer "componentType"
  local made = {
    name = name,
    count = accessor:integer "count",
    width = WIDTHS[accessor.members.type or "SCALAR"] or accessor:malformed("type", "SCALAR, VEC2, VEC3, VEC4 or MAT4"),
    normalized = accessor.members.normalized == true,
    component_type = component_type,
  }
  if compressed then return made end
  local view = accessor:entry("bufferView", "bufferViews")
  if view then
    -- Version 1 keeps the stride in the accessor.
    local stride = (document.version == 1 and accessor or view):integer("byteStride", 0)
    made.values = array_of(accessor, component_type, stride)
  elseif made.count > document.size + SPARE_ZEROS then
    document:fail("%s has %d elements, but no bufferView", accessor:label(), made.count)
  end
  if accessor.members.sparse ~= nil then
    local sparse = accessor:child "sparse"
    local indices = sparse:child "indices"
    made.sparse_count = sparse:integer "count"
    made.sparse_indices = array_of(indices, indices:integer "componentType")
    made.sparse_values = array_of(sparse:child "values", component_type)
  end
  return made
end

---Describes the accessor that a member refers to, which must have elements of one type.
---@param owner matlab.GltfObject
---@param key string
---@param kind string such as "VEC3"
---@return matlab.GltfAccessor? described nil if the member is missing
function accessors.of_type(owner, key, kind)
  local accessor = owner:entry(key, "accessors")
  if not accessor then return nil end
  if accessor.members.type ~= kind then accessor:malformed("type", kind) end
  return accessors.describe(accessor, "the values of " .. owner:label_of(key))
end

---@param described matlab.GltfAccessor
---@param document matlab.GltfDocument
---@return fun(place: integer): number[] element_at gives the components of an element, counted from 1
function accessors.elements(described, document)
  local width = described.width
  document:spend(NUMBER_BYTES * described.count * width)
  local numbers, fault = core.gltf_numbers(described)
  if not numbers then document:fail("%s", fault) end
  return function(place) return table.move(numbers, (place - 1) * width + 1, place * width, 1, {}) end
end

return accessors
