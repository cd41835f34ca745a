-- A comparison's ranking, its title, and a picture as its reference.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local test, near, equal = check.test, check.near, check.equal

-- A wall that fills the picture with one grey, so that every difference is known.
local function wall(params)
  local scene = ml.scene { size = { 24, 16 }, terms = "emissive", camera = { position = { 0, 0, 3 }, fov = 5 } }
  scene:add { mesh = ml.shapes.box(), material = { emissive = params.level * (params.times or 1) / 255 } }
  return scene
end

local result = ml.compare {
  title = "Greys <b>",
  scene = wall,
  columns = { level = { 10, 40, 60, 50 } },
  rows = { times = { 1, 3 } },
}

test("the summary has each column's mean and worst over the rows", function()
  local first = result.summary[1]
  near({ first.mean.mae, first.worst.mae }, { 80 / 255, 120 / 255 }, 1e-6)
  near(first.worst.psnr, 20 * math.log(255 / 120, 10), 1e-4)
  equal(result.summary[4].mean.psnr, math.huge)
  assert(first.rank == 4 and result.summary[4].rank == 1 and first.label == "level=10")
end)

test("equal columns share a rank", function()
  local columns = { { level = 20 }, { level = 90 }, { level = 10, times = 2 }, { level = 0 } }
  local summary = ml.compare({ scene = wall, columns = columns }).summary
  near({ summary[1].rank, summary[2].rank, summary[3].rank, summary[4].rank }, { 2, 4, 2, 1 }, 0)
end)

test("the table, the JSON and the sheet have the ranking and the title", function()
  assert(tostring(result):find "^Greys <b>\n.*Ranked by mean FLIP.*\n1 +level=50 %(reference%).*\n4 +level=10 [^\n]*$")
  result:save "report"
  local data = json.decode(check.read "report/metrics.json")
  assert(data.version == 1 and data.title == "Greys <b>" and data.ranked_by == "flip" and data.summary[1].rank == 4)
  near(data.summary[1].worst.mae, 120 / 255, 1e-6)
  local white = ml.image(200, 100, function() return 1 end)
  local plain, titled = ml.sheet { images = { white } }, ml.sheet { images = { white }, title = "A title" }
  assert(titled.height > plain.height and check.covered(plain) == 0 and check.covered(titled) > 0)
end)

test("a picture may be the reference, and sets the size", function()
  local grey = ml.image(20, 12, function() return 100 / 255 end)
  grey:save "grey.png"
  for _, reference in ipairs { grey, "grey.png" } do
    local cells = ml.compare({ scene = wall, columns = { level = { 70, 100 } }, reference = reference }).cells[1]
    near({ cells[1].metrics.mae, cells[2].metrics.mae, #cells, cells[1].image.width }, { 30 / 255, 0, 3, 20 }, 1e-6)
  end
  local missing = { scene = wall, columns = { level = { 1 } }, reference = "no.png" }
  check.fails(function() ml.compare(missing) end, "no picture's path")
end)

test("one column can be held to a threshold against a picture", function()
  check.write("box.lua", "local ml = require 'matlab' local s = ml.scene() s:add(ml.shapes.box()) return s")
  local words = { "box.lua", "--compare", "shading=flat", "--reference", "grey.png", "--fail-above", "max=0.01" }
  check.contains(select(2, check.run(3, table.unpack(words))), "shading=flat: max is")
end)
