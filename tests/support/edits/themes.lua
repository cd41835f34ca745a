-- The scenes that sequences start from, and the edits that they are put through.
-- An edit is a path into the description, and its next value: a function's result, or another item of a list.
-- Each edit changes one thing, since a second change could empty the cache that overlooks the first.
local dice = require "random.dice"

local between, triple = dice.between, dice.triple

-- Stands for nil in a list of values.
local UNSET = {}

local function number(low, high)
  return function() return between(low, high) end
end

local function vector(low, high)
  return function() return triple(low, high) end
end

local function pair(low, high)
  return function() return { between(low, high), between(low, high) } end
end

local function around(x, y, z, reach)
  return function()
    local step = triple(-reach, reach)
    return { x + step[1], y + step[2], z + step[3] }
  end
end

-- Without a translation, which would make every later turn move the origin too.
local function shear()
  return { 1, between(-0.4, 0.4), 0, 0, between(-0.4, 0.4), 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }
end

local function mirroring(old) return { old and old[1] < 0 and 1 or -1, between(0.7, 1.3), 1 } end

-- Adds the item if it is absent, and else removes it.
local function comes_and_goes(item)
  return function(old) return not old and item or nil end
end

-- For an edit that would hide those after it, and so is undone at once.
local function briefly(values)
  values.undone = true
  return values
end

local MESHES = { "box", "brick", "ball", "ring", "tube", "hollow" }
local SIZES = { { 64, 48 }, { 48, 64 }, { 80, 36 }, { 57, 43 } }
local WRAPS, FILTERS, IMAGES = { "repeat", "clamp", "mirror" }, { "linear", "nearest" }, { "waves", "ripples", "grain" }

-- Three things above a floor, the third of them the child of the second.
local function yard(options)
  options.size, options.samples = SIZES[1], options.samples or 1
  options.camera = options.camera or { position = { 1, 5, 6 }, target = { 0, 0.5, 0 }, near = 1, far = 30 }
  return {
    scene = options,
    materials = {
      { diffuse = 0.7 },
      { diffuse = { 0.8, 0.3, 0.2 }, specular = 0.4, shininess = 12, back = { diffuse = { 0.1, 0.8, 0.2 } } },
      { diffuse = { 0.2, 0.4, 0.8 }, specular = 0.3, shininess = 6 },
    },
    objects = {
      { mesh = "box", material = 2, position = { -1.2, 1.2, 0 }, rotation = { 20, 30, 0 } },
      { mesh = "box", material = 2, position = { 1, 1.3, 0.3 } },
      { mesh = "ring", material = 3, position = { 0, 0.2, 1.3 }, parent = 2 },
      { mesh = "floor", material = 1 },
    },
    lights = {
      { kind = "directional", direction = { 0.4, -1, 0.2 }, intensity = 0.4 },
      { kind = "point", position = { -1, 4, 2 }, intensity = 0.4 },
      { kind = "spot", position = { 2, 5, 1 }, direction = { -0.3, -1, -0.1 }, outer = 35, intensity = 0.4 },
    },
  }
end

-- Without the floor, most of the picture is background, which the renderer does not resolve.
local function afloat(camera)
  local plain = yard { camera = camera, background = "#305070" }
  plain.objects[4] = { mesh = "ball", material = 1, position = { 0, 0, -1.5 } }
  return plain
end

local themes = {}

themes.shadows = {
  start = function() return yard { shadows = true } end,
  edits = {
    ["scene.camera.position"] = around(1, 5, 6, 1.5),
    ["scene.camera.target"] = around(0, 0.5, 0, 1),
    ["scene.camera.fov"] = number(25, 60),
    ["scene.size"] = SIZES,
    ["objects.1.position"] = around(-1.2, 1.4, 0, 0.6),
    ["objects.1.rotation"] = vector(0, 90),
    ["objects.1.scale"] = mirroring,
    ["objects.1.matrix"] = shear,
    ["objects.1.mesh"] = MESHES,
    ["objects.1.casts_shadows"] = briefly { false },
    ["objects.2.mesh"] = { "box", "brick" },
    ["objects.2.rotation"] = vector(0, 40),
    ["objects.3.visible"] = briefly { false },
    ["objects.4.receives_shadows"] = briefly { false },
    ["objects.4.position"] = around(0, -0.3, 0, 0.3),
    ["objects.4.scale"] = number(0.6, 1.5),
    ["objects.4.casts_shadows"] = briefly { false },
    ["objects.5"] = comes_and_goes { mesh = "ball", material = 3, position = { 0, 2.5, -1 } },
    ["lights.1.direction"] = around(0, -1, 0, 0.6),
    ["lights.1.shadows"] = briefly { false },
    ["lights.2.position"] = around(0, 4, 1, 1.5),
    ["lights.2.space"] = briefly { "camera" },
    ["lights.3.position"] = around(1, 5, 1, 1),
    ["lights.3.direction"] = around(-0.2, -1, -0.1, 0.3),
    ["lights.3.outer"] = number(15, 50),
    -- A light inside its parent shines through that object alone.
    ["lights.4"] = { { kind = "point", parent = 1 }, { kind = "point", parent = 2 }, UNSET },
  },
  -- Nothing lies under the floor.
  may_not_show = { ["objects.4.casts_shadows"] = true },
}

