-- The window among others: its name, its size and its alpha.
local check = require "check"
local window <close> = require "window"

local test, equal, write = window.test, check.equal, check.write

test("it gives the desktop both of its class names", function()
  write("live.lua", window.scene())
  window.open "live.lua"
  check.contains(window.x("xprop -id %s WM_CLASS", window.id), '"matlab-material-lab", "matlab-material-lab"')
end)

-- X ignores the byte that Wayland takes for alpha, but keeps it.
test("every pixel is handed over opaque, the background and the text too", function()
  write("live.lua", window.scene 'scene.title = "Title"')
  window.open "live.lua"
  window.keys "o"
  window.shows(window.rendered())
  local pixels = window.x("xwd -silent -id %s", window.id):sub(-4 * 400 * 300)
  equal(check.count(pixels:gsub("...(.)", "%1"), "\255"), 400 * 300)
end)

test("on a dense screen a window that would overflow fits, and keeps its shape", function()
  window.x "xprop -root -f RESOURCE_MANAGER 8s -set RESOURCE_MANAGER 'Xft.dpi: 288'"
  write("live.lua", window.scene())
  window.open "live.lua"
  -- Three times 400 by 300, on a screen of 1000 by 700.
  local width, height = window.x("xdotool getwindowgeometry %s", window.id):match "Geometry: (%d+)x(%d+)"
  assert(tonumber(height) <= 700 and tonumber(height) > 560, height)
  check.near(width / height, 4 / 3, 0.01)
end)
