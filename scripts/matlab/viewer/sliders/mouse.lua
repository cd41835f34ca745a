-- What the mouse does in the panel of sliders.

local Changes = require "matlab.viewer.sliders.changes"

local mouse = {}

-- A component's bar is short, so a drag takes this many points to cross its range.
local FINE_WIDTH, CLICK_SLACK = 200, 2

---@param box matlab.Box?
---@param x number
---@param y number
---@return boolean?
local function holds(box, x, y)
  return box and x >= box.x and x <= box.x + box.width and y >= box.y - 1 and y <= box.y + box.height + 1
end

---@param sliders matlab.Sliders
---@param spot matlab.Spot
---@param share number
local function slide(sliders, spot, share)
  local row, value = spot.row, spot.row.scale:value_at(share)
  if spot.component then
    local list = Changes.plain(row.value)
    list[spot.component], value = value, list
  end
  sliders:set(row, value)
end

---@param sliders matlab.Sliders
---@param spot matlab.Spot
---@param button string
---@param x number
local function press(sliders, spot, button, x)
  local row = spot.row
  if not row then
    if spot.section then sliders.folded[spot.section] = not sliders.folded[spot.section] end
  elseif button ~= "left" then
    sliders:set(row, row.given)
  elseif type(row.value) == "boolean" then
    sliders:set(row, not row.value)
  elseif spot.component then
    sliders.held = { spot = spot, x = x, share = row.scale:share_of(row.value[spot.component]) }
  elseif row.scale and type(row.value) == "number" then
    sliders.held = { spot = spot }
  end
end

---@param sliders matlab.Sliders
---@param x number
---@param is_last boolean the button has been let go
local function drag(sliders, x, is_last)
  local held = sliders.held
  local spot = held.spot
  if not spot then return end
  held.moved = held.moved or spot.component and math.abs(x - held.x) > CLICK_SLACK
  if held.moved then
    slide(sliders, spot, held.share + (x - held.x) / FINE_WIDTH)
  elseif is_last or not spot.component then
    slide(sliders, spot, (x - spot.x) / spot.width)
  end
end

---@param sliders matlab.Sliders
---@param event { kind: string, name: string, x: number, y: number, amount: number }
---@return boolean taken whether the event was the panel's
function mouse.handle(sliders, event)
  local viewer, layout, kind = sliders.viewer, sliders.layout, event.kind
  local x, y = event.x / viewer.scale, event.y / viewer.scale
  if sliders.held and (kind == "move" or kind == "release") then
    drag(sliders, x, kind == "release")
    if kind == "release" then sliders.held = nil end
    return true
  end
  if viewer.drag or not holds(layout, x, y) or (kind ~= "press" and kind ~= "scroll") then return false end
  if kind == "scroll" then
    sliders.scroll = math.min(math.max(sliders.scroll - event.amount, 0), layout.most_scroll)
  else
    sliders.held, viewer.probed = {}, nil
    for _, spot in ipairs(layout.spots) do
      if holds(spot, x, y) then press(sliders, spot, event.name, x) end
    end
    drag(sliders, x, false)
  end
  viewer:invalidate "screen"
  return true
end

return mouse
