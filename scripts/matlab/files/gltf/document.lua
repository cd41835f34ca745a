-- A glTF or GLB file: its JSON, and the buffers that hold its numbers and images.

local Locator = require "matlab.files.locate"
local Object = require "matlab.files.gltf.object"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local json_reader = require "matlab.files.json_reader"
local version1 = require "matlab.files.gltf.version1"

---A stretch of a buffer. Offsets count from 0, and `finish` is the first that lies outside.
---@class matlab.GltfSpan
---@field bytes string the whole buffer
---@field start integer
---@field finish integer

---@class matlab.GltfDocument
---@field path string
---@field root matlab.GltfObject
---@field version integer 1 or 2
---@field body string? the binary part of a GLB
---@field files table<table, string> the path of each buffer that is a file, by the buffer's JSON
---@field real_paths table<string, string> of those files, by their paths
---@field size integer of the file and those buffers, in bytes
---@field spent number how many bytes the model has been found to take
---@field omissions table<string, boolean> what is not drawn
---@field entries table<table, matlab.GltfObject> those that have been asked for, by their JSON
---@field buffers table<table|string, string> those that have been read, by their JSON or real path
---@field waiting_spans { span: matlab.GltfSpan, view: matlab.GltfObject }[] those that meshopt.lua must fill
local Document = {}
Document.__index = Document

local LARGEST_FILE = 0xFFFFFFFF
-- A model may take this much memory, and this much more for each byte of its files.
local LEAST_ALLOWANCE, ALLOWANCE_PER_BYTE = 1000000000, 32
local GLB_HEADER, CHUNK_HEADER = "<c4I4I4I4I4", "<I4c4"
-- A fault in these lists spoils how the model looks, but not its shape.
local OPTIONAL_LISTS = { materials = true, textures = true, samplers = true, images = true }

---@param message string a format for the remaining arguments
function Document:fail(message, ...)
  errors.fail("cannot read %s: %s", self.path, message:format(...))
end

---@param what string
function Document:omit(what)
  self.omissions[what] = true
end

---Adds to the memory that the model takes, and fails past what a file of its size may ask for.
---@param bytes number
function Document:spend(bytes)
  local allowance = LEAST_ALLOWANCE + ALLOWANCE_PER_BYTE * self.size
  self.spent = self.spent + bytes
  if self.spent > allowance then self:fail("it unfolds to more than %d MiB", allowance >> 20) end
end

---@param list string
---@param key any a place from 1, or in version 1 an id
---@return matlab.GltfObject?
function Document:entry(list, key)
  local entries = self.root.members[list]
  local members = type(entries) == "table" and entries[key]
  if type(members) ~= "table" then return nil end
  if not self.entries[members] then
    self.entries[members] = self.root:list(list):new_child(key, members)
    self.entries[members].optional = OPTIONAL_LISTS[list]
  end
  return self.entries[members]
end

---@param path string
---@return file* file
---@return integer size
function Document:open_file(path)
  local file = errors.check(io.open(path, "rb"))
  local size = file:seek "end" or 0
  file:seek "set"
  if size > LARGEST_FILE then
    file:close()
    self:fail("%s is past the limit of 4 GiB", path)
  end
  return file, size
end

