-- The links between scenes, objects and lights. A node here is the data of any of the three. One may
-- be added in several places, so it may have several parents.

local children = require "matlab.scene.children"
local errors = require "matlab.base.errors"
local record = require "matlab.base.record"
local run = require "matlab.host.run"

local DATA = record.DATA

local tree = {}

-- A node's `_parents` is a weak set, so that a lamp does not keep alive every scene that it has been
-- in. The children that have no other parent share one set, which must not be changed. A comparison
-- undoes a script's changes without updating these sets, so check each parent with `holds`.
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
  if parents[parent] then return end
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

---@param parent table
---@param node table
---@return boolean
local function holds(parent, node)
  return parent._children ~= nil and parent._children.slot_of[node] ~= nil
end

---Whether the test is true of a node or of any of its ancestors. The search goes on upwards from a node
---only if the test gives nil there.
---@param node table
---@param test fun(node: table, argument: any): boolean?
---@param argument any
---@param seen table<table, boolean>?
---@return boolean
local function any_ancestor(node, test, argument, seen)
  if seen and seen[node] then return false end
  if seen then seen[node] = true end
  local verdict, parents = test(node, argument), node._parents or NONE
  if verdict ~= nil then return verdict end
  local first = next(parents)
  if not first then return false end
  if not next(parents, first) then
    if not holds(first, node) then return false end
    return any_ancestor(first, test, argument, seen)
  end
  seen = seen or {}
  for parent in next, parents do
    if holds(parent, node) and any_ancestor(parent, test, argument, seen) then return true end
  end
  return false
end

---@param node table
---@param other table
---@return true?
local function is_same(node, other)
  return node == other or nil
end

---@param node table
---@param epoch table
---@return false?
local function forget_framing(node, epoch)
  if node._refitted_in == epoch then return false end
  if node._children then node._refitted_in = epoch end
  -- The camera is not fitted again for objects that the scene's own `update` or `draw` adds or removes.
  if node._framed and not node._busy then node._framed = nil end
end

---Has each scene that holds this node fit its camera anew.
---@param node table
function tree.refit(node)
  any_ancestor(node, forget_framing, run.current.epoch)
end

---@param scene table
---@param framed matlab.Bounds? what its camera is fitted to, until the next refit
function tree.set_framing(scene, framed)
  scene._framed, run.current.epoch = framed, {}
end

---@param node table
---@return (ml.Object|ml.Light)[]
function tree.children_of(node)
  return children.copy(node._children)
end

---@param parent table
---@param child ml.Object|ml.Light
function tree.attach(parent, child)
  local node = child[DATA]
  if holds(parent, node) then return end
  if node == parent or node._children and any_ancestor(parent, is_same, node) then
    errors.fail("an object cannot be added to itself or its children")
  end
  parent._children = parent._children or children.new()
  children.append(parent._children, child, node)
  add_parent(node, parent)
end

---@param root table
---@param node table
---@return table? holder the first at or below the root that holds the node
local function search_down(root, node)
  if holds(root, node) then return root end
  for _, child in ipairs(root._children and root._children.slots or NONE) do
    local holder = child and search_down(child[DATA], node)
    if holder then return holder end
  end
end

---@param root table
---@param child ml.Object|ml.Light
---@return table? holder the node that it was taken from, at or below the root
function tree.detach(root, child)
  local node = child[DATA]
  local holder = holds(root, node) and root or nil
  for parent in next, not holder and node._parents or NONE do
    if holds(parent, node) and any_ancestor(parent, is_same, root) then
      local is_second = holder ~= nil
      holder = is_second and search_down(root, node) or parent
      if is_second then break end
    end
  end
  if not holder then return nil end
  holder._children = children.remove(holder._children, node)
  remove_parent(node, holder)
  return holder
end

---The keys of a node that a comparison leaves alone when it restores the scene.
tree.KEPT_KEYS = { _parents = true, _only_parent = true }

---Records a restored node as the parent of each of its children again.
---@param node table
function tree.relink(node)
  for child in next, node._children and node._children.slot_of or NONE do
    add_parent(child, node)
  end
end

return tree
