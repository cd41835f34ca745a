-- Where comparisons and fits get their scenes: one scene, or a function of parameters.

local options = require "matlab.scene.options"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local recordings = require "matlab.render.recording"
local run = require "matlab.host.run"
local scene = require "matlab.scene"
local state = require "matlab.analysis.compare.state"
local tables = require "matlab.base.tables"
local types = require "matlab.base.types"

local source = {}

---@alias matlab.Build fun(params: table<string, any>): ml.Scene, table<string, boolean> and the names that it read

---@type matlab.Field
source.SCENE = {
  "scene",
  {
    accepts = "ml.Scene|fun(params: table<string, any>): ml.Scene",
    expects = "a scene, or a function that returns one",
    check = function(value) return type(value) == "function" and value or scene.type.check(value) end,
  },
  required = true,
  help = "The scene, or a function that makes it from parameters.",
}

---@type matlab.Type
source.OPTIONS = { accepts = "ml.RenderOptions", expects = "a table", check = types.table.check }

---@param kind matlab.Type
---@return matlab.Type
function source.or_its_path(kind)
  return {
    accepts = kind.accepts .. "|string",
    expects = kind.expects .. " or its path",
    check = function(value) return types.path.check(value) or kind.check(value) end,
  }
end

---@param make ml.Scene|fun(params: table): ml.Scene
---@param subject string what an error calls it
---@return matlab.Build
function source.builder(make, subject)
  if type(make) ~= "function" then
    return function() return make, {} end
  end
  -- Every scene gets the same random numbers.
  local seed = run.current.random(0)
  return function(params)
    local read = {}
    local watched = setmetatable({}, {
      __index = function(_, key)
        read[key] = true
        return params[key]
      end,
      __pairs = function()
        for key in next, params do
          read[key] = true
        end
        return ordered.pairs(params)
      end,
    })
    run.current.randomseed(seed)
    return record.check(("what %s returns"):format(subject), scene.type, (make(watched))), read
  end
end

---Builds and captures a scene, and leaves it as it was.
---@param build matlab.Build
---@param params table<string, any>
---@param given table render options
---@param framed matlab.Bounds? what to fit the camera to, if an earlier recording has decided that
---@return matlab.Recording, table<string, boolean> read
function source.capture(build, params, given, framed)
  local shown, read = build(params)
  local _ <close> = setmetatable({}, { __close = state.save(shown) })
  if framed then recordings.keep_framing(shown, framed) end
  return recordings.capture(shown, recordings.time_of(shown, given)), read
end

---Until the result is closed, a model is read once however many scenes use it.
---@return table
function source.keeping_geometry()
  local outer = run.current.kept_geometry
  run.current.kept_geometry = outer or {}
  return setmetatable({}, { __close = function() run.current.kept_geometry = outer end })
end

---@param picture ml.Image
---@param given table render options
---@param refuse fun(message: string, ...: any)
---@return table options with the picture's size
function source.sized_as(picture, given, refuse)
  local size = given.size or run.settings.flags.size
  if size and (size[1] ~= picture.width or size[2] ~= picture.height) then
    refuse("the picture is %dx%d and sets the size; leave out %dx%d", picture.width, picture.height, size[1], size[2])
  end
  return tables.merged(given, { size = options.class:checked("size", { picture.width, picture.height }) })
end

return source