---@param file file*
---@param size integer
---@return string json
function Document:read_glb(file, size)
  local header = file:read(GLB_HEADER:packsize()) or ""
  if #header < GLB_HEADER:packsize() then self:fail "it is cut short" end
  local _, version, length, json_length = GLB_HEADER:unpack(header)
  length = math.max(length, #header + json_length)
  if length > size then self:fail("it is cut short: it has %d of its %d bytes", size, length) end
  local json = file:read(json_length) or ""
  local left = size - file:seek("cur", -json_length % 4)
  -- In version 1 the rest of the file is the body. In version 2 the body is a chunk with a header.
  if version == 1 then
    self.body = file:read(math.max(left, 0))
  elseif left >= CHUNK_HEADER:packsize() then
    local body_length, kind = CHUNK_HEADER:unpack(file:read(CHUNK_HEADER:packsize()))
    self.body = kind == "BIN\0" and file:read(math.min(body_length, left)) or nil
  end
  return json
end

---@param binary boolean
function Document:read_json(binary)
  local opened, size = self:open_file(self.path)
  local file <close> = opened
  local text = binary and self:read_glb(file, size) or file:read(size) or ""
  if text:find "^\xFF\xFE" or text:find "^\xFE\xFF" then text = core.decode_text(text, "UTF-16") or text end
  local members, fault = json_reader.decode(text:find "^\xEF\xBB\xBF" and text:sub(4) or text)
  if fault then self:fail("%s", fault) end
  local asset = type(members) == "table" and members.asset
  local version = type(asset) == "table" and tostring(asset.version):match "^[12]"
  if not version then self:fail "it is JSON, but no glTF model of version 1 or 2" end
  self.root, self.version, self.size = Object.new(members, self), version == "1" and 1 or 2, size
  if self.version == 1 then version1.upgrade(self.root) end
end

---Whether the buffer only repeats what EXT_meshopt_compression holds, so that it may be missing.
---@param buffer matlab.GltfObject
---@return boolean
local function is_fallback(buffer)
  local extension = buffer:extension "EXT_meshopt_compression"
  return extension ~= nil and extension.members.fallback == true
end

---@param find fun(uri: string): string?, string? gives a file's path, or why there is none
function Document:find_buffers(find)
  local buffers, counted = self.root:list "buffers", {}
  for _, key in ipairs(buffers:keys()) do
    local buffer = buffers:child(key)
    local uri = buffer:text "uri"
    local path, fault
    if uri and not uri:find "^data:" then path, fault = find(uri) end
    if fault and not is_fallback(buffer) then self:fail("its geometry is in another file, but %s", fault) end
    if path then
      local file, size = self:open_file(path)
      file:close()
      local length, real = buffer:integer("byteLength", 0), core.real_path(path) or path
      if size < length then
        self:fail("its geometry is in another file, but %s is cut short: it has %d of its %d bytes", path, size, length)
      end
      self.files[buffer.members], self.size, counted[real] = path, self.size + (counted[real] and 0 or size), true
      self.real_paths[path] = real
    end
  end
end

---@param path string
---@param binary boolean whether it is a GLB
---@param find fun(uri: string): string?, string?
---@return matlab.GltfDocument
function Document.open(path, binary, find)
  local fields = { path = path, spent = 0, files = {}, real_paths = {}, omissions = {}, entries = {}, buffers = {} }
  local self = setmetatable(fields, Document)
  self.waiting_spans = {}
  self:read_json(binary)
  self:find_buffers(find)
  return self
end

---@param uri string that starts with "data:"
---@return string? bytes nil if it is malformed
function Document.data_of(uri)
  local header = uri:match "^data:[^,]*,"
  if not header then return nil end
  if not header:find ";base64,$" then return Locator.percent_decoded(uri:sub(#header + 1)) end
  return core.decode_base64(uri, #header) or core.decode_base64(Locator.percent_decoded(uri:sub(#header + 1)), 0)
end

---Reads a buffer once, however many entries name its file.
---@param buffer matlab.GltfObject
---@return string
function Document:buffer_bytes(buffer)
  local path, uri = self.files[buffer.members], buffer:text "uri"
  local key = self.real_paths[path] or buffer.members
  if self.buffers[key] then return self.buffers[key] end
  if path then
    local opened, size = self:open_file(path)
    local file <close> = opened
    self.buffers[key] = file:read(size) or ""
  elseif uri then
    self.buffers[key] = Document.data_of(uri) or self:fail("%s is a malformed data URI", buffer:label_of "uri")
  else
    local is_body = self.version == 1 or buffer.key == 1
    self.buffers[key] = is_body and self.body or self:fail("%s has no uri, and no binary chunk", buffer:label())
  end
  return self.buffers[key]
end

---@param view matlab.GltfObject a buffer view
---@return matlab.GltfSpan
function Document:span(view)
  local bytes, start = self:buffer_bytes(view:required_entry("buffer", "buffers")), view:integer("byteOffset", 0)
  local finish = start + view:integer "byteLength"
  if finish > #bytes then self:fail("%s ends at byte %d, but its buffer has only %d", view:label(), finish, #bytes) end
  return { bytes = bytes, start = start, finish = finish }
end

---Whether a buffer has bytes, and is no mere stand-in for what meshopt decompresses.
---@param buffer matlab.GltfObject
---@return boolean
function Document:has_bytes(buffer)
  local uri = buffer:text "uri"
  if uri then return self.files[buffer.members] ~= nil or uri:find "^data:[^,]*,." ~= nil end
  return buffer.key == 1 and self.body ~= nil and not is_fallback(buffer)
end

---As `span`, but a view that only exists compressed gives an empty span. meshopt.lua fills all those at once,
---after the model has passed its limits.
---@param view matlab.GltfObject
---@return matlab.GltfSpan
function Document:span_of_array(view)
  local is_compressed = self.version == 2 and view:extension "EXT_meshopt_compression"
  if not is_compressed or self:has_bytes(view:required_entry("buffer", "buffers")) then return self:span(view) end
  if type(view.key) ~= "number" then self.root:malformed("bufferViews", "a list") end
  local span = { bytes = "", start = 0, finish = 0 }
  table.insert(self.waiting_spans, { span = span, view = view })
  return span
end

return Document
