-- Many moving objects that share a mesh, or the same triangles as one still mesh, placed as in the last frame:
--   crowd.lua -- objects|mesh COUNT FRAMES SUBDIVISIONS [OBJ]
-- With OBJ, "objects" writes its triangles to that file and "mesh" reads them.
local ml = require "matlab"
local mode, count, frames, subdivisions, path = ...
local side = math.ceil(math.sqrt(tonumber(count)))
local scene = ml.scene { camera = { position = { 0, 0, 1.3 * side }, target = { 0, 0, 0 } }, samples = 1 }
local ball = ml.shapes.icosphere { radius = 0.4, subdivisions = tonumber(subdivisions) }

local function place(i, t)
  return (i - 1) % side - side / 2, (i - 1) // side - side / 2, math.sin(i + t)
end

local function write_as_one_mesh()
  local data, file = ball:arrays(), assert(io.open(path, "wb"))
  for n = 1, #data.normals, 3 do
    file:write(("vn %f %f %f\n"):format(table.unpack(data.normals, n, n + 2)))
  end
  for i = 1, tonumber(count) do
    local x, y, z = place(i, 1)
    local p, first = data.positions, (i - 1) * ball.vertex_count
    for n = 1, #p, 3 do
      file:write(("v %.3f %.3f %.3f\n"):format(p[n] + x, p[n + 1] + y, p[n + 2] + z))
    end
    for n = 1, #data.triangles, 3 do
      local a, b, c = table.unpack(data.triangles, n, n + 2)
      file:write(("f %d//%d %d//%d %d//%d\n"):format(first + a, a, first + b, b, first + c, c))
    end
  end
  assert(file:close())
end

if mode == "mesh" then
  scene:add { model = ml.load_obj(path), material = "gold" }
elseif path then
  return write_as_one_mesh()
else
  local objects = {}
  for i = 1, tonumber(count) do
    objects[i] = scene:add { mesh = ball, material = "gold" }
  end
  function scene:update(t)
    for i, object in ipairs(objects) do
      object.position = { place(i, t) }
    end
  end
end
local image
for frame = 1, tonumber(frames) do
  image = scene:render { time = frame / frames }
end
image:save(mode .. ".png")
