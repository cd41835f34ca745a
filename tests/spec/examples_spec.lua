-- Every example runs, and those that make a claim are held to it.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local test, near, equal = check.test, check.near, check.equal
local EXAMPLES = check.ROOT .. "/scripts/examples/"

local function report(name)
  local out, said = check.run(0, EXAMPLES .. name .. ".lua")
  equal(said, "")
  return json.decode(check.read(name .. "/metrics.json")).cells, out
end

local findings = {}

function findings.tessellation()
  local cells, out = report "tessellation"
  for row = 2, #cells do
    assert(cells[row][1].metrics.covered_flip < 0.7 * cells[row - 1][1].metrics.covered_flip)
  end
  local coarse, true_peak = out:match "\n%s+8%s+%S+%s+(%S+)%s+(%S+)"
  -- Ruby's green: ambient 0.008, diffuse at most 0.041, and specular 0.627.
  near(tonumber(true_peak), 0.67, 0.02)
  assert(tonumber(coarse) < true_peak / 3, "the coarse sphere keeps its highlight")
  near(tonumber(out:match "\n%s+128%s+%S+%s+(%S+)"), 0.67, 0.05)
end

function findings.phong_blinn()
  local cells, out = report "phong_blinn"
  for _, exponent in ipairs { 10, 40, 160 } do
    near(tonumber(out:match("\n%s*" .. exponent .. "%s+%S+%s+(%S+)")), 4, 0.2)
  end
  assert(cells[1][1].metrics.max < 0.01 and cells[2][1].metrics.max > 0.1 and cells[3][1].metrics.max > 0.5)
end

function findings.normals()
  local raw, nlerp = table.unpack(report("normals")[1])
  assert(nlerp.metrics.mae > 0 and raw.metrics.mae > 5 * nlerp.metrics.mae)
end

function findings.custom_models()
  local toon, oren_nayar, cook_torrance = table.unpack(report("custom_models")[1])
  assert(cook_torrance.metrics.flip > 0)
  assert(cook_torrance.metrics.flip < math.min(toon.metrics.flip, oren_nayar.metrics.flip) / 2)
  local function bluest(cell)
    local image, most = ml.load_image("custom_models/" .. cell.image), 0
    for at = 0, 360 * 360 - 1 do
      most = math.max(most, (select(3, image:pixel(at % 360, at // 360))))
    end
    return most
  end
  assert(bluest(oren_nayar) < 0.3 and bluest(cook_torrance) > 0.5, "only one of the two has a highlight")
end

function findings.marking()
  local function save(path, level, size)
    ml.image(size, size, function() return level end):save(path)
  end
  save("reference.png", 0.5, 16)
  save("handed in/ada.png", 0.5, 16)
  save("handed in/=bo.png", 0.9, 16)
  save("handed in/cy.png", 0.5, 12)
  check.write("handed in/di.png", "not a picture")
  check.run(0, EXAMPLES .. "marking.lua", "--", "reference.png", "handed in")
  check.contains(
    check.read "marks.csv",
    "file,verdict,flip,ssim,psnr,note\n'=bo.png,fail,0.",
    "\nada.png,pass,0,1,inf,\n",
    "cy.png,not marked,,,,the images differ in size",
    "di.png,not marked"
  )
end

local function looks_right(path)
  local _, said = check.run(0, path, "--size", "320x180", "--frames", "2", "--fps", "1", "-o", "f%d.png")
  equal(said, "")
  local first, brightest = ml.load_image "f0.png", 0
  for at = 0, 320 * 180 - 1 do
    brightest = math.max(brightest, first:pixel(at % 320, at // 320) + 0)
  end
  assert(check.covered(first) > 0.12 and brightest > 0.5, "the picture is empty or dark")
  local source = check.read(path)
  equal(
    check.read "f0.png" ~= check.read "f1.png",
    source:find "scene:update" ~= nil or source:find "scene:draw" ~= nil,
    "movement"
  )
end

for _, path in ipairs(ml.list_files(EXAMPLES)) do
  local name = path:match "([^/]*)%.lua$"
  test("the example " .. name, findings[name] or function() looks_right(path) end)
end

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
