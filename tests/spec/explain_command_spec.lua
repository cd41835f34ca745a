-- --explain and ml.explain as people see them: the text, the JSON, the page and a class's report.
-- explain_spec holds the verdicts to account.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local test, equal, contains, run = check.test, check.equal, check.contains, check.run

local WIDTH, HEIGHT = 80, 60
local SCENE = check.write(
  "course/scene.lua",
  [[local ml = require "matlab"
  local scene = ml.scene { size = { 80, 60 }, camera = { position = { 0, 0, 3.2 } } }
  local paint = { diffuse = { 0.8, 0.4, 0.1 }, specular = 0.4, shininess = 12 }
  scene:add { name = "<b>ball", mesh = ml.shapes.sphere(), material = paint }
  scene:add(ml.light.directional { direction = { 0.5, -0.8, -0.7 } })
  return scene]]
)
local scene = dofile(SCENE)
local right = scene:render()

local function altered(path, color_at) ml.image(WIDTH, HEIGHT, color_at):save(path) end

local function upside_down(x, y) return right:pixel(x, HEIGHT - 1 - y) end

local function blotched(color_at)
  return function(x, y)
    if math.abs(x - 44) <= 4 and math.abs(y - 30) <= 4 then return 0, 1, 0 end
    return color_at(x, y)
  end
end

right:save "right.png"
altered("flipped.png", upside_down)
altered("both.png", function(x, y)
  local r, g, b = upside_down(x, y)
  return b, g, r
end)
altered("blotch.png", blotched(function(x, y) return right:pixel(x, y) end))
altered("partly.png", blotched(upside_down))

local function copy(from, to) check.write(to, check.read(from)) end

test("a right picture exits with 0, and hears briefly what the scene could not show", function()
  local out, said = run(0, SCENE, "--explain", "right.png")
  equal(said, "")
  contains(out, "The picture matches the scene (covered FLIP 0.000).\n", "could not show", "no_spot_cone")
  assert(check.count(out, "\n") <= 14, out)
end)

test("causes are counted and numbered, with their advice", function()
  local out = run(3, SCENE, "--explain", "both.png")
  assert(out:find "^Explained by 2 causes %(covered FLIP 0%.%d%d%d, then 0%.00%d%):\n  1%. [^\n]+\n  2%. ", out)
  contains(out, ". The picture is upside down. Rows from glReadPixels start at the bottom.\n")
  assert(not out:find "worst pixel")
end)

test("what is not explained is placed, and its worst pixel worked out", function()
  local out = run(3, SCENE, "--explain", "blotch.png")
  contains(out, "Not explained", "Where the error lies:", "I = ke + ka·Sa")
  assert(out:find "the picture +0%.0000 +1%.0000 +0%.0000", out)
  local x, y = out:match "The worst pixel is %((%d+), (%d+)%)"
  check.near({ tonumber(x), tonumber(y) }, { 44, 30 }, 4)
  contains(run(3, SCENE, "--explain", "partly.png"), "Partly explained: 1 cause removes", "the rest of the error")
end)

test("causes that the scene cannot tell apart are joined by or", function()
  local twin = [[require("matlab").mistake { id = "twin", text = "<i>Twin</i> & 100%.", image = function(image)
    return require("matlab").image(image.width, image.height, function(x, y) return image:pixel(x, 59 - y) end)
  end } ]]
  local out = run(3, check.write("twin.lua", twin .. check.read(SCENE)), "--explain", "flipped.png", "-o", "twin")
  contains(out, "Explained by 1 cause (", "\n     or: ", "upside down", "<i>Twin</i> & 100%.")
  contains(check.read "twin/index.html", "&lt;i&gt;Twin&lt;/i&gt; &amp; 100%.", "<em>or</em>")
end)

test("--json has the fields, and nothing else is on standard output", function()
  local loud = check.write("loud.lua", "print 'hello' " .. check.read(SCENE))
  local data = json.decode((run(3, loud, "--explain", "partly.png", "--json")))
  equal(data.verdict .. " " .. data.causes[1].id .. " " .. data.mistakes, "partly flipped_y flipped_y")
  contains(data.causes[1].text .. data.causes[1].advice, "upside down", "glReadPixels")
  check.near(data.before.mae, ml.diff("right.png", "partly.png").mae, 1e-3)
  check.near(data.after.mae, ml.diff("flipped.png", "partly.png").mae, 1e-3)
  check.near(data.rest.worst.picture, { 0, 1, 0 }, 0)
  equal(data.rest.worst.probe.object, "<b>ball")
end)

