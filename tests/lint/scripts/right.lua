-- Ways of writing that the program takes, so the definitions must not warn of any. definitions_spec.lua runs this.
local ml = require "matlab"

local image = ml.image(16, 16, function(x, y) return x / 16, y / 16, 0 end)
local ball = ml.shapes.sphere { slices = 8, stacks = 4 }
local scene = ml.scene { size = { 32, 24 }, camera = { position = { x = 0, y = 0, z = 5 } }, terms = { "diffuse" } }

-- A table of fields stands for a material or a map.
local object = scene:add { mesh = ball, material = { diffuse = 0.5, back = { diffuse = "#ff0000" } } }
object.material = { diffuse = { r = 1, g = 0, b = 0 } }
object.material = "gold"
local paint = ml.material { diffuse_map = { source = image, scale = 2 }, bump_map = image }
paint.specular_map = { source = image }
scene:render { material = { emissive = 1 } }
ml.evaluate { material = { shininess = 5 }, L = { 0, 0, 1 }, V = { 0, 0, 1 } }
ml.albedo { material = { diffuse = 1 } }
ml.save_mtl("named.mtl", { red = { diffuse = { 1, 0, 0 } }, gold = "gold" })
ml.save_mtl("listed.mtl", { ml.materials.jade, { name = "grey", diffuse = 0.5 } })

-- What is read back can be used, and changed in place.
object.material = paint
object.position.x = object.position.y + object.scale:length()
paint.diffuse.r = paint.diffuse[2] * 0.5
paint.diffuse_map.scale.u = paint.diffuse_map.offset.v + 1
paint.diffuse_map.wrap = "clamp"
object.material.shininess = 10
scene.camera.fov = scene.camera.fov + 1
scene.camera.shift.x = 1
scene.camera = { position = -object.position + ml.vec3(0, 0, 5) }
assert((2 * paint.diffuse):dot(paint.diffuse / 2) > 0 and scene.size[1] > 0)
assert(object.material:with { opacity = 0.5 }.opacity < 1)

-- Nil restores a default.
paint.shininess, object.position = nil, nil

-- `add` gives back the kind of thing that it was given.
local lamp = scene:add(ml.light.point { position = { 1, 2, 3 } })
local spot = object:add(ml.light.spot())
lamp.attenuation, spot.outer = { 1, 0, 0 }, 20
local child = object:add(ball)
child.label = 7
child:add { mesh = ball }.visible = false

function scene:draw(pass, t)
  pass:draw(ball, { diffuse = t }, { position = { 1, 0, 0 } })
  pass:draw(ball, object.material)
  pass:light(lamp)
  pass:line({ object.position, { 1, 1, 1 } }, { color = "#ffffff" })
end
scene:render()

local library = ml.load_mtl "named.mtl"
assert(library[1].name and library.red.diffuse)
for _, material in ipairs(library) do
  assert(material.shininess >= 0)
end

ml.mesh { positions = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 } }, colors = { "#ff0000", "#00ff00", "#0000ff" } }
local data = ball:arrays()
assert(data.positions[1] + data.triangles[1] + #data.normals > 0)
ml.mesh(data)

ml.sheet { images = { image, image }, labels = { 1, "two" } }
ml.plot { series = { { f = math.sin, range = { 0, 1 } } } }
ml.compare { scene = scene, columns = { { shading = "flat", label = "faceted" }, { shading = "phong" } } }
ml.fit { scene = scene, target = scene:render(), vary = { "material.diffuse", ["material.opacity"] = { 0.5, 1 } } }
