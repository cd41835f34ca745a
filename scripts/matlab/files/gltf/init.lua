-- Reads a glTF file: walks the nodes of its scene, and makes a part for each use of a primitive.

local Document = require "matlab.files.gltf.document"
local Object = require "matlab.files.gltf.object"
local Skins = require "matlab.files.gltf.skins"
local core = require "matlab.core"
local format = require "matlab.base.format"
local instances = require "matlab.files.gltf.instances"
local matrix = require "matlab.files.gltf.matrix"
local ordered = require "matlab.base.ordered"
local primitive = require "matlab.files.gltf.primitive"
local surface = require "matlab.files.gltf.surface"

local gltf = {}

local SUPPORTED = {
  EXT_mesh_gpu_instancing = true,
  EXT_meshopt_compression = true,
  EXT_texture_webp = true,
  KHR_binary_glTF = true,
  KHR_draco_mesh_compression = true,
  KHR_materials_common = true,
  KHR_materials_emissive_strength = true,
  KHR_materials_pbrSpecularGlossiness = true,
  KHR_materials_transmission = true,
  KHR_materials_unlit = true,
  KHR_mesh_quantization = true,
  KHR_node_visibility = true,
  KHR_texture_transform = true,
  KHR_xmp = true,
  KHR_xmp_json_ld = true,
  MSFT_texture_dds = true,
  ["Open3DGC-compression"] = true,
}
local DEEPEST_NODE, MAX_TRIANGLES = 2000, 100000000
-- What a node or a part takes in Lua's heap, roughly, and what a triangle and each attribute of a vertex take.
local RECORD_BYTES, TRIANGLE_BYTES, VERTEX_BYTES = 1000, 12, 24
local MORE_VERTEX_BYTES = { colors = 12, uvs = 8, second_uvs = 8 }
local IDENTITY = matrix.IDENTITY

---Whether the geometry is whole without the extension.
---@param name string
---@return boolean
local function is_about_looks(name)
  return (name:find "^%u+_materials_" or name:find "^%u+_texture_" or name:find "^KHR_techniques?_") ~= nil
end

---Refuses a file that cannot be drawn, and notes the features that are left out.
---@param document matlab.GltfDocument
local function check_features(document)
  local root = document.root
  for _, value in ipairs(root:list("extensionsRequired").members) do
    local name = format.shortened(tostring(value), 80)
    if not (SUPPORTED[name] or is_about_looks(name) or name == "KHR_lights_punctual") then
      document:fail("it needs the extension %s, which cannot be read", name)
    end
  end
  for _, value in ipairs(root:list("extensionsUsed").members) do
    local name = format.shortened(tostring(value), 80)
    if not SUPPORTED[name] then document:omit(name) end
  end
  if next(root:list("animations").members) then document:omit "animation" end
  if not next(root:list("meshes").members) then document:fail "it has no meshes" end
end

---A node and its descendants. A mesh is held as a child that has only primitives. Nodes and meshes may be
---used many times over, so a small file can stand for a huge model. The sums here show that before any
---part is built.
---@class matlab.GltfNode
---@field name string
---@field matrix number[]
---@field primitives matlab.GltfPrimitive[]
---@field children matlab.GltfNode[]
---@field skin matlab.GltfSkin? of its primitives
---@field instances matlab.GltfInstances? where its primitives are drawn
---@field bytes number the least memory that it unfolds to
---@field triangle_count number
---@field depth integer of its deepest descendant below it

---@class matlab.GltfReader
---@field document matlab.GltfDocument
---@field default_material matlab.GltfObject
---@field nodes table<matlab.GltfObject, matlab.GltfNode|false> false while its children are being read
---@field meshes table<matlab.GltfObject, matlab.GltfNode>
---@field skinned_meshes table<matlab.GltfObject, matlab.GltfNode> as `meshes`, but with their joints
---@field surfaces table<matlab.GltfObject, matlab.GltfSurface>
---@field images table<matlab.GltfObject, matlab.ModelImage>
---@field compressed matlab.GltfPrimitive[]
---@field parts matlab.ModelPart[]
---@field skins matlab.GltfSkins? made for the first node that has a skin
local Reader = {}
Reader.__index = Reader

---@param name string
---@param own number[] its matrix
---@return matlab.GltfNode
local function new_node(name, own)
  return { name = name, matrix = own, primitives = {}, children = {}, bytes = 0.0, triangle_count = 0.0, depth = 0 }