-- Which triangles a light's grid leaves out can change while no caster moves: the floor, for as long as everything is
-- above it, and the light's parent. Distant casters make the origin of the casters' coordinates follow the eye.
themes.grids = {
  start = function()
    local plain = yard { shadows = true }
    plain.objects = {
      { mesh = "ball", material = 2, position = { 0, 2, 0 } },
      { mesh = "ring", material = 3, position = { 0, 2, 0 }, scale = 1.6 },
      { mesh = "floor", material = 1, scale = 0.5 },
      { mesh = "brick", material = 3, position = { 0, 0.8, 2 }, scale = 2, casts_shadows = false },
      { mesh = "ring", material = 1, position = { 3e5, 2.5, -1 }, rotation = { 20, 0, 50 }, scale = 2 },
      { mesh = "floor", material = 1, position = { 3e5, 0.5, 0 }, rotation = { 0, 0, 8 } },
    }
    plain.lights = { { kind = "directional", direction = { 0, -1, 0.5 } }, { kind = "point", parent = 1 } }
    return plain
  end,
  edits = {
    ["scene.camera.position"] = { { 1, 5, 6 }, { 1, 3, 3.5 }, { 3, 9, 12 } },
    ["scene.camera"] = briefly { { position = { 3e5, 5, 6 }, target = { 3e5, 1, 0 }, near = 1, far = 30 } },
    ["objects.4.position"] = briefly { { 0, -1.2, 2 } },
    ["lights.1.direction"] = briefly { { 0, 1, -0.5 } },
    ["lights.2"] = briefly { { kind = "point", parent = 2 } },
  },
}

themes.cut_outs = {
  start = function()
    local plain = yard { shadows = true }
    plain.lights[2], plain.lights[3], plain.lights[1].intensity = nil, nil, 1
    plain.materials[2].opacity_map = { source = "waves", scale = 1.7, gain = 0.9 }
    plain.materials[2].back.opacity = 0.5
    return plain
  end,
  edits = {
    ["scene.camera.position"] = around(1, 5, 6, 1.5),
    ["objects.1.material"] = { 2, 3 },
    ["materials.3.opacity"] = { 0, 0.4, 0.7, 1 },
    ["materials.2.opacity"] = number(0.5, 1),
    ["materials.2.back.opacity"] = number(0.1, 0.9),
    ["materials.2.opacity_map.source"] = IMAGES,
    ["materials.2.opacity_map.scale"] = pair(1.2, 2.5),
    ["materials.2.opacity_map.offset"] = pair(0, 0.5),
    ["materials.2.opacity_map.wrap"] = WRAPS,
    ["materials.2.opacity_map.filter"] = FILTERS,
    ["materials.2.opacity_map.channel"] = { "a", "r", "g" },
    ["materials.2.opacity_map.base"] = number(0, 0.3),
    ["materials.2.opacity_map.gain"] = number(0.4, 0.9),
  },
}

themes.maps = {
  start = function()
    local plain = yard {}
    plain.lights[2], plain.lights[3], plain.lights[1].intensity = nil, nil, 1
    -- One image serves as colours, as heights and as normals, each of which is another texture.
    plain.materials[1].diffuse_map = { source = "grain", scale = 1.5 }
    plain.materials[1].bump_map = { source = "grain", scale = 1.2 }
    plain.materials[3].normal_map = { source = "grain" }
    return plain
  end,
  edits = {
    ["scene.color_space"] = { "classic", "srgb" },
    ["objects.3.mesh"] = { "ring", "box", "ball" },
    ["materials.1.diffuse_map.source"] = IMAGES,
    ["materials.1.diffuse_map.scale"] = pair(1.5, 4),
    ["materials.1.diffuse_map.offset"] = pair(0, 1),
    ["materials.1.diffuse_map.wrap"] = WRAPS,
    ["materials.1.diffuse_map.filter"] = FILTERS,
    ["materials.1.diffuse_map.mipmaps"] = { false, UNSET },
    ["materials.1.diffuse_map.channel"] = { "auto", "g" },
    ["materials.1.diffuse_map.gain"] = { 1, 0.6 },
    ["materials.1.bump_map.source"] = IMAGES,
    ["materials.1.bump_map.channel"] = { "auto", "r", "a" },
    ["materials.1.bump_map.wrap"] = WRAPS,
    ["materials.1.bump_strength"] = number(0.3, 1.5),
    ["materials.3.normal_map.green_down"] = { true, UNSET },
  },
}

