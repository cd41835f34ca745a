-- ml.scene: the root of the scene graph, with its camera, callbacks and render options.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local doubts = require "matlab.host.doubts"
local object = require "matlab.scene.object"
local options = require "matlab.scene.options"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local scene = {}

local Scene = record.class("scene", {
  { "camera", camera.type, default = {}, help = "Whatever it leaves out is fitted to the scene." },
  { "ambient", types.color, default = 0.2, doubt = doubts.color, help = "Sa, the scene's ambient light." },
  { "title", types.text, help = "Text at the top of the picture. A fitted camera leaves room for it." },
  {
    "label_size",
    types.range(1, 1000, "a size from 1 to 1000 pixels"),
    help = "The size of labels, in pixels. Else it suits the picture and their number.",
  },
  {
    "label_color",
    types.color,
    doubt = doubts.color,
    help = "The colour of labels and the title. Else it stands out from the background.",
  },
  {
    "update",
    types.callback "fun(self: ml.Scene, t: number, dt: number)",
    doubt = doubts.callback,
    help = "Animates: called before each frame with the time, and the time since the last.",
  },
  {
    "draw",
    types.callback "fun(self: ml.Scene, pass: ml.Pass, t: number)",
    doubt = doubts.callback,
    help = "Issues draw calls of its own, after the scene's objects.",
  },
  {
    "key",
    types.callback "fun(self: ml.Scene, name: string): boolean?",
    doubt = doubts.callback,
    help = "Called for each key in the window. Return true to keep the key from its usual job.",
  },
}, options.class.fields, object.CHILDREN)
scene.class = Scene
scene.type = record.type_of(Scene, "ml.Scene", "a scene")

---@param fields ml.SceneFields?
---@return ml.Scene
function scene.new(fields)
  local self, data = Scene:new(fields)
  data._where = core.where()
  return self
end

Scene:method("add", function(self, item) return object.add(Scene:data(self), item) end)

Scene:method("remove", function(self, child) object.remove(Scene:data(self), child) end)

Scene:method("refit", function(self)
  Scene:data(self)._framed = nil
end)

return scene
