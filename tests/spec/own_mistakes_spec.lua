-- The option `mistakes`, a script's own mistakes, and what an explanation says beside its causes.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near, contains = check.test, check.equal, check.near, check.contains

-- The square, lit head on: ambient 0.1, diffuse (0.6, 0.4, 0.2).
local function wall()
  local scene = stage.setup(ml.material { ambient = 0.1, diffuse = { 0.6, 0.4, 0.2 } }, { 0, 0, 1 })
  scene.ambient = 1
  return scene
end

local function assert_color(image, r, g, b)
  for i, value in ipairs { r, g, b } do
    near((select(i, image:pixel(16, 16))), value, 0.003)
  end
end

local function failure(action, ...)
  local done, problem = pcall(action, ...)
  assert(not done, "it did not fail")
  return tostring(problem)
end

local function balls(change)
  local scene = ml.scene { camera = { position = { 0, 0, 7 }, target = { 0, 0, 0 } }, size = { 120, 80 }, ambient = 1 }
  local shiny = ml.material { ambient = 0.15, diffuse = { 0.2, 0.5, 0.6 }, specular = 0.35, shininess = 12 }
  local ball = ml.shapes.sphere { radius = 1.4 }
  scene:add { name = "left", mesh = ball, material = shiny, position = { -1.7, 0.6, 0 } }
  scene:add { name = "right", mesh = ball, material = shiny:with(change or {}), position = { 1.7, -0.3, 0 } }
  scene:add(ml.light.directional { direction = { 0.8, -0.6, -0.4 } })
  return scene
end

local function explain(scene, image) return ml.explain { scene = scene, image = image } end

test("the option names what is wrong with its text", function()
  local scene = wall()
  for text, expected in pairs {
    no_speculr = "did you mean 'no_specular'?",
    other_shininess = "as in other_shininess:8",
    ["other_shading:smooth"] = "'flat', 'gouraud' or 'phong'",
    ["flipped_y:2"] = "flipped_y takes no value",
    ["flipped_y+flipped_y"] = "twice",
    ["flipped_y,flipped_x"] = "join them with +",
    ["light_missing:2"] = "no light 2",
  } do
    contains(failure(scene.render, scene, { mistakes = text }), expected)
  end
end)

test("a mistake of the image gives eight bits unless floats were asked for, and a probe follows a flip", function()
  local scene = wall()
  assert_color(scene:render { mistakes = "scaled_brightness:2" }, 1.4, 1, 0.6)
  assert_color(scene:render { mistakes = "scaled_brightness:2", float = false }, 1, 1, 0.6)
  assert_color(scene:render { mistakes = "scaled_brightness:2+wrapped", float = false }, (357 - 256) / 255, 1, 0.6)
  near(scene:probe(3, 5, { mistakes = "flipped_y" }).position.y, -1 + 11 / 32, 1e-4)
end)

test("a script's own mistake changes the frame, the model or the image, and leaves the scene alone", function()
  local scene = wall()
  ml.mistake {
    id = "dim_lights",
    text = "The lights are at %s.",
    value = { 0.1, 0.9 },
    frame = function(frame, share) frame.lights[1].intensity, frame.materials[1].ambient = share, { 0, 0, 0.5 } end,
  }
  ml.mistake { id = "grey_cosine", text = "Less.", value = { 0, 1 }, glsl = { factors = "diffuse *= value;" } }
  ml.mistake {
    id = "negative",
    text = "It is a negative.",
    image = function(image)
      return ml.image(image.width, image.height, function(x, y)
        local r, g, b = image:pixel(x, y)
        return 1 - r, 1 - g, 1 - b
      end)
    end,
  }
  assert_color(scene:render { mistakes = "dim_lights:0.5" }, 0.3, 0.2, 0.6)
  assert_color(scene:render { mistakes = "grey_cosine:0.25+no_ambient" }, 0.15, 0.1, 0.05)
  assert_color(scene:render { mistakes = "negative" }, 0.3, 0.5, 0.7)
  assert_color(scene:render(), 0.7, 0.5, 0.3)

  -- The picture comes from a scene with a dimmer light, and not from the mistake.
  local dimmed = balls()
  dimmed.children[3].diffuse = 0.4
  local result = explain(balls(), dimmed:render())
  equal(result.verdict, "explained")
  equal(result.causes[1].id, "grey_cosine")
  near(result.causes[1].value, 0.4, 0.01)
end)

