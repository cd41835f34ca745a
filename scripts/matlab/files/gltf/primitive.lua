-- Describes a glTF primitive for the core, which decodes its accessors and checks their bounds.

local primitive = {}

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

---@class matlab.GltfPrimitive
---@field source matlab.GltfObject
---@field mode integer
---@field positions matlab.GltfAccessor
---@field normals matlab.GltfAccessor?
---@field colors matlab.GltfAccessor?
---@field uvs matlab.GltfAccessor?
---@field indices matlab.GltfAccessor?
---@field triangle_count integer
---@field draco matlab.GltfSpan? its compressed data
---@field open3dgc matlab.GltfObject? the extension of its mesh that describes its compressed data
---@field surface matlab.GltfSurface

local TRIANGLES, TRIANGLE_FAN = 4, 6
local WIDTHS = { SCALAR = 1, VEC2 = 2, VEC3 = 3, VEC4 = 4 }
-- An accessor without a buffer view takes no room in the file, so its count needs a limit of its own: one
-- element for each byte of the file, and this many more.
local SPARE_ZEROS = 1000000

---@param owner matlab.GltfObject with a bufferView and a byteOffset
---@param component_type integer
---@param stride integer?
---@return matlab.GltfArray
local function array_of(owner, component_type, stride)
  local span = owner.document:span(owner:required_entry("bufferView", "bufferViews"))
  local start = span.start + owner:integer("byteOffset", 0)
  return { bytes = span.bytes, start = start, finish = span.finish, component_type = component_type, stride = stride }
end

---@param accessor matlab.GltfObject
---@param name string
---@param compressed boolean
---@return matlab.GltfAccessor
local function describe_accessor(accessor, name, compressed)
  local document, component_type = accessor.document, accessor:integer "componentType"
  local made = {
    name = name,
    count = accessor:integer "count",
    width = WIDTHS[accessor.members.type or "SCALAR"] or accessor:malformed("type", "SCALAR, VEC2, VEC3 or VEC4"),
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

---@param source matlab.GltfObject
---@param mesh matlab.GltfObject
---@param surface matlab.GltfSurface its material, which chooses the set of UVs
---@return matlab.GltfPrimitive? described nil if it has no triangles
function primitive.describe(source, mesh, surface)
  local document, attributes, mode = source.document, source:child "attributes", source:integer("mode", TRIANGLES)
  local draco = document.version == 2 and source:extension "KHR_draco_mesh_compression" or nil
  local open3dgc = document.version == 1 and mesh:extension "Open3DGC-compression" or nil
  if mode > TRIANGLE_FAN then source:malformed("mode", "from 0 to 6") end
  if mode < TRIANGLES then return document:omit "points and lines" end

  local function attribute(name)
    -- Some writers say COLOR for COLOR_0, or NORMAL_0 for NORMAL.
    if attributes.members[name] == nil then name = name:match "^(.*)_0$" or name .. "_0" end
    local accessor, ids = attributes:entry(name, "accessors"), draco and draco:child "attributes"
    if not accessor then return nil end
    local id = ids and ids.members[name] ~= nil and ids:integer(name) or nil
    local made = describe_accessor(accessor, name .. " values", (id or open3dgc) ~= nil)
    made.draco_id = id
    return made
  end
  local positions, indices = attribute "POSITION", source:entry("indices", "accessors")
  if not positions then return document:omit "primitives that have no positions" end
  local made = {
    source = source,
    mode = mode,
    positions = positions,
    normals = attribute "NORMAL",
    colors = attribute "COLOR_0",
    uvs = attribute("TEXCOORD_" .. surface.uv_set),
    indices = indices and describe_accessor(indices, "indices", (draco or open3dgc) ~= nil),
    draco = draco and document:span(draco:required_entry("bufferView", "bufferViews")),
    open3dgc = open3dgc,
    surface = surface,
  }
  if made.indices then made.indices.normalized = false end
  if made.colors then
    -- Some writers leave the flag out, but colours in whole numbers can mean nothing else.
    made.colors.normalized = true
    if made.colors.width == 4 and surface.alpha_mode ~= "OPAQUE" then document:omit "the alpha of vertex colours" end
  end
  if next(source:list("targets").members) then document:omit "morph targets" end
  local corners = (made.indices or positions).count
  made.triangle_count = mode == TRIANGLES and (corners + 2) // 3 or corners - 2
  return made.triangle_count > 0 and made or nil
end

return primitive
