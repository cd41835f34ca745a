-- EXT_mesh_gpu_instancing: a node's mesh is drawn once for each element of some accessors.

local accessors = require "matlab.files.gltf.accessors"
local matrix = require "matlab.files.gltf.matrix"

local instances = {}

---@class matlab.GltfInstances
---@field count integer
---@field accessors table<string, matlab.GltfAccessor> by the attribute's name

local ATTRIBUTES = {
  { name = "TRANSLATION", type = "VEC3", default = { 0, 0, 0 } },
  { name = "ROTATION", type = "VEC4", default = { 0, 0, 0, 1 } },
  { name = "SCALE", type = "VEC3", default = { 1, 1, 1 } },
}

---@param extension matlab.GltfObject
---@return matlab.GltfInstances? described nil if it has none of the attributes that place an instance
function instances.describe(extension)
  local attributes, described, count = extension:child "attributes", {}, nil
  for _, attribute in ipairs(ATTRIBUTES) do
    local accessor = accessors.of_type(attributes, attribute.name, attribute.type)
    if accessor then
      if accessor.count ~= (count or accessor.count) then
        extension.document:fail("%s differ in length", attributes:label())
      end
      described[attribute.name], count = accessor, accessor.count
    end
  end
  for name in pairs(attributes.members) do
    if not described[name] then extension.document:omit "the custom attributes of instances" end
  end
  return count and { count = count, accessors = described }
end

---@param described matlab.GltfInstances
---@param document matlab.GltfDocument
---@return fun(place: integer): number[] matrix_at gives the matrix of an instance, counted from 1
function instances.matrices(described, document)
  local readers = {}
  for i, attribute in ipairs(ATTRIBUTES) do
    local accessor = described.accessors[attribute.name]
    readers[i] = accessor and accessors.elements(accessor, document) or function() return attribute.default end
  end
  return function(place) return matrix.compose(readers[1](place), readers[2](place), readers[3](place)) end
end

return instances
