-- A lantern of several materials, as the text of an OBJ file and its library.

local ml = require "matlab"

local function lathe(profile) return ml.shapes.lathe { profile = profile, slices = 24 } end

local function arc(centre, radius, from, to)
  return ml.shapes.parametric {
    slices = 16,
    stacks = 6,
    surface = function(u, v)
      local along, about = math.rad(from + (to - from) * u), 2 * math.pi * v
      local ring = radius + 0.035 * math.cos(about)
      return centre[1] + ring * math.cos(along), centre[2] + ring * math.sin(along), 0.035 * math.sin(about)
    end,
  }
end

local PARTS = {
  {
    "tank",
    "paint",
    lathe {
      { 0, 0 },
      { 0.7, 0 },
      { 0.7, 0.08 },
      { 0.64, 0.1 },
      { 0.64, 0.36 },
      { 0.56, 0.48 },
      { 0.3, 0.56 },
      { 0, 0.56 },
    },
  },
  { "burner", "brass", lathe { { 0.36, 0.52 }, { 0.38, 0.68 }, { 0.14, 0.7 }, { 0.1, 0.84 }, { 0, 0.84 } } },
  { "flame", "flame", lathe { { 0, 0.84 }, { 0.08, 0.9 }, { 0.11, 1 }, { 0.08, 1.14 }, { 0, 1.36 } } },
  {
    "globe",
    "glass",
    lathe { { 0.33, 0.68 }, { 0.46, 0.86 }, { 0.5, 1.08 }, { 0.45, 1.34 }, { 0.33, 1.6 }, { 0.3, 1.72 } },
  },
  {
    "hood",
    "paint",
    lathe { { 0, 1.7 }, { 0.46, 1.7 }, { 0.3, 1.88 }, { 0.24, 2.06 }, { 0.34, 2.08 }, { 0.2, 2.2 }, { 0, 2.23 } },
  },
  { "guard", "brass", arc({ -0.34, 1.08 }, 1.02, -42, 53) },
  { "guard", "brass", arc({ 0.34, 1.08 }, 1.02, 127, 222) },
  { "handle", "brass", arc({ 0, 2.38 }, 0.3, -50, 230) },
}

local lines, count = { "# Made by scripts/assets/lantern.lua", "mtllib lantern.mtl" }, 0
for _, part in ipairs(PARTS) do
  local data = part[3]:arrays()
  lines[#lines + 1] = ("o %s\nusemtl %s"):format(part[1], part[2])
  for keyword, numbers in ipairs { data.positions, data.normals } do
    for i = 1, #numbers, 3 do
      lines[#lines + 1] = ("%s %.3f %.3f %.3f")
        :format(keyword == 1 and "v" or "vn", table.unpack(numbers, i, i + 2))
        :gsub("%-0%.000", "0.000")
    end
  end
  for i = 1, #data.triangles, 3 do
    local a, b, c = count + data.triangles[i], count + data.triangles[i + 1], count + data.triangles[i + 2]
    lines[#lines + 1] = ("f %d//%d %d//%d %d//%d"):format(a, a, b, b, c, c)
  end
  count = count + part[3].vertex_count
end

return {
  obj = table.concat(lines, "\n") .. "\n",
  materials = {
    paint = ml.material {
      ambient = "#b5302a",
      diffuse = "#b5302a",
      specular = 0.6,
      shininess = 120,
      reflection = "blinn",
    },
    brass = ml.materials.brass:with { reflection = "blinn", shininess = 100 },
    flame = ml.material { ambient = 0, diffuse = 0, emissive = { 1.2, 0.95, 0.4 } },
    glass = ml.material {
      ambient = 0.8,
      diffuse = "#b8dcee",
      specular = 3,
      shininess = 400,
      opacity = 0.2,
      reflection = "blinn",
    },
  },
}
