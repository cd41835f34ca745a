-- Titles, and labels that wrap: under objects and in sheets.
local check = require "check"
local ml = require "matlab"

local test, equal = check.test, check.equal

-- Capitals without tails, so that each line is one band of ink.
local LONG = "THE LITTLE HILL FELL IN THE THIN MILL AT THE END"

---The bands of rows that hold a pixel of some kind, and how many such pixels there are.
local function bands_of(picture, is_ink)
  local bands, count = {}, 0
  for y = 0, picture.height - 1 do
    for x = 0, picture.width - 1 do
      if is_ink(picture:pixel(x, y)) then
        if #bands == 0 or bands[#bands].bottom < y - 1 then bands[#bands + 1] = { top = y } end
        bands[#bands].bottom, count = y, count + 1
      end
    end
  end
  return bands, count
end

local function white(r, g, b) return math.min(r, g, b) > 0.5 end
local function black(r, g, b) return math.max(r, g, b) < 0.5 end
local function blue(r, _, b) return b > 0.8 and r < 0.2 end

local function boxed(fields, label)
  fields.size, fields.background = { 160, 200 }, 0
  local scene = ml.scene(fields)
  local material = { emissive = { 0, 0, 1 }, ambient = 0, diffuse = 0 }
  scene:add { mesh = ml.shapes.box { size = { 1, 2, 0.1 } }, material = material, label = label }
  return scene
end

test("a fitted camera leaves room for a title, however many lines it has", function()
  for title, lines in pairs { HILL = 1, ["HILL\nMILL\nFELL"] = 3 } do
    local scene = boxed { title = title }
    local compared = ml.compare { scene = scene, columns = { shading = { "phong" } } }
    local picture = scene:render()
    local text, box = bands_of(picture, white), bands_of(picture, blue)
    equal(#text, lines)
    assert(text[1].top > 0 and text[lines].bottom + 3 < box[1].top)
    equal(bands_of(compared.cells[1][1].image, blue)[1].top, box[1].top)
  end
  equal(ml.diff(boxed({ title = "" }):render(), boxed({}):render()).max, 0)
end)

test("a title shows over a surface of its own colour", function()
  local scene = ml.scene { title = "HILL", size = { 160, 100 }, background = 0, camera = { position = { 0, 0, 1 } } }
  scene:add { mesh = ml.shapes.box { size = { 9, 9, 0.1 } }, material = { emissive = 1 } }
  assert(select(2, bands_of(scene:render(), black)) > 60)
end)

test("label_size and label_color set the size and colour", function()
  local picture = boxed({ label_size = 40, label_color = "#ff0000" }, "HH"):render()
  local text = bands_of(picture, function(r, g) return r > 0.5 and g == 0 end)[1]
  -- DejaVu's capitals are 1493/2048 of the em.
  check.near(text.bottom - text.top + 1, 40 * 1493 / 2048, 1)
  assert(text.top > bands_of(picture, blue)[1].bottom)
  local done, message = pcall(ml.scene, { label_size = 0 })
  assert(not done)
  check.contains(message, "label_size", "from 1 to 1000 pixels")
end)

test("an object's label wraps, and keeps its line breaks", function()
  local function drawn(label)
    return boxed({ label_size = 14, camera = { position = { 0, 0, 9 } } }, label):render()
  end
  local broken = drawn "THE LITTLE HILL FELL\r\nIN THE THIN MILL AT\nTHE END\n"
  equal(#bands_of(broken, white), 3)
  equal(ml.diff(drawn(LONG), broken).max, 0)
  equal(#bands_of(boxed({}, LONG):render(), white), 2)
end)

test("a label stops short of the label below it", function()
  local function drawn(label)
    local scene = boxed { label_size = 10, camera = { position = { 0, 0, 9 }, target = { 0, 0, 0 }, ortho = 20 } }
    scene:add { label = label, position = { 0, 8, 0 } }
    scene:add { label = "END", position = { 0, 5, 0 } }
    return scene:render()
  end
  equal(ml.diff(drawn "A\nB\nC\nD", drawn "A\nB…").max, 0)
end)

test("a sheet grows to hold its title and labels whole", function()
  local tile = ml.image(100, 10, function() return 0, 0, 1 end)
  local sheet = ml.sheet { images = { tile, tile }, labels = { LONG, "A\nB" }, columns = 1, title = "HILL\nMILL" }
  local text, tiles = bands_of(sheet, black), bands_of(sheet, blue)
  -- The long label is nearly three tiles wide.
  equal(#text, 2 + 3 + 2)
  assert(text[2].bottom < tiles[1].top and text[3].top > tiles[1].bottom)
  assert(text[#text - 2].bottom < tiles[2].top and text[#text - 1].top > tiles[2].bottom)
  assert(text[#text].bottom < sheet.height - 2)
end)

test("a comparison's sheet shows every line of its headings", function()
  local scene = boxed {}
  local function lines(column, row)
    local folder = ("report-%d-%d"):format(#column, #row)
    local columns, rows, options = { { label = column } }, { { label = row } }, { size = { 8, 8 }, background = 1 }
    ml.compare({ scene = scene, columns = columns, rows = rows, options = options }):save(folder)
    return #bands_of(ml.load_image(folder .. "/sheet.png"), black)
  end
  equal(lines("H\nH\nH", ""), lines("H", "") + 2)
  assert(lines("H", ("H\n"):rep(11) .. "H") >= 12)
end)

test("room for tall labels leaves a wide scene as wide", function()
  local function camera_for(label)
    local scene = ml.scene { size = { 400, 260 } }
    for i = 1, 4 do
      scene:add { mesh = ml.shapes.sphere(), position = { 2.2 * i, 0, 0 }, label = label }
    end
    return scene:camera_in_use().position
  end
  equal(camera_for "a\nb\nc", camera_for "a")
end)

test("a comparison does not measure the title", function()
  local function titled(params)
    local scene = ml.scene { size = { 160, 120 }, title = "n = " .. params.n }
    scene:add(ml.shapes.sphere())
    return scene
  end
  local result
  check.warnings(function() result = ml.compare { scene = titled, columns = { n = { 1, 8 } } } end)
  equal(result.cells[1][1].metrics.max, 0)
end)

---Labels in a 200 by 100 picture. Each is { text, x, y } in pixels, under a blue square of a side if it has one.
local function pinned(list, size)
  local camera = { position = { 100, -50, 50 }, target = { 100, -50, 0 }, ortho = 100 }
  local scene = ml.scene { size = { 200, 100 }, background = 0, label_size = size, camera = camera }
  local material = { emissive = { 0, 0, 1 }, ambient = 0, diffuse = 0 }
  for _, item in ipairs(list) do
    local side = item.side or 0
    local mesh = item.side and ml.shapes.box { size = { side, side, 1 } }
    scene:add { label = item[1], mesh = mesh, material = material, position = { item[2], side / 2 - item[3], 0 } }
  end
  return scene:render()
end

test("a label breaks only between words", function()
  local function between_neighbours(label)
    return pinned({ { "I", 40, 20 }, { label, 100, 20 }, { "I", 160, 20 } }, 14)
  end
  equal(#bands_of(between_neighbours "THEHILLTHEMILL", white), 1)
  equal(ml.diff(between_neighbours "HILL-MILL", between_neighbours "HILL-\nMILL").max, 0)
  equal(ml.diff(between_neighbours "HillsMills", between_neighbours "Hills\nMills").max, 0)
  local lines = require("matlab.picture.text").lines(("漢"):rep(12), 50, { size = 14 })
  assert(#lines > 1)
  equal(table.concat(lines), ("漢"):rep(12))
end)

test("labels never print over each other", function()
  local function ink(list) return select(2, bands_of(pinned(list, 14), white)) end
  local hill, mill = { "HILL", 100, 20 }, { "MILL", 104, 22 }
  equal(#bands_of(pinned({ hill, mill }, 14), white), 2)
  check.near(ink { hill, mill }, ink { hill } + ink { mill }, 30)
  -- At the bottom of the picture there is nowhere to move to.
  hill[3], mill[3] = 95, 95
  equal(ml.diff(pinned({ hill, mill }, 14), pinned({ hill }, 14)).max, 0)
end)

test("crowded labels shrink, to stay whole and off the objects below", function()
  local function grid(label)
    local list = {}
    for i = 0, 9 do
      list[i + 1] = { label, 20 + 40 * (i % 5), 30 + 45 * (i // 5), side = 28 }
    end
    return pinned(list)
  end
  local function bare_blue(r, g, b) return r == 0 and g == 0 and b == 1 end
  local picture = grid "THEHILL THEMILL"
  equal(select(2, bands_of(picture, bare_blue)), 10 * 28 * 28)
  equal(#bands_of(picture, function(r) return r > 0.3 end), 4)
  assert(ml.diff(picture, grid "THEHILL THEMILT").max > 0, "the last letter does not show")
end)

test("a sheet's captions have one size, and a long word stays whole", function()
  local tile = ml.image(400, 10, function() return 0, 0, 1 end)
  local labels = { "HILL", "THE LITTLE HILL FELL IN THE THIN MILL AT THE END" }
  local text = bands_of(ml.sheet { images = { tile, tile }, labels = labels, columns = 1 }, black)
  equal(#text, 2)
  check.near(text[1].bottom - text[1].top, text[2].bottom - text[2].top, 1)
  tile = ml.image(60, 10, function() return 0, 0, 1 end)
  local function captioned(word) return ml.sheet { images = { tile }, labels = { ("HILL"):rep(8) .. word } } end
  equal(#bands_of(captioned "EF", black), 1)
  assert(ml.diff(captioned "EF", captioned "FE").max > 0, "the last letters do not show")
end)
