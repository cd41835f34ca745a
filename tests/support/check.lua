-- What the specs share. Each runs inside the real program, in an empty folder of its own.
local check = { ROOT = os.getenv "ROOT", BUILD = os.getenv "BUILD", MATLAB = os.getenv "MATLAB" }

function check.test(name, body)
  local passed, problem = xpcall(body, debug.traceback)
  print(passed and "ok - " .. name or ("not ok - %s\n  %s"):format(name, tostring(problem):gsub("\n", "\n  ")))
  io.stdout:flush()
end

-- As many samples as the driver has, up to the usual four.
function check.samples()
  return math.max(math.min(4, require("matlab").gl_info().max_samples), 1)
end

-- A test that means nothing on a driver with fewer samples.
function check.test_with_samples(count, name, body)
  if check.samples() >= count then return check.test(name, body) end
  print(("ok - %s # SKIP the driver has fewer than %d samples"):format(name, count))
end

-- That note tells of the driver and not of the test. The file stderr.txt keeps it.
local function without_samples_note(said)
  return (said:gsub("[^\n]* cannot draw the default of %d+ samples[^\n]*\n", ""))
end

function check.equal(actual, expected, note)
  if actual ~= expected then
    error(("expected %s but got %s %s"):format(tostring(expected), tostring(actual), note or ""), 2)
  end
end

-- Numbers, or lists of them.
function check.near(actual, expected, tolerance, note)
  if type(expected) == "number" then
    actual, expected = { actual }, { expected }
  end
  for i = 1, #expected do
    local close = math.abs(actual[i] - expected[i]) <= tolerance
    if not close then
      error(("expected %.7g but got %.7g at [%d] %s"):format(expected[i], actual[i], i, note or ""), 2)
    end
  end
end

function check.contains(text, ...)
  for _, part in ipairs { ... } do
    if not text:find(part, 1, true) then error(("%q is not in:\n%s"):format(part, text), 2) end
  end
end

function check.count(text, part)
  return select(2, text:gsub(part:gsub("%p", "%%%0"), ""))
end

function check.fails(body, ...)
  local passed, problem = pcall(body)
  if passed then error("expected an error", 2) end
  check.contains(tostring(problem), ...)
end

function check.quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

function check.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function check.exists(path)
  local file <close> = io.open(path, "rb")
  return file ~= nil
end

function check.write(path, contents)
  if path:find "/" then os.execute("mkdir -p " .. check.quote(path:match "^(.*)/")) end
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(contents))
  return path
end

-- Returns standard output, standard error and the exit status.
function check.shell(command)
  local pipe = assert(io.popen(("{ %s\n} 2>stderr.txt"):format(command)))
  local out = pipe:read "a"
  local _, how, status = pipe:close()
  return out, without_samples_note(check.read "stderr.txt"), how == "signal" and 128 + status or status
end

-- Gives llvmpipe another name, so that the program takes the path that it takes on a GPU. The last variable turns off
-- an optimiser that costs small pictures more than it saves.
check.AS_GPU = "force_gl_renderer=Generic MESA_DEBUG=silent GALLIVM_PERF=nopt"

-- Runs the program and asserts its exit status. Returns standard output and standard error.
function check.run(status, ...)
  return check.run_with("", status, ...)
end

-- The same, with assignments to environment variables.
function check.run_with(environment, status, ...)
  local words = { environment, check.quote(check.MATLAB) }
  for _, word in ipairs { ... } do
    words[#words + 1] = check.quote(word)
  end
  local out, err, actual = check.shell(table.concat(words, " "))
  if actual ~= status or err:find "Sanitizer" or err:find "runtime error" then
    error(("expected status %d but got %d from %s\n%s"):format(status, actual, table.concat(words, " "), err), 2)
  end
  return out, err
end

-- The largest difference in any channel, in steps of 1/255, and how many pixels differ by over one.
function check.difference(a, b)
  assert(a.width == b.width and a.height == b.height, "the sizes differ")
  local largest, count = 0, 0
  for y = 0, a.height - 1 do
    for x = 0, a.width - 1 do
      local r1, g1, b1 = a:pixel(x, y)
      local r2, g2, b2 = b:pixel(x, y)
      local apart = 255 * math.max(math.abs(r1 - r2), math.abs(g1 - g2), math.abs(b1 - b2))
      assert(apart == apart, "a pixel is NaN")
      largest, count = math.max(largest, apart), count + (apart > 1.001 and 1 or 0)
    end
  end
  return largest, count
end

-- Every value of a picture, alpha too, as a string to compare or to store.
function check.floats(image)
  local pixels = { ("ii"):pack(image.width, image.height) }
  for at = 0, image.width * image.height - 1 do
    pixels[at + 2] = ("ffff"):pack(image:pixel(at % image.width, at // image.width))
  end
  return table.concat(pixels)
end

-- The share of pixels that differ from the top left one.
function check.covered(image)
  local count, r0, g0, b0 = 0, image:pixel(0, 0)
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do
      local r, g, b = image:pixel(x, y)
      if r ~= r0 or g ~= g0 or b ~= b0 then count = count + 1 end
    end
  end
  return count / (image.width * image.height)
end

-- Catches the warnings of a function.
function check.warnings(body)
  local errors = require "matlab.base.errors"
  local real, said = errors.print, {}
  function errors.print(message) said[#said + 1] = message .. "\n" end
  require("matlab.host.run").current.warned = {}
  local passed, result = pcall(body)
  errors.print = real
  if not passed then error(result, 0) end
  return without_samples_note(table.concat(said)), result
end

return check
