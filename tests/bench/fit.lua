-- A model in a plain material, far from the gold that it is fitted to:  fit.lua --param model=PATH
local ml = require "matlab"
local scene = ml.scene { camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, fov = 30 } }
scene:add { model = ml.load_obj(ml.param "model"), material = { ambient = ml.materials.gold.ambient } }
return scene
