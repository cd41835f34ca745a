-- Transparency, coverage, and where two images differ.
local check = require "check"
local flip_reference = require "flip_reference"
local json = require "json"
local ml = require "matlab"
local stage = require "stage"

local test, near, equal, contains, run = check.test, check.near, check.equal, check.contains, check.run

local saved = 0
local function as_file(image, extension)
  saved = saved + 1
  local path = ("%d.%s"):format(saved, extension or "png")
  image:save(path)
  return path
end

-- 40 by 70, so that the work is shared among threads. The patch is 10 by 20 from (left, 30): 1/14 of it.
local function patch(inside, outside, left)
  left = left or 8
  return ml.image(40, 70, function(x, y)
    return table.unpack(x >= left and x < left + 10 and y >= 30 and y < 50 and inside or outside)
  end)
end

local CLEAR = { 0, 0, 0, 0 }

test("an empty picture differs from a black one over white, and from a white one over black", function()
  local empty = as_file(patch(CLEAR, CLEAR))
  for level, backdrop in pairs { [0] = "white", [1] = "black" } do
    local result = ml.diff(empty, as_file(patch({ level, level, level, 1 }, CLEAR)))
    near({ result.mae, result.max, result.covered_mae, result.coverage }, { 1 / 14, 1, 1, 1 / 14 }, 1e-9)
    near({ result.differing_pixels, result.worst_x, result.worst_y }, { 200, 8, 30 }, 0)
    equal(result.backdrop, backdrop)
    assert(result.map:pixel(12, 40) > 0.9, "the heat map is the one that shows it")
  end
end)

test("colour under clear pixels counts for nothing, and an alpha of 1 is no transparency", function()
  local leaf = { 0.2, 0.6, 0.2, 0.4 }
  local result = ml.diff(as_file(patch(leaf, CLEAR)), as_file(patch(leaf, { 1, 0, 1, 0 })))
  near({ result.max, result.flip, result.ssim, result.differing_pixels }, { 0, 0, 1, 0 }, 0)
  equal(result.worst_x, nil)
  equal(ml.diff(as_file(patch({ 1, 0, 0, 1 }, { 0, 0, 0, 1 })), patch({ 1 }, { 0 })).backdrop, nil)
end)

test("each metric is the worse of its two, and a pixel differs if it does over either", function()
  -- Over black only the one white pixel shows; over white, only the dark band.
  local function color_at(x, y)
    if x == 9 and y == 2 then return 1, 1 end
    return 0, y >= 8 and 0.25 or 0
  end
  local function over(backdrop)
    return ml.image(12, 12, function(x, y)
      local level, alpha = color_at(x, y)
      return level * alpha + backdrop * (1 - alpha)
    end)
  end
  local result = ml.diff(
    ml.image(12, 12, function() return 0.5, 0.5, 0.5, 0 end),
    ml.image(12, 12, function(x, y)
      local level, alpha = color_at(x, y)
      return level, level, level, alpha
    end)
  )
  near({ result.mae, result.rmse, result.max }, { 0.25 / 3, math.sqrt(3 / 144), 1 }, 1e-9)
  near(result.psnr, -10 * math.log(3 / 144, 10), 1e-9)
  near({ result.differing_pixels, result.worst_x, result.worst_y }, { 49, 9, 2 }, 0)
  local black, white = ml.image(12, 12, function() return 0 end), ml.image(12, 12, function() return 1 end)
  near(result.flip, math.max(flip_reference(black, over(0)), flip_reference(white, over(1))), 2e-5)
  equal(result.ssim, math.min(ml.diff(black, over(0)).ssim, ml.diff(white, over(1)).ssim))
end)

test("a file covers what stands out from its own plain background", function()
  local grey = as_file(patch({ 0.6 }, { 0.2 }))
  local result = ml.diff(grey, as_file(patch({ 0.8 }, { 0.2 })))
  near({ result.coverage, result.covered_mae }, { 1 / 14, 0.2 }, 1e-6)
  result = ml.diff(grey, as_file(patch({ 0.6 }, { 1 })))
  near({ result.coverage, result.covered_mae, result.differing_pixels }, { 1 / 14, 0, 2600 }, 1e-9)
  result = ml.diff(grey, as_file(patch({ 0.6 }, { 0.2 }, 13)))
  near({ result.coverage, result.covered_mae }, { 1.5 / 14, 0.4 * 2 / 3 }, 1e-6)
end)

test("the background is found though the subject has the corner, and not where there is none", function()
  local cornered = ml.image(40, 40, function(x, y) return x < 20 and y < 20 and 1 or 0.2 end)
  near(ml.diff(cornered, cornered).coverage, 0.25, 0)
  local ramp = ml.image(40, 40, function(x, y) return x / 40, y / 40, 0 end)
  near(ml.diff(ramp, ramp).coverage, 1, 0)
  equal(ml.diff(stage.plain(0.2), stage.plain(0.4)).covered_mae, nil)
end)

