-- The live window, under a real X server, driven with xdotool and judged by screenshots.
-- Loading this starts the server, and closing it ends the server.
local check = require "check"
local ml = require "matlab"

local equal = check.equal

local server = assert(io.popen "echo $$; exec Xvfb -displayfd 1 -noreset -screen 0 1000x700x24 2>/dev/null")
local server_pid, DISPLAY = server:read "l", ":" .. assert(server:read "l", "Xvfb did not start")

-- This also keeps the pipe from the collector, which would wait for the server to end.
local function stop_server()
  os.execute("kill " .. server_pid)
  server:close()
end

local window = setmetatable({}, { __close = stop_server })

function window.x(command, ...)
  return (check.shell(("DISPLAY=%s timeout 60 %s"):format(DISPLAY, command:format(...))))
end

-- Waits for something to become true. The limit is generous: this is no test of speed.
function window.eventually(what, condition)
  local deadline = os.time() + 30
  repeat
    local result = condition()
    if result then return result end
    os.execute "sleep 0.04"
  until os.time() > deadline
  error("this never happened: " .. what, 2)
end

function window.log() return check.exists "log.txt" and check.read "log.txt" or "" end

-- `variables` are more NAME=VALUE words for its environment.
function window.open(file, variables)
  os.remove "log.txt"
  os.remove "status.txt"
  os.execute(
    ("(DISPLAY=%s %s %s %s --size 400x300 >log.txt 2>&1 & echo $! >pid.txt; wait $!; echo $? >status.txt) &"):format(
      DISPLAY,
      variables or "",
      check.quote(check.MATLAB),
      file
    )
  )
  window.id = window.eventually(
    "a window",
    function() return window.x("xdotool search --onlyvisible --name %s", file):match "%d+" end
  )
  window.x("xdotool windowfocus --sync %s mousemove --window %s 5 5", window.id, window.id)
end

function window.keys(names) window.x("xdotool key %s", names) end

function window.drag(button, x1, y1, x2, y2)
  window.x(
    "xdotool mousemove --window %s %d %d mousedown %d mousemove --window %s %d %d mouseup %d",
    window.id,
    x1,
    y1,
    button,
    window.id,
    x2,
    y2,
    button
  )
end

-- xwd gives rows of blue, green, red and a spare byte, which need only a header to be a BMP.
local function as_bmp(dump)
  local width, height, _, byte_order = (">I4I4I4I4"):unpack(dump, 17)
  local bits, row_bytes, _, red, green, blue = (">I4I4I4I4I4I4"):unpack(dump, 45)
  assert(byte_order == 0 and bits == 32 and row_bytes == 4 * width, "the X server's pixels have another layout")
  local pixels = dump:sub(-row_bytes * height)
  local BITFIELDS, HEADERS = 3, 66
  return ("<c2I4I4I4"):pack("BM", HEADERS + #pixels, 0, HEADERS)
    .. ("<I4i4i4I2I2I4I4"):pack(40, width, -height, 1, 32, BITFIELDS, #pixels)
    .. ("\0"):rep(16)
    .. ("<I4I4I4"):pack(red, green, blue)
    .. pixels
end

local shots, last_bmp, last_image = 0, nil, nil

-- Gives the very same image again while the window has not changed.
function window.screenshot()
  local dump = window.x("xwd -silent -id %s", window.id)
  assert(#dump > 0, "no screenshot: " .. check.read "stderr.txt" .. window.log())
  local bmp = as_bmp(dump)
  if bmp ~= last_bmp then
    -- A new name each time, since images are cached by name, size and time of writing.
    shots = shots + 1
    local path = check.write(("shot%d.bmp"):format(shots), bmp)
    last_bmp, last_image = bmp, ml.load_image(path)
    os.remove(path)
  end
  return last_image
end

-- Waits for a screenshot that meets the condition, and judges each picture only once.
function window.comes_to(what, condition)
  local judged
  window.eventually(what, function()
    local now = window.screenshot()
    if now == judged then return false end
    judged = now
    return condition(now)
  end)
end

function window.is_same(a, b)
  return a == b or a.width == b.width and a.height == b.height and ml.diff(a, b).max == 0
end

function window.shows(expected, what)
  window.comes_to(what or "the expected picture", function(now) return window.is_same(now, expected) end)
end

function window.changes_from(before, what)
  return window.eventually(what, function()
    local now = window.screenshot()
    return not window.is_same(now, before) and window.is_same(now, window.screenshot()) and now
  end)
end

function window.rendered(...)
  check.run(0, "live.lua", "--size", "400x300", "-o", "expected.png", ...)
  return ml.load_image "expected.png"
end

function window.test(name, body)
  check.test(name, function()
    local _ <close> = setmetatable({}, {
      __close = function()
        if not check.exists "status.txt" then os.execute "kill -9 $(cat pid.txt); sleep 0.3" end
      end,
    })
    body()
    window.keys "q"
    window.eventually("the end", function() return check.exists "status.txt" and check.read "status.txt" ~= "" end)
    equal(check.read "status.txt", "0\n", window.log())
  end)
end

function window.scene(extra)
  return [[
    io.stdout:setvbuf "line"
    local ml = require "matlab"
    local eye, target = ml.param("eye", { 0, 0, 5 }), ml.param("target", { 0, 0, 0 })
    local scene = ml.scene { camera = { position = eye, target = target } }
    local coarse = ml.shapes.sphere { radius = 1.5, slices = 9, stacks = 6 }
    local ball = scene:add { mesh = coarse, material = "gold", name = "ball" }
    scene:add(ml.light.point { position = { 1.5, 1.2, 2.5 } })
  ]] .. (extra or "") .. "\nreturn scene"
end

return window
