"""Fails if an include or a require points up the rooms, or round in a circle."""

import graphlib
import pathlib
import re
import sys

# From the top down. A file is in the room with the longest name that starts its path, and may use
# that room and those below it.
C_ROOMS = ["main", "api/", "render/renderer", "render/passes/", "render/", "render/gl/", "import/",
           "platform/", "geometry/", "image/metrics/", "image/draw/", "image/codec/", "image/", "base/"]
LUA_ROOMS = ["init", "cli/", "viewer/", "definitions/", "analysis/", "files/", "render/", "scene/",
             "mistakes/", "material/", "picture/", "host/", "base/"]
# Headers of libraries that only some rooms may use.
KEPT_TO = {r"lua\.h|lauxlib\.h|lualib\.h": ("main", "api/"), r"glad/gl\.h": ("render/",)}


def c_uses(root, faults):
    uses = {}
    for path in sorted(root.rglob("*.[ch]")):
        name, text = path.relative_to(root).as_posix(), path.read_text()
        uses[name] = set(re.findall(r'(?m)^#include "(.*)"', text))
        for headers, rooms in KEPT_TO.items():
            if re.search(f"#include <({headers})>", text) and not name.startswith(rooms):
                faults.append(f"{path}: only {' and '.join(rooms)} may include {headers}")
    return uses


def lua_uses(root):
    uses = {}
    for path in sorted(root.rglob("*.lua")):
        required = re.findall(r'require\s*\(?\s*"matlab\.?([\w.]*)"', path.read_text())
        names = {name.replace(".", "/") for name in required if name != "core"}
        uses[path.relative_to(root).with_suffix("").as_posix()] = {
            name if (root / f"{name}.lua").exists() else f"{name}/init".lstrip("/") for name in names}
    return uses


def check(root, uses, rooms, faults):
    def level(name):
        room = max((room for room in rooms if name.startswith(room)), key=len, default=None)
        if room is None:
            sys.exit(f"{root}/{name} is in no room")
        return rooms.index(room)

    for name, used in uses.items():
        faults += [f"{root}/{name} uses {other}, which is above it"
                   for other in sorted(used) if level(other) < level(name)]
        level(name)
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as cycle:
        faults.append(f"{root}: these use each other: {' '.join(cycle.args[1])}")


def main():
    faults = []
    source, library = pathlib.Path("src"), pathlib.Path("scripts/matlab")
    check(source, c_uses(source, faults), C_ROOMS, faults)
    check(library, lua_uses(library), LUA_ROOMS, faults)
    print("\n".join(faults) or "Every include and require points down.")
    return 1 if faults else 0


sys.exit(main())