test("dithering and JPEG noise are background, also against a render", function()
  local dithered = ml.image(40, 70, function(x, y) return (51 + (x * 7 + y * 3) % 5 - 2) / 255 end)
  near(ml.diff(dithered, patch({ 1 }, { 0.2 })).coverage, 1 / 14, 1e-9)
  local scene = stage.empty { size = { 150, 150 }, float = false, background = { 0.2, 0.3, 0.5 } }
  scene.samples = check.samples()
  scene:add { mesh = ml.shapes.sphere { slices = 96 }, scale = 0.5, material = { emissive = { 0.7, 0.3, 0 } } }
  local render = scene:render()
  -- The disc's radius is 37.5 pixels. Strong ringing may widen it a little, but fills no 8x8 block.
  for extension, slack in pairs { png = 0.5, jpg = 3 } do
    near(150 * math.sqrt(ml.diff(render, as_file(render, extension)).coverage / math.pi), 37.5, slack, extension)
  end
end)

test("a render covers what was drawn, even in the background's colour", function()
  local scene, object = stage.setup(ml.material { diffuse = 0 })
  object.scale = 0.5
  near(ml.diff(scene:render(), ml.image(32, 32, function() return 0 end)).coverage, 0.25, 0)
end)

-- Level 100, but for pixels that are 1, 2, 9 and 9 steps higher.
local STEPS = { [3 * 40 + 5] = 1, [20 * 40] = 2, [50 * 40 + 31] = 9, [66 * 40 + 2] = 9 }
local level = as_file(ml.image(40, 70, function() return 100 / 255 end))
local spotted =
  as_file(ml.image(40, 70, function(x, y) return 100 / 255, 100 / 255, (100 + (STEPS[y * 40 + x] or 0)) / 255 end))

test("pixels are counted past the tolerance, and the first of the worst is found", function()
  for steps, count in pairs { [0] = 4, [1] = 3, [2] = 2, [8] = 2, [9] = 0 } do
    local result = ml.diff(level, spotted, { tolerance = steps / 255 })
    equal(("%s %s %s"):format(result.differing_pixels, result.worst_x, result.worst_y), count .. " 31 50")
  end
  local function ramp(step)
    return as_file(ml.image(255, 1, function(x) return (x + step) / 255 end))
  end
  equal(ml.diff(ramp(0), ramp(1), { tolerance = 1 / 255 }).differing_pixels, 0, "at any level")
  check.fails(function() ml.diff(level, spotted, { tolerance = 2 }) end, "diff_spec.lua:", "from 0 to 1")
  equal(ml.diff(level, spotted:gsub("x", "y")).differing_pixels, 4)
  contains(check.warnings(function() ml.diff(level, spotted, 0.1) end), "{ tolerance = 0.1 }")
end)

test("--diff shows them, and takes thresholds on them", function()
  local out = run(0, "--diff", level, spotted, "--fail-above", "differing_pixels=4")
  contains(out:gsub(" +", " "), "\ndiffering 4\n", "\nworst at 31,50\n", "\ncovered MAE 0.01176\n")
  local said
  out, said = run(3, "--diff", level, spotted, "--json", "--tolerance", "2/255", "--fail-above", "differing_pixels=1")
  contains(said, "differing_pixels is 2, above")
  local data = json.decode(out)
  near({ data.worst_x, data.worst_y, data.covered_mae, data.tolerance }, { 31, 50, 3 / 255, 2 / 255 }, 1e-7)
  equal(data.backdrop, json.null)
  run(3, "--diff", level, spotted, "--fail-above", "covered_mae=0.01")
  contains(select(2, run(1, "--diff", level, level, "--fail-above", "covered_mae=1")), "more than its background")
  contains(select(2, run(2, "--diff", level, level, "--tolerance", "2")), "2/255")
  contains(run(0, "--diff", as_file(patch(CLEAR, CLEAR)), as_file(patch({ 0 }, CLEAR))), "heat map over", "white")
end)

test("a comparison has them in its table, its JSON, and after the released columns of its CSV", function()
  local scene, object = stage.setup(ml.material { diffuse = 0, ambient = 0 })
  object.scale = 0.5
  local result = ml.compare {
    scene = scene,
    columns = { ["material.opacity"] = { 0.5, 0.875, 1 } },
    options = { background = "transparent" },
    tolerance = 0.25,
  }
  result:save "report"
  contains(tostring(result):gsub(" +", " "), " differing worst at ms\n", " 256 8,8 ", " 0 8,8 ", " 0 - ")
  contains(
    check.read "report/metrics.csv",
    "row,column,label,reference,settings.material.opacity,mae,rmse,max,psnr,ssim,flip,covered_mae,covered_flip,"
      .. "frame_ms,image,differing_pixels,coverage,worst_x,worst_y,backdrop\n",
    ",r1c1.png,256,0.25,8,8,white\n"
  )
  local data = json.decode(check.read "report/metrics.json")
  near({ data.tolerance, data.cells[1][1].metrics.covered_mae }, { 0.25, 0.5 }, 1e-6)
end)
