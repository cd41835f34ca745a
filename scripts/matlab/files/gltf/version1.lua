-- Rewrites the JSON of glTF 1 in the form of glTF 2, so that one reader serves both. References stay ids.

local version1 = {}

---@param root matlab.GltfObject
---@param list string
---@param visit fun(entry: matlab.GltfObject, id: string|integer)
local function for_each(root, list, visit)
  for _, id in ipairs(root:list(list):keys()) do
    local entry = root.document:entry(list, id)
    if entry then visit(entry, id) end
  end
end

---A material is a shader's parameters. Of those, only `diffuse` has a known meaning.
---@param material matlab.GltfObject
---@param id string|integer
local function upgrade_material(material, id)
  local common = material:extension "KHR_materials_common"
  local diffuse = common and common:child("values").members.diffuse or material:child("values").members.diffuse
  local base = { baseColorFactor = { 0, 0, 0, 1 } }
  if type(diffuse) == "string" then
    base = { baseColorTexture = { index = diffuse } }
  elseif type(diffuse) == "table" then
    base = { baseColorFactor = { diffuse[1], diffuse[2], diffuse[3], 1 } }
  end
  material.members.name, material.members.pbrMetallicRoughness = id, base
end

---@param root matlab.GltfObject changed in place
function version1.upgrade(root)
  for_each(root, "materials", upgrade_material)
  for_each(root, "nodes", function(node, id) node.members.name = id end)
  for_each(root, "buffers", function(buffer, id)
    if id == "binary_glTF" or id == "KHR_binary_glTF" then buffer.members.uri = nil end
  end)
  for_each(root, "images", function(image)
    local binary = image:extension "KHR_binary_glTF"
    if binary then image.members.bufferView = binary.members.bufferView end
  end)
  for_each(root, "meshes", function(mesh)
    local primitives = mesh:list "primitives"
    for _, key in ipairs(primitives:keys()) do
      local attributes = primitives:child(key):child("attributes").members
      -- What vertex colours do is up to the file's shaders, which are not run.
      attributes.COLOR, attributes.COLOR_0 = nil, nil
    end
  end)
end

return version1
