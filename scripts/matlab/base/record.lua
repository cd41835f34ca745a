-- Records: tables with declared fields. One description of a field gives its checks, its default, the "did you mean"
-- hint, its command-line flag, its editor definition and its conversion for the core.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"

---@class matlab.Type
---@field accepts string what may be given, in LuaCATS
---@field holds string? what is read back, if that differs
---@field expects string what may be given, in words for an error message
---@field check fun(value: any): any, string? the value to store; or nil and perhaps a hint
---@field parse (fun(text: string): any)? from the command line
---@field choices string[]?
---@field core matlab.ForCore? converts every field of this type for the core

---@class matlab.Field
---@field [1] string name
---@field [2] matlab.Type
---@field help string
---@field default any
---@field required boolean?
---@field read_only boolean?
---@field get (fun(data: table): any)?
---@field changed (fun(data: table))? called when the field is assigned after construction
---@field doubt (fun(value: any, class: string, name: string))? may warn of a value that is valid but suspicious
---@field core matlab.ForCore|string|false|nil a string is its name in C; false if the library alone applies it

---@alias matlab.ForCore fun(value: any, values: table): any a value as the core takes it

---@class matlab.Class
---@field name string
---@field fields matlab.Field[]
---@field by_name table<string, matlab.Field>
---@field names string[]
---@field filled string[] the fields that have a default or are required
---@field methods table<string, function>
---@field validate (fun(data: table): string?)? checks the fields together, and returns any error message
---@field meta table
local Class = {}
Class.__index = Class

local record = {}

-- The key under which a record keeps its values. Among them, names that start with "_" are private.
local DATA = {}
record.DATA = DATA

---Checks one value, and raises an error that calls it `subject`.
---@param subject string
---@param kind matlab.Type
---@param value any
---@return any
function record.check(subject, kind, value)
  local checked, hint = kind.check(value)
  if checked ~= nil then return checked end
  errors.fail("%s must be %s, but got %s%s", subject, kind.expects, format.value(value), hint or "")
end

