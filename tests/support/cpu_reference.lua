-- The lighting equation in double precision, on rays through the pixels. It works on plain tables
-- and shares no code with the renderer.
local shading = require "reference.shading"
local trace = require "reference.trace"

return { trace = trace.pixels, away_from_edges = trace.away_from_edges, color = shading.color }
