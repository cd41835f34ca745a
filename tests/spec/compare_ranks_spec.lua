-- The ranks on a fitted comparison's sheet.
local check = require "check"
local ml = require "matlab"

local scene = ml.scene { size = { 240, 40 } }
scene:add { mesh = ml.shapes.sphere(), material = { specular = 0.3, shininess = 20 } }

-- The rows above the pictures.
local function headings(folder, fields)
  fields.scene = scene
  ml.compare(fields):save(folder)
  local sheet = ml.load_image(folder .. "/sheet.png")
  return ml.image(sheet.width, 46, function(x, y) return sheet:pixel(x, y) end)
end

local function columns(first, second, third, fourth)
  return {
    { label = first, reflection = "blinn" },
    { label = second, reflection = "lambert", ["material.diffuse"] = 0.2 },
    { label = third, reflection = "lambert" },
    { label = fourth, reflection = "phong" },
  }
end

check.test("a fitted comparison's sheet heads each column with its rank", function()
  local fitted = headings("fitted", { columns = columns("A", "B", "C", "D"), fit = { "material.shininess" } })
  -- Blinn's lacks only the highlight's shape, Lambert's the highlight, and the dark one the colour too.
  local written = headings("written", { columns = columns("A\nrank 2", "B\nrank 4", "C\nrank 3", "D\nrank 1") })
  check.equal(ml.diff(written, fitted).max, 0)
end)
