-- The scenes that the command makes for a model or a material library.

local core = require "matlab.core"
local errors = require "matlab.errors"
local ml = require "matlab"
local record = require "matlab.record"

local preview = {}

---A key light over the left shoulder and a fill from the right. They follow the camera.
---@param scene ml.Scene
local function add_lights(scene)
  scene:add(ml.light.directional {
    name = "key", space = "camera", direction = { 0.45, -0.55, -0.7 }, diffuse = 0.68, specular = 0.7,
  })
  scene:add(ml.light.directional {
    name = "fill", space = "camera", direction = { -0.75, 0.2, -0.6 }, diffuse = 0.3, specular = 0.12,
  })
end

---From the front, a little to the right and above; but an open model is seen from its open side.
---@param model ml.Model
---@return ml.Vec3 direction
local function viewing_direction(model)
  local facing, area = ml.vec3(0), 0
  for _, part in ipairs(model.parts) do
    local part_facing, part_area = core.mesh_facing(part.mesh)
    facing, area = facing + part_facing, area + part_area
  end
  local usual = ml.vec3(0.36, 0.26, 0.9)
  if facing:length() <= 0.1 * area or facing:normalized():dot(usual) > 0.45 then return -usual end
  facing = facing:normalized()
  if math.abs(facing.y) > 0.8 then return -(usual + ml.vec3(0, facing.y > 0 and 0.5 or -1, 0)) end
  local front = ml.vec3(facing.x, 0, facing.z):normalized()
  return -(front * usual.z + ml.vec3(0, 1, 0):cross(front) * usual.x + ml.vec3(0, usual.y, 0))
end

---@param path string an .obj file
---@return ml.Scene
function preview.model(path)
  local model = ml.load_obj(path)
  local scene = ml.scene { ambient = 0.25, camera = { direction = viewing_direction(model), fov = 30 } }
  scene:add { model = model, name = path }
  add_lights(scene)
  scene.children[1][record.DATA]._where = path .. ": "
  return scene
end

---@param path string an .mtl file
---@return ml.Scene
function preview.library(path)
  local materials = ml.load_mtl(path)
  local count = #materials
  if count == 0 then errors.fail("%s defines no materials", path) end
  local columns = math.min(count, math.ceil(math.sqrt(count * 1.9)))
  local slices = count <= 100 and 64 or count <= 1000 and 24 or 10
  local ball = ml.shapes.sphere { slices = slices, stacks = slices // 2 }
  local scene, index = ml.scene { ambient = 0.25, camera = { ortho = true } }, 0
  for name, material in pairs(materials) do
    local position = { 2.9 * (index % columns), -3 * (index // columns), 0 }
    scene:add { mesh = ball, material = material, name = name, label = name, position = position }
    index = index + 1
  end
  add_lights(scene)
  return scene
end

return preview
