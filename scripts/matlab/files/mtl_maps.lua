-- Names and writes the image files for the maps of a saved MTL library. An existing file may belong to another library,
-- so none is ever replaced or removed.

local Locator = require "matlab.files.locate"
local core = require "matlab.core"
local paths = require "matlab.base.paths"
local syntax = require "matlab.files.mtl_syntax"
local texture = require "matlab.material.texture"

---@class matlab.MapFiles
---@field folder string
---@field stem string
---@field locator matlab.Locator
---@field names table<ml.Image, string> of the images that have been saved
---@field number integer the last that was tried
local MapFiles = {}
MapFiles.__index = MapFiles

local MAX_STEM_LENGTH = 200

---@param library string its path
---@return matlab.MapFiles
function MapFiles.new(library)
  local stem = paths.stem(library):gsub("[^A-Za-z0-9_]", "_"):sub(1, MAX_STEM_LENGTH)
  local fields = { folder = paths.split(library), stem = stem, locator = Locator.new(), names = {}, number = 0 }
  return setmetatable(fields, MapFiles)
end

---Takes the first name that is free, or that holds this very image.
---@param image ml.Image
---@return string name
function MapFiles:save(image)
  local bytes, listing = core.encode_image_exactly(image), self.locator:listing(self.folder)
  while true do
    self.number = self.number + 1
    local name = ("%s_map%d.png"):format(self.stem, self.number)
    -- Two names that differ only in case would be one file, once copied to Windows or macOS.
    local twin = listing[name:lower()]
    if (twin == nil or twin == name) and core.write_new_file(self.folder .. name, bytes) then return name end
  end
end

---The name under which a map's image is found from the library's folder.
---@param map ml.Texture
---@return string
function MapFiles:name_for(map)
  local image, path = texture.contents(map)
  local relative = path and paths.relative(path, self.folder)
  local writable = relative and syntax.round_trips(relative) and not relative:find('[\\"#]')
  if writable and not (" " .. relative):find(" %-") then
    return relative:find("^[%d.+]+ ") and "./" .. relative or relative
  end
  self.names[image] = self.names[image] or self:save(image)
  return self.names[image]
end

return MapFiles
