-- The commands of the README and the tutorial do what those pages say.
local check = require "check"
local json = require "json"
local ml = require "matlab"

local test, equal, quote = check.test, check.equal, check.quote

local README = check.read(check.ROOT .. "/README.md")

local function run_readme(word, expected_status)
  local script = 'here=$PWD; cd %s && sh scripts/build/readme_commands.sh %s "$here" %s'
  local out, said, status = check.shell(("(" .. script .. ")"):format(quote(check.ROOT), quote(check.MATLAB), word))
  equal(status, expected_status, said)
  assert(not said:find "warning", said)
  return out
end

local function assert_current(name, drawn)
  local shown = ml.load_image(("%s/docs/images/%s.jpg"):format(check.ROOT, name))
  assert(ml.diff(shown, drawn).flip < 0.04, name .. " is out of date; run make gallery")
  return shown
end

test("the README's ranking is the program's", function()
  run_readme("--fit", 0)
  local ranked = {}
  for _, column in ipairs(json.decode(check.read "ranking/metrics.json").summary) do
    ranked[column.rank] = column.label:match "=(.*)"
  end
  check.contains(README, "The ranking is " .. table.concat(ranked, ", ") .. ".")
  local drawn = ml.load_image "ranking/sheet.png"
  local function headings(sheet)
    return ml.image(sheet.width, 44, function(x, y) return sheet:pixel(x, y) end)
  end
  -- JPEG's noise is far less than a wrong digit.
  assert(ml.diff(headings(assert_current("readme_fit", drawn)), headings(drawn)).max < 0.25)
end)

test("the README's explanation is the program's", function()
  local out, shown = run_readme("--explain", 3), README:match "```text\n(Explained.-)```"
  local FIGURES = "FLIP ([%d.]+), then ([%d.]+)"
  equal(out:match("^.-\n\n"):gsub(FIGURES, ""), shown:gsub(FIGURES, "") .. "\n")
  local function figures(text)
    local before, after = text:match(FIGURES)
    return { tonumber(before), tonumber(after) }
  end
  check.near(figures(out), figures(shown), 0.005)
  check.run(0, check.ROOT .. "/scripts/assets/explanation_sheet.lua", "--", "why", "explained.png")
  assert_current("readme_explain", "explained.png")
end)

test("the tutorial can be followed in an empty folder", function()
  local steps = check.read(check.ROOT .. "/docs/tutorial.md"):match "\n## A first scene.*"
  -- What the page's own first lines set up.
  local start = ('lab=%s; PATH=%s:$PATH; cd tutorial; set -e\n'):format(quote(check.ROOT), quote(check.BUILD))
  local printed = ""
  for language, block in steps:gmatch "```(%a+)\n(.-)```" do
    if language == "lua" then
      check.write("tutorial/scene.lua", block)
    else
      local out, said, status = check.shell(("(%s%swait)"):format(start, block))
      equal(status, block:find "%-%-explain" and 3 or 0, said)
      assert(not said:find "warning", said)
      printed = printed .. out
    end
  end
  equal(select(2, printed:gsub("\n +S +=[^\n]*= 0%.0000\n", "")), 3, "vertices without a highlight")
  check.near(tonumber(printed:match "material.shininess = (%S+)"), tonumber(steps:match "gold's ([%d.]+)%."), 0.5)
  check.contains(printed, "Explained by 2 causes", "upside down", "not normalised")
  assert(check.exists "tutorial/report/index.html" and check.exists "tutorial/why/index.html")
end)
