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
    os.execute "sleep 0.02"
  until os.time() > deadline
  error("this never happened: " .. what, 2)
end

function window.log() return check.exists "log.txt" and check.read "log.txt" or "" end

function window.open(file, flags)
  os.remove "log.txt"
  os.remove "status.txt"
  os.execute(
    ("(DISPLAY=%s %s %s %s >log.txt 2>&1 & echo $! >pid.txt; wait $!; echo $? >status.txt) &"):format(
      DISPLAY,
      check.quote(check.MATLAB),
      file,
      flags or "--size 400x300"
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

function window.screenshot()
  window.x(
    "ffmpeg -v error -f x11grab -draw_mouse 0 -window_id %s -i %s -frames:v 1 -pix_fmt rgb24 -y shot.png",
    window.id,
    DISPLAY
  )
  return ml.load_image "shot.png"
end

function window.is_same(a, b) return a.width == b.width and a.height == b.height and ml.diff(a, b).max == 0 end

function window.shows(expected, what)
  window.eventually(what or "the expected picture", function() return window.is_same(window.screenshot(), expected) end)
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
