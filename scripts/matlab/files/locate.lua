-- Finds the files that a model names, however its author's machine spelt their paths.

local code_pages = require "matlab.files.code_pages"
local core = require "matlab.core"
local inputs = require "matlab.host.inputs"
local paths = require "matlab.base.paths"

---@class matlab.Locator
---@field listings table<string, table<string, string>> each folder's names, by their folded form
local Locator = {}
Locator.__index = Locator

local LONGEST_PATH = 4096

---@return matlab.Locator
function Locator.new()
  return setmetatable({ listings = {} }, Locator)
end

---A name with its encoding, Unicode form, letter case and runs of spaces evened out.
---@param name string
---@return string
local function folded(name)
  name = name:gsub("[ \t]+", " "):gsub("[A-Z]", string.lower)
  return code_pages.is_ascii(name) and name or require("matlab.base.unicode").folded(core.to_utf8(name))
end
Locator.folded = folded

---@param uri string in which "%20" stands for a space, and so on
---@return string
function Locator.percent_decoded(uri)
  return (uri:gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end))
end

---An archive from Windows may unpack with its names still in their code page.
---@param listing table<string, string>
---@param name string
local function add_readings(listing, name)
  for _, page in ipairs(code_pages.ALL) do
    local reading = folded(code_pages.decoded(name, page))
    listing[reading] = listing[reading] or name
  end
end

---@param folder string
---@return table<string, string>
function Locator:listing(folder)
  if not self.listings[folder] then
    local names, listing = core.list_folder(folder == "" and "." or folder) or {}, {}
    table.sort(names)
    for i = #names, 1, -1 do
      listing[folded(names[i])] = names[i]
    end
    for _, name in ipairs(names) do
      if not utf8.len(name) then add_readings(listing, name) end
    end
    self.listings[folder] = listing
  end
  return self.listings[folder]
end

---@param folder string
---@param relative string
---@return string?
function Locator:ignoring_case(folder, relative)
  local path = relative:sub(1, 1) == "/" and "/" or folder
  for step, slash in relative:gmatch("([^/]+)(/?)") do
    local name = core.file_status(path .. step) and step or self:listing(path)[folded(step)]
    if not name then return nil end
    path = path .. name .. slash
  end
  return path
end

---Tries the path as written, then ignoring case, then by its base name beside the file or in a
---"textures" folder there. A folder or a device is returned only if no regular file is found.
---@param written string
---@param folders string[] where to start from, in order
---@param is_guess boolean? whether the name is only a guess, which live reload need not watch
---@return string?
function Locator:find(written, folders, is_guess)
  local kind_of = is_guess and core.file_status or inputs.watch
  if #written > LONGEST_PATH or written:find("%z") then return nil end
  local relative = (written:match('^"(.*)"$') or written):gsub("\\ ", " "):gsub("\\", "/"):gsub("^%./", "")
  local _, name = paths.split(relative)
  local irregular
  for _, folder in ipairs(folders) do
    for _, candidate in ipairs { relative, name, "textures/" .. name } do
      local exact = candidate:sub(1, 1) == "/" and candidate or folder .. candidate
      local path = kind_of(exact) and exact or self:ignoring_case(folder, candidate)
      local kind = path and kind_of(path)
      if kind == "file" then return path end
      irregular = irregular or kind and path
    end
  end
  return irregular
end

return Locator
