-- The functions and results of the API, for editors and the manual. Fields come from their classes.
-- tests/spec/definitions_spec.lua fails if this and the real API disagree.

local metrics = require "matlab.picture.metrics"

local signatures = {}

---What may be given where a material is expected.
signatures.MATERIAL = "ml.Material|ml.MaterialFields|string"

---What a field takes or holds beyond what its type says.
---@type table<string, string>
signatures.also = {
  ["Camera.shift"] = "ml.Pair",
  ["Texture.scale"] = "ml.Pair",
  ["Texture.offset"] = "ml.Pair",
  ["MeshFields.colors"] = "ml.Color[]",
  ["SheetFields.labels"] = "(string|number)[]",
}

---A field has one type for reading and for assigning, so an editor thinks that a vec3 read from a field may be a
---number. The methods of such classes take any `self`, or else calling them would get a warning.
---@type table<string, boolean>
signatures.in_unions = { Vec3 = true, Material = true, Explanation = true, Marking = true }

---Each is: name, parameters as "name type" ("name? type" if optional), results, help.
---@alias matlab.Signature { [1]: string, [2]: string[], [3]: string[], [4]: string, overloads: string[]? }

---@type matlab.Signature[]
signatures.functions = {
  { "ml.scene", { "fields? ml.SceneFields" }, { "ml.Scene" }, "Makes a scene." },
  { "ml.mesh", { "fields ml.MeshFields" }, { "ml.Mesh" }, "Makes a mesh. Each list is flat, or a list of tuples." },
  { "ml.material", { "fields? ml.MaterialFields" }, { "ml.Material" }, "Makes a material. The defaults are OpenGL's." },
  { "ml.texture", { "fields ml.TextureFields" }, { "ml.Texture" }, "Makes a map." },
  { "ml.reflection", { "fields ml.ReflectionFields" }, { "ml.Reflection" }, "Defines a reflection model." },
  { "ml.load_brdf", { "path string" }, { "ml.Reflection" }, "Reads an analytic file of Disney's BRDF Explorer." },
  {
    "ml.light.directional",
    { "fields? ml.DirectionalLightFields" },
    { "ml.DirectionalLight" },
    "Makes a light from one direction.",
  },
  { "ml.light.point", { "fields? ml.PointLightFields" }, { "ml.PointLight" }, "Makes a light at a point." },
  { "ml.light.spot", { "fields? ml.SpotLightFields" }, { "ml.SpotLight" }, "Makes a cone of light." },
  {
    "ml.vec3",
    { "x? number|ml.Vector", "y? number", "z? number" },
    { "ml.Vec3" },
    "Makes a vector from three numbers, one for all three, or another vector.",
  },
  {
    "ml.param",
    { "name string", "default? any", "range? number[]" },
    { "any" },
    "The value of `--param NAME=VALUE`, converted to the default's type; else the default. `{ min, max }` is the range "
      .. "of its slider, and of a fit.",
  },
  { "ml.rotation", { "axis ml.Vector", "degrees number" }, { "number[]" }, "A `matrix` that turns about an axis." },
  { "ml.load_obj", { "path string", "options? ml.LoadOptions" }, { "ml.Model" }, "Reads a model and its materials." },
  {
    "ml.load_model",
    { "path string", "options? ml.LoadOptions" },
    { "ml.Model" },
    "Reads an OBJ, PLY, STL or glTF model and its materials.",
  },
  {
    "ml.load_mtl",
    { "path string", "options? ml.LoadOptions" },
    { "table<string|integer, ml.Material>" },
    "Reads a material library. `pairs` and `ipairs` go through it in file order.",
  },
  {
    "ml.save_mtl",
    { "path string", ("materials table<string|integer, %s>"):format(signatures.MATERIAL) },
    {},
    "Writes a material library that loads back as the same materials.",
  },
  { "ml.load_image", { "path string" }, { "ml.Image" }, "Reads an image." },
  {
    "ml.image",
    { "width integer", "height integer", "color_at fun(x: integer, y: integer): number, number?, number?, number?" },
    { "ml.Image" },
    "Makes a float image. The function returns r, g, b and perhaps a, or one grey. (0, 0) is the top left.",
  },
  {
    "ml.diff",
    { "reference ml.Image|string", "test ml.Image|string", "options? ml.DiffOptions" },
    { "ml.Metrics" },
    "Measures how two images of one size differ.",
  },
  {
    "ml.compare",
    { "fields ml.CompareFields" },
    { "ml.Comparison" },
    "Draws a scene in several ways and measures them.",
  },
  { "ml.fit", { "fields ml.FitFields" }, { "ml.Fit" }, "Finds the values that make a scene look like a picture." },
  {
    "ml.explain",
    { "fields ml.ExplainFields" },
    { "ml.Explanation|ml.Marking" },
    "Says why a picture differs from a scene; or, given a folder, why each picture in it does.",
  },
  { "ml.mistake", { "fields ml.MistakeFields" }, {}, "Adds a mistake to those that can be drawn and named." },
  { "ml.mistakes", {}, { "ml.MistakeEntry[]" }, "Lists the mistakes, the script's own last." },
  {
    "ml.evaluate",
    { "fields ml.EvaluateFields" },
    { "ml.Vec3|ml.Vec3[] D", "ml.Vec3|ml.Vec3[] S" },
    "A reflection model's two factors, from the shader.",
  },
  {
    "ml.albedo",
    { "fields? ml.AlbedoFields" },
    { "ml.Vec3" },
    "The share of an even light that a material reflects to a viewer.",
  },
  { "ml.plot", { "fields ml.PlotFields" }, { "ml.Plot" }, "Makes a plot of curves." },
  { "ml.sheet", { "fields ml.SheetFields" }, { "ml.Image" }, "Lays images out with labels." },
  {
    "ml.save_csv",
    { "path string", "rows any[][]" },
    {},
    "Writes rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.",
  },
  {
    "ml.list_files",
    { "folder string" },
    { "string[]" },
    "The paths of a folder's files, sorted, hidden ones left out.",
  },
  { "ml.gl_info", {}, { "ml.GlInfo" }, "Starts OpenGL and describes the driver." },
}

