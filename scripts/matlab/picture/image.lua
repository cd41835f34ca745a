-- Images: loading, making, saving and comparing.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local guess = require "matlab.host.guess"
local inputs = require "matlab.host.inputs"
local log = require "matlab.host.log"
local metrics = require "matlab.picture.metrics"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local image = {}

local Image = record.class("image", {
  { "width", types.given "integer", read_only = true, get = core.image_size, help = "In pixels." },
  {
    "height",
    types.given "integer",
    read_only = true,
    help = "In pixels.",
    get = function(self) return select(2, core.image_size(self)) end,
  },
})
record.describe_userdata(Image, core.image)
image.class = Image
image.type = record.type_of(Image, "ml.Image", "an image")

Image.methods.pixel = core.image_pixel

Image:method("save", function(self, path)
  if not Image:is(self) then Image:data(self) end
  core.save_image(self, record.check("image:save: the path", types.path, path))
end)

core.image.__tostring = function(self) return ("image %dx%d"):format(core.image_size(self)) end

-- Images are kept by their file and its time stamp, so that an image is decoded and uploaded once
-- however many materials use it.
local loaded = setmetatable({}, { __mode = "v" })
---What the decoder had to repair, for each run that uses the image.
---@type table<ml.Image, string>
local repairs = setmetatable({}, { __mode = "k" })

local strict = false

---For --strict: turns off the repairs that guess. Call it before any image is loaded.
function image.forbid_guesses()
  strict = true
  core.forbid_image_guesses()
end

