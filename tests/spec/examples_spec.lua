-- Every example runs, and those that make a claim are held to it. One that still equals its released
-- copy is left to released_spec.
local check = require "check"
local examples = require "examples"
local ml = require "matlab"

local test, equal = check.test, check.equal

local findings = {}

function findings.marking(path)
  check.contains(
    examples.marks(path),
    "file,verdict,flip,ssim,psnr,note,covered_flip,differing_pixels,worst_x,worst_y\n'=bo.png,fail,0.",
    "\nada.png,pass,0,1,inf,,,0,,\n",
    "cy.png,not marked,,,,the images differ in size",
    "di.png,not marked"
  )
end

test("marking against a scene says what is wrong, and finds the scene's own files", function()
  ml.image(8, 8, function(x, y) return 0.4 + x / 16, 0.4 + y / 16, 0.3 end):save "course/wood.png"
  local source = [[local ml = require "matlab"
    local scene = ml.scene { size = { 64, 48 } }
    scene:add { mesh = ml.shapes.sphere(), material = { diffuse_map = "wood.png" } }
    scene:add(ml.light.directional { direction = { 0.3, -1, -0.7 } })
    return scene]]
  check.run(0, check.write("course/scene.lua", source), "-o", "class/ada.png")
  local right = ml.load_image "class/ada.png"
  ml.image(64, 48, function(x, y) return right:pixel(x, 47 - y) end):save "class/bo.png"
  check.write("class/cy.png", "not a picture")
  local marking = check.ROOT .. "/scripts/examples/marking.lua"
  local out = check.run(0, marking, "--param", "report=pages", "--", "course/scene.lua", "class")
  equal(out, "marked 2 of 3 files into marks.csv\n")
  check.contains(check.read "marks.csv", "\nada.png,pass,", "\nbo.png,fail,", "upside down", "\ncy.png,not marked,")
  assert(check.exists "pages/pictures/2/index.html")
end)

