-- Textures: an image, with how it is placed, wrapped and filtered on a surface.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local image = require "matlab.picture.image"
local inputs = require "matlab.host.inputs"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local texture = {}

---@type matlab.Type
local source = {
  accepts = "string|ml.Image",
  expects = "an image or an image file's path",
  check = function(value) return types.path.check(value) or image.type.check(value) end,
}

local one_wrap = types.enum("repeat", "clamp", "mirror")
local check_two_wraps = types.list(2, one_wrap, { u = 1, v = 2 })

---@type matlab.Type
local wrap = {
  accepts = ("%s|(%s)[]"):format(one_wrap.accepts, one_wrap.accepts),
  expects = one_wrap.expects .. ", or two of those for U and V, such as { 'repeat', 'clamp' }",
  choices = one_wrap.choices,
  core = function(value) return type(value) == "string" and { value, value } or value end,
  check = function(value)
    if type(value) ~= "table" then return one_wrap.check(value) end
    local pair = check_two_wraps(value)
    return pair and pair[1] == pair[2] and pair[1] or pair
  end,
}

---@type matlab.Type
local uv_set = {
  accepts = "1|2",
  expects = "1 or 2",
  check = function(value) return (value == 1 or value == 2) and math.tointeger(value) or nil end,
}

---@param data table
---@param decoded ml.Image
---@param path string? where it has just been read
local function set_image(data, decoded, path)
  data._image, data._path, data._stamp = decoded, path and core.real_path(path), path and paths.stamp(path)
end

---Loads at once, so that a missing file is reported at the line that names it.
---@param data table
local function load_source(data)
  if type(data.source) ~= "string" then return set_image(data, data.source) end
  local path = inputs.find("texture.source", data.source)
  local decoded = image.load_all({ path })[path]
  if type(decoded) == "string" then errors.fail("%s", decoded) end
  set_image(data, decoded, path)
end

local Texture = record.class("texture", {
  {
    "source",
    source,
    required = true,
    changed = load_source,
    core = function(_, values) return values._image end,
    help = "An image, or the path of one.",
  },
  { "scale", types.pair, default = 1, help = "Multiplies the UVs: 2 repeats the image twice." },
  { "offset", types.pair, default = 0, help = "Added to the UVs after the scale." },
  { "uv_set", uv_set, default = 1, help = "2 reads the mesh's `second_uvs`, if it has them." },
  { "wrap", wrap, default = "repeat", help = "What lies outside 0 to 1; a pair gives U and V each its own." },
  { "filter", types.enum("linear", "nearest"), default = "linear", help = "How texels are blended." },
  {
    "channel",
    types.enum("auto", "r", "g", "b", "a", "luminance"),
    default = "auto",
    help = "Which channel to read. `auto` is the colour, the brightness or the alpha, as the map needs.",
  },
  {
    "mipmaps",
    types.boolean,
    default = true,
    help = "Whether texels are averaged where they are smaller than a pixel.",
  },
  {
    "green_down",
    types.boolean,
    default = false,
    help = "For a normal map whose green points down the image, as DirectX's does.",
  },
  { "base", types.number, default = 0, help = "A texel becomes base + gain·texel." },
  { "gain", types.number, default = 1, help = "See `base`." },
})
texture.class = Texture

---@param fields ml.TextureFields
---@return ml.Texture
function texture.new(fields)
  if type(fields) == "table" and rawget(fields, 1) ~= nil and fields.source == nil then
    local named = {}
    for key, value in pairs(fields) do
      named[key == 1 and "source" or key] = value
    end
    fields = named
  end
  local self, data = Texture:new(fields)
  load_source(data)
  return self
end

---For a file that has been found and decoded already.
---@param fields ml.TextureFields
---@param decoded ml.Image
---@return ml.Texture
function texture.of_file(fields, decoded)
  local self, data = Texture:new(fields)
  set_image(data, decoded, data.source)
  data.source = inputs.unambiguous(data.source)
  return self
end

---@param original ml.Texture
---@return ml.Texture
function texture.copy(original)
  local self, data = Texture:new(original)
  local held = original[record.DATA]
  data._image, data._path, data._stamp = held._image, held._path, held._stamp
  return self
end

---@param map ml.Texture
---@return ml.Image image
---@return string? path of its file, unless that has changed since it was read
function texture.contents(map)
  local data = map[record.DATA]
  return data._image, data._path and paths.stamp(data._path) == data._stamp and data._path or nil
end

---@type matlab.Type
texture.type = {
  accepts = "ml.Map",
  holds = "ml.Texture",
  expects = "a map (a path, an image or an ml.texture)",
  core = function(values) return values and record.for_core(Texture.fields, values) end,
  check = function(value)
    if Texture:is(value) then return value end
    if source.check(value) then return texture.new { source = value } end
    if type(value) == "table" and not getmetatable(value) and value.source then return texture.new(value) end
  end,
}

return texture
