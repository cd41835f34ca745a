-- ml.mesh: triangles with their normals, UVs and colours, checked and handed to the core.

local core = require "matlab.core"
local doubts = require "matlab.host.doubts"
local log = require "matlab.host.log"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local mesh = {}

local Mesh = record.class("mesh", {
  { "triangle_count", types.given "integer", read_only = true, get = core.mesh_counts, help = "How many triangles." },
  {
    "vertex_count",
    types.given "integer",
    read_only = true,
    help = "How many vertices.",
    get = function(self) return select(2, core.mesh_counts(self)) end,
  },
})
record.describe_userdata(Mesh, core.mesh)
mesh.class = Mesh
mesh.type = record.type_of(Mesh, "ml.Mesh", "a mesh (from ml.shapes, ml.mesh or a model's part)")

function mesh.type.check(value)
  if Mesh:is(value) then return value end
  if type(value) == "function" then return nil, " (call it, as in ml.shapes.sphere())" end
  return nil, record.class_name(value) == "model" and " (give it as `model`, not as `mesh`)" or nil
end

core.mesh.__tostring = function(self) return ("mesh of %d triangles"):format(core.mesh_counts(self)) end

local list = { accepts = "number[]|number[][]|ml.Vec3[]", expects = "a list", check = types.table.check }

mesh.fields_class = record.class("mesh", {
  { "positions", list, required = true, help = "x, y, z for each vertex." },
  { "triangles", list, help = "Three indices from 1 for each, counter-clockwise. Else the positions in threes." },
  { "normals", list, help = "x, y, z for each vertex. Computed if left out." },
  { "uvs", list, help = "u, v for each vertex." },
  { "second_uvs", list, help = "u, v for each vertex, for the textures whose `uv_set` is 2." },
  { "colors", list, help = "r, g, b or a colour for each vertex. They multiply ka and kd." },
  { "rewind", types.boolean, help = "Turn round the triangles that are wound against their `normals`." },
})

---@param made ml.Mesh
local function doubt_winding(made)
  local count, total, where = core.mesh_count_misturned(made), made.triangle_count, core.where()
  -- Where a surface folds, a few triangles face away from their normals even in a correct mesh.
  if count > total // 50 then
    log.warn_of(
      { where .. "winding" },
      where,
      "%d of this mesh's %d triangles run clockwise seen from their normals, so they are lit from behind; "
        .. "add rewind = true",
      count,
      total
    )
  end
end

---@param colors number[]|ml.Vec3[]
local function doubt_colors(colors)
  local flat = type(colors[1]) == "number"
  for i = 1, math.min(#colors, 3000), flat and 3 or 1 do
    local color = flat and core.new_vec3(colors[i], colors[i + 1], colors[i + 2]) or colors[i]
    if doubts.looks_like_bytes(color, 5) then return doubts.warn_of_bytes(core.where(), "a vertex's colour", color) end
  end
end

---@param fields ml.MeshFields
---@return ml.Mesh
function mesh.new(fields)
  local given = mesh.fields_class:fill(fields)
  if given.colors and type(given.colors[1]) ~= "number" then
    local colors = {}
    for i, color in ipairs(given.colors) do
      colors[i] = types.color.check(color) or record.check(("mesh colors[%d]"):format(i), types.color, color)
    end
    given.colors = colors
  end
  local made = core.new_mesh(given)
  if given.normals and given.rewind == nil then doubt_winding(made) end
  if given.colors then doubt_colors(given.colors) end
  return made
end

mesh.smoothing_class = record.class("with_normals", {
  {
    "weighting",
    types.enum("angle", "area", "uniform"),
    default = "angle",
    help = "How much each triangle counts at a vertex.",
  },
  {
    "crease",
    types.range(0, 180, "an angle from 0 to 180 degrees"),
    default = 180,
    help = "Edges sharper than this stay sharp.",
  },
})

---@param receiver any
---@return ml.Mesh
local function mesh_itself(receiver)
  return Mesh:is(receiver) and receiver or Mesh:data(receiver)
end

Mesh:method("with_normals", function(self, smoothing)
  mesh_itself(self)
  local given = mesh.smoothing_class:fill(smoothing)
  return core.mesh_with_normals(self, given.weighting, given.crease)
end)

Mesh:method("bounds", function(self) return core.mesh_bounds(mesh_itself(self)) end)

Mesh:method("arrays", function(self) return ordered.sorted(core.mesh_arrays(mesh_itself(self))) end)

return mesh