-- Each new mixture of these compiles a program, so every edit is undone before the next.
themes.programs = {
  start = function()
    local plain = yard {}
    plain.model, plain.materials[3].reflection = { uniforms = { power = 2 } }, "falloff"
    plain.objects[4] = nil
    return plain
  end,
  rounds = 1,
  undone = true,
  edits = {
    ["scene.shading"] = { "flat" },
    ["scene.viewer"] = { "distant" },
    ["scene.view"] = { "normals" },
    ["scene.terms"] = { "ambient+specular" },
    ["scene.ambient"] = vector(0.3, 1),
    ["scene.camera.ortho"] = number(4, 6),
    ["objects.3.shading"] = { "gouraud" },
    ["objects.3.normals"] = { "raw" },
    ["objects.1.wireframe"] = { true },
    ["objects.1.mesh"] = { "painted" },
    ["materials.2.reflection"] = { "lambert" },
    ["materials.2.fresnel"] = { true },
    ["materials.2.linear_colors"] = { true },
    ["materials.2.shininess"] = number(1, 3),
    ["materials.2.diffuse.2"] = number(0.6, 1),
    ["materials.2.emissive"] = vector(0.1, 0.4),
    ["materials.3.uniforms"] = { { power = 6 } },
    ["model.uniforms.power"] = number(0.2, 0.7),
    ["lights.1.color"] = vector(0, 1),
    ["lights.1.ambient"] = vector(0.3, 1),
    ["lights.2.attenuation"] = { { 1, 0.2, 0.1 } },
    ["lights.2.enabled"] = { false },
    ["lights.3.exponent"] = number(10, 30),
    ["lights.3.inner"] = number(1, 5),
  },
}

local function placing(edits)
  edits["scene.size"] = SIZES
  edits["scene.samples"] = { 1, UNSET }
  edits["scene.float"] = { true, UNSET }
  edits["scene.background"] = { "#305070", "transparent", 0.8 }
  edits["objects.1.position"] = around(-1, 1, 0, 1.5)
  edits["objects.1.mesh"] = MESHES
  edits["objects.1.material"] = { 2, 3 }
  edits["objects.1.scale"] = mirroring
  edits["objects.2.rotation"] = vector(0, 180)
  edits["objects.2.matrix"] = shear
  edits["objects.4.position"] = around(0, 0.5, 0, 2)
  return edits
end

themes.cameras = {
  start = function() return afloat { position = { 1, 3, 7 }, target = { 0, 0.5, 0 }, near = 1, far = 30 } end,
  edits = placing {
    ["scene.camera.position"] = around(0, 2, 6, 2),
    ["scene.camera.up"] = around(0, 1, 0, 0.7),
    ["scene.camera.fov"] = number(35, 80),
    ["scene.camera.ortho"] = { UNSET, 7 },
    ["scene.camera.shift"] = pair(-12, 12),
    ["scene.camera.near"] = number(1, 5),
  },
  -- An orthographic camera has no use for the first, and the second may cut nothing.
  may_not_show = { ["scene.camera.fov"] = true, ["scene.camera.near"] = true },
}

-- The near plane cuts the objects open, so that their back faces show.
themes.cut_open = {
  start = function() return afloat { position = { 0, 1.2, 6 }, target = { 0, 1.2, 0 }, near = 5.8, far = 30 } end,
  edits = {
    ["scene.camera.near"] = number(5.3, 6.3),
    ["scene.camera.ortho"] = { UNSET, 5 },
    ["objects.1.mesh"] = MESHES,
    ["objects.1.scale"] = mirroring,
    ["objects.2.rotation"] = vector(0, 180),
  },
}

-- glFrustum or glOrtho, off the axis, and with an aspect that is not the picture's.
local function projection()
  local x, y, right, up, near, far = between(1, 3), between(1, 3), between(-0.3, 0.3), between(-0.3, 0.3), 1, 30
  local depth = near - far
  if dice.sometimes() then
    return { x / 8, 0, 0, 0, 0, y / 8, 0, 0, 0, 0, 2 / depth, 0, right, up, (far + near) / depth, 1 }
  end
  return { x, 0, 0, 0, 0, y, 0, 0, right, up, (far + near) / depth, -1, 0, 0, 2 * far * near / depth, 0 }
end

local function view()
  local turn = between(-1, 1)
  local cos, sin = math.cos(turn), math.sin(turn)
  return { cos, 0, -sin, 0, 0, 1, 0, 0, sin, 0, cos, 0, between(-1, 1), -1, between(-10, -7), 1 }
end

themes.matrices = {
  start = function() return afloat { view_matrix = view(), projection_matrix = projection() } end,
  rounds = 4,
  edits = placing {
    ["scene.camera.view_matrix"] = view,
    ["scene.camera.projection_matrix"] = projection,
  },
}

return { all = themes, UNSET = UNSET }
