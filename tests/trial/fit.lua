-- How many seeded materials a fit brings back:  make trial-fit TRIAL="WORDS"
--
--   MODEL, PATH.brdf   Only these; else every built-in model, and metal.brdf beside this file
--   seeds=A-B          The materials; 1001-1050
--
-- It fails if under 98% come back. tests/support/fit_recovery.lua says what that means.
local check = require "check"
local recovery = require "fit_recovery"

local BAR = 0.98

local models, first, last = {}, 1001, 1050
for _, word in ipairs { ... } do
  local from, to = word:match "^seeds=(%d+)%-(%d+)$"
  if from then
    first, last = tonumber(from), tonumber(to)
  else
    models[#models + 1] = word
  end
end
assert(first <= last, "the seeds must be A-B, with A at most B")
if #models == 0 then models = { check.ROOT .. "/tests/trial/metal.brdf", table.unpack(recovery.BUILT_IN) } end

local total, count = 0, last - first + 1
for _, model in ipairs(models) do
  local back, renders = 0, {}
  for seed = first, last do
    local fault, fit = recovery.try(model, seed)
    if fault then print(("  seed %d: %s"):format(seed, fault)) end
    back, renders[#renders + 1] = back + (fault and 0 or 1), fit.renders
  end
  table.sort(renders)
  local median = renders[(count + 1) // 2]
  print(("%s: %d of %d; renders: median %d, most %d"):format(model, back, count, median, renders[count]))
  io.stdout:flush()
  total = total + back
end
print(("%d of %d came back"):format(total, count * #models))
os.exit(total >= BAR * count * #models)
