-- Describes a glTF primitive for the core: its attributes, morph targets and joints.

local accessors = require "matlab.files.gltf.accessors"

local primitive = {}

---@class matlab.GltfAttributes
---@field positions matlab.GltfAccessor?
---@field normals matlab.GltfAccessor?
---@field colors matlab.GltfAccessor?
---@field uvs matlab.GltfAccessor?
---@field second_uvs matlab.GltfAccessor?
---@field tangents matlab.GltfAccessor?

---@class matlab.GltfTarget : matlab.GltfAttributes
---@field weight number

---@class matlab.GltfPrimitive : matlab.GltfAttributes
---@field source matlab.GltfObject
---@field mode integer
---@field positions matlab.GltfAccessor
---@field indices matlab.GltfAccessor?
---@field targets matlab.GltfTarget[] those whose weight is not 0
---@field influences { joints: matlab.GltfAccessor, weights: matlab.GltfAccessor }[]
---@field triangle_count integer
---@field draco matlab.GltfSpan? its compressed data
---@field open3dgc matlab.GltfObject? the extension of its mesh that describes its compressed data
---@field surface matlab.GltfSurface

local TRIANGLES, TRIANGLE_FAN = 4, 6

---@param attributes matlab.GltfObject
---@param name string
---@param draco_ids matlab.GltfObject?
---@param compressed boolean? whether its values are, even without an id
---@return matlab.GltfAccessor?
local function describe_attribute(attributes, name, draco_ids, compressed)
  -- Some writers say COLOR for COLOR_0, or NORMAL_0 for NORMAL.
  if attributes.members[name] == nil then name = name:match "^(.*)_0$" or name .. "_0" end
  -- Tangents can be computed, so a wrong reference to them only gets a warning.
  attributes.optional = name:find "^TANGENT" ~= nil
  local accessor = attributes:entry(name, "accessors")
  if not accessor then return nil end
  local id = draco_ids and draco_ids.members[name] ~= nil and draco_ids:integer(name) or nil
  local made = accessors.describe(accessor, name .. " values", id ~= nil or compressed)
  made.draco_id = id
  return made
end

---The attributes that the material needs.
---@param surface matlab.GltfSurface
---@param attribute fun(name: string): matlab.GltfAccessor?
---@return table attributes a matlab.GltfAttributes
local function choose_attributes(surface, attribute)
  local first, second = surface.layouts[1], surface.layouts[2]
  return {
    positions = attribute "POSITION",
    normals = attribute "NORMAL",
    colors = attribute "COLOR_0",
    uvs = attribute("TEXCOORD_" .. first.set),
    second_uvs = second and attribute("TEXCOORD_" .. second.set),
    -- The file's tangents follow its UVs as they are stored, so a rotated map needs computed ones.
    tangents = surface.maps.normal and not first.rotated and attribute "TANGENT" or nil,
  }
end

---Drops or replaces the attributes that cannot be used as they are.
---@param made matlab.GltfPrimitive changed in place
local function reconcile(made)
  local document, surface, tangents = made.source.document, made.surface, made.tangents
  -- A mesh that has no UVs at all gets its warning when it is drawn.
  if surface.layouts[2] and (made.uvs == nil) ~= (made.second_uvs == nil) then
    document:omit "a set of UVs that a map needs but its mesh lacks"
  end
  made.uvs = made.uvs or made.second_uvs
  -- The specification has tangents ignored where there are no normals. Unusable ones are computed too.
  if tangents and not (made.normals and tangents.width == 4 and tangents.count == made.positions.count) then
    made.tangents = nil
  end
  if made.indices then made.indices.normalized = false end
  if made.colors then
    -- Some writers leave the flag out, but colours in whole numbers can mean nothing else.
    made.colors.normalized = true
    if made.colors.width == 4 and surface.alpha_mode ~= "OPAQUE" then document:omit "the alpha of vertex colours" end
  end
end

---@param made matlab.GltfPrimitive changed in place
---@param weights matlab.GltfObject a list
local function add_targets(made, weights)
  local targets = made.source:list "targets"
  for i in ipairs(targets.members) do
    local weight = weights:number(i, 0)
    if weight ~= 0 then
      local given = targets:child(i)
      local target = choose_attributes(made.surface, function(name) return describe_attribute(given, name) end)
      target.weight = weight
      table.insert(made.targets, target)
    end
  end
end

---@param made matlab.GltfPrimitive changed in place
---@param attribute fun(name: string): matlab.GltfAccessor?
local function add_influences(made, attribute)
  while true do
    local joints, weights = attribute("JOINTS_" .. #made.influences), attribute("WEIGHTS_" .. #made.influences)
    if not (joints and weights) then return end
    joints.normalized = false
    table.insert(made.influences, { joints = joints, weights = weights })
  end
end

---@param source matlab.GltfObject
---@param mesh matlab.GltfObject
---@param surface matlab.GltfSurface its material, which chooses the sets of UVs
---@param weights matlab.GltfObject of its morph targets
---@param skinned boolean whether its node has a skin, without which its joints are not looked at
---@return matlab.GltfPrimitive? described nil if it has no triangles
function primitive.describe(source, mesh, surface, weights, skinned)
  local document, attributes, mode = source.document, source:child "attributes", source:integer("mode", TRIANGLES)
  local draco = document.version == 2 and source:extension "KHR_draco_mesh_compression" or nil
  local open3dgc = document.version == 1 and mesh:extension "Open3DGC-compression" or nil
  if mode > TRIANGLE_FAN then source:malformed("mode", "from 0 to 6") end
  if mode < TRIANGLES then return document:omit "points and lines" end

  local draco_ids = draco and draco:child "attributes"
  local function attribute(name) return describe_attribute(attributes, name, draco_ids, open3dgc ~= nil) end
  local made, indices = choose_attributes(surface, attribute), source:entry("indices", "accessors")
  if not made.positions then return document:omit "primitives that have no positions" end
  made.source, made.mode, made.surface, made.targets, made.influences = source, mode, surface, {}, {}
  made.indices = indices and accessors.describe(indices, "indices", (draco or open3dgc) ~= nil)
  made.draco, made.open3dgc = draco and document:span(draco:required_entry("bufferView", "bufferViews")), open3dgc
  reconcile(made)
  add_targets(made, weights)
  if skinned then add_influences(made, attribute) end
  local corners = (made.indices or made.positions).count
  made.triangle_count = mode == TRIANGLES and (corners + 2) // 3 or corners - 2
  return made.triangle_count > 0 and made or nil
end

return primitive
