-- Departs from the specification where exporters are known to write one thing and mean another.
-- docs/files.md lists every repair.

local maps = require "matlab.files.mtl_repairs.maps"
local values = require "matlab.files.mtl_repairs.values"

local repairs = {}

---What a repair may know of the whole library.
---@class matlab.RepairContext
---@field warn fun(kind: string, where: string, message: string, ...) warns once for each kind
---@field header string its opening comments, in lower case, where exporters sign their names
---@field from_blender boolean
---@field mostly_invisible boolean more than half of its materials say "d 0"
---@field in_bytes boolean its colours all run to 255
---@field memory matlab.PbrMemory so that each image is examined only once

---@alias matlab.Repair fun(definition: matlab.Definition, library: matlab.RepairContext)

-- The order matters, since some repairs read what an earlier repair has changed.
---@type matlab.Repair[]
local ALL = {
  values.byte_colors,
  values.glass,
  values.invisible,
  values.black_under_map,
  values.unlit_plain_color,
  maps.packed_channels,
  maps.roughness,
  values.zero_shininess,
  values.white_ambient,
  maps.mask,
  maps.cut_out,
  maps.directx_normals,
  maps.pixel_art,
  maps.linear_colors,
  maps.fringe,
}

---@param definitions matlab.Definition[] changed in place, except those that ml.save_mtl wrote
---@param reader matlab.MtlReader
function repairs.apply(definitions, reader)
  local guessed, invisible = {}, 0
  for _, definition in ipairs(definitions) do
    if not definition.exact then
      guessed[#guessed + 1] = definition
      invisible = invisible + (definition.d == 0 and 1 or 0)
    end
  end
  local library = {
    warn = function(...) reader:warn_of_guess(...) end,
    memory = reader.memory,
    header = reader.header,
    from_blender = reader.from_blender,
    mostly_invisible = 2 * invisible > #guessed,
    in_bytes = values.all_in_bytes(guessed),
  }
  for _, definition in ipairs(guessed) do
    for _, repair in ipairs(ALL) do
      repair(definition, library)
    end
  end
end

return repairs
