-- What luacheck holds the Lua to.
std = "lua54"
max_line_length = 120
-- `function scene:update(t)` is the way to write a callback, whether or not it needs its scene.
self = false
-- A variable named _ is there only to be closed.
ignore = { "211/_", "411/_", "421/_", "431/_" }
-- These may never be edited, whatever the rules become.
exclude_files = { "tests/released", "tests/released-*" }
