-- The name under which matlab/init.lua and matlab/definitions load ml.explain.

return require "matlab.analysis.explain"
