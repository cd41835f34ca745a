-- The `ml` table: everything that a script can reach.

local core = require "matlab.core"
local image = require "matlab.picture.image"
local ordered = require "matlab.base.ordered"
local render = require "matlab.render"

local Scene = require("matlab.scene").class

---@param name string
---@param members table<string, any>
---@return table
local function namespace(name, members)
  local public = {}
  for key, member in pairs(members) do
    public[key] = type(member) == "function" and core.keep_caller(member) or member
  end
  return ordered.namespace(name, public)
end

-- These methods belong to rooms above the scene's own.
Scene:method("render", function(self, given)
  Scene:data(self)
  local resolved, _ <close> = render.resolve(self, given)
  return (render.image(resolved))
end)

Scene:method("probe", function(self, x, y, given)
  Scene:data(self)
  local resolved, _ <close> = render.resolve(self, given)
  return (require("matlab.analysis.probe").at(resolved, x, y))
end)

Scene:method("camera_in_use", function(self, given)
  Scene:data(self)
  local resolved, _ <close> = render.resolve(self, given)
  return (require("matlab.scene.camera").in_use(resolved.viewpoint, resolved.recording.bounds, resolved.options.size))
end)

local ml = {
  version = require("matlab.host.run").VERSION,
  vec3 = core.new_vec3,
  param = require("matlab.host.param").get,
  scene = require("matlab.scene").new,
  mesh = require("matlab.scene.mesh").new,
  material = require("matlab.material").new,
  texture = require("matlab.material.texture").new,
  reflection = require("matlab.material.reflection").define,
  load_brdf = require("matlab.material.reflection").load_brdf,
  materials = setmetatable({}, require("matlab.material").PRESET_TABLE),
  shapes = namespace("ml.shapes", require("matlab.scene.shapes").constructors),
  light = namespace("ml.light", require("matlab.scene.light").constructors),
  image = image.new,
  load_image = image.load,
  diff = image.diff,
  list_files = require("matlab.host.inputs").list_files,
}

-- The rest is loaded on first use, which keeps a plain render quick to start.

function ml.load_obj(path, options) return require("matlab.files.obj").load(path, options) end

function ml.load_model(path, options) return require("matlab.files.model").load(path, options) end

function ml.load_mtl(path, options) return require("matlab.files.mtl").load(path, options) end

function ml.save_mtl(path, materials) return require("matlab.files.mtl_writer").save(path, materials) end

function ml.save_csv(path, rows) return require("matlab.files.csv").save(path, rows) end

function ml.compare(fields) return require("matlab.analysis.compare").run(fields) end

function ml.fit(fields) return require("matlab.analysis.fit").run(fields) end

function ml.explain(fields) return require("matlab.analysis.explain").run(fields) end

function ml.mistake(fields) return require("matlab.mistakes.custom").define(fields) end

function ml.mistakes() return require("matlab.mistakes").list() end

function ml.evaluate(fields) return require("matlab.analysis.evaluate").factors(fields) end

function ml.albedo(fields) return require("matlab.analysis.evaluate").albedo(fields) end

function ml.plot(fields) return require("matlab.files.plot").new(fields) end

function ml.sheet(fields) return require("matlab.picture.sheet").of_images(fields) end

function ml.rotation(axis, degrees) return require("matlab.scene.rotation")(axis, degrees) end

function ml.gl_info() return ordered.sorted(core.gl_info()) end

return namespace("ml", ml)