---@param key any
function Class:reject(key)
  if type(key) ~= "string" then
    errors.fail("%s takes named fields, but got a value at [%s]", self.name, format.value(key))
  end
  local names = { table.unpack(self.names) }
  for _, name in ipairs(ordered.sorted_keys(self.methods)) do
    names[#names + 1] = name
  end
  errors.fail("%s has no field %s%s", self.name, format.value(key), errors.hint(key, names))
end

---The value to store for a field; nil stands for its default.
---@param key any
---@param value any
---@return any
function Class:checked(key, value)
  local field = self.by_name[key] or self:reject(key)
  if field.read_only then errors.fail("%s.%s is read-only", self.name, key) end
  if value == nil then value = field.default end
  if value == nil and not field.required then return nil end
  local checked = field[2].check(value)
  if checked == nil then record.check(self.name .. "." .. key, field[2], value) end
  if field.doubt and value ~= field.default then field.doubt(checked, self.name, key) end
  return checked
end

---Checks a table of fields and adds no defaults.
---@param given table?
---@return table data
function Class:given(given)
  local data = {}
  if given == nil then return data end
  if type(given) ~= "table" then
    errors.fail("%s takes a table of fields, as in {...}, but got %s", self.name, format.value(given))
  end
  local meta = getmetatable(given)
  if type(meta) == "table" and meta.namespace then
    errors.fail(
      "call the functions of %s with a dot, as in %s.name(...), not with a colon",
      meta.namespace,
      meta.namespace
    )
  end
  for key, value in pairs(given) do
    data[key] = self:checked(key, value)
  end
  return data
end

---Checks a table of fields and adds the defaults.
---@param given table?
---@return table data
function Class:fill(given)
  local data = self:given(given)
  for _, key in ipairs(self.filled) do
    if data[key] == nil then data[key] = self:checked(key, nil) end
  end
  local fault = self.validate and self.validate(data)
  if fault then errors.fail("%s", fault) end
  return data
end

---@param given table?
---@return table record, table data
function Class:new(given)
  local data = self:fill(given)
  return setmetatable({ [DATA] = data }, self.meta), data
end

---@param value any
---@return boolean
function Class:is(value)
  return getmetatable(value) == self.meta
end

---The values of the record on which a method was called.
---@param receiver any
---@return table
function Class:data(receiver)
  if self:is(receiver) then return receiver[DATA] end
  errors.fail("call a method with a colon, as in %s:name(...), not with a dot", self.name)
end

---@param name string
---@param body function
function Class:method(name, body)
  self.methods[name] = core.keep_caller(body)
end

---@param class matlab.Class
---@return table
local function make_metatable(class)
  local by_name, methods, keys, checks = class.by_name, class.methods, {}, {}
  for _, field in ipairs(class.fields) do
    checks[field[1]] = not (field.read_only or field.doubt) and field[2].check or nil
    if class.lists_read_only or not field.read_only then keys[#keys + 1] = field[1] end
  end
  return {
    __name = class.name,
    __index = function(self, key)
      local field = by_name[key]
      if field then
        if field.get then return field.get(self[DATA]) end
        return self[DATA][key]
      end
      return methods[key] or type(key) == "string" and class:reject(key) or nil
    end,
    __newindex = function(self, key, value)
      local data = self[DATA]
      if data._frozen then
        errors.fail("a preset is read-only; change a copy made with :with{ %s = ... }", tostring(key))
      end
      -- The usual case goes straight to its check, since an animation comes here for every object.
      local check = checks[key]
      data[key] = check and value ~= nil and check(value) or class:checked(key, value)
      local changed = by_name[key].changed
      if changed then changed(data) end
    end,
    __pairs = function(self) return ordered.iterate(keys, self) end,
    __tostring = function(self)
      local name = self[DATA].name
      return name and ("%s '%s'"):format(class.name, name) or class.name
    end,
  }
end

---@param name string
---@param ... matlab.Field[] lists of fields, joined in order
---@return matlab.Class
function record.class(name, ...)
  local class = { name = name, fields = {}, by_name = {}, names = {}, filled = {}, methods = {} }
  class.lists_read_only = true
  for _, fields in ipairs { ... } do
    for _, field in ipairs(fields) do
      table.insert(class.fields, field)
      table.insert(class.names, field[1])
      class.by_name[field[1]] = field
      if field.default ~= nil or field.required then table.insert(class.filled, field[1]) end
      -- `pairs` omits read-only fields, so that its result can be passed to the constructor, unless all are read-only.
      if not field.read_only then class.lists_read_only = false end
    end
  end
  class.meta = make_metatable(class)
  return setmetatable(class, Class)
end

---A field's `changed` that records the script's line. A conflict between fields that shows only when drawing is then
---reported at the last assignment.
---@param data table
function record.note_place(data)
  data._where = core.where()
end

---The type of a field that holds a record of this class.
---@param class matlab.Class
---@param lua_name string
---@param expects string
---@return matlab.Type
function record.type_of(class, lua_name, expects)
  return {
    accepts = lua_name,
    expects = expects,
    check = function(value) return class:is(value) and value or nil end,
  }
end

---Lets a lower layer recognise a class that it may not require.
---@param value any
---@return string?
function record.class_name(value)
  return type(value) == "table" and rawget(value, DATA) and getmetatable(value).__name or nil
end

local Vec3 = core.vec3

---A deep copy of a record's values, as plain tables.
---@param data table
---@param depth integer? how many levels of records to follow
---@return table
function record.snapshot(data, depth)
  local copy = {}
  depth = depth or 3
  for key, value in next, data do
    if getmetatable(value) == Vec3 then
      value = core.copy_vec3(value)
    elseif type(value) == "table" and rawget(value, DATA) then
      value = depth > 0 and record.snapshot(value[DATA], depth - 1) or nil
    end
    copy[key] = value
  end
  return copy
end

---Converts the fields for the core. The core refuses a table with a key too many or too few, so an unset field is
---passed as false.
---@param fields matlab.Field[]
---@param values table a snapshot
---@return table
function record.for_core(fields, values)
  local described = {}
  for i = 1, #fields do
    local field = fields[i]
    local name, how = field[1], field.core
    if how == nil then how = field[2].core end
    if how == nil then
      described[name] = values[name] or false
    elseif type(how) == "string" then
      described[how] = values[name] or false
    elseif how then
      described[name] = how(values[name], values) or false
    end
  end
  return described
end

---Whether a record still has the values of its snapshot.
---@param snapshot table
---@param data table
---@return boolean
function record.unchanged(snapshot, data)
  for key, value in next, data do
    local old = snapshot[key]
    if old ~= value then
      local inner = type(value) == "table" and type(old) == "table" and rawget(value, DATA)
      if not (inner and record.unchanged(old, inner)) then return false end
    end
  end
  for key in next, snapshot do
    if data[key] == nil then return false end
  end
  return true
end

---Makes a record, and all that it holds, read-only.
---@param frozen table
function record.freeze(frozen)
  for _, value in next, frozen[DATA] do
    if getmetatable(value) == Vec3 then core.freeze_vec3(value) end
    if type(value) == "table" and rawget(value, DATA) then record.freeze(value) end
  end
  frozen[DATA]._frozen = true
end

---Gives a userdata type of the core the fields and methods of a class. Each `get` takes the userdata.
---@param class matlab.Class
---@param meta table
function record.describe_userdata(class, meta)
  local by_name, methods = class.by_name, class.methods
  class.meta = meta
  meta.__index = function(self, key)
    local field = by_name[key]
    if field then return (field.get(self)) end
    return methods[key] or type(key) == "string" and class:reject(key) or nil
  end
  meta.__newindex = function(_, key) class:checked(key) end
end

return record