function findings.mistakes(path)
  equal(select(2, check.run(0, path, "--param", "width=64")), "")
  local sheet = ml.load_image "mistakes.png"
  assert(sheet.width > 8 * 64 and sheet.height > (#ml.mistakes() + 1) / 8 * 48)
end

function findings.assignment(path)
  equal(select(2, check.run(0, path, "--size", "160x120", "-o", "right.png")), "")
  local hidden = {}
  for i, mistake in ipairs(require("json").decode((check.run(0, path, "--explain", "right.png", "--json"))).hidden) do
    hidden[i] = mistake.id
  end
  equal(table.concat(hidden, " "), "extra_shadows srgb_missing")
end

function findings.ranking(path)
  local out, said = check.run(0, path)
  equal(said, "")
  local before, after = out:match "Phong's error is ([%d.]+) as given, and ([%d.]+) once fitted"
  assert(tonumber(after) < tonumber(before) / 2)
  local phong, blinn, _, _, ggx = table.unpack(require("json").decode(check.read "ranking/metrics.json").summary)
  assert(ggx.rank == 1 and blinn.rank < phong.rank)
end

for name, paint in pairs {
  sharp = { diffuse = { 0.9, 0.1, 0.1 }, specular = 1, shininess = 300 },
  faint = { diffuse = { 0.1, 0.2, 0.8 }, specular = 0.2, shininess = 30 },
} do
  test(("marking fails a render that lacks a %s highlight, and passes right ones"):format(name), function()
    local scene = ml.scene { size = { 240, 150 }, camera = { position = { 0, 0, 5 } } }
    local ball = scene:add { mesh = ml.shapes.sphere(), material = paint }
    scene:add(ml.light.directional { direction = { 0.4, -0.5, -1 } })
    local right, exact = scene:render(), scene:render { float = true }
    right:save(name .. ".png")
    right:save(name .. "/pass-jpeg.jpg")
    scene:render({ samples = 1 }):save(name .. "/pass-aliased.png")
    ml.image(240, 150, function(x, y)
      local r, g, b = exact:pixel(x, y)
      return r * 255 // 1 / 255, g * 255 // 1 / 255, b * 255 // 1 / 255
    end):save(name .. "/pass-truncated.png")
    scene:render({ terms = "ambient+diffuse" }):save(name .. "/fail-matte.png")
    ball.material.emissive = 0.05
    scene:render():save(name .. "/fail-pale.png")
    assert(ml.diff(name .. ".png", name .. "/fail-pale.png").flip < 0.05, "the background hides it from a plain mean")
    assert(os.execute(("ffmpeg -v error -i %s.png -pix_fmt yuvj420p -q:v 3 %s/pass-coarse.jpg"):format(name, name)))
    check.run(0, check.ROOT .. "/scripts/examples/marking.lua", "--", name .. ".png", name)
    local marks, count = check.read "marks.csv", 0
    for wanted, verdict in marks:gmatch "\n(%a+)%-[^,]*,([^,]*)" do
      count = count + 1
      equal(verdict, wanted, marks)
    end
    equal(count, 6)
    -- The highlight is up and to the left of the ball's centre.
    local x, y = marks:match "matte[^\n]*near pixel %((%d+), (%d+)%)"
    check.near({ tonumber(x), tonumber(y) }, { 113, 66 }, 6)
  end)
end

-- The points of an example's plot, by label.
local function plotted(path)
  equal(select(2, check.run(0, path)), "")
  check.run(0, path, "--param", "out=points.csv")
  return require("plots").read "points.csv"
end

function findings.cosine_powers(path)
  local curves = plotted(path)
  for _, n in ipairs { 1, 4, 16, 64, 256 } do
    local half_width = math.deg(math.acos(0.5 ^ (1 / n)))
    check.near(curves["n = " .. n]:at(half_width), 0.5, 1e-3)
  end
end

function findings.lobes(path)
  local curves = plotted(path)
  local phong, blinn, sharper = curves["Phong, n = 20"], curves["Blinn, n = 20"], curves["Blinn, n = 80"]
  check.near({ phong:at(45), blinn:at(45), phong:at(30) }, { 1, 1, math.cos(math.rad(15)) ^ 20 }, 1e-3)
  assert(blinn:at(30) > 1.6 * phong:at(30), "Blinn's lobe is wider")
  check.near(sharper:at(30), phong:at(30), 0.01)
end

function findings.energy(path)
  local curves = plotted(path)
  -- Head on, Phong's albedo is 2/(n + 1).
  check.near({ curves.phong.y[1], curves["modified-phong"].y[1] }, { 2 / 1.5, 1 }, 0.01)
  for _, curve in ipairs(curves) do
    equal(math.max(table.unpack(curve.y)) > 1.1, curve.label == "phong" or curve.label == "blinn", curve.label)
  end
end

function findings.brushed_metal(path)
  local _, said = check.run(0, path, "--size", "480x200", "--terms", "specular", "--background", "0", "-o", "b.png")
  equal(said, "")
  local picture, shapes = ml.load_image "b.png", {}
  for ball = 0, 2 do
    local columns, rows, wide, tall = {}, {}, 0, 0
    for at = 0, 160 * 150 - 1 do
      local x, y = 160 * ball + at % 160, at // 160
      if picture:pixel(x, y) > 0.9 then
        wide, tall, columns[x], rows[y] = wide + (columns[x] or 1), tall + (rows[y] or 1), 0, 0
      end
    end
    shapes[ball + 1] = wide / tall
  end
  assert(shapes[1] < 0.6 and math.abs(shapes[2] - 1) < 0.25 and shapes[3] > 1.7, table.concat(shapes, " "))
end

function findings.shadows(path)
  equal(select(2, check.run(0, path)), "")
  check.run(0, path, "--param", "out=none.png", "--shadows=false")
  assert(ml.diff("shadows.png", "none.png").mae > 0.01)
end

function findings.mach_bands(path)
  equal(select(2, check.run(0, path)), "")
  local sheet = ml.load_image "mach_bands.png"
  -- The facet from 0° to 22.5°, which spans 115 pixels from the middle of each picture.
  local function lit(degrees) return 0.15 + 0.8 * math.cos(math.rad(degrees) + math.atan(0.55)) end
  local function level(column, x) return (sheet:pixel(22 + 491 * (column - 1) + 240 + x, 200)) end
  check.near({ level(1, 10), level(1, 105) }, { lit(11.25), lit(11.25) }, 0.004)
  check.near({ level(2, 57), level(3, 57) }, { (lit(0) + lit(22.5)) / 2, lit(11.25) }, 0.004)
end

function findings.vectors(path)
  equal(select(2, check.run(0, path, "-o", "near.png")), "")
  check.run(0, path, "--param", "light=-70", "-o", "far.png")
  assert(ml.diff("near.png", "far.png").mae > 0.001)
end

function findings.face_normals(path)
  equal(select(2, check.run(0, path, "--size", "640x360", "-o", "normals.png")), "")
  local picture, orange, blue = ml.load_image "normals.png", { 0, 0 }, { 0, 0 }
  for at = 0, 640 * 360 - 1 do
    local half, r, _, b = at % 640 // 320 + 1, picture:pixel(at % 640, at // 640)
    orange[half], blue[half] = orange[half] + (r > b + 0.4 and 1 or 0), blue[half] + (b > r + 0.4 and 1 or 0)
  end
  assert(orange[1] > 500 and blue[2] > 500 and orange[2] + blue[1] == 0, "each ball has its own kind")
end

function findings.custom_models(path)
  equal(select(2, check.run(0, path)), "")
  local function pixel(column, x, y)
    local r, g, b = ml.load_image(("custom_models/r1c%d.png"):format(column)):pixel(x, y)
    return ml.vec3(r, g, b)
  end
  local cool, wrapped, blinn = pixel(1, 270, 270), pixel(2, 270, 270), pixel(4, 270, 270)
  assert(cool.b > blinn.b + 0.1, "Gooch's shade is cool")
  assert(wrapped.r > blinn.r + 0.03, "the light wraps into the shade")
  assert(pixel(3, 180, 45).b > pixel(4, 180, 45).b + 0.1, "velvet shines at the rim")
  for name in check.read(path):gmatch 'name = "(.-)"' do
    assert(not check.exists(("%s/shaders/reflection/%s.glsl"):format(check.ROOT, name)), name)
  end
end

local paths = ml.list_files(check.ROOT .. "/scripts/examples")

for _, path in ipairs(paths) do
  local released = check.ROOT .. "/tests/released/examples/" .. path:match "[^/]*$"
  local unchanged = check.exists(released) and check.read(released) == check.read(path)
  if not unchanged then examples.test("the example", path, findings) end
end

-- released_spec runs its copies in a tree of its own, which says nothing of this one.
test("the files that the examples name are found from their folder", function()
  local found = 0
  for _, path in ipairs(paths) do
    for name in check.read(path):gmatch '"(%.%./[^"]*)"' do
      assert(check.exists(path:match "^.*/" .. name), name)
      found = found + 1
    end
  end
  assert(found > 0, "no example names a file")
end)

test("the committed assets are what their scripts make", function()
  check.run(0, check.ROOT .. "/scripts/assets/generate.lua", "--", "made")
  for _, folder in ipairs { "presets", "textures", "models" } do
    local made = ml.list_files("made/" .. folder)
    equal(#made, #ml.list_files(check.ROOT .. "/assets/" .. folder))
    for _, path in ipairs(made) do
      local committed = check.ROOT .. "/assets/" .. path:sub(#"made/" + 1)
      assert(
        path:find "%.png$" and ml.diff(path, committed).max < 1.1 / 255 or check.read(path) == check.read(committed),
        path
      )
    end
  end
end)

test("the textures tile: no step across an edge is larger than the steps within", function()
  for _, folder in ipairs { "presets", "textures" } do
    for _, path in ipairs(ml.list_files(check.ROOT .. "/assets/" .. folder)) do
      local image = ml.load_image(path)
      local side = image.width
      local function across(i, j) return image:pixel(i, j) end
      local function down(i, j) return image:pixel(j, i) end
      for _, at in ipairs { across, down } do
        local steps = {}
        for i = 0, side - 1 do
          steps[i + 1] = 0
          for j = 0, side - 1, 2 do
            local r1, g1 = at(i, j)
            local r2, g2 = at((i + 1) % side, j)
            steps[i + 1] = steps[i + 1] + math.abs(r1 - r2) + math.abs(g1 - g2)
          end
        end
        assert(steps[side] <= 1.05 * math.max(table.unpack(steps, 1, side - 1)), path)
      end
    end
  end
end)
