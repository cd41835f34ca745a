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

local function drawn(map, size)
  local scene = ml.scene { camera = { position = { 0, 0, 1 }, target = { 0, 0, 0 } } }
  local mesh = ml.mesh {
    positions = { -1, -0.4, 0, 1, -0.4, 0, 1, 0.4, 0, -1, 0.4, 0 },
    uvs = { 0, 0, 1, 0, 1, 1, 0, 1 },
    triangles = { 1, 2, 3, 1, 3, 4 },
  }
  scene:add { mesh = mesh, material = { ambient = 0, diffuse = 0, specular = 0, emissive = 1, emissive_map = map } }
  return scene:render { size = size or { 16, 64 } }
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

-- Squares of 4x4 texels, each of one grey, so that every mipmap level has its own answer.
test("its mipmaps are those of the same pixels in a PNG, whenever they are first wanted", function()
  local squares = "nullsrc=512x1024,format=gray,geq='random(1)*255',scale=2048:4096:flags=neighbor"
  assert(os.execute(('ffmpeg -v error -y -f lavfi -i "%s" -frames:v 1 -q:v 2 squares.jpg'):format(squares)))
  local copy = ml.load_image(check.write("copy.jpg", check.read "squares.jpg"))
  copy:save "squares.png"
  local late = ml.load_image(check.write("late.jpg", check.read "squares.jpg"))
  drawn(ml.texture { late, mipmaps = false })
  for _, height in ipairs { 2000, 500, 130, 40 } do
    local size = { height // 4, height }
    local picture = drawn("squares.jpg", size)
    near(ml.diff(drawn("squares.png", size), picture).max, 0, 1.01 / 255)
    check.equal(ml.diff(drawn(late, size), picture).max, 0)
    check.equal(ml.diff(drawn(copy, size), picture).max, 0)
  end
end)

test("one that is cut short is refused when it is loaded", function()
  local path = check.write("short.jpg", bytes:sub(1, -100) .. "\xFF\xD9")
  check.fails(function() ml.load_image(path) end, "damaged or cut short")
end)
