-- The manual: every Lua sample runs, every link leads somewhere, and no name or example goes unmentioned.
local check = require "check"
local ml = require "matlab"

-- The files that the samples name.
local ASSETS = check.ROOT .. "/assets/"
for name, source in pairs {
  ["lantern.obj"] = "models/lantern.obj",
  ["lantern.mtl"] = "models/lantern.mtl",
  ["wood.png"] = "textures/crate_diffuse.png",
} do
  check.write(name, check.read(ASSETS .. source))
end

local pages = { check.ROOT .. "/README.md" }
for _, path in ipairs(ml.list_files(check.ROOT .. "/docs")) do
  pages[#pages + 1] = path:find "%.md$" and path or nil
end

-- Anchors are named as GitHub names them.
local function has_heading(page, anchor)
  for heading in ("\n" .. page):gmatch "\n#+ ([^\n]*)" do
    if heading:lower():gsub("%]%b()", ""):gsub("[^%w _-]", ""):gsub(" ", "-") == anchor then return true end
  end
  return false
end

for _, path in ipairs(pages) do
  local page, name, number = check.read(path), path:match "[^/]*$", 0
  for sample in page:gmatch "```lua\n(.-)```" do
    number = number + 1
    check.test(("sample %d of %s runs"):format(number, name), function()
      os.remove "sample.render.png"
      local _, said = check.run(0, check.write("sample.lua", sample))
      assert(not said:find "warning", said)
      if sample:find "\nreturn scene" then assert(check.covered(ml.load_image "sample.render.png") > 0.03) end
    end)
  end
  check.test("the links of " .. name .. " lead somewhere", function()
    assert(page:find "^# ")
    for target, anchor in page:gmatch "%]%(([^)#:]*)#?([^):]*)%)" do
      local file = target == "" and path or path:match "^.*/" .. target
      assert(check.exists(file), target)
      assert(anchor == "" or has_heading(check.read(file), anchor), target .. "#" .. anchor)
    end
  end)
end

check.test("the gallery has each example's picture, and a caption that links to it", function()
  local gallery = check.read(check.ROOT .. "/docs/gallery.md")
  for _, path in ipairs(ml.list_files(check.ROOT .. "/scripts/examples")) do
    local name = path:match "([^/]*)%.lua$"
    check.contains(gallery, ("](images/%s."):format(name), ("](../scripts/examples/%s.lua): "):format(name))
  end
end)

check.test("every picture is shown somewhere, and together they are small", function()
  local manual, bytes = "", 0
  for _, path in ipairs(pages) do
    manual = manual .. check.read(path)
  end
  for _, path in ipairs(ml.list_files(check.ROOT .. "/docs/images")) do
    assert(manual:find(path:match "images/[^/]*$" .. ")", 1, true), path .. " is not used")
    bytes = bytes + #check.read(path)
  end
  assert(bytes < 2e6, bytes .. " bytes")
end)

check.test("the command line's page has every flag", function()
  local page = check.read(check.ROOT .. "/docs/command-line.md")
  for flag in check.run(0, "--help"):gmatch "%-%-%a[%a-]*" do
    check.contains(page, flag)
  end
end)

check.test("the Lua reference has every function and field", function()
  local page = check.read(check.ROOT .. "/docs/lua.md")
  local definitions = check.run(0, "--definitions")
  for name in definitions:gmatch "\nfunction %S-([%w_]+)%(" do
    assert(page:find("[`.:]" .. name .. "%f[^%w_]"), name)
  end
  for name in definitions:gsub("@class ml.Presets.-\n\n", ""):gmatch "@field ([%w_]+)" do
    assert(page:find("[`.]" .. name .. "%f[^%w_]"), name)
  end
end)
