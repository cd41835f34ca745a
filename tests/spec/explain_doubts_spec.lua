-- Pictures that are easily taken for right when they are wrong, and for wrong when they are right.
local check = require "check"
local ml = require "matlab"

local test, equal, contains = check.test, check.equal, check.contains
local WIDTH, HEIGHT = 160, 120

local function ring(material, options)
  local scene = ml.scene(options or {})
  scene.size = { WIDTH, HEIGHT }
  scene:add { mesh = ml.shapes.torus(), material = material, rotation = { 50, 0, 20 } }
  return scene
end

local function explain(scene, image) return ml.explain { scene = scene, image = image } end

local function noise(width, height)
  return ml.image(width, height, function()
    local value = math.random()
    return value, 0.8 * value, 0.6 * value
  end)
end

local function as_jpeg(image, coarseness)
  image:save "lossless.png"
  assert(os.execute(("ffmpeg -v error -y -i lossless.png -q:v %d -update 1 lossy.jpg"):format(coarseness)))
  return ml.load_image "lossy.jpg"
end

test("noise does not match a scene that has nothing solid to judge", function()
  local result = explain(ring { diffuse = { 1, 0, 0 }, opacity = 0.9 }, noise(WIDTH, HEIGHT))
  equal(result.verdict, "unknown")
  contains(result.notes[1], "too little of the scene is solid")
end)

test("a blank picture does not match an object of its colour", function()
  local white = ring({ emissive = 1, ambient = 0, diffuse = 0, specular = 0 }, { background = 0 })
  equal(explain(white, ml.image(WIDTH, HEIGHT, function() return 1 end)).verdict, "unknown")
end)

test("a map as fine as the pixels does not hide a missing term", function()
  local map = ml.texture { source = noise(256, 256), mipmaps = false }
  local scene = ring { diffuse = 0.8, specular = 0.5, shininess = 20, diffuse_map = map }
  local right = explain(scene, scene:render { samples = 1 })
  equal(right.verdict, "matches")
  contains(right.notes[1], "only a broad mistake would show")
  equal(explain(scene, scene:render { terms = "diffuse+specular" }).mistakes, "no_ambient")
end)

test("nor do wires", function()
  local scene = ring("jade", { wireframe = true })
  equal(explain(scene, scene:render()).verdict, "matches")
  equal(explain(scene, scene:render { wireframe = false }).verdict, "matches")
  local result = explain(scene, scene:render { terms = "diffuse+specular" })
  assert(result.verdict ~= "matches" and (result.verdict ~= "explained" or result.mistakes == "no_ambient"))
end)

test("nor does a coarse JPEG", function()
  local scene = ring "jade"
  equal(explain(scene, as_jpeg(scene:render(), 8)).verdict, "matches")
  equal(explain(scene, as_jpeg(scene:render { terms = "diffuse+specular" }, 8)).mistakes, "no_ambient")
end)

test("a faint sky is not judged, though a JPEG could hide half of it", function()
  local scene = ring "jade"
  local cut_out = scene:render { background = "transparent" }
  local picture = ml.image(WIDTH, HEIGHT, function(x, y)
    local r, g, b, a = cut_out:pixel(x, y)
    local sky = (1 - a) * (0.5 + 0.3 * (y / HEIGHT) ^ 4)
    return a * r + sky, a * g + sky, a * b + 0.9 * (1 - a)
  end)
  equal(explain(scene, picture).verdict, "matches")
  equal(explain(scene, as_jpeg(picture, 3)).verdict, "matches")
end)

test("a background that shows only through glass is the scene's", function()
  local camera = { position = { 0, 0, 0.9 }, target = { 0, 0, 0 } }
  local scene = ml.scene { size = { WIDTH, HEIGHT }, background = { 0.2, 0.4, 0.9 }, camera = camera }
  scene:add { mesh = ml.shapes.sphere(), scale = 0.7, material = { diffuse = { 1, 0, 0 }, opacity = 0.5 } }
  equal(explain(scene, scene:render()).verdict, "matches")
end)

local SCENE = [[
local ml = require "matlab"
ml.mistake { id = "dark", text = "It is dark.", image = function(image) return image end }
local scene = ml.scene { size = { 80, 60 } }
scene:add { mesh = ml.shapes.sphere(), material = "jade" }
return scene
]]

test("a scene's own mistakes stay with it", function()
  local count = #ml.mistakes()
  check.run(0, check.write("own.lua", SCENE), "-o", "own.png")
  equal(ml.explain({ scene = "own.lua", image = "own.png" }).verdict, "matches")
  equal(#ml.mistakes(), count)
end)

test("a class's marks give a reason for each file that fails", function()
  check.write("own.lua", SCENE)
  ml.image(80, 60, function() return 0 end):save "class/blank.png"
  check.write("class/huge.pgm", "P5 4000 2400 255\n" .. ("\0"):rep(4000 * 2400))
  check.write("class/pupil/index.html", "")
  local _, said = check.run(3, "own.lua", "--explain", "class", "-o", "report")
  contains(said, "nothing in class/pupil is marked")
  contains(check.read "report/marks.csv", "No known mistake explains it. It is all one colour", "too large to explain")
end)

test("a probe gives no formula that a mistake has changed", function()
  local working = tostring(ring("jade"):probe(50, 60, { mistakes = "light_reversed" }))
  contains(working, "Drawn with the mistakes light_reversed")
  equal(check.count(working, "max(N·L, 0)"), 0)
end)

test("a supersampled picture matches, though it shows a shadow that falls between the pixels' centres", function()
  local camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, ortho = 2 }
  local scene = ml.scene { size = { WIDTH, HEIGHT }, camera = camera, shadows = true, ambient = 0 }
  local white = ml.material { diffuse = 0.8, specular = 0 }
  scene:add { mesh = ml.shapes.plane { size = 4 }, material = white, rotation = { 90, 0, 0 } }
  -- A strip behind the camera, 0.8 of a pixel wide, along the border of rows 59 and 60.
  local strip = ml.shapes.plane { width = 4, depth = 0.8 * 2 / HEIGHT }
  scene:add { mesh = strip, position = { 0, 0, 6 }, rotation = { 90, 0, 0 } }
  scene:add(ml.light.directional { direction = { 0, 0, -1 } })
  local function with_line_at(row)
    return ml.image(WIDTH, HEIGHT, function(_, y) return (y == row or y == row + 1) and 0.4 or 0.8 end)
  end
  equal(explain(scene, with_line_at(59)).verdict, "matches")
  assert(explain(scene, with_line_at(30)).verdict ~= "matches")
end)
