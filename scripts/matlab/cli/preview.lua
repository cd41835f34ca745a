-- The scenes that the command makes for a model or a material library.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local light = require "matlab.scene.light"
local log = require "matlab.host.log"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local scenes = require "matlab.scene"
local shapes = require "matlab.scene.shapes"
local tables = require "matlab.base.tables"

local vec3 = core.new_vec3

local preview = {}

-- A key light over the left shoulder and a fill from the right.
local CLASSIC_LIGHTS = {
  { name = "key", direction = { 0.4, -0.5, -0.78 }, diffuse = 0.74, specular = 0.7 },
  { name = "fill", direction = { -0.75, 0.25, -0.6 }, diffuse = 0.4, specular = 0.12 },
}

-- A metal shows little but its highlights, so there are three lights. The fill light is weak because sRGB
-- encoding already brightens the shaded side.
local STUDIO_LIGHTS = {
  { name = "key", direction = { 0.55, -0.55, -0.63 }, diffuse = 0.95, specular = 0.95 },
  { name = "fill", direction = { -0.75, 0.25, -0.6 }, diffuse = 0.12, specular = 0.12 },
  { name = "rim", direction = { -0.65, -0.6, 0.47 }, diffuse = 0.25, specular = 0.25 },
}
local STUDIO_AMBIENT = 0.14

---@param scene ml.Scene
---@param lights table[] the fields of directional lights, which will follow the camera
local function add_lights(scene, lights)
  for _, fields in ipairs(lights) do
    scene:add(light.constructors.directional(tables.merged(fields, { space = "camera" })))
  end
end

---@param material ml.Material
---@return boolean
local function is_physical(material)
  return material.linear_colors or material.reflection == "ggx" and material.fresnel
end

---Outside its highlights a metal has only its ambient term, which looks too dark without sRGB encoding.
---@param material ml.Material changed in place
local function brighten_metal(material)
  local ambient, diffuse = math.max(table.unpack(material.ambient)), math.max(table.unpack(material.diffuse))
  local metalness = material.ambient_map and material.specular_map and 0.5 or 1 - math.min(diffuse / ambient, 1)
  local gain = ambient > 0 and 1 + metalness or 1
  material[record.DATA].ambient = material.ambient * (material.linear_colors and gain ^ 2.2 or gain)
end

---Lights the scene. If most of its materials are physically based, it gets the sRGB colour space that they expect.
---@param scene ml.Scene
---@param materials table<string, ml.Material>
local function light_for(scene, materials)
  local physical, flags = {}, run.settings.flags
  for _, material in pairs(materials) do
    physical[#physical + 1] = is_physical(material) and material or nil
  end
  local replaced = flags.material or run.settings.late_flags.material
  if 2 * #physical <= #materials or replaced or flags.color_space == "classic" then
    for _, material in ipairs(flags.color_space ~= "srgb" and physical or {}) do
      brighten_metal(material)
    end
    return add_lights(scene, CLASSIC_LIGHTS)
  end
  scene.color_space, scene.ambient = "srgb", STUDIO_AMBIENT
  add_lights(scene, STUDIO_LIGHTS)
end

-- A model is open on a side if so much more of its area faces that way than the other way.
local OPEN_SHARE = 0.07
-- Reversed faces come of modelling by hand. Larger models are mostly scans, which would be slow to search for them.
local MAX_TRIANGLES_ORIENTED = 100000

---@param model ml.Model
---@return ml.Vec3 facing its triangles' normals, each as long as its area, summed
---@return number area
local function facing_of(model)
  local facing, area = vec3(0), 0
  for _, part in ipairs(model.parts) do
    local part_facing, part_area = core.mesh_facing(part.mesh)
    facing, area = facing + part_facing, area + part_area
  end
  -- A solid's reversed faces make it seem open too.
  if facing:length() > OPEN_SHARE * area and model.triangle_count <= MAX_TRIANGLES_ORIENTED then
    facing = core.oriented_facing(model.parts)
  end
  return facing, area
end

---From the front, a little to the right and above; but an open model is seen from its open side.
---@param facing ml.Vec3 with Y up
---@param area number
---@return ml.Vec3 direction
local function viewing_direction(facing, area)
  local usual = vec3(0.36, 0.26, 0.9)
  if math.abs(facing.y) > 0.5 * area then return -(usual + vec3(0, facing.y > 0 and 0.5 or -1, 0)) end
  local side = math.abs(facing.x) > math.abs(facing.z) and vec3(facing.x, 0, 0) or vec3(0, 0, facing.z)
  if side:length() <= OPEN_SHARE * area then return -usual end
  -- Nearly straight on, so that the inside of a room shows.
  side = side:normalized()
  return -(side + vec3(0, 1, 0):cross(side) * 0.08 + vec3(0, 0.04, 0))
end

---Leaves tiny distant parts out of the camera's fit, since they would make the model itself too small to see.
---@param model ml.Model
---@param path string
---@return matlab.Bounds? bounds of the rest, if there are any
local function focus_of(model, path)
  local meshes = {}
  for i, part in ipairs(model.parts) do
    meshes[i] = part.mesh
  end
  local low, high, left_out = core.main_extent(meshes)
  if not low then return nil end
  local whole_low, whole_high = model:bounds()
  log.note(
    "%s: the picture leaves out %d stray triangle%s, with which the model would be %s times as large",
    path,
    left_out,
    left_out == 1 and "" or "s",
    format.fixed("%.0f", (whole_high - whole_low):length() / (high - low):length())
  )
  return { low = low, high = high }
end

---@param path string a model's file
---@return ml.Scene
function preview.model(path)
  local model = require("matlab.files.model").load(path)
  local facing, area = facing_of(model)
  local scene = scenes.new { ambient = 0.22, camera = { direction = viewing_direction(facing, area), fov = 30 } }
  scene.camera[record.DATA]._direction_if_z =
    camera.to_z_up(viewing_direction(vec3(facing.x, facing.z, -facing.y), area))
  scene[record.DATA]._focus = focus_of(model, path)
  scene:add { model = model, name = path }
  light_for(scene, model.materials)
  scene.children[1][record.DATA]._where = path .. ": "
  return scene
end

---@param path string an .mtl file
---@return ml.Scene
function preview.library(path)
  local materials = require("matlab.files.mtl").load(path)
  local count = #materials
  if count == 0 then errors.fail("%s defines no materials", path) end
  -- The fewest rows that suit a wide picture, filled evenly.
  local columns = math.ceil(count / math.max(math.floor(math.sqrt(count / 1.8) + 0.5), 1))
  local slices = count <= 100 and 64 or count <= 1000 and 24 or 10
  local ball = shapes.constructors.sphere { slices = slices, stacks = slices // 2 }
  local scene, index = scenes.new { ambient = 0.25, camera = { ortho = true, up = { 0, 1, 0 } } }, 0
  -- A large library gets a larger picture, so that its labels can still be read.
  local enlargement = math.min(math.ceil(columns / 12), 6)
  scene.size = { scene.size[1] * enlargement, scene.size[2] * enlargement }
  for name, material in pairs(materials) do
    local position = { 2.9 * (index % columns), -3 * (index // columns), 0 }
    scene:add { mesh = ball, material = material, name = name, label = name, position = position }
    index = index + 1
  end
  light_for(scene, materials)
  return scene
end

return preview
