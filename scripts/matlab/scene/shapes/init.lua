-- ml.shapes: each shape's fields. All are centred on the origin, and have normals and UVs.

local curved = require "matlab.scene.shapes.curved"
local errors = require "matlab.base.errors"
local faceted = require "matlab.scene.shapes.faceted"
local record = require "matlab.base.record"
local types = require "matlab.base.types"

local MAX_TRIANGLES = 100000000

---@return matlab.Field
local function length(name, default, help)
  return { name, types.positive, default = default, help = help }
end

---@return matlab.Field
local function count(name, fewest, default, help)
  return { name, types.integer(fewest, 1000000), default = default, help = help }
end

---@param one matlab.Type
---@param size integer
---@return matlab.Type
local function above_zero(one, size)
  return {
    accepts = one.accepts,
    expects = ("a number above 0, or a list of %d"):format(size),
    check = function(value)
      local checked = one.check(value)
      return checked and math.min(table.unpack(checked)) > 0 and checked or nil
    end,
  }
end

local RADIUS = length("radius", 1, "Its radius.")
local SLICES = count("slices", 3, 64, "Divisions around Y.")
local TUBE = {
  RADIUS,
  length("height", 2, "Along Y."),
  SLICES,
  count("stacks", 1, 1, "Divisions along Y."),
  { "caps", types.boolean, default = true, help = "Whether its ends are closed." },
}

---@type { [1]: string, help: string, fields: matlab.Field[] }[]
local SHAPES = {
  {
    "sphere",
    help = "A sphere of latitude and longitude.",
    fields = { RADIUS, SLICES, count("stacks", 2, 32, "Divisions from pole to pole.") },
  },
  {
    "icosphere",
    help = "A sphere of nearly equal triangles.",
    fields = { RADIUS, { "subdivisions", types.integer(0, 9), default = 3, help = "It has 20·4^n triangles." } },
  },
  {
    "box",
    help = "A box with sharp edges and a whole image on each face.",
    fields = {
      { "size", above_zero(types.scale, 3), default = 1, help = "Its sides." },
      length("width", nil, "Along X, in place of `size`."),
      length("height", nil, "Along Y, in place of `size`."),
      length("depth", nil, "Along Z, in place of `size`."),
    },
  },
  {
    "plane",
    help = "A floor that faces +Y.",
    fields = {
      { "size", above_zero(types.pair, 2), default = 2, help = "Its sides, along X and Z." },
      length("width", nil, "Along X, in place of `size`."),
      length("depth", nil, "Along Z, in place of `size`."),
      count("slices", 1, 1, "Divisions along X."),
      count("stacks", 1, nil, "Divisions along Z; else as `slices`."),
    },
  },
  { "cylinder", help = "A cylinder about Y.", fields = TUBE },
  { "cone", help = "A cone that points up Y.", fields = TUBE },
  {
    "torus",
    help = "A ring about Y.",
    fields = {
      length("radius", 1, "To the middle of the tube."),
      length("tube", 0.35, "The tube's radius."),
      SLICES,
      count("stacks", 3, 32, "Divisions around the tube."),
    },
  },
  {
    "knot",
    help = "A torus knot that faces +Z.",
    fields = {
      length("radius", 1, "To the middle of the tube at its farthest."),
      length("tube", 0.2, "The tube's radius."),
      count("p", 1, 2, "Turns about the axis."),
      count("q", 1, 3, "Turns through the hole."),
      count("slices", 3, 256, "Divisions along the tube."),
      count("stacks", 3, 32, "Divisions around the tube."),
    },
  },
  {
    "diamond",
    help = "A cut gem, point down.",
    fields = { RADIUS, length("height", nil, "Along Y; else 1.4 radii."), count("slices", 3, 10, "Facets around Y.") },
  },
  {
    "lathe",
    help = "A profile turned about Y.",
    fields = {
      {
        "profile",
        { accepts = "number[][]", expects = "a list of {radius, y}", check = types.table.check },
        default = {
          { 0, -1 },
          { 0.5, -1 },
          { 0.75, -0.55 },
          { 0.8, -0.15 },
          { 0.6, 0.25 },
          { 0.35, 0.55 },
          { 0.3, 0.8 },
          { 0.42, 1 },
        },
        default_text = "a vase",
        help = "{radius, y} points, from the bottom up the outside.",
      },
      SLICES,
      {
        "crease",
        types.range(0, 180, "an angle from 0 to 180 degrees"),
        default = 45,
        help = "Corners of the profile that are sharper than this stay sharp.",
      },
    },
  },
  {
    "parametric",
    help = "A surface given by a function.",
    fields = {
      {
        "surface",
        types.callback "fun(u: number, v: number): number, number, number",
        required = true,
        help = "Gives x, y, z for u and v from 0 to 1. From the front, u runs right and v up.",
      },
      count("slices", 1, 64, "Divisions along u."),
      count("stacks", 1, 64, "Divisions along v."),
    },
  },
}

local shapes = { described = SHAPES, constructors = {} }

for _, shape in ipairs(SHAPES) do
  local name = shape[1]
  shape.class = record.class(name, shape.fields)
  shapes.constructors[name] = function(fields)
    local given = shape.class:fill(fields)
    if given.slices and 2 * given.slices * (given.stacks or name == "plane" and given.slices or 1) > MAX_TRIANGLES then
      errors.fail("this %s is past the limit of %d triangles", name, MAX_TRIANGLES)
    end
    return (curved[name] or faceted[name])(given)
  end
end

return shapes