test("a model is explained as a script is, and flags apply", function()
  local model = check.ROOT .. "/assets/models/lantern.obj"
  run(0, model, "--size", "96x96", "--material", "gold", "-o", "gold.png")
  run(0, model, "--material", "gold", "--explain", "gold.png")
  run(3, model, "--material", "jade", "--explain", "gold.png")
end)

test("the picture is the one that was typed, and not its namesake beside the script", function()
  copy("flipped.png", "course/right.png")
  run(0, SCENE, "--explain", "right.png")
end)

test("wrong usage and bad files are refused in plain words", function()
  for _, flags in ipairs {
    { "--compare", "shading=flat,phong" },
    { "--probe", "1,1" },
    { "--frames", "2" },
    { "--fit", "material.diffuse" },
    { "--diff" },
    { "--plot", "lobe" },
    { "--fail-above", "flip=0.1" },
  } do
    local _, said = run(2, SCENE, "--explain", "right.png", table.unpack(flags))
    contains(said, ("--explain and %s cannot be used together"):format(flags[1]))
  end
  contains(select(2, run(2, SCENE, "--explain", "right.png", "--size", "40x30")), "80x60 and sets the size")
  contains(select(2, run(2, SCENE, "--explain", "right.png", "both.png")), "one picture or one folder")
  contains(select(2, run(2, "--explain", "right.png")), "give a FILE")
  contains(select(2, run(2, SCENE, "--explain", "right.png", "--param", "n=1")), "--param n")
  contains(select(2, run(1, SCENE, "--explain", "absent.png")), "absent.png")
  contains(select(2, run(1, check.write("quits.lua", "os.exit(0)"), "--explain", "both.png")), "os.exit")
end)

test("the page has the pictures, and keeps names as text", function()
  local _, said = run(3, SCENE, "--explain", "partly.png", "-o", "page")
  contains(said, "wrote page/index.html")
  for saved, original in pairs { picture = "partly", ours = "right", with_causes = "flipped" } do
    assert(ml.diff("page/" .. saved .. ".png", original .. ".png").mae < 0.002, saved)
  end
  local remains = ml.load_image "page/remains.png"
  local red, green = remains:pixel(44, 30)
  assert(red < 0.4 and green > 0.6, "the blotch lacks red and has too much green")
  check.near(remains:pixel(30, 30), 0.5, 0.05)
  local page = check.read "page/index.html"
  contains(page, "upside down", "&lt;b&gt;ball", "I = ke + ka·Sa")
  assert(not page:find "<b>ball" and not page:find "{{%a+}}")
  check.write("embedded.txt", page:match '"picture": "data:image/png;base64,([^"]*)')
  equal(check.shell "base64 -d embedded.txt", check.read "page/picture.png")
  equal(json.decode(check.read "page/explanation.json").verdict, "partly")
end)

