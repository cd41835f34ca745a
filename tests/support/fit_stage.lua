-- A small scene for fits, and eight-bit pictures of it from the CPU reference.
local ml = require "matlab"
local random_scene = require "random_scene"
local reference = require "cpu_reference"
local vector = require "reference.vector"

local WIDTH, HEIGHT = 96, 72
local WHITE, BLACK = { 1, 1, 1 }, { 0, 0, 0 }

local fit_stage = {}

-- A flat square whose normals spread like a dome's.
local function dome(material, half, z, x)
  local object = { material = material, positions = {}, normals = {} }
  for i, corner in ipairs { { -1, -1 }, { 1, -1 }, { 1, 1 }, { -1, -1 }, { 1, 1 }, { -1, 1 } } do
    object.positions[i] = { x + half * (corner[1] + 0.1 * corner[2]), half * (corner[2] - 0.1 * corner[1]), z }
    object.normals[i] = vector.unit { 1.1 * corner[1], 1.1 * corner[2], 1 }
  end
  return object
end

-- A large dome with a small one before it, so that there are edges within the outline too.
function fit_stage.plain(fields, direction)
  local material = { ambient = { 0.2, 0.2, 0.2 }, diffuse = { 0.8, 0.8, 0.8 }, specular = BLACK, shininess = 0 }
  material.emissive, material.color = BLACK, WHITE
  for key, value in pairs(fields) do
    material[key] = value
  end
  local light = { kind = "directional", direction = direction or { 0.3, -0.2, -1 }, intensity = 1, color = WHITE }
  light.ambient, light.diffuse, light.specular = BLACK, WHITE, WHITE
  return {
    ambient = { 0.3, 0.3, 0.3 },
    camera = { position = { 0, 0, 7 }, target = BLACK, up = { 0, 1, 0 }, fov = 22 },
    objects = { dome(material, 1.1, 0, -0.2), dome(material, 0.4, 1, 0.8) },
    lights = { light },
  }
end

function fit_stage.scene(fields, direction) return random_scene.build(fit_stage.plain(fields, direction)) end

-- Writes a PPM. With `blur`, edges are smeared over three pixels, as no setting of the program would draw them.
function fit_stage.picture(path, plain, options, blur)
  local view = reference.view(plain, WIDTH, HEIGHT)
  local color_at, bytes = reference.picture(view, options), {}
  for at = 0, WIDTH * HEIGHT - 1 do
    local color = color_at(at)
    if blur and at > WIDTH and at < WIDTH * (HEIGHT - 1) and not reference.away_from_edges(view, at) then
      color = BLACK
      for _, step in ipairs { -1, 1, -WIDTH, WIDTH } do
        color = vector.add(color, vector.scale(color_at(at + step), 0.25))
      end
    end
    for c = 1, 3 do
      bytes[#bytes + 1] = string.char(math.floor(255 * math.min(color[c], 1) + 0.5))
    end
  end
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(("P6 %d %d 255\n"):format(WIDTH, HEIGHT), table.concat(bytes)):flush())
  return ml.load_image(path)
end

return fit_stage
