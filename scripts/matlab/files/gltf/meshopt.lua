-- EXT_meshopt_compression: checks the compressed buffer views, and has a child process decompress them.

local core = require "matlab.core"
local format = require "matlab.base.format"

local meshopt = {}

-- The codes, and the header's layout, are those of src/import/meshopt/meshopt.h.
local MODES = { ATTRIBUTES = 0, TRIANGLES = 1, INDICES = 2 }
local FILTERS = { NONE = 0, OCTAHEDRAL = 1, QUATERNION = 2, EXPONENTIAL = 3 }
local HEADER = "=I4I4I4I4I4I4"

---The library takes these rules of the extension for granted, so they are checked here.
---@param extension matlab.GltfObject
---@return integer mode, integer filter, integer count, integer stride
local function read_settings(extension)
  local mode, filter = extension.members.mode, extension.members.filter or "NONE"
  local count, stride = extension:integer "count", extension:integer "byteStride"
  if not MODES[mode] then extension:malformed("mode", "ATTRIBUTES, TRIANGLES or INDICES") end
  if not FILTERS[filter] then extension:malformed("filter", "NONE, OCTAHEDRAL, QUATERNION or EXPONENTIAL") end
  if mode ~= "ATTRIBUTES" then
    if filter ~= "NONE" then extension:malformed("filter", "NONE for indices") end
    if stride ~= 2 and stride ~= 4 then extension:malformed("byteStride", "2 or 4") end
  elseif stride % 4 ~= 0 or stride == 0 or stride > 256 then
    extension:malformed("byteStride", "a multiple of 4, from 4 to 256")
  end
  if filter == "OCTAHEDRAL" and stride > 8 then extension:malformed("byteStride", "4 or 8") end
  if filter == "QUATERNION" and stride ~= 8 then extension:malformed("byteStride", "8") end
  if mode == "TRIANGLES" and count % 3 ~= 0 then extension:malformed("count", "a multiple of 3") end
  return MODES[mode], FILTERS[filter], count, stride
end

---Gives their bytes to the spans that are waiting for them.
---@param document matlab.GltfDocument
function meshopt.decompress(document)
  local pieces, starts, ends, size = {}, {}, {}, 0
  for _, waiting in ipairs(document.waiting_spans) do
    local view = waiting.view
    if not starts[view] then
      local extension = assert(view:extension "EXT_meshopt_compression")
      local mode, filter, count, stride = read_settings(extension)
      local packed = document:span(extension)
      local packed_size = packed.finish - packed.start
      document:spend(count * stride + packed_size)
      table.insert(pieces, HEADER:pack(view.key - 1, mode, filter, count, stride, packed_size))
      table.insert(pieces, packed.bytes:sub(packed.start + 1, packed.finish))
      starts[view], size = size, size + count * stride
      ends[view] = size
    end
  end
  local output, fault = core.run_meshoptimizer(table.concat(pieces))
  if not output then document:fail("%s", format.shortened(fault, 400)) end
  if #output ~= size then document:fail "its compressed data does not fit its buffer views" end
  for _, waiting in ipairs(document.waiting_spans) do
    local span, view = waiting.span, waiting.view
    span.bytes, span.start, span.finish = output, starts[view] + span.start, ends[view]
  end
end

return meshopt