test("the page is never written over a file, or over the picture", function()
  contains(select(2, run(1, SCENE, "--explain", "right.png", "-o", "both.png")), "it is a file, not a folder")
  copy("flipped.png", "mine/ours.png")
  contains(select(2, run(1, SCENE, "--explain", "mine/ours.png", "-o", "mine")), "this run has read that file")
  equal(check.read "mine/ours.png", check.read "flipped.png")
  equal(#ml.list_files "mine", 1)
end)

local HOSTILE = '=1+1,"<script>&%1{{body}}#?.png'
copy("right.png", "class/ada.png")
copy("flipped.png", "class/" .. HOSTILE)
copy("both.png", "class/bo.png")
copy("blotch.png", "class/cy.png")
check.write("class/di.png", check.read("right.png"):sub(1, 200))
check.write("class/notes.txt", "not a picture")
scene:render({ size = { 50, 70 } }):save "class/odd.png"

test("a class gets a table, a CSV and a page by cause, whatever else is in its folder", function()
  run(3, SCENE, "--explain", "class", "-o", "class/report")
  local out, said = run(3, SCENE, "--explain", "class/", "-o", "class/report")
  equal(said, "matlab: wrote class/report/index.html\n")
  contains(out, "7 files: 2 match, 2 explained, 1 unknown, 2 not marked.")
  assert(out:find "\nbo%.png +explained +0%.%d+ +0%.00%d +[%a_]+ %+ [%a_]+\n", out)
  assert(out:find "\ndi%.png +not marked +%- +%- +%a", out)
  contains(
    check.read "class/report/marks.csv",
    "file,verdict,causes,mistakes,before,after,removed,width,height,note,page\n",
    '\n"\'=1+1,""<script>&%1{{body}}#?.png",explained,flipped_y,flipped_y,0.',
    "\nada.png,matches,,none,0,",
    "\nnotes.txt,not marked,",
    ",50,70,,pictures/7/index.html\n"
  )
  local page = check.read "class/report/index.html"
  assert(not page:find "<script")
  local commonest = page:match '<section id="group%-1".-</section>'
  contains(commonest, "upside down", "=1+1,&quot;&lt;script&gt;&amp;%1{{body}}#?.png", "bo.png", "2 pictures")
  contains(page:match '<section id="not%-marked".-</section>', "di.png", "notes.txt")
  for address in page:gmatch '="(pictures/[^"]*)"' do
    assert(check.exists("class/report/" .. address), address)
  end
  equal(ml.diff("class/report/pictures/3/picture.png", "both.png").max, 0)
end)

test("a class as JSON, with --size leaving another size unmarked", function()
  local data = json.decode((run(3, SCENE, "--explain", "class", "--size", "80x60", "--json")))
  equal(#data.pictures .. " " .. data.counts["not marked"] .. " " .. data.pictures[2].verdict, "7 3 matches")
  contains(data.pictures[7].problem, "50x70")
end)

test("a class exits with 0 only if every file matches, and with 1 if none could be judged", function()
  copy("right.png", "good/a.png")
  right:save "good/b.jpg"
  run(0, SCENE, "--explain", "good")
  contains(select(2, run(1, SCENE, "--explain", "good", "-o", "./good/")), "among the pictures")
  contains(select(2, run(1, SCENE, "--explain", "good", "--size", "9x9")), "80x60")
  copy("both.png", "good/eve/c.png")
  contains(select(2, run(0, SCENE, "--explain", "good")), "nothing in good/eve is marked")
  check.shell "ln -s nowhere.png good/c.png"
  assert(run(3, SCENE, "--explain", "good"):find "\nc%.png +not marked")
  check.write("empty/.hidden", "")
  contains(select(2, run(1, SCENE, "--explain", "empty")), "empty holds no files")
end)

test("ml.explain takes an image or a path, prints as the command does, and saves", function()
  local found = ml.explain { scene = scene, image = "both.png" }
  equal(tostring(found) .. "\n", (run(3, SCENE, "--explain", "both.png")))
  found:save "saved"
  equal(ml.diff("saved/picture.png", found.pictures.picture).max, 0)
  local matte = { terms = "ambient+diffuse" }
  equal(ml.explain({ scene = SCENE, image = scene:render(matte), options = matte }).verdict, "matches")
  check.fails(function() ml.explain { scene = scene } end, "either an image or a folder")
  check.fails(function() ml.explain { scene = scene, image = right, folder = "class" } end, "either")
  check.fails(function() ml.explain { scene = check.write("none.lua", ""), image = right } end, "must return a scene")
end)

test("a folder's list holds no images, and still saves them after it is sorted", function()
  local marks = ml.explain { scene = scene, folder = "class" }
  equal(marks[3].file .. " " .. #marks[3].causes, "bo.png 2")
  assert(not (marks[3].pictures or marks[3].before.map or marks[3].after.map))
  check.fails(function() marks[3]:save "one" end, "call :save on the list")
  table.sort(marks, function(a, b) return a.file > b.file end)
  marks:save "sorted"
  local folder = check.read("sorted/marks.csv"):match "\nbo%.png[^\n]*,(pictures/%d+/)"
  equal(ml.diff("sorted/" .. folder .. "picture.png", "both.png").max, 0)
end)

test("mistakes are a comparison's key, however a shift is written", function()
  local data = json.decode((run(0, SCENE, "--compare", "mistakes=shifted:3x2,no_specular,none", "--json")))
  equal(table.concat(data.columns, " "), "mistakes=shifted:3x2 mistakes=no_specular mistakes=none")
  assert(data.cells[1][1].metrics.mae > 0.01)
  local braced = json.decode((run(0, SCENE, "--compare", "mistakes={shifted:3,2},none", "--json")))
  equal(braced.cells[1][1].metrics.mae, data.cells[1][1].metrics.mae)
  local bare = json.decode((run(0, SCENE, "--compare", "mistakes=shifted:3,2,none", "--json")))
  equal(bare.cells[1][1].metrics.mae, data.cells[1][1].metrics.mae)
end)