local ADD = "item ml.ObjectFields|ml.Object|ml.Mesh|ml.Model"
local ADD_LIGHT = {
  "fun(self, item: ml.DirectionalLight): ml.DirectionalLight",
  "fun(self, item: ml.PointLight): ml.PointLight",
  "fun(self, item: ml.SpotLight): ml.SpotLight",
  "fun(self, item: ml.Light): ml.Light",
}

---@type table<string, matlab.Signature[]>
signatures.methods = {
  Scene = {
    { "add", { ADD }, { "ml.Object" }, "Adds an object or a light, and returns it.", overloads = ADD_LIGHT },
    { "remove", { "child ml.Object|ml.Light" }, {}, "Takes an object or a light out, wherever it is in the tree." },
    { "render", { "options? ml.RenderOptions" }, { "ml.Image" }, "Calls `update` once and draws." },
    {
      "probe",
      { "x integer", "y integer", "options? ml.RenderOptions" },
      { "ml.Probe?" },
      "Tells what made a pixel; nil for the background. `print` shows the working.",
    },
    { "camera_in_use", { "options? ml.RenderOptions" }, { "ml.CameraInUse" }, "The camera as a render would fit it." },
    { "refit", {}, {}, "Has the next render fit the camera anew, as adding or removing an object does." },
  },
  Object = {
    { "add", { ADD }, { "ml.Object" }, "Adds a child, which moves with this object.", overloads = ADD_LIGHT },
    { "remove", { "child ml.Object|ml.Light" }, {}, "Takes a descendant out." },
  },
  Pass = {
    {
      "draw",
      { "drawn ml.Mesh|ml.Model", "surface? " .. signatures.MATERIAL, "placement? ml.Placement" },
      {},
      "Draws a mesh with a material as it is now.",
    },
    { "light", { "source ml.Light" }, {}, "Adds a light, as it is now, to the whole frame." },
    { "line", { "points ml.Vector[]", "style? ml.MarkStyle" }, {}, "Draws a line through the points." },
    { "arrow", { "from ml.Vector", "to ml.Vector", "style? ml.MarkStyle" }, {}, "Draws an arrow." },
    { "text", { "position ml.Vector", "text string|number", "style? ml.MarkStyle" }, {}, "Draws text at a point." },
  },
  Mesh = {
    {
      "with_normals",
      { "smoothing? ml.Smoothing" },
      { "ml.Mesh" },
      "A copy with new normals. Vertices at one place count as one.",
    },
    { "bounds", {}, { "ml.Vec3 min", "ml.Vec3 max" }, "The corners of its box." },
    { "arrays", {}, { "ml.MeshFields" }, "Its data as flat lists, as `ml.mesh` takes them." },
  },
  Model = { { "bounds", {}, { "ml.Vec3 min", "ml.Vec3 max" }, "The corners of its box." } },
  Material = { { "with", { "changes? ml.MaterialFields" }, { "ml.Material" }, "A changed copy." } },
  Image = {
    {
      "pixel",
      { "x integer", "y integer" },
      { "number r", "number g", "number b", "number a" },
      "One pixel; 1 is white.",
    },
    {
      "save",
      { "path string" },
      {},
      "Writes .png, .jpg or .pfm. It may finish in the background; a later read waits for it.",
    },
  },
  Plot = {
    { "save", { "path string" }, {}, "Writes .png, .svg, .pdf, or the points as .csv." },
    { "image", {}, { "ml.Image" }, "The plot as an image." },
  },
  Comparison = {
    { "save", { "folder string" }, {}, "Writes index.html, sheet.png, metrics.json, metrics.csv and each image." },
  },
  Explanation = { { "save", { "folder string" }, {}, "Writes index.html, explanation.json and the pictures." } },
  Marking = {
    { "save", { "folder string" }, {}, "Writes index.html, marks.csv, marks.json and a page for each picture." },
  },
  Vec3 = {
    { "dot", { "other ml.Vector" }, { "number" }, "The dot product." },
    { "cross", { "other ml.Vector" }, { "ml.Vec3" }, "The cross product." },
    { "length", {}, { "number" }, "Its length." },
    { "normalized", {}, { "ml.Vec3" }, "A copy of length 1; zero stays zero." },
  },
}