end

---@param parent matlab.GltfNode
---@param child matlab.GltfNode
local function adopt(parent, child)
  table.insert(parent.children, child)
  parent.bytes = parent.bytes + child.bytes + RECORD_BYTES
  parent.triangle_count = parent.triangle_count + child.triangle_count
  parent.depth = math.max(parent.depth, child.depth + 1)
end

---@param described matlab.GltfPrimitive
---@return integer
local function least_bytes(described)
  -- A surface has at least half as many vertices as triangles. Sharing fewer would save memory, but no time.
  local vertex_count = math.max(described.positions.count, described.triangle_count // 2)
  local vertex_bytes = VERTEX_BYTES
  for key, bytes in pairs(MORE_VERTEX_BYTES) do
    vertex_bytes = vertex_bytes + (described[key] and bytes or 0)
  end
  return vertex_bytes * vertex_count + TRIANGLE_BYTES * described.triangle_count
end

---Each morph target, and each further set of joints, is read anew for each part. Counting those as memory
---bounds the time that they take.
---@param described matlab.GltfPrimitive
---@return integer
local function posing_bytes(described)
  local count = #described.targets + math.max(#described.influences - 1, 0)
  return count * (RECORD_BYTES + VERTEX_BYTES * described.positions.count)
end

---The most that describing a primitive takes: a record for it, for each target, and for each of their attributes.
---@param source matlab.GltfObject
---@return integer
local function description_bytes(source)
  local count = 1 + #source:child("attributes"):keys()
  for _, target in ipairs(source:list("targets").members) do
    count = count + 1
    for _ in pairs(type(target) == "table" and target or {}) do
      count = count + 1
    end
  end
  return RECORD_BYTES * count
end

---@param mesh matlab.GltfObject
---@param node matlab.GltfObject that uses it, and may have a skin, and morph weights of its own
---@return matlab.GltfNode
function Reader:read_mesh(mesh, node)
  local weighted = self.document.version == 2 and node.members.weights ~= nil and node or mesh
  local skinned = self.document.version == 2 and node.members.skin ~= nil
  local known = skinned and self.skinned_meshes or self.meshes
  if known[weighted] then return known[weighted] end
  local made, list, weights = new_node("", IDENTITY), mesh:list "primitives", weighted:list "weights"
  for _, key in ipairs(list:keys()) do
    local source = list:child(key)
    local material = source:entry("material", "materials") or self.default_material
    self.surfaces[material] = self.surfaces[material] or surface.read(material, self.images)
    local described = primitive.describe(source, mesh, self.surfaces[material], weights, skinned)
    -- Any number of nodes may each have the mesh described again.
    if weighted == node then self.document:spend(description_bytes(source)) end
    if described then
      table.insert(made.primitives, described)
      made.bytes = made.bytes + least_bytes(described) + posing_bytes(described) + RECORD_BYTES
      made.triangle_count = made.triangle_count + described.triangle_count
      if described.draco or described.open3dgc then table.insert(self.compressed, described) end
    end
  end
  known[weighted] = made
  return made
end

---The mesh with the skin and the instances that its node gives it.
---@param mesh matlab.GltfNode
---@param node matlab.GltfObject
---@return matlab.GltfNode
function Reader:place_mesh(mesh, node)
  local skin = self.document.version == 2 and node:entry("skin", "skins")
  local instancing = node:extension "EXT_mesh_gpu_instancing"
  if not (skin or instancing) then return mesh end
  local made = new_node("", IDENTITY)
  made.primitives, made.instances = mesh.primitives, instancing and instances.describe(instancing)
  local count = made.instances and made.instances.count or 1
  made.bytes, made.triangle_count = count * mesh.bytes, count * mesh.triangle_count
  if skin then
    self.skins = self.skins or Skins.new(self.document, DEEPEST_NODE)
    made.skin = self.skins:describe(skin)
  end
  return made
end

---Gives the parent the nodes that a list refers to.
---@param parent matlab.GltfNode
---@param list matlab.GltfObject
---@param depth integer of the parent
function Reader:read_children(parent, list, depth)
  for _, key in ipairs(list:keys()) do
    local node = list:required_entry(key, "nodes")
    if self.nodes[node] == false then self.document:fail("%s is its own ancestor", node:label()) end
    local known = self.nodes[node]
    if depth + (known and known.depth or 0) > DEEPEST_NODE then
      self.document:fail("its nodes nest over %d deep", DEEPEST_NODE)
    end
    adopt(parent, known or self:read_node(node, depth + 1))
  end
end

---@param node matlab.GltfObject
---@param depth integer
---@return matlab.GltfNode
function Reader:read_node(node, depth)
  local name, mesh = node:text "name" or "", node:entry("mesh", "meshes")
  local made = new_node(name ~= "" and name or node:label(), matrix.of_node(node))
  local visibility = node:extension "KHR_node_visibility"
  if visibility and visibility.members.visible == false then return made end
  if mesh then adopt(made, self:place_mesh(self:read_mesh(mesh, node), node)) end
  if self.document.version == 1 then
    local meshes = node:list "meshes"
    for _, key in ipairs(meshes:keys()) do
      adopt(made, self:read_mesh(meshes:required_entry(key, "meshes"), node))
    end
  end
  self.nodes[node] = false
  if node.members.children ~= nil then self:read_children(made, node:list "children", depth) end
  self.nodes[node] = made
  return made
end

---@param mesh matlab.GltfNode
---@param placement number[]
---@param instance number[] the matrix that comes before the placement
---@param name string
function Reader:add_parts(mesh, placement, instance, name)
  local whole = matrix.multiply(placement, instance)
  for _, described in ipairs(mesh.primitives) do
    -- The specification has a skinned mesh's node ignored, so only its joints and its instance place it.
    local joints = mesh.skin and described.influences[1] and self.skins:joints(mesh.skin)
    local layouts = described.surface.layouts
    local first, second = layouts[1].matrix, layouts[#layouts].matrix
    local part, result = core.gltf_part(described, joints and instance or whole, first, second, joints)
    if not part then self.document:fail("%s: %s", described.source:label(), result) end
    -- Computed normals split vertices, so the mesh may be larger than its counts said.
    self.document:spend(math.max(result - least_bytes(described), 0))
    part.name, part.surface = name, described.surface
    table.insert(self.parts, part)
  end
end

---@param node matlab.GltfNode
---@param parent_matrix number[]
---@param parent_name string for the primitives of a mesh, which take the name of the node that uses it
function Reader:make_parts(node, parent_matrix, parent_name)
  if node.instances then
    local matrix_at = instances.matrices(node.instances, self.document)
    for i = 1, node.instances.count do
      self:add_parts(node, parent_matrix, matrix_at(i), parent_name)
    end
  else
    self:add_parts(node, parent_matrix, IDENTITY, parent_name)
  end
  local placement = matrix.multiply(parent_matrix, node.matrix)
  for _, child in ipairs(node.children) do
    if child.triangle_count > 0 then self:make_parts(child, placement, node.name) end
  end
end

---@param path string
---@param binary boolean whether it is a GLB
---@param find fun(uri: string): string?, string? gives a file's path, or why there is none
---@return matlab.ModelContents
function gltf.read(path, binary, find)
  local document = Document.open(path, binary, find)
  check_features(document)
  local fields = { nodes = {}, meshes = {}, surfaces = {}, images = {}, compressed = {}, parts = {} }
  local reader = setmetatable(fields, Reader)
  reader.document, reader.default_material, reader.skinned_meshes = document, Object.new({}, document), {}

  local root = document.root
  local scene = root:entry("scene", "scenes") or document:entry("scenes", root:list("scenes"):keys()[1])
  if not scene then document:fail "it has no scene" end
  local top = new_node("", IDENTITY)
  reader:read_children(top, assert(scene):list "nodes", 0)
  if top.triangle_count > MAX_TRIANGLES then
    document:fail("counting each use and instance of a mesh, it is past the limit of %d triangles", MAX_TRIANGLES)
  end
  if top.triangle_count == 0 then
    local lines = document.omissions["points and lines"]
    document:fail("it has %s", lines and "only points and lines, which are not drawn" or "no triangles to show")
  end
  document:spend(top.bytes)

  if document.waiting_spans[1] then require("matlab.files.gltf.meshopt").decompress(document) end
  if reader.compressed[1] then require("matlab.files.gltf.compressed").decompress(document, reader.compressed) end
  reader:make_parts(top, IDENTITY, "")
  local buffers = ordered.sorted_keys(document.real_paths)
  return { parts = reader.parts, omissions = document.omissions, buffers = buffers }
end

return gltf
