-- The lobes and albedos of a report.
local check = require "check"
local ml = require "matlab"
local plots = require "plots"

local scene = ml.scene { size = { 32, 32 } }
local ball = scene:add { mesh = ml.shapes.sphere(), material = { diffuse = 0.2, specular = 0.7, shininess = 6 } }
local MODELS = { reflection = { "phong", "lambert" } }

check.test("each row has plots of its materials as they were compared", function()
  local rows = { { label = "<i>{{data}}%1" }, { ["material.shininess"] = 13 } }
  local result = ml.compare { scene = scene, columns = MODELS, rows = rows }
  ball.material.diffuse = 0.4
  result:save "rows"
  check.near(plots.read("rows/albedo-r2.csv")["reflection=phong"]:at(0), 0.2 + 0.7 * 2 / 14, 2e-3)
  check.near(plots.read("rows/lobe-r1.csv")["reflection=phong"]:at(45), 0.2 * math.sqrt(0.5) + 0.7, 1e-3)
  check.contains(check.read "rows/index.html", 'src="lobe-r2.svg"', "<h3>&lt;i&gt;{{data}}%1</h3>")
end)

check.test("rows of models give plots by column, and no models give none", function()
  local shadings = { shading = { "flat", "phong" } }
  ml.compare({ scene = scene, columns = shadings, rows = MODELS }):save "columns"
  check.equal(#plots.read "columns/lobe-c2.csv", 2)
  ml.compare({ scene = scene, columns = shadings }):save "none"
  check.equal(check.count(check.read "none/index.html", "lobe"), 0)
end)

check.test("without Cairo the rest of the report is still written", function()
  check.write("broken/libcairo.so.2", "")
  local command = "LD_LIBRARY_PATH=broken %s %s --size 32x32 --compare reflection=phong,ggx -o bare"
  local knot = check.ROOT .. "/scripts/examples/knot.lua"
  local _, said, status = check.shell(command:format(check.quote(check.MATLAB), check.quote(knot)))
  check.equal(status, 0)
  check.contains(said, "the report has no lobe", "libcairo2")
  check.equal(check.count(check.read "bare/index.html", "lobe"), 0)
end)

check.test("the plots show the fitted materials, and a reference that is a picture has no curve", function()
  local dim = ml.scene { size = { 32, 32 } }
  local material = ml.material { diffuse = 0.7, specular = 0 }
  dim:add { mesh = ml.shapes.sphere(), material = material }
  local picture = dim:render()
  material.diffuse = 0.2
  ml.compare({ scene = dim, columns = MODELS, reference = picture, fit = { "material.diffuse" } }):save "fitted"
  local curves = plots.read "fitted/albedo-r1.csv"
  check.equal(#curves, 2)
  check.near(curves["reflection=lambert"]:at(0), 0.7, 0.01)
end)
