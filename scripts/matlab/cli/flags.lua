-- Every option of the command, described once for the parser, --help, the man page and completion.

local options = require "matlab.scene.options"

---@class matlab.Flag
---@field name string without its dashes
---@field short string?
---@field metavar string? absent for a switch
---@field help string
---@field many boolean? it may be repeated
---@field choices string[]?
---@field field matlab.Field? the render option that it sets

local render_flags = {}
for i, field in ipairs(options.class.fields) do
  local choices = field[2].choices
  render_flags[i] = {
    name = field[1]:gsub("_", "-"),
    field = field,
    help = field.help,
    choices = choices,
    metavar = field.metavar or choices and table.concat(choices, "|"),
  }
end

---@type { title: string, flags: matlab.Flag[] }[]
return {
  {
    title = "Output",
    flags = {
      {
        name = "output",
        short = "o",
        metavar = "PATH",
        help = "Open no window and write .png, .jpg or .pfm; with --frames a pattern such as f%04d.png, "
          .. "or .mp4 or .gif; with --compare or --explain a folder; with --diff the heat map.",
      },
      { name = "param", metavar = "NAME=VALUE", many = true, help = "A value for the script's ml.param." },
    },
  },
  { title = "Render options", flags = render_flags },
  {
    title = "Animation",
    flags = {
      { name = "frames", metavar = "N|A-B|A-B/N", help = "Frames 0 to N-1, or A to B of a run of N." },
      { name = "fps", metavar = "F", help = "Frames a second; frame k is at time k/F. The default is 30." },
      { name = "turntable", help = "Circle the camera once over the frames." },
    },
  },
  {
    title = "Comparison",
    flags = {
      {
        name = "compare",
        metavar = "KEY=A,B,...",
        many = true,
        help = "The columns. KEY is a render option, material.FIELD or a parameter.",
      },
      { name = "rows", metavar = "KEY=A,B,...", many = true, help = "The rows." },
      {
        name = "reference",
        metavar = "COLUMN",
        help = "The column to measure against, by number, value or label, or a picture; else the last.",
      },
      {
        name = "fit",
        metavar = "KEY,KEY",
        many = true,
        help = "Fit material.FIELD or parameters to --target, or in each cell to its reference.",
      },
      { name = "target", metavar = "PICTURE", help = "The picture that --fit matches. It sets the size." },
      { name = "diff", help = "Compare two image files, REFERENCE and TEST." },
      {
        name = "tolerance",
        metavar = "X",
        help = "Count a pixel as differing only past X, from 0 to 1 or as N/255. The default is 0.",
      },
      { name = "fail-above", metavar = "METRIC=X", many = true, help = "Exit with 3 if a metric is above X." },
      { name = "fail-below", metavar = "METRIC=X", many = true, help = "Exit with 3 if a metric is below X." },
      {
        name = "explain",
        metavar = "PICTURE",
        help = "Say why another renderer's picture differs from the scene. It sets the size. Given a folder, "
          .. "mark every picture in it.",
      },
      { name = "probe", metavar = "X,Y", help = "Explain one pixel." },
      { name = "vectors", metavar = "X,Y", help = "Draw N, V, L, R and H at one pixel's point." },
      { name = "json", help = "Give the results of --compare, --fit, --diff, --explain or --probe as JSON." },
    },
  },
  {
    title = "Plots",
    flags = {
      {
        name = "plot",
        metavar = "KIND",
        help = "Plot lobe, falloff, albedo or scanline=Y to .png, .svg, .pdf or .csv, with a curve for each "
          .. "column of --compare. Only a scanline needs a FILE.",
      },
      { name = "angle", metavar = "DEGREES", help = "Of the light from N, for a lobe or falloff. The default is 45." },
    },
  },
  {
    title = "Other",
    flags = {
      {
        name = "strict",
        help = "Guess at no repairs to models, material libraries and images, in FILE or in what a script loads.",
      },
      { name = "new", metavar = "PATH", help = "Write a starter scene. Never overwrites." },
      { name = "definitions", help = "Print the Lua Language Server definitions of the API." },
      { name = "gl-info", help = "Describe the OpenGL driver, and list the devices." },
      {
        name = "gpu",
        metavar = "DEVICE",
        help = "Draw on this device: its number in --gl-info, part of its name, software or auto. "
          .. "Else MATERIAL_LAB_GPU says.",
      },
      { name = "quiet", short = "q", help = "Print no progress, notes or warnings." },
      { name = "version", help = "Print the version." },
      { name = "help", short = "h", help = "Print this help." },
    },
  },
}