test("a fault in a script's own mistake is blamed on it", function()
  for body, expected in pairs {
    ["frame = function(f) f.materials[1].difuse = 1 end"] = "did you mean 'diffuse'",
    ["frame = function(f) f.camera.fov = 200 end"] = "fov must be an angle",
    ["frame = function(f) f.options.size = { 1, 1 } end"] = "cannot change the option size",
    ['glsl = { vectors = "L = L;\\nL = nothing;" }'] = "line 2 of its GLSL",
    ["image = function() end"] = "must return an image of 16x16",
  } do
    local script = 'local ml = require "matlab"\nml.mistake { id = "own", text = "Own.", %s }\n'
      .. "local scene = ml.scene { size = { 16, 16 } }\nscene:add { mesh = ml.shapes.box() }\nreturn scene"
    local _, said = check.run(1, check.write("own.lua", script:format(body)), "--mistakes", "own", "-o", "own.png")
    contains(said, "own.lua:2: mistake 'own'")
    contains(said, expected)
  end
end)

test("what is left is placed on its object and in its highlights, with the worst pixel's working", function()
  local result = explain(balls(), balls({ specular = { 0.35, 0, 0.35 } }):render { mistakes = "flipped_x" })
  equal(result.verdict, "partly")
  equal(#result.causes, 1)
  local shares = {}
  for _, place in ipairs(result.rest.places) do
    shares[place.where] = place.share
  end
  assert(shares["on 'right'"] > 0.95 and shares["in highlights"] > 0.8 and not shares["on 'left'"])
  local worst = result.rest.worst
  assert(worst.x < 60 and worst.probe.object.name == "right")
  near(worst.ours.g - worst.picture.g, worst.probe.lights[1].specular.g, 0.03)
end)

test("it says what the scene cannot show, and what it cannot tell apart", function()
  local result, hidden = explain(balls(), balls():render { terms = "ambient+diffuse" }), {}
  for _, entry in ipairs(result.hidden) do
    hidden[entry.id] = entry.needs
  end
  contains(hidden.normal_by_model_matrix, "uneven scale")
  assert(hidden.no_attenuation and hidden.flipped_v and not hidden.no_specular and not hidden.flipped_y)
  equal(result.causes[1].id, "no_specular")
  local others = {}
  for _, other in ipairs(result.causes[1].alternatives) do
    others[other.id] = other.value or true
  end
  equal(others.other_reflection, "lambert")
end)

test("a blank picture, and one with something on the background, are never explained", function()
  local scene = balls()
  equal(explain(scene, ml.image(120, 80, function() return 0 end)).verdict, "unknown")
  local right = scene:render()
  local function with(background)
    return ml.image(120, 80, function(x, y)
      local r, g, b = right:pixel(x, y)
      if math.abs(r - 41 / 255) + math.abs(b - 41 / 255) > 0.001 then return r, g, b end
      return background(x, y)
    end)
  end
  local blotted = explain(scene, with(function(x, y) return x < 12 and y > 66 and 1 or 41 / 255 end))
  equal(blotted.verdict, "unknown")
  equal(blotted.rest.places[1].where, "on the background")
  local sky = explain(scene, with(function(_, y) return y / 80 end))
  equal(sky.verdict, "matches")
  contains(sky.notes[1], "not plain")
end)

test("a large picture is searched on a grid, at any size and under a flip", function()
  local scene = balls { diffuse_map = ml.image(256, 256, function(x, y) return 0.5 + (x // 3 + y // 5) % 2 / 2 end) }
  for _, size in ipairs { { 301, 200 }, { 300, 203 } } do
    local right = scene:render { size = size, samples = 1, terms = "diffuse+specular" }
    local turned = ml.image(size[1], size[2], function(x, y) return right:pixel(size[1] - 1 - x, size[2] - 1 - y) end)
    equal(explain(scene, turned).mistakes, "no_ambient+flipped_y+flipped_x")
  end
end)
