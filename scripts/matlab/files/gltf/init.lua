-- Reads a glTF file: walks the nodes of its scene, and makes a part for each use of a primitive.

local Document = require "matlab.files.gltf.document"
local Object = require "matlab.files.gltf.object"
local core = require "matlab.core"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"
local primitive = require "matlab.files.gltf.primitive"
local surface = require "matlab.files.gltf.surface"

local gltf = {}

local SUPPORTED = {
  EXT_texture_webp = true,
  KHR_binary_glTF = true,
  KHR_draco_mesh_compression = true,
  KHR_materials_common = true,
  KHR_materials_emissive_strength = true,
  KHR_materials_pbrSpecularGlossiness = true,
  KHR_materials_unlit = true,
  KHR_mesh_quantization = true,
  KHR_texture_transform = true,
  MSFT_texture_dds = true,
}
local DEEPEST_NODE, MAX_TRIANGLES = 2000, 100000000
-- What a node or a part takes in Lua's heap, roughly, and the least that a vertex and a triangle take.
local RECORD_BYTES, VERTEX_BYTES, TRIANGLE_BYTES = 1000, 24, 12
local IDENTITY = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }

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
    if not SUPPORTED[name] and (is_about_looks(name) or name == "EXT_mesh_gpu_instancing") then document:omit(name) end
  end
  if next(root:list("skins").members) then document:omit "skins" end
  if next(root:list("animations").members) then document:omit "animation" end
  if not next(root:list("meshes").members) then document:fail "it has no meshes" end
end

---@param node matlab.GltfObject
---@return number[] matrix 4 by 4, column by column, as every matrix here is
local function matrix_of(node)
  if node.members.matrix ~= nil then return node:numbers("matrix", IDENTITY) end
  local x, y, z, w = table.unpack(node:numbers("rotation", { 0, 0, 0, 1 }))
  local s, t = node:numbers("scale", { 1, 1, 1 }), node:numbers("translation", { 0, 0, 0 })
  -- stylua: ignore
  return {
    s[1] * (1 - 2 * (y * y + z * z)), s[1] * 2 * (x * y + z * w), s[1] * 2 * (x * z - y * w), 0,
    s[2] * 2 * (x * y - z * w), s[2] * (1 - 2 * (x * x + z * z)), s[2] * 2 * (y * z + x * w), 0,
    s[3] * 2 * (x * z + y * w), s[3] * 2 * (y * z - x * w), s[3] * (1 - 2 * (x * x + y * y)), 0,
    t[1], t[2], t[3], 1,
  }
end

---The product of two affine matrices.
---@param a number[]
---@param b number[]
---@return number[]
local function multiply(a, b)
  if a == IDENTITY then return b end
  local product = { table.unpack(IDENTITY) }
  for column = 0, 12, 4 do
    local x, y, z, w = b[column + 1], b[column + 2], b[column + 3], column // 12
    for row = 1, 3 do
      product[column + row] = a[row] * x + a[row + 4] * y + a[row + 8] * z + a[row + 12] * w
    end
  end
  return product
end

---A node and its descendants. A mesh is held as a child that has only primitives. Nodes and meshes may be
---used many times over, so a small file can stand for a huge model. The sums here show that before any
---part is built.
---@class matlab.GltfNode
---@field name string
---@field matrix number[]
---@field primitives matlab.GltfPrimitive[]
---@field children matlab.GltfNode[]
---@field bytes number the least memory that it unfolds to
---@field triangle_count number
---@field depth integer of its deepest descendant below it

---@class matlab.GltfReader
---@field document matlab.GltfDocument
---@field default_material matlab.GltfObject
---@field nodes table<matlab.GltfObject, matlab.GltfNode|false> false while its children are being read
---@field meshes table<matlab.GltfObject, matlab.GltfNode>
---@field surfaces table<matlab.GltfObject, matlab.GltfSurface>
---@field images table<matlab.GltfObject, matlab.ModelImage>
---@field compressed matlab.GltfPrimitive[]
---@field parts matlab.ModelPart[]
local Reader = {}
Reader.__index = Reader

---@param name string
---@param matrix number[]
---@return matlab.GltfNode
local function new_node(name, matrix)
  return { name = name, matrix = matrix, primitives = {}, children = {}, bytes = 0.0, triangle_count = 0.0, depth = 0 }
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
  return VERTEX_BYTES * vertex_count + TRIANGLE_BYTES * described.triangle_count
end

---@param mesh matlab.GltfObject
---@return matlab.GltfNode
function Reader:read_mesh(mesh)
  if self.meshes[mesh] then return self.meshes[mesh] end
  local made, list = new_node("", IDENTITY), mesh:list "primitives"
  for _, key in ipairs(list:keys()) do
    local source = list:child(key)
    local material = source:entry("material", "materials") or self.default_material
    self.surfaces[material] = self.surfaces[material] or surface.read(material, self.images)
    local described = primitive.describe(source, mesh, self.surfaces[material])
    if described then
      table.insert(made.primitives, described)
      made.bytes = made.bytes + least_bytes(described) + RECORD_BYTES
      made.triangle_count = made.triangle_count + described.triangle_count
      if described.draco or described.open3dgc then table.insert(self.compressed, described) end
    end
  end
  self.meshes[mesh] = made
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
  local made = new_node(name ~= "" and name or node:label(), matrix_of(node))
  if mesh then adopt(made, self:read_mesh(mesh)) end
  if self.document.version == 1 then
    local meshes = node:list "meshes"
    for _, key in ipairs(meshes:keys()) do
      adopt(made, self:read_mesh(meshes:required_entry(key, "meshes")))
    end
  end
  self.nodes[node] = false
  if node.members.children ~= nil then self:read_children(made, node:list "children", depth) end
  self.nodes[node] = made
  return made
end

---@param node matlab.GltfNode
---@param parent_matrix number[]
---@param parent_name string for the primitives of a mesh, which take the name of the node that uses it
function Reader:make_parts(node, parent_matrix, parent_name)
  for _, described in ipairs(node.primitives) do
    local part, result = core.gltf_part(described, parent_matrix, described.surface.uv_matrix)
    if not part then self.document:fail("%s: %s", described.source:label(), result) end
    -- Computed normals split vertices, so the mesh may be larger than its counts said.
    self.document:spend(math.max(result - least_bytes(described), 0))
    part.name, part.surface = parent_name, described.surface
    table.insert(self.parts, part)
  end
  local matrix = node.matrix == IDENTITY and parent_matrix or multiply(parent_matrix, node.matrix)
  for _, child in ipairs(node.children) do
    if child.triangle_count > 0 then self:make_parts(child, matrix, node.name) end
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
  reader.document, reader.default_material = document, Object.new({}, document)

  local root = document.root
  local scene = root:entry("scene", "scenes") or document:entry("scenes", root:list("scenes"):keys()[1])
  if not scene then document:fail "it has no scene" end
  local top = new_node("", IDENTITY)
  reader:read_children(top, assert(scene):list "nodes", 0)
  if top.triangle_count > MAX_TRIANGLES then document:fail("it is past the limit of %d triangles", MAX_TRIANGLES) end
  if top.triangle_count == 0 then
    local lines = document.omissions["points and lines"]
    document:fail("it has %s", lines and "only points and lines, which are not drawn" or "no triangles")
  end
  document:spend(top.bytes)

  if reader.compressed[1] then require("matlab.files.gltf.compressed").decompress(document, reader.compressed) end
  reader:make_parts(top, IDENTITY, "")
  local buffers = ordered.sorted_keys(document.real_paths)
  return { parts = reader.parts, omissions = document.omissions, buffers = buffers }
end

return gltf
