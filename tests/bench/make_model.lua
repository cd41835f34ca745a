-- Writes a knot as an OBJ with v, vt and vn:  make_model.lua -- PATH SLICES STACKS
local ml = require "matlab"
local path, slices, stacks = ...
local data = ml.shapes.knot { slices = tonumber(slices), stacks = tonumber(stacks) }:arrays()
local file = assert(io.open(path, "wb"))
for _, list in ipairs {
  { "v %.6f %.6f %.6f\n", data.positions, 3 },
  { "vt %.6f %.6f\n", data.uvs, 2 },
  { "vn %.6f %.6f %.6f\n", data.normals, 3 },
} do
  for i = 1, #list[2], list[3] do
    file:write(list[1]:format(table.unpack(list[2], i, i + list[3] - 1)))
  end
end
for i = 1, #data.triangles, 3 do
  local a, b, c = table.unpack(data.triangles, i, i + 2)
  file:write(("f %d/%d/%d %d/%d/%d %d/%d/%d\n"):format(a, a, a, b, b, b, c, c, c))
end
assert(file:close())
