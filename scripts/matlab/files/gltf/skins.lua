-- Finds where a skin's joints put its mesh, in the pose that the file's nodes have.

local accessors = require "matlab.files.gltf.accessors"
local core = require "matlab.core"
local matrix = require "matlab.files.gltf.matrix"

---@class matlab.GltfSkin
---@field source matlab.GltfObject
---@field inverse_binds matlab.GltfAccessor?
---@field joints userdata? from core.gltf_joints, once they are needed

---@class matlab.GltfSkins
---@field document matlab.GltfDocument
---@field deepest integer how deep nodes may nest
---@field parents table<matlab.GltfObject, matlab.GltfObject>
---@field placements table<matlab.GltfObject, number[]> the matrix from each node to the model
---@field described table<matlab.GltfObject, matlab.GltfSkin>
local Skins = {}
Skins.__index = Skins

---@param document matlab.GltfDocument
---@param deepest integer
---@return matlab.GltfSkins
function Skins.new(document, deepest)
  local parents = {}
  for _, key in ipairs(document.root:list("nodes"):keys()) do
    local node = document:entry("nodes", key)
    local children = node and node:list "children"
    for _, place in ipairs(children and children:keys() or {}) do
      parents[assert(children):required_entry(place, "nodes")] = node
    end
  end
  local fields = { document = document, deepest = deepest, parents = parents, placements = {}, described = {} }
  return setmetatable(fields, Skins)
end

---@param source matlab.GltfObject
---@return matlab.GltfSkin
function Skins:describe(source)
  self.described[source] = self.described[source]
    or { source = source, inverse_binds = accessors.of_type(source, "inverseBindMatrices", "MAT4") }
  return self.described[source]
end

---@param node matlab.GltfObject?
---@param depth integer how many descendants have been passed on the way here
---@return number[]
function Skins:placement(node, depth)
  if not node then return matrix.IDENTITY end
  if depth > self.deepest then
    self.document:fail("%s is its own ancestor, or its nodes nest over %d deep", node:label(), self.deepest)
  end
  self.placements[node] = self.placements[node]
    or matrix.multiply(self:placement(self.parents[node], depth + 1), matrix.of_node(node))
  return self.placements[node]
end

---@param skin matlab.GltfSkin
---@return userdata joints for core.gltf_part
function Skins:joints(skin)
  if skin.joints then return skin.joints end
  local list, binds, matrices = skin.source:list "joints", skin.inverse_binds, {}
  local keys = list:keys()
  if binds and binds.count < #keys then
    self.document:fail("%s has %d joints, but %d inverse bind matrices", skin.source:label(), #keys, binds.count)
  end
  local inverse_bind_at = binds and accessors.elements(binds, self.document)
  for i, key in ipairs(keys) do
    local placement = self:placement(list:required_entry(key, "nodes"), 0)
    matrices[i] = inverse_bind_at and matrix.multiply(placement, inverse_bind_at(i)) or placement
  end
  skin.joints = core.gltf_joints(matrices)
  return skin.joints
end

return Skins
