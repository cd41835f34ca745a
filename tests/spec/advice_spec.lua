-- Beginners' slips get one warning at their line, and their right twins get none.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local PRELUDE = 'local ml = require "matlab"\n'
  .. "local scene = ml.scene { size = { 24, 24 }, samples = 1 } local ball = scene:add { mesh = ml.shapes.box() }\n"

local function said_of(code, ...)
  local path = check.write("slip.lua", PRELUDE .. code .. "\nreturn scene\n")
  return select(2, check.run(0, path, "--frames", "2", "--fps", "1", "-o", "f%d.png", ...))
end

local BACKWARDS = "positions = { 0, 0, 0, 0, 1, 0, 1, 0, 0 }, normals = { 0, 0, 1, 0, 0, 1, 0, 0, 1 }"

for _, case in ipairs {
  { "ball.material = { diffuse = { 255, 128, 0 } }", "material.diffuse is {255, 128, 0}", "'#ff8000'" },
  { "local m = ml.material() m.color = 200\nball.material = m:with {}", "'#c8c8c8'" },
  { "for i = 1, 9 do ball.material = { emissive = { 255, i, 0 } } end", "not to 255" },
  { "scene.background = { 20, 20, 40 }", "'#141428'" },
  { "scene:add(ml.light.point { position = { 0, 0, 3 }, color = { 255, 200, 100 } })", "a light's color" },
  { "local sun = ml.light.directional() sun.diffuse = 255\nscene:add(sun)", "a light's diffuse" },
  { "ml.mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 }, colors = { 0, 0, 0, 255, 0, 0, 0, 0, 0 } }", "'#ff0000'" },
  { "scene.camera.fov = math.rad(60)\nscene.camera.up = { 0, 1, 0 }", "write fov = 60" },
  { "scene.camera = { position = { 0, 0, 4 }, fov = 0.8 }", "looks like radians" },
  { "scene.camera = { position = { 0, 0, 4 }, target = { 0, 0, 9 } }", "nothing is in view", "behind the camera" },
  { "scene.camera = { position = { 9, 0, 4 }, target = { 9, 0, 0 } }", "out of sight", "of {0, 0, 0}" },
  { "scene.camera = { position = { 0, 0, 9 }, far = 2 }", "near and far" },
  { "scene = ml.scene { size = { 8, 8 } }", "no visible object" },
  { "scene:add(ml.light.spot { position = { 0, 0, 3 }, outer = math.rad(30) })", "write outer = 30" },
  { "ball.material = { diffuse = { 127.5, 127.5, 255 } }", "'#7f7fff'" },
  { "local lamp = ml.light.point()", "never added" },
  { "local fill = ml.light.spot()\nscene:add(ml.light.directional())", "never added" },
  { "ball.material = { specular = 0.8 }", "no shininess" },
  { "ball.material = ml.materials.chalk:with { specular = 0.5 }", "no shininess" },
  { "local m = ml.material() m.specular = 1\nball.material = { back = m:with { diffuse = 1 } }", "no shininess" },
  { "ball.mesh = ml.mesh { " .. BACKWARDS .. " }", "1 of this mesh's 1 triangles", "rewind = true" },
  { "function scene.update(t)\nend", "function scene:update(t, dt), with a colon" },
  { "scene.draw = function(pass) end", "scene:draw(pass, t)" },
} do
  check.test(case[1]:gsub("\n", " "), function()
    local said = said_of(case[1])
    check.contains(said, "slip.lua:3: warning: ", table.unpack(case, 2))
    check.equal(check.count(said, "\n"), 1, said)
  end)
end

for _, code in ipairs {
  "ball.material = { diffuse = 2, emissive = 50, specular = 12, shininess = 22 } scene.ambient = 1",
  "scene:add(ml.light.point { position = { 0, 0, 10 }, color = 150, attenuation = { 0, 0, 1 } })",
  "scene:add(ml.light.directional { color = { 255, 200, 100 } }).intensity = 1 / 255",
  "scene.camera.fov = 2",
  "scene.camera = { position = { 0, 0, 2 }, fov = 2.4 }",
  "ball.scale = 9 scene:add(ml.light.point { color = 40, attenuation = { 0, 0, 1 } })",
  "scene.camera = { position = { 0, 0, 100 }, fov = 0.8 }",
  "scene.camera = { target = { 0, 0, 0 }, position = { 0, 0, 4 } } "
    .. "function scene:update(t) ball.position.x = 9 - 9 * t end",
  "scene:remove(ball) scene:render() scene:add(ball)",
  "local lights = { ml.light.point(),\nml.light.spot() } scene:add(lights[ml.param('which', 1)])",
  "local lamp = ml.light.point() function scene:draw(pass) pass:light(lamp) end",
  "ball.material = { specular = 0.8, shininess = 0 }",
  "ball.material = { specular = 0.8 } ball.material.shininess = 9",
  "ball.material = { specular = 0.8, reflection = 'lambert' }",
  "ball.mesh = ml.mesh { rewind = false, " .. BACKWARDS .. " }",
  "for name, shape in pairs(ml.shapes) do if name ~= 'parametric' then ml.mesh(shape():arrays()) end end",
  "function scene.update(self, t) end function scene.draw() end",
} do
  check.test("silent: " .. code:gsub("\n", " "), function() check.equal(said_of(code), "") end)
end

check.test("rewind turns round just the triangles that need it, and without it the picture is as it was", function()
  local function lit(rewind)
    local normals = { 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1 }
    local fields = stage.square({ triangles = { 1, 2, 3, 1, 4, 3 }, normals = normals, rewind = false }):arrays()
    fields.rewind = rewind
    local _, mesh = check.warnings(function() return ml.mesh(fields) end)
    local image = stage.scene(nil, nil, mesh):render()
    return { image:pixel(28, 28), (image:pixel(3, 3)) }
  end
  check.near(lit(true), { 0.8, 0.8 }, 1e-6)
  check.near(lit(nil), { 0.8, 0 }, 1e-6)
end)

check.test("hints name what was meant", function()
  for meant, slip in pairs { gold = "Gold", polished_gold = "polishedgold", silver = "SILVER", ruby = "rubby" } do
    check.fails(function() return ml.materials[slip] end, ("did you mean '%s'"):format(meant))
  end
  local function refusal(status, ...) return select(2, check.run(status, "slip.lua", "-o", "x.png", ...)) end
  check.write("slip.lua", PRELUDE .. "function scene.update(seconds) ball.position.x = seconds * 2 end return scene")
  check.contains(refusal(2, "--shading", "blinn"), "--reflection blinn")
  check.contains(refusal(2, "--shading", "Blinn-Phong"), "--reflection blinn")
  check.contains(refusal(2, "--reflection", "gouraud"), "--shading gouraud")
  check.contains(refusal(2, "--terms", "diffuse,specular"), "'diffuse+specular'")
  check.contains(refusal(1, "--background", "135,206,235"), "--background is {135, 206, 235}")
  check.fails(function() ml.shapes:sphere() end, "ml.shapes with a dot")
  check.contains(refusal(1), "slip.lua:3:", "with a colon: function scene:update")
end)