local metric_fields = {}
for i, metric in ipairs(metrics.ALL) do
  metric_fields[i] = ("%s%s number %s"):format(metric.key, metric.needs and "?" or "", metric.help)
end
for _, detail in ipairs(metrics.DETAILS) do
  table.insert(metric_fields, ("%s? %s %s"):format(detail.key, detail.type, detail.help))
end
table.insert(metric_fields, "map ml.Image The FLIP heat map.")

---Plain tables that functions return. Each field is "name type help".
---@type { [1]: string, [2]: string[], list_of: string? }[]
signatures.results = {
  { "Vec3", { "x number Also `r` and `[1]`.", "y number Also `g` and `[2]`.", "z number Also `b` and `[3]`." } },
  { "Metrics", metric_fields },
  {
    "Cell",
    {
      "label string The row's label, if it has one, and the column's.",
      "settings table The keys and values of both.",
      "image ml.Image The picture.",
      "metrics ml.Metrics Against the row's reference.",
      "frame_ms number The median of three draws, after one that compiles and uploads.",
      "fitted? table With `fit`, the values by key. The reference has none.",
      "warnings? string[] Why one of those is not to be trusted.",
    },
  },
  {
    "ColumnSummary",
    {
      "column integer Its number.",
      "label string Its label.",
      "mean table Each metric's mean over the rows.",
      "worst table Each metric's worst.",
      "rank integer By mean FLIP, from 1. Equal columns share one.",
    },
  },
  { "Marking", {}, list_of = "ml.Explanation" },
  {
    "Cause",
    {
      "id string Of the mistake.",
      "text string What is wrong.",
      "advice string The likely slip in the code.",
      "value? number|string|number[] Such as the fitted exponent, the light's number or a shift.",
      "way? string Which form of the mistake it is, if not the usual one.",
      "alternatives? ml.Cause[] Those that this scene cannot tell from it.",
    },
  },
  { "HiddenMistake", { "id string Of the mistake.", "needs string What a scene must have to show it." } },
  { "Rest", { "places ml.Place[] Where the error lies.", "worst ml.WorstPixel Where it is greatest." } },
  {
    "Place",
    {
      "where string Such as `in highlights`.",
      "share number Of the remaining error.",
      "area number Its share of the pixels that were judged.",
    },
  },
  {
    "WorstPixel",
    {
      "x integer Its column.",
      "y integer Its row.",
      "picture ml.Vec3 Its colour in the picture.",
      "ours ml.Vec3 Its colour in the scene with the causes.",
      "probe? ml.Probe The working there; nil for the background.",
    },
  },
  {
    "ExplanationPictures",
    {
      "picture ml.Image The one that was explained.",
      "ours ml.Image The scene, on the picture's background.",
      "with_causes ml.Image The same, drawn with the causes.",
      "remains ml.Image Mid grey, plus `gain` times `picture` minus `with_causes`.",
    },
  },
  {
    "MistakeEntry",
    {
      "id string What results and the `mistakes` option call it.",
      "text string What is wrong.",
      "advice string The likely slip in the code.",
      "needs? string What a scene must have to show it.",
      "example string A value of the `mistakes` option that draws it.",
    },
  },
  {
    "Frame",
    {
      "materials table[] Each with a material's fields.",
      "lights table[] Each with a light's fields.",
      "ambient ml.Vec3 Sa.",
      "camera table Its `fov`, `ortho` and `shift`.",
      "options table The render options. What is set here beats an object's own.",
    },
  },
  {
    "Probe",
    {
      "x integer The pixel's column.",
      "y integer The pixel's row.",
      "object? ml.Object Nil for a `pass:draw`.",
      "material ml.Material On the side that is seen.",
      "triangle integer Which one of the mesh, from 1.",
      "side string `front` or `back`.",
      "shading string In force on this object.",
      "reflection string Likewise.",
      "normals string Likewise.",
      "color_space string The render option.",
      "mistakes string Likewise.",
      "position ml.Vec3 The surface point.",
      "normal ml.Vec3 N there, after maps and reversal.",
      "view ml.Vec3 V there.",
      "uv number[] The UV there.",
      "weights ml.Vec3 Of the triangle's three corners.",
      "scene_ambient ml.Vec3 Sa.",
      "opacity number Every term below has been multiplied by it.",
      "emissive ml.Vec3 ke.",
      "ambient ml.Vec3 ka·Sa.",
      "lights ml.ProbeLight[] Each light's share; under Gouraud, blended from the vertices.",
      "behind ml.Vec3 What shows through a translucent surface.",
      "color ml.Vec3 The sum of all the terms, unclamped.",
      "pixel ml.Vec3 What the picture holds with `samples = 1`.",
      "sites ml.ProbeSite[] Where the equation was evaluated: the pixel, the centroid or three vertices.",
    },
  },
  {
    "CameraInUse",
    {
      "position ml.Vec3 The eye.",
      "target ml.Vec3 What it looks at.",
      "direction ml.Vec3 The way it looks, of unit length.",
      "up ml.Vec3 As gluLookAt takes it.",
      "fov number The vertical field of view, unless it is orthographic.",
      "ortho? number The height of an orthographic view.",
      "near number The distance of the near clipping plane.",
      "far? number That of the far one; nil if it is infinite.",
      "view_matrix number[] OpenGL's, column by column.",
      "projection_matrix number[] Likewise, with any `shift` in it.",
    },
  },
  {
    "ProbeSite",
    {
      "weight number Its share in the pixel.",
      "position ml.Vec3 Where it is.",
      "normal ml.Vec3 N.",
      "view ml.Vec3 V.",
      "ka ml.Vec3 With `color`, maps and vertex colour.",
      "kd ml.Vec3 Likewise.",
      "ks ml.Vec3 With `color` and map.",
      "shininess number n.",
      "alpha number α, for the microfacet models.",
      "emissive ml.Vec3 ke.",
      "ambient ml.Vec3 ka·Sa.",
      "lights ml.ProbeLight[] Each light here.",
      "color ml.Vec3 Their sum.",
    },
  },
  {
    "ProbeLight",
    {
      "light ml.Light The light.",
      "name? string Its name.",
      "kind string Its kind.",
      "La ml.Vec3 With colour and intensity.",
      "Ld ml.Vec3 Likewise.",
      "Ls ml.Vec3 Likewise.",
      "L ml.Vec3 Towards the light.",
      "R ml.Vec3 L mirrored about N.",
      "H ml.Vec3 Halfway between L and V.",
      "distance? number d.",
      "falloff? ml.Vec3 kc, kl and kq.",
      "attenuation number att.",
      "visibility number The share of it that no object hides, at the pixel.",
      "angle? number θ in degrees.",
      "inner? number The cone's.",
      "outer? number The cone's.",
      "exponent? number The cone's.",
      "spot number The cone's factor.",
      "D ml.Vec3 The model's diffuse factor.",
      "S ml.Vec3 The model's specular factor.",
      "fresnel number (1 − N·L)^5, or with V·H for a microfacet model; or 0 without Fresnel.",
      "ambient ml.Vec3 att·spot·ka·La.",
      "diffuse ml.Vec3 visibility·att·spot·kd·Ld·D.",
      "specular ml.Vec3 visibility·att·spot·ks·Ls·S.",
    },
  },
  {
    "GlInfo",
    {
      "vendor string The driver's maker.",
      "renderer string The device.",
      "version string Of OpenGL.",
      "glsl string Of GLSL.",
      "context string Where the context came from.",
      "max_size integer Of a picture's side.",
      "max_texture_size integer Of a texture's side.",
      "max_samples integer For multisampling.",
    },
  },
}

return signatures
