-- A path is looked for beside the script once, however often it is handed on.
local check = require "check"

check.test("a script in a relative folder never gets the file that its folder's name, doubled, would find", function()
  for folder, grey in pairs { ["work/art/"] = 51, ["work/work/art/"] = 204 } do
    check.write(folder .. "a.pgm", "P5 1 1 255 " .. string.char(grey))
  end
  check.write("work/a.mtl", "newmtl m\nmap_Kd art/a.pgm\n")
  check.write(
    "work/scene.lua",
    [[local ml, stage = require "matlab", require "stage"
    local function show(map)
      io.write(("%.1f "):format(stage.pixel(stage.scene { diffuse = 1, diffuse_map = map })[1]))
    end
    local assigned = ml.texture { stage.plain(1) }
    assigned.source = "art/a.pgm"
    show "art/a.pgm"
    show(assigned)
    show(ml.list_files("art")[1])
    show(ml.load_mtl("a.mtl").m.diffuse_map.source)
    show "work/art/a.pgm"]]
  )
  check.equal(check.run(0, "work/scene.lua"), "0.2 0.2 0.2 0.2 0.8 ")
end)
