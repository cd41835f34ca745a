-- A gallery of every mistake that --explain knows, drawn on purpose in the scene of assignment.lua.
--   matlab mistakes.lua [--param width=320] [--param out=mistakes.png]
local ml = require "matlab"

local scene = require "assignment"
local width = ml.param("width", 320)

-- These two are mistakes only in a scene that is set up the other way.
local SETTINGS = { extra_shadows = { shadows = false }, srgb_missing = { color_space = "srgb" } }
local REMARKS = { extra_shadows = " (if it has none)", srgb_missing = " (if it is sRGB)" }

local size = { width, width * 3 // 4 }
local pictures, labels = { scene:render { size = size } }, { "right" }
for _, mistake in ipairs(ml.mistakes()) do
  local options = SETTINGS[mistake.id] or {}
  options.size, options.mistakes = size, mistake.example
  table.insert(pictures, scene:render(options))
  table.insert(labels, mistake.example .. (REMARKS[mistake.id] or ""))
end

local title = ("One scene, and %d ways to get it wrong"):format(#pictures - 1)
ml.sheet({ images = pictures, labels = labels, columns = 8, title = title }):save(ml.param("out", "mistakes.png"))
