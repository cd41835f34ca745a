-- The window's sliders: what they have changed, and which of them show.

local Changes = require "matlab.viewer.sliders.changes"
local Pen = require "matlab.viewer.sliders.pen"
local core = require "matlab.core"
local fields = require "matlab.viewer.sliders.fields"
local lobe = require "matlab.viewer.sliders.lobe"
local materials = require "matlab.viewer.sliders.materials"
local panel = require "matlab.viewer.sliders.panel"
local parameters = require "matlab.viewer.sliders.parameters"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local resolved_scene = require "matlab.render.resolved_scene"
local run = require "matlab.host.run"
local source = require "matlab.viewer.sliders.source"

---@class matlab.Sliders
---@field viewer matlab.Viewer
---@field changes matlab.Changes to parameters
---@field tuned matlab.Tuned[]
---@field picked matlab.Tuned? the material last clicked
---@field side integer of the divider, where it was clicked
---@field wanted boolean? nil shows the panel if there is something in it
---@field folded table<string, boolean>
---@field scroll number
---@field layout matlab.PanelLayout? while the panel is on screen
---@field held table? what the mouse has hold of
---@field needs_run boolean? a parameter has changed since the script ran
local Sliders = {}
Sliders.__index = Sliders

---@param viewer matlab.Viewer
---@return matlab.Sliders
function Sliders.new(viewer)
  return setmetatable({ viewer = viewer, changes = Changes.new(), tuned = {}, folded = {}, scroll = 0 }, Sliders)
end

---Has the run that is starting take its parameters from the sliders.
function Sliders:join_run()
  self.needs_run = false
  function run.current.tune(name, given, is_first)
    local change = self.changes.by_key[name]
    -- A script may read one parameter twice with different defaults. That must not discard the slider's value.
    if change and not is_first and not Changes.same(change.given, given) then
      local aside = Changes.new()
      if type(Changes.plain(given)) == type(change.value) then aside:set(name, given, change.value) end
      return aside:over(name, given)
    end
    return self.changes:over(name, given)
  end
end

---@return matlab.ResolvedScene resolved in which the `material` option is still as the script gave it
function Sliders:untuned_scene()
  return resolved_scene.new(self.viewer.recording, {}, self.viewer.viewpoint)
end

---Carries the changes to materials over to the viewer's new recording.
function Sliders:apply_to_recording()
  if not self.tuned[1] then return end
  local resolved = self:untuned_scene()
  materials.find_again(resolved, self.tuned)
  materials.apply(resolved, self.tuned)
end

---@param draw integer the draw that was clicked
---@param face "front"|"back"
---@param side integer of the divider
function Sliders:pick(draw, face, side)
  local picked = materials.pick(self:untuned_scene(), self.tuned, draw, face)
  if picked ~= self.picked then self.scroll = 0 end
  self.picked, self.side = picked, side
end

function Sliders:redraw_materials()
  if not self.tuned[1] then return end
  materials.apply(self:untuned_scene(), self.tuned)
  self.viewer:invalidate "picture"
end

---@param row matlab.Row
---@param value any
function Sliders:set(row, value)
  if Changes.same(row.value, value) then return end
  row.value = value
  row.changes:set(row.key, row.given, value)
  if row.is_parameter then
    self.needs_run = true
  else
    self:redraw_materials()
  end
end

function Sliders:reset()
  self.needs_run, self.changes.by_key = self.needs_run or self.changes:any(), {}
  for _, tuned in ipairs(self.tuned) do
    tuned.changes.by_key = {}
  end
  self:redraw_materials()
end

---@return boolean
function Sliders:is_shown()
  local has_contents = #run.current.parameters > 0 or self.picked ~= nil and self.picked.present
  return self.viewer.overlay and self.wanted ~= false and (self.wanted or has_contents)
end

function Sliders:toggle()
  self.wanted = not self:is_shown()
  self.viewer.overlay = self.viewer.overlay or self.wanted
end

---Closes what a click or a key opened.
---@return boolean closed
function Sliders:dismiss()
  local is_open = self:is_shown() and (self.picked and self.picked.present or #run.current.parameters == 0)
  self.picked = nil
  if self.wanted then self.wanted = nil end
  return is_open
end

---@param tuned matlab.Tuned
---@return string
local function title_of(tuned)
  local use = tuned.use
  local name, owner = use.values.name, use.owner and use.owner[record.DATA].name
  if name and not use.source[record.DATA]._frozen then owner = nil end
  return (name or "Material") .. (owner and " on " .. owner or "") .. (use.is_back and " (back)" or "")
end

---@return matlab.CapturedModel? model of the surface that was last clicked
function Sliders:picked_model()
  local viewer = self.viewer
  local surface = materials.surface_of(viewer:resolve(viewer.divider and self.side or 1, viewer.viewpoint), self.picked)
  self.picked.model = surface.reflection
  return surface.model
end

function Sliders:print()
  local read = run.current.parameters
  local pieces = { source.of_parameters(parameters.rows(read, self.changes), read) }
  for _, tuned in ipairs(self.tuned) do
    if tuned.present and (tuned == self.picked or tuned.changes:any()) then
      if tuned == self.picked then self:picked_model() end
      pieces[#pieces + 1] = source.of_material(tuned, title_of(tuned))
    end
  end
  local text = table.concat(pieces)
  if text ~= "" then core.print_result(text .. "\n") end
  self.viewer.notice = text ~= "" and "printed the values" or "no parameters; click a material"
end

---@return matlab.PanelItem[]
function Sliders:items()
  local items, picked = {}, self.picked
  local function open(section, title, note)
    items[#items + 1] = { section = section, title = title, note = note, folded = self.folded[section] }
    return not self.folded[section]
  end
  if #run.current.parameters > 0 and open("parameters", "Parameters", "c prints · x resets") then
    panel.add_rows(items, parameters.rows(run.current.parameters, self.changes))
  end
  local model = picked and picked.present and self:picked_model()
  if model and open("material", title_of(picked), select(2, paths.split(model.data.name))) then
    items[#items + 1] = {
      lobe = function()
        local measured, sizes = pcall(lobe.measure, picked.values, model)
        return measured and sizes or nil
      end,
    }
    panel.add_rows(items, fields.rows(picked, model))
  end
  return items[1] and items or { { title = "Click a material to tune it", note = "", folded = true } }
end

---@param canvas ml.Image
---@param top number in pixels
---@return number left the panel's edge in pixels, or the window's
function Sliders:draw(canvas, top)
  local scale, scroll = self.viewer.scale, math.floor(self.scroll)
  local is_drawn = self:is_shown() and not self.viewer.help
  self.layout = is_drawn and panel.draw(Pen.new(canvas, scale), self:items(), top // scale, scroll) or nil
  return self.layout and self.layout.x * scale or canvas.width
end

return Sliders
