-- The links between scenes, objects and lights. A node here is the data of any of the three. One may
-- be added in several places, so it may have several parents.

local errors = require "matlab.base.errors"
local record = require "matlab.base.record"

local DATA = record.DATA

local tree = {}

-- A node's `_parents` is a weak set, so that a lamp does not keep alive every scene that it has been
-- in. The children that have no other parent share one set, which must not be changed.
local OWN, SHARED = { __mode = "k" }, { __mode = "k" }
local NONE = {}

---@param node table
---@param parent table
local function add_parent(node, parent)
  local parents = node._parents
  if not parents then
    parent._only_parent = parent._only_parent or setmetatable({ [parent] = true }, SHARED)
    node._parents = parent._only_parent
    return
  end
  if getmetatable(parents) == SHARED then
    local first = next(parents)
    node._parents = setmetatable(first and { [first] = true } or {}, OWN)
  end
  node._parents[parent] = true
end

---@param node table
---@param parent table
local function remove_parent(node, parent)
  if getmetatable(node._parents) == SHARED then
    node._parents = nil
  else
    node._parents[parent] = nil
  end
end

---Visits a node and each one above it, once, until the visitor returns true.
---@param node table
---@param visit fun(node: table, argument: any): boolean?
---@param argument any
---@param seen table<table, boolean>?
---@return boolean stopped
local function climb(node, visit, argument, seen)
  while node and not (seen and seen[node]) do
    if seen then seen[node] = true end
    if visit(node, argument) then return true end
    local parents = node._parents or NONE
    node = next(parents)
    if node and next(parents, node) then
      seen = seen or {}
      for parent in next, parents do
        if climb(parent, visit, argument, seen) then return true end
      end
      return false
    end
  end
  return false
end

---@param node table
local function forget_framing(node)
  -- What a scene's own animation adds or removes never refits it.
  if node._framed and not node._busy then node._framed = nil end
end

---Has each scene that holds this node fit its camera anew.
---@param node table
function tree.refit(node)
  climb(node, forget_framing)
end

---@param node table
---@return (ml.Object|ml.Light)[]
function tree.children_of(node)
  local children = {}
  for _, child in ipairs(node._children or NONE) do
    children[#children + 1] = child or nil
  end
  return children
end

---@param parent table
---@param child ml.Object|ml.Light
function tree.attach(parent, child)
  local node = child[DATA]
  if node == parent or node._children and climb(parent, rawequal, node) then
    errors.fail("an object cannot be added to itself or its children")
  end
  if not parent._children then
    parent._children, parent._slots, parent._gaps = {}, {}, 0
  end
  if parent._slots[child] then return end
  parent._children[#parent._children + 1] = child
  parent._slots[child] = #parent._children
  add_parent(node, parent)
end

---Leaves a gap, and closes the gaps once they are the majority, so that each removal is cheap.
---@param parent table
---@param child ml.Object|ml.Light
---@return table? holder the node that it was taken from, at or below `parent`
function tree.detach(parent, child)
  local slot = parent._slots and parent._slots[child]
  if not slot then
    for _, other in ipairs(parent._children or NONE) do
      local holder = other and tree.detach(other[DATA], child)
      if holder then return holder end
    end
    return nil
  end
  parent._children[slot], parent._slots[child], parent._gaps = false, nil, parent._gaps + 1
  if 2 * parent._gaps > #parent._children then
    parent._children, parent._gaps = tree.children_of(parent), 0
    for i, kept in ipairs(parent._children) do
      parent._slots[kept] = i
    end
  end
  remove_parent(child[DATA], parent)
  return parent
end

return tree
