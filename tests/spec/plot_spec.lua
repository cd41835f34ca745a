-- ml.plot. Drawings are read back as pixels, by poppler, or from the SVG's text.
local check = require "check"
local ml = require "matlab"
local plots = require "plots"

local test, near = check.test, check.near

local LINE = { x = { 0, 10 }, y = { 0, 1 } }

-- The plot's text, and where each piece is.
local function texts(fields)
  ml.plot(fields):save "texts.svg"
  local all, places = {}, {}
  for x, y, length, text in check.read("texts.svg"):gmatch '<text [^(]*%((%S+) (%S+)%)[^>]*Length="(.-)">(.-)</text>' do
    all[#all + 1], places[text] = text, { x = tonumber(x), y = tonumber(y), length = tonumber(length) }
  end
  return "|" .. table.concat(all, "|") .. "|", places
end

-- The pixels of pure red: their count and bounds.
local function red_in(image)
  local found = { count = 0, left = math.huge, right = 0, top = math.huge, bottom = 0, columns = {} }
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do
      local r, g = image:pixel(x, y)
      if r > 0.9 and g < 0.5 then
        found.count, found.columns[x], found.bottom = found.count + 1, y, y
        found.left, found.right, found.top = math.min(found.left, x), math.max(found.right, x), math.min(found.top, y)
      end
    end
  end
  return found
end

local function red(fields, series)
  series.color, fields.series, fields.size = { 1, 0, 0 }, { series }, { 480, 320 }
  return red_in(ml.plot(fields):image())
end

test("ticks are round numbers, decades or degrees", function()
  local linear, wide = { x = { 0.3, 9.7 }, y = { -0.17, 0.58 } }, { x = { 1, 100 }, y = { 2e-6, 0.5 } }
  check.contains(texts { series = { linear } }, "|1|2|3|", "|−0.2|−0.1|0|0.1|", "|0.6|")
  check.contains(texts { series = { wide }, log_x = true, log_y = true }, "|50|100|10⁻⁶|10⁻⁵|")
  check.contains(texts { series = { { x = { 0, 360 }, y = { 1, 1 } } }, polar = true }, "|0°|30°|", "|330°|")
  check.contains(texts { series = { { y = { 1e-200, 5e-200 } } } }, "|2×10⁻²⁰⁰|")
  check.contains(texts { series = { { y = { 1000, 1000.00001 } } } }, "|1000.000004|")
end)

test("a point is drawn at its ticks", function()
  for _, log in ipairs { false, true } do
    local fields = { x_range = { 1, 100 }, y_range = { 0, 0.8 }, log_x = log }
    local dot = red(fields, { x = { 20 }, y = { 0.6 } })
    local _, at = texts(fields)
    near((dot.left + dot.right + 1) / 2, at["20"].x + at["20"].length / 2, 1)
    near((dot.top + dot.bottom + 1) / 2, at["0.6"].y - 4, 1.5)
  end
  local fields = { polar = true, x_range = { -90, 90 } }
  local dot, _, at = red(fields, { x = { 60 }, y = { 1 } }), texts(fields)
  near({ dot.left, dot.top }, { at["60°"].x, at["60°"].y }, 16)
end)

test("constant, single, huge and tiny series all show", function()
  for _, y in ipairs { { 0, 0 }, { 7 }, { -1.7e308, 1.7e308 }, { 5e-324, 1e-323 }, { 1, 1 + 2e-16 } } do
    assert(red({}, { y = y }).count > 10, y[1])
  end
  assert(red({ log_y = true }, { y = { 1e-320, 1.7e308 } }).count > 200)
  assert(red({ y_range = { 0, 1 } }, { y = { -1e300, 0.5, 0.5, 1e300 } }).count > 200)
end)

test("what cannot be shown is a gap, with a warning", function()
  for word, bad in pairs { NaN = 0 / 0, infinite = math.huge, ["log axis"] = 0 } do
    local said, found = check.warnings(function() return red({ log_y = true }, { y = { 1, 2, bad, 2, 1 } }) end)
    check.contains(said, "plot_spec.lua:", word, "1 of 5 points, the first at x = 3")
    assert(found.count > 100 and not found.columns[(found.left + found.right) // 2])
  end
  local said = check.warnings(function() ml.plot { series = { { f = math.tan, range = { 0, 9 } } } } end)
  check.contains(said, "infinite: 3 of", "x = 1.570796")
end)

test("a peak between the samples has its full height", function()
  local function spike(x) return x / 10 + 5 * math.exp(-((x - 0.123456) / 3e-5) ^ 2) end
  ml.plot({ series = { { f = spike, range = { 0, 1 } } } }):save "spike.csv"
  near(plots.read("spike.csv")[1]:at(0.123456), 5.0123456, 0.005)
end)

test("the legend keeps clear of the curves and inside the picture", function()
  local series = {}
  for i = 1, 11 do
    series[i] = { label = ("long label "):rep(i == 4 and 15 or 2) .. i, x = { 0, 1 }, y = { 0, i } }
  end
  local _, at = texts { series = series }
  for text, place in pairs(at) do
    assert(place.x >= 0 and place.x + place.length <= 960 and place.y < 640, text)
    assert(not text:find "label" or place.y > at["0.2"].y + 10, text)
  end
end)

local HOSTILE = '=1+1 <b>&"%s" 光泽'
local script = check.write(
  "labels.lua",
  ([[local plot = require("matlab").plot { title = %q, size = { 480, 320 }, series = {{ label = %q, y = { 1, 3, 2 } }} }
  for _, name in ipairs { ... } do plot:save(name) end]]):format("a\0\u{FFFF}\255", HOSTILE)
)

test("text stays text, and every format is the same drawing, byte for byte each time", function()
  check.run(0, script, "--", "a.svg", "a.pdf", "a.png", "a.csv", "again.svg", "again.pdf")
  check.run(0, script, "--", "b.svg", "b.pdf", "b.png")
  for _, pair in ipairs { "a.svg b.svg", "a.pdf b.pdf", "a.png b.png", "a.svg again.svg", "a.pdf again.pdf" } do
    assert(os.execute("cmp " .. pair))
  end
  assert(not check.shell("pdfinfo a.pdf"):find "Date")
  check.contains(check.read "a.svg", ">=1+1 &lt;b&gt;&amp;&quot;%s&quot; 光泽<", ">a \u{FFFD}ÿ<")
  check.contains(check.shell "pdftotext a.pdf -", HOSTILE)
  check.contains(check.read "a.csv", 'series,x,y\n"\'=1+1 <b>&""%s"" 光泽",1,1\n')
  assert(os.execute "pdftoppm -r 72 -png -singlefile a.pdf from_pdf")
  assert(ml.diff("a.png", "from_pdf.png").mae < 0.015)
end)

test("without Cairo the package is named, and no file is left", function()
  check.write("broken/libcairo.so.2", "")
  local command = "LD_LIBRARY_PATH=broken %s labels.lua -- c.csv c.svg"
  local _, said, status = check.shell(command:format(check.quote(check.MATLAB)))
  check.contains(said, "labels.lua:2: ", "apt install libcairo2")
  assert(status == 1 and check.exists "c.csv" and not check.exists "c.svg")
end)

test("bad input is an error at the user's line", function()
  for message, fields in pairs {
    ["plot.series is empty"] = { series = {} },
    ["must be a list of series"] = { series = LINE },
    ["2 values of x but 1 of y"] = { series = { { x = { 1, 2 }, y = { 1 } } } },
    ["item 2 is nil"] = { series = { { y = { 1, nil, 3 } } } },
    ["choose a channel"] = { series = { { f = ml.vec3, range = { 0, 1 } } } },
    ["needs range"] = { series = { { f = math.sin } } },
    ["low below high"] = { series = { { f = math.sin, range = { 1, 1 } } } },
    ["must start above 0"] = { series = { { f = math.sin, range = { 0, 1 } } }, log_x = true },
    ["cannot have log_x"] = { series = { LINE }, polar = true, log_x = true },
    ["did you mean 'x_label'"] = { series = { LINE }, xlabel = "x" },
  } do
    check.fails(function() ml.plot(fields) end, "plot_spec.lua:", message)
  end
  local plot = ml.plot { series = { LINE } }
  check.fails(function() plot:save "a.jpg" end, "plot_spec.lua:", ".png, .svg, .pdf or .csv")
  ml.load_image "a.png"
  check.fails(function() plot:save "a.png" end, "this run has read")
end)

test("a line of thousands of points has the dashes that poppler draws from the PDF", function()
  local x, y = {}, {}
  for i = 1, 3000 do
    -- A spiral with a fine zigzag, so that no point can be left out.
    local angle, radius = i / 150, 1 + i / 400 + i % 2 * 0.02
    x[i], y[i] = radius * math.cos(angle), radius * math.sin(angle)
  end
  -- The second series is the first to have dashes.
  local plot = ml.plot { series = { LINE, { x = x, y = y, color = { 1, 0, 0 } } }, size = { 480, 320 } }
  plot:save "long.pdf"
  assert(os.execute "pdftoppm -r 72 -png -singlefile long.pdf long")
  local ours, theirs, wrong = plot:image(), ml.load_image "long.png", 0
  for row = 0, ours.height - 1 do
    for column = 0, ours.width - 1 do
      local r, g = ours:pixel(column, row)
      local their_r, their_g = theirs:pixel(column, row)
      if math.min(r, their_r) > 0.9 and math.abs(g - their_g) > 0.6 then wrong = wrong + 1 end
    end
  end
  local count = red_in(ours).count
  assert(count > 1000 and wrong < count / 50, ("%d of %d pixels differ"):format(wrong, count))
end)
