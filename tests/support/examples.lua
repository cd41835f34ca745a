-- What an example must do. examples_spec holds the current ones to it, and released_spec the released.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local near, equal = check.near, check.equal

local examples = {}

local function name_of(path) return path:match "([^/]*)%.lua$" end

local function report(path)
  local out, said = check.run(0, path)
  equal(said, "")
  return json.decode(check.read(name_of(path) .. "/metrics.json")).cells, out
end

local findings = {}

function findings.tessellation(path)
  local cells, out = report(path)
  for row = 2, #cells do
    assert(cells[row][1].metrics.covered_flip < 0.7 * cells[row - 1][1].metrics.covered_flip)
  end
  local coarse, true_peak = out:match "\n%s+8%s+%S+%s+(%S+)%s+(%S+)"
  -- Ruby's green: ambient 0.008, diffuse at most 0.041, and specular 0.627.
  near(tonumber(true_peak), 0.67, 0.02)
  assert(tonumber(coarse) < true_peak / 3, "the coarse sphere keeps its highlight")
  near(tonumber(out:match "\n%s+128%s+%S+%s+(%S+)"), 0.67, 0.05)
end

function findings.phong_blinn(path)
  local cells, out = report(path)
  for _, exponent in ipairs { 10, 40, 160 } do
    near(tonumber(out:match("\n%s*" .. exponent .. "%s+%S+%s+(%S+)")), 4, 0.2)
  end
  assert(cells[1][1].metrics.max < 0.01 and cells[2][1].metrics.max > 0.1 and cells[3][1].metrics.max > 0.5)
end

function findings.normals(path)
  local raw, nlerp = table.unpack(report(path)[1])
  assert(nlerp.metrics.mae > 0 and raw.metrics.mae > 5 * nlerp.metrics.mae)
end

function findings.custom_models(path)
  local toon, oren_nayar, cook_torrance = table.unpack(report(path)[1])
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

-- Has a marking script mark a right, a wrong, a wrongly sized and a broken picture. Returns the CSV.
function examples.marks(script)
  local function save(path, level, size)
    ml.image(size, size, function() return level end):save(path)
  end
  save("reference.png", 0.5, 16)
  save("handed in/ada.png", 0.5, 16)
  save("handed in/=bo.png", 0.9, 16)
  save("handed in/cy.png", 0.5, 12)
  check.write("handed in/di.png", "not a picture")
  local _, said = check.run(0, script, "--", "reference.png", "handed in")
  equal(said, "")
  return check.read "marks.csv"
end

-- `own` has, by name, the checks that only one of the two sets of examples is held to.
function examples.test(title, path, own)
  local name = name_of(path)
  check.test(title .. " " .. name, function() (own[name] or findings[name] or looks_right)(path) end)
end

return examples