---Decodes several files at once.
---@param files string[]
---@return table<string, ml.Image|string> by_path each image, or why it cannot be read
function image.load_all(files)
  local keys, found, wanted = {}, {}, {}
  for _, path in ipairs(files) do
    local key = keys[path] or paths.identity(path)
    keys[path] = key
    if found[key] == nil then
      found[key] = loaded[key] or false
      if found[key] then
        core.remember_read(path)
      else
        wanted[#wanted + 1] = path
      end
    end
  end
  local results, warnings = core.load_images(wanted)
  for i, result in ipairs(results) do
    found[keys[wanted[i]]] = result
    if Image:is(result) then
      loaded[keys[wanted[i]]], repairs[result] = result, warnings[i]
    end
  end
  local by_path = {}
  for _, path in ipairs(files) do
    local result = found[keys[path]]
    by_path[path] = result
    if repairs[result] then log.warn_of({ "image " .. keys[path] }, path .. ": ", "%s", repairs[result]) end
  end
  return by_path
end

---Decodes an image that lies inside another file.
---@param bytes string
---@param name string for messages
---@return ml.Image|string result the image, or why it cannot be read
function image.decode(bytes, name)
  local result, message = core.decode_image(bytes, name)
  if result and message then log.warn(name .. ": ", "%s", message) end
  return result or message
end

---@param path string
---@return ml.Image
function image.load(path)
  path = inputs.find("ml.load_image: the path", path)
  local result = image.load_all({ path })[path]
  if type(result) == "string" then errors.fail("%s", result) end
  return result
end

---@param picture ml.Image
---@return boolean
function image.is_from_file(picture)
  for _, known in next, loaded do
    if known == picture then return true end
  end
  return false
end

---@type table<ml.Image, string>
local spoilt = setmetatable({}, { __mode = "k" })

---Marks a picture as one that must not be measured.
---@param picture ml.Image
---@param cause string
function image.spoil(picture, cause)
  spoilt[picture] = cause
end

---@param picture ml.Image
function image.check_measurable(picture)
  if spoilt[picture] then errors.fail("cannot measure a picture in which %s", spoilt[picture]) end
end

local side = types.integer(1, 32768)

---@param width integer
---@param height integer
---@param color_at fun(x: integer, y: integer): number, number, number, number?
---@return ml.Image
function image.new(width, height, color_at)
  return core.generate_image(
    record.check("ml.image: the width", side, width),
    record.check("ml.image: the height", side, height),
    record.check("ml.image: the third argument", types.callback "function", color_at)
  )
end

image.diff_options_class = record.class("diff", { metrics.TOLERANCE })

---Warns if one file holds linear light and the other much the same picture in sRGB.
---@param names string[]
---@param pair ml.Image[]
---@param error_as_stored number
local function warn_of_encoding(names, pair, error_as_stored)
  for i, linear in ipairs(pair) do
    local other = pair[3 - i]
    if core.image_is_linear(linear) and not core.image_is_linear(other) and error_as_stored > 0.02 then
      local error_encoded = metrics.measure(other, core.image_encoded_as_srgb(linear), 0).mae
      if error_encoded < error_as_stored / 2 then
        local message = "%s seems to hold linear light and %s sRGB, but values are compared as they are stored;"
          .. " with both in sRGB the MAE would be %s"
        log.warn(core.where(), message, names[i], names[3 - i], format.fixed("%.5f", error_encoded))
      end
    end
  end
end

-- Rounding to eight bits moves a value by up to half a level.
local ROUNDING = 0.501 / 255

---Warns if the test is much nearer to the reference with its rows in the other order.
---@param names string[]
---@param pair ml.Image[]
---@param as_stored ml.Metrics
---@param tolerance number
local function warn_of_row_order(names, pair, as_stored, tolerance)
  if as_stored.max <= ROUNDING or not core.image_seems_upside_down(pair[1], pair[2]) then return end
  local turned = metrics.measure(pair[1], core.image_retouched(pair[2], "flip_y"), 0)
  local advice = "a PFM starts with its bottom row, as glReadPixels does, and a PNG or PPM with its top row"
  if turned.max <= math.max(tolerance, ROUNDING) then
    log.warn(core.where(), "%s equals %s upside down; %s", names[2], names[1], advice)
  elseif turned.mae < as_stored.mae / 4 then
    local message = "%s is nearer to %s upside down, where the MAE would be %s; %s"
    log.warn(core.where(), message, names[2], names[1], format.fixed("%.5f", turned.mae), advice)
  end
end

---A renderer that never sets alpha writes a picture that is wholly clear. Such a file is made opaque, unless the other
---image is really empty, and so agrees with its alpha.
---@param names string[]
---@param pair ml.Image[] changed in place
local function reveal_hidden_colors(names, pair)
  local hides = {}
  for i, picture in ipairs(pair) do
    local clear, has_colors = core.image_is_clear(picture)
    hides[i] = has_colors and image.is_from_file(picture)
    if clear and not hides[i] then return end
  end
  for i = 1, 2 do
    if hides[i] then
      guess.warn(core.where(), "%s has colours under an alpha of 0 everywhere, so its alpha is ignored", names[i])
      pair[i] = core.image_opaque_copy(pair[i])
    end
  end
end

---@param reference ml.Image|string
---@param test ml.Image|string
---@param options ml.DiffOptions?
---@return ml.Metrics
function image.diff(reference, test, options)
  if math.type(options) == "float" then
    log.warn(core.where(), "ml.diff ignores a number after the images; write { tolerance = %g }", options)
  end
  -- Anything but a table is a spare result, as in ml.diff(a, name:gsub(...)).
  local tolerance = image.diff_options_class:fill(type(options) == "table" and options or nil).tolerance
  local pair, files, names = { reference, test }, {}, { "the reference", "the test" }
  for i, role in ipairs { "reference", "test" } do
    if type(pair[i]) == "string" then
      pair[i] = inputs.find("ml.diff: the " .. role, pair[i])
      files[#files + 1], names[i] = pair[i], pair[i]
    else
      record.check("ml.diff: the " .. role, image.type, pair[i])
    end
  end
  local by_path = image.load_all(files)
  for i = 1, 2 do
    pair[i] = by_path[pair[i]] or pair[i]
    if type(pair[i]) == "string" then errors.fail("%s", pair[i]) end
    image.check_measurable(pair[i])
  end
  if not strict then reveal_hidden_colors(names, pair) end
  local values = metrics.measure(pair[1], pair[2], tolerance)
  if #files > 0 then warn_of_row_order(names, pair, values, tolerance) end
  if #files == 2 then warn_of_encoding(files, pair, values.mae) end
  return values
end

return image
