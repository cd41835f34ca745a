-- What the keys and the mouse do.

local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local mouse = require "matlab.viewer.sliders.mouse"
local options = require "matlab.scene.options"
local reflection = require "matlab.material.reflection"
local tables = require "matlab.base.tables"

local controls = {}

local DEGREES_PER_HEIGHT, ZOOM_PER_STEP, CLICK_SLACK, DIVIDER_REACH = 240, 0.88, 3, 10

---@param viewer matlab.Viewer
---@param name string a render option
---@param choices (string|false)[] false leaves it to the scene
local function cycle(viewer, name, choices)
  local side = viewer.sides[viewer.active]
  local current = side[name] or choices[1] and viewer:options_of(viewer.active)[name]
  local at = tables.index_of(choices, current) or 0
  side[name] = choices[at % #choices + 1] or nil
end

---@param name string
---@return fun(viewer: matlab.Viewer)
local function cycling(name)
  return function(viewer) cycle(viewer, name, options.class.by_name[name][2].choices) end
end

---@param viewer matlab.Viewer
---@param key string "R" goes through every model, and "r" only through the classic ones and the script's
local function next_reflection(viewer, key)
  local choices = {}
  for _, name in ipairs(reflection.names()) do
    local is_offered = key == "R" or reflection.is_classic(name) or reflection.find(name)._custom
    choices[#choices + 1] = is_offered and name or nil
  end
  -- The first press must change something, and most scenes start with Phong's model.
  table.insert(choices, table.remove(choices, 1))
  cycle(viewer, "reflection", { false, table.unpack(choices) })
end

---@param viewer matlab.Viewer
---@param key string "1" to "4"
local function toggle_term(viewer, key)
  local terms, kept = viewer:options_of(viewer.active).terms, {}
  for i, term in ipairs(options.TERMS) do
    if (terms:find(term, 1, true) ~= nil) ~= (i == tonumber(key)) then kept[#kept + 1] = term end
  end
  viewer.sides[viewer.active].terms = options.class:checked("terms", kept)
end

---@param viewer matlab.Viewer
local function toggle_split(viewer)
  viewer.divider, viewer.active = not viewer.divider and 0.5 or nil, 1
  if not viewer.divider then return end
  viewer.sides[2], viewer.active = tables.merged(viewer.sides[1]), 2
  viewer.sides[2].shading = viewer:options_of(1).shading == "gouraud" and "phong" or "gouraud"
end

---@param name string
---@return fun(viewer: matlab.Viewer)
local function toggling(name)
  return function(viewer) viewer[name] = not viewer[name] end
end

---@param viewer matlab.Viewer
local function dismiss(viewer)
  viewer.closed = not (viewer.help or viewer.sliders:dismiss() or viewer.probed)
  viewer.help, viewer.probed = false, nil
end

---@param method string
---@return fun(viewer: matlab.Viewer)
local function of_sliders(method)
  return function(viewer) viewer.sliders[method](viewer.sliders) end
end

---@class matlab.Binding
---@field keys string[]
---@field help string
---@field act fun(viewer: matlab.Viewer, key: string)
---@field overlay_only boolean? the picture need not be drawn again

---@param option string
---@return fun(viewer: matlab.Viewer)
local function switching(option)
  return function(viewer) viewer.sides[viewer.active][option] = not viewer:options_of(viewer.active)[option] end
end

---@type matlab.Binding[]
controls.KEYS = {
  { keys = { "s" }, help = "shading", act = cycling "shading" },
  { keys = { "r" }, help = "reflection: classic or own", act = next_reflection },
  { keys = { "R" }, help = "reflection: every model", act = next_reflection },
  { keys = { "n" }, help = "normal interpolation", act = cycling "normals" },
  { keys = { "1", "2", "3", "4" }, help = "emissive, ambient, diffuse, specular", act = toggle_term },
  { keys = { "d" }, help = "view: lit, normals, UVs, depth", act = cycling "view" },
  { keys = { "w" }, help = "wireframe", act = switching "wireframe" },
  { keys = { "S" }, help = "shadows", act = switching "shadows" },
  { keys = { "l" }, help = "light markers", act = toggling "markers", overlay_only = true },
  { keys = { "v" }, help = "split view; drag its divider", act = toggle_split },
  {
    keys = { "tab" },
    help = "the side that keys change",
    overlay_only = true,
    act = function(viewer) viewer.active = viewer.divider and 3 - viewer.active or 1 end,
  },
  { keys = { "space" }, help = "pause", act = toggling "paused", overlay_only = true },
  {
    keys = { "left", "right" },
    help = "step time",
    act = function(viewer, key) viewer:step(key == "left" and -1 or 1) end,
  },
  { keys = { "e" }, help = "exact even while moving", act = toggling "always_exact", overlay_only = true },
  { keys = { "0", "home" }, help = "reset the camera", act = function(viewer) viewer:reset_camera() end },
  { keys = { "p" }, help = "save a screenshot", act = function(viewer) viewer:screenshot() end, overlay_only = true },
  { keys = { "m" }, help = "sliders", act = of_sliders "toggle", overlay_only = true },
  { keys = { "c" }, help = "print their values as Lua", act = of_sliders "print", overlay_only = true },
  { keys = { "x" }, help = "reset them", act = of_sliders "reset", overlay_only = true },
  { keys = { "o" }, help = "overlay", act = toggling "overlay", overlay_only = true },
  { keys = { "h", "?", "f1" }, help = "this help", act = toggling "help", overlay_only = true },
  { keys = { "escape" }, help = "close a panel, or quit", act = dismiss, overlay_only = true },
  { keys = { "q" }, help = "quit", act = toggling "closed", overlay_only = true },
}

controls.MOUSE = {
  { "drag", "orbit" },
  { "right or middle drag", "pan" },
  { "wheel", "zoom" },
  { "click", "probe, tune a material" },
  { "right click", "reset a slider" },
}

local bindings = {}
for _, binding in ipairs(controls.KEYS) do
  for _, key in ipairs(binding.keys) do
    bindings[key] = binding
  end
end

local handlers = {}

function handlers.close(viewer) viewer.closed = true end

function handlers.refresh(viewer) viewer:invalidate "screen" end

function handlers.key(viewer, event)
  if viewer:offer_key(event.name) then return end
  local binding = bindings[event.name]
  -- With no scene yet, only the keys that need none can work.
  if not binding or not (viewer.recording or binding.overlay_only) then return end
  binding.act(viewer, event.name)
  viewer:invalidate(binding.overlay_only and "screen" or "picture")
end

function handlers.press(viewer, event)
  local on_divider = viewer.divider
    and math.abs(event.x - viewer.divider * viewer.width) <= DIVIDER_REACH * viewer.scale
  local kind = event.name ~= "left" and "pan" or on_divider and "divider" or "orbit"
  viewer.drag = { kind = kind, x = event.x, y = event.y }
end

function handlers.release(viewer, event)
  local drag = viewer.drag
  viewer.drag = nil
  if drag and drag.kind == "orbit" and not drag.moved then viewer:probe(math.floor(event.x), math.floor(event.y)) end
end

---@param viewer matlab.Viewer
---@return matlab.Orbit
local function orbit_of(viewer)
  viewer.orbit = viewer.orbit or { yaw = 0, pitch = 0, zoom = 1, pan = core.new_vec3(0) }
  viewer:invalidate "picture"
  viewer.motion:nudge()
  return viewer.orbit
end

function handlers.move(viewer, event)
  local drag, viewpoint = viewer.drag, viewer.viewpoint
  if not (drag and viewpoint) then return end
  local right, down = event.x - drag.x, event.y - drag.y
  if not drag.moved and math.abs(right) + math.abs(down) <= CLICK_SLACK * viewer.scale then return end
  drag.moved, drag.x, drag.y = true, event.x, event.y
  if drag.kind == "divider" then
    viewer.divider = viewer.divider and math.min(math.max(event.x / viewer.width, 0.02), 0.98)
    return viewer:invalidate "screen"
  end
  local orbit = orbit_of(viewer)
  if drag.kind == "pan" then
    local distance = viewpoint.ortho and 1 or (viewpoint.target - viewpoint.eye):length()
    local per_right, per_down = camera.pixels_per_unit(viewpoint, viewer.width, viewer.height)
    orbit.pan = orbit.pan + (viewpoint.up * (down / per_down) - viewpoint.right * (right / per_right)) * distance
  else
    -- Stops at the poles, past which the scene would hang upside down.
    local start = viewer.start_elevation
    orbit.yaw = orbit.yaw - DEGREES_PER_HEIGHT * right / viewer.height
    orbit.pitch = math.min(math.max(orbit.pitch + DEGREES_PER_HEIGHT * down / viewer.height, -90 - start), 90 - start)
  end
end

function handlers.scroll(viewer, event)
  local orbit = orbit_of(viewer)
  orbit.zoom = math.min(math.max(orbit.zoom * ZOOM_PER_STEP ^ event.amount, 1e-4), 1e4)
end

---@param viewer matlab.Viewer
---@param event { kind: string, name: string, x: number, y: number, amount: number }
function controls.handle(viewer, event)
  if event.kind == "key" then viewer.motion:interrupt() end
  if viewer.notice and (event.kind == "key" or event.kind == "press") then
    viewer.notice = nil
    viewer:invalidate "screen"
  end
  if event.kind == "move" and viewer.sliders.held then viewer.motion:nudge() end
  if not mouse.handle(viewer.sliders, event) then handlers[event.kind](viewer, event) end
end

return controls
