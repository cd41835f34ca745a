-- A large JPEG is kept compressed, which nothing may show.
local check = require "check"
local ml = require "matlab"

local test, near = check.test, check.near

local WIDTH, HEIGHT = 2048, 4000
local RED, BLUE = { 0.8, 0.2, 0.2 }, { 0.2, 0.2, 0.8 }

-- Red above blue.
local source = ("color=0xCC3333:%dx%d,drawbox=y=ih/2:c=0x3333CC:t=fill"):format(WIDTH, HEIGHT)
assert(os.execute("ffmpeg -v error -y -f lavfi -i " .. source .. " -frames:v 1 large.jpg"))
local bytes = check.read "large.jpg"

local function color_at(image, x, y)
  return { table.unpack({ image:pixel(x, y) }, 1, 3) }
end

local function drawn(map)
  local scene = ml.scene { camera = { position = { 0, 0, 1 }, target = { 0, 0, 0 } } }
  local mesh = ml.mesh {
    positions = { -1, -0.4, 0, 1, -0.4, 0, 1, 0.4, 0, -1, 0.4, 0 },
    uvs = { 0, 0, 1, 0, 1, 1, 0, 1 },
    triangles = { 1, 2, 3, 1, 3, 4 },
  }
  scene:add { mesh = mesh, material = { ambient = 0, diffuse = 0, specular = 0, emissive = 1, emissive_map = map } }
  return scene:render { size = { 16, 64 } }
end

test("it is drawn and then read as it was, after its file has changed", function()
  local image = ml.load_image(check.write("changing.jpg", bytes))
  check.write("changing.jpg", "gone")
  local picture = drawn(image)
  for y = 4, 28 do
    near(color_at(picture, 8, y), RED, 0.02)
    near(color_at(picture, 8, 63 - y), BLUE, 0.02)
  end
  near(color_at(image, 0, 0), RED, 0.02)
  near(color_at(image, WIDTH - 1, HEIGHT - 1), BLUE, 0.02)
end)

test("it is drawn alike whether or not it has been read", function()
  local read, unread = ml.load_image(check.write("read.jpg", bytes)), ml.load_image "large.jpg"
  read:pixel(0, 0)
  check.equal(ml.diff(drawn(read), drawn(unread)).max, 0)
end)

test("one that is cut short is refused when it is loaded", function()
  local path = check.write("short.jpg", bytes:sub(1, -100) .. "\xFF\xD9")
  check.fails(function() ml.load_image(path) end, "damaged or cut short")
end)
