-- Text in scripts that the built-in font lacks.
local check = require "check"
local ml = require "matlab"

local function inked(label)
  local sheet = ml.sheet { images = { ml.image(600, 1, function() return 1 end) }, labels = { label } }
  local columns, rows, width, height = {}, {}, 0, 0
  for at = 0, sheet.width * sheet.height - 1 do
    local x, y = at % sheet.width, at // sheet.width
    if sheet:pixel(x, y) < 0.6 then
      width, height = width + (columns[x] and 0 or 1), height + (rows[y] and 0 or 1)
      columns[x], rows[y] = true, true
    end
  end
  return width, height
end

check.test("Chinese, Japanese and Korean have their own shapes, at the size of the rest", function()
  local said = check.warnings(function()
    -- At 30 pixels to the em: a level stroke, a long vowel's level stroke, and an upright one.
    for _, level in ipairs { "一", "ー" } do
      local width, height = inked(level)
      assert(width > 20 and width <= 30 and height < 6, level)
    end
    local width, height = inked "ㅣ"
    assert(height > 20 and width < 6)
  end)
  check.equal(said, "")
end)

check.test("with no font for them, one warning names the package", function()
  check.write("none.conf", "<fontconfig><cachedir>cache</cachedir></fontconfig>")
  check.write(
    "label.lua",
    [[
    local ml = require "matlab"
    local scene = ml.scene { size = { 64, 64 } }
    scene:add { mesh = ml.shapes.box(), label = "金属 ok" }
    scene:add { mesh = ml.shapes.box(), label = "木" }
    return scene]]
  )
  local _, said, status =
    check.shell("FONTCONFIG_FILE=$PWD/none.conf " .. check.quote(check.MATLAB) .. " label.lua -o x.png")
  check.near({ status, check.count(said, "\n") }, { 0, 1 }, 0)
  check.contains(said, "no font has 金 (U+91D1)", "fonts-noto-cjk")
end)

check.test("a terminal's table lines up wide characters and loose accents", function()
  local rows = { { "木纹", "1" }, { "한", "2" }, { "e\u{301}", "3" }, { "abcde", "4" } }
  check.equal(require("matlab.base.format").table(rows, 1), "木纹   1\n한     2\ne\u{301}      3\nabcde  4\n")
end)

check.test("a label as macOS spells it is drawn as others spell it", function()
  local function sheet(label)
    return ml.sheet { images = { ml.image(300, 1, function() return 1 end) }, labels = { label } }
  end
  check.equal(ml.diff(sheet "が한é", sheet "か\u{3099}\u{1112}\u{1161}\u{11AB}e\u{301}").max, 0)
end)
