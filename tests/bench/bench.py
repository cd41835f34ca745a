"""Times matlab and its peers side by side: bench.py BUILD [NAME...]. See docs/performance.md."""
import json
import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import window
from harness import (HERE, MATLAB, RUNS, WORK, Missing, compiled, difference, display, made, medians, model,
                     python_with, report, report_changes, require_alike, require_drawn, run, script)


def picture(path, *flags):
    return [MATLAB, path, "--samples", "1", "-o", "ours.png", *flags]


def against_f3d(path):
    """Ours with one sample, as f3d draws; ours at its default of four; and f3d."""
    if not shutil.which("f3d"):
        raise Missing("f3d")
    with display():
        costs = medians(picture(path), [MATLAB, path, "-o", "default.png"],
                        ["f3d", "--dry-run", "--resolution=1280,720", "--output=f3d.png", path], runs=min(RUNS, 5))
    require_drawn("ours.png", "default.png", "f3d.png")
    return costs


def report_against_f3d(work, costs, time_reach, memory_reach=None):
    *ours, peer = costs
    for cost, name in zip(ours, (f"{work}, against f3d", "  with samples: 4")):
        report(name, cost.seconds, peer.seconds, "s", time_reach)
        if memory_reach:
            report("    its peak memory", cost.mebibytes, peer.mebibytes, "MiB", memory_reach)


def small_obj():
    report_against_f3d("16k-triangle OBJ to PNG", against_f3d(model(256, 32)), 0.4)


def large_obj():
    report_against_f3d("1M-triangle OBJ to PNG", against_f3d(model(2000, 250)), 0.45, 0.75)


def big_map():
    tool = [python_with("numpy, PIL", "python3-numpy and python3-pil"), HERE / "big_map.py"]
    costs = against_f3d(made("big_map", [*tool, None]) / "big_map.obj")
    run([*tool, "--check", "ours.png", "default.png", "f3d.png"])
    report_against_f3d("An OBJ with an 8192x8192 JPEG", costs, 0.5, 0.9)


def loading():
    parser, path = compiled("tinyobj_parse.cc", "-ltinyobjloader"), model(2000, 250)
    ours, peer = medians(script("load.lua", path), [parser, path])
    report("Loading that OBJ, against tinyobjloader", ours.seconds, peer.seconds, "s", 0.33)


def sweep():
    python, path = python_with("vtkmodules", "python3-vtk9"), model(256, 32)
    (WORK / "vtk").mkdir(exist_ok=True)
    with display():
        ours, peer = medians(script("sweep.lua", path, "ours"),
                             [python, HERE / "vtk_sweep.py", path, "vtk"])
    for frame in range(1, 61):
        require_alike(f"vtk/{frame:02}.png", f"ours/{frame:02}.png", 1e-4)
    report("60 shininess values to PNGs, against VTK", ours.seconds, peer.seconds, "s", 0.3)
    sizes = [sum(file.stat().st_size for file in (WORK / folder).iterdir()) / 2**20
             for folder in ("ours", "vtk")]
    report("  the size of those PNGs", *sizes, "MiB", 1.2)


def lights():
    bare, path = compiled("bare_gl.c", "-lEGL", "-lGL", "-lm"), model(256, 32)
    (WORK / "frames").mkdir(exist_ok=True)
    for samples, frames in (1, 200), (4, 100):
        for count in 1, 3, 8:
            def commands(kept):
                return (script("frames.lua", path, count, samples, frames, "frames/ours", kept),
                        [bare, path, count, samples, frames, "frames/bare", kept])
            ours, peer = medians(*commands("last"), runs=min(RUNS, 5))
            # Saving would swamp the times, so the frames before the last come from one more run.
            timed = (WORK / f"frames/ours{frames}.png").read_bytes()
            for command in commands("every"):
                run(command)
            if timed != (WORK / f"frames/ours{frames}.png").read_bytes():
                sys.exit("frames.lua drew another picture when it was timed")
            run(script("same_frames.lua", "frames/bare", "frames/ours", frames))
            report(f"{frames} frames, lights: {count}, samples: {samples}, against bare GL",
                   ours.seconds, peer.seconds, "s", 1.15)
    shutil.rmtree(WORK / "frames")


def layers():
    for samples in 4, 1:
        far, near = medians(*(script("layers.lua", first, samples, 30) for first in ("far", "near")),
                            runs=min(RUNS, 3))
        require_alike("near.png", "far.png")
        report(f"Eight layers far to near, samples: {samples}", far.seconds, near.seconds, "s", 1.3)


def shadows():
    path = model(256, 32)
    for kind in "directional", "point":
        for samples in 4, 1:
            on, off = medians(*(script("shadows.lua", path, kind, 60, state, samples) for state in ("on", "off")),
                              runs=min(RUNS, 3))
            require_drawn("on.png", "off.png")
            if difference("on.png", "off.png")["mae"] < 1e-3:
                sys.exit("shadows.lua draws no shadow")
            report(f"Shadows of a {kind} light, samples: {samples}", on.seconds, off.seconds, "s", 2)
    moving, still = medians(*(script("orbit.lua", model(2000, 250), 20, camera) for camera in ("moving", "still")),
                            runs=min(RUNS, 3))
    require_alike("still.png", "moving.png")
    report("Shadows of 1M triangles, a moving camera against a still one", moving.seconds, still.seconds, "s", 1.15)


def moving_window():
    if not (shutil.which("xdotool") and shutil.which("ffmpeg")):
        raise Missing("xdotool and ffmpeg")
    scene = HERE.parent.parent / "scripts/examples/lights.lua"
    with display():
        # The first run only warms the shader cache.
        rates = [window.frames_per_second(MATLAB, scene, 6) for _ in range(min(RUNS, 3) + 1)][1:]
        wait = window.seconds_to_exact(MATLAB, scene)
    report("lights.lua in the window, against 25 a second", statistics.median(rates), 25, "1/s", 1, at_least=True)
    report("  from a pause to the exact picture, against 0.5 s", wait, 0.5, "s", 1)


def crowd():
    for subdivisions in 0, 1:
        path = made(f"crowd_of_{20 * 4**subdivisions}.obj",
                    script("crowd.lua", "objects", 10000, 0, subdivisions, None))
        ours, peer = medians(script("crowd.lua", "objects", 10000, 30, subdivisions),
                             script("crowd.lua", "mesh", 10000, 30, subdivisions, path), runs=min(RUNS, 3))
        require_alike("mesh.png", "objects.png", 0.002)
        report(f"10,000 objects of {20 * 4**subdivisions} triangles, against one mesh",
               ours.seconds, peer.seconds, "s", 2)


def metrics():
    python, path = python_with("skimage", "python3-skimage"), model(256, 32)
    pair = ["phong.png", "flat.png"]
    for name in pair:
        run(picture(path, "--material", "gold", "--shading", name[:-4], "-o", name))
    commands = [MATLAB, "--diff", *pair], [python, HERE / "skimage_ssim.py", *pair]
    if abs(difference(*pair)["ssim"] - float(subprocess.check_output(commands[1], cwd=WORK))) > 1e-4:
        sys.exit("our SSIM and scikit-image's disagree")
    ours, peer = medians(*commands)
    report("All metrics, against scikit-image's SSIM", ours.seconds, peer.seconds, "s", 0.3)


def fitting():
    common = [MATLAB, HERE / "fit.lua", "--param", f"model={model(256, 32)}"]
    run([*common, "--size", "640x480", "--material", "gold", "-o", "gold.png"])
    command = [*common, "--fit", "material.diffuse,material.specular,material.shininess", "--target", "gold.png"]
    found = json.loads(subprocess.check_output([*command, "--json"], cwd=WORK))
    if abs(found["values"]["material.shininess"] / 51.2 - 1) > 0.05:
        sys.exit("the fit did not find gold's shininess")
    ours, = medians(command, runs=min(RUNS, 5))
    report("Fitting seven unknowns at 640x480, against 5 s", ours.seconds, 5, "s", 1)


def explaining():
    scene = [MATLAB, HERE / "explain.lua", "-q", "--param", f"model={model(256, 32)}"]
    shutil.rmtree(WORK / "class", ignore_errors=True)
    singly, most = 0, 0
    for name, flags, expected in [
        ("right", [], []),
        ("two mistakes", ["--mistakes", "flipped_y+normal_by_model_matrix"], ["flipped_y", "normal_by_model_matrix"]),
        ("three mistakes", ["--mistakes", "no_spot_cone+other_shininess:8+srgb_encoded"],
         ["no_spot_cone", "other_shininess", "srgb_encoded"]),
        ("unknown", ["--param", "tilt=0.5"], None),
    ]:
        run([*scene, "--size", "640x480", *flags, "-o", f"class/{name}.png"])
        command = [*scene, "--explain", f"class/{name}.png"]
        found = json.loads(subprocess.run([*command, "--json"], cwd=WORK, stdout=subprocess.PIPE).stdout)
        settled = found["verdict"] in ("matches", "explained")
        if (sorted(cause["id"] for cause in found["causes"]) if settled else None) != expected:
            sys.exit(f"the picture with {name} was not explained rightly")
        warm, cold = medians(command, ["env", "MESA_SHADER_CACHE_DISABLE=true", *command], runs=min(RUNS, 3))
        report(f"Explaining 640x480, {name}, against 10 s", warm.seconds, 10, "s", 1)
        report("  with no shader compiled yet", cold.seconds, 10, "s", 1)
        singly, most = singly + warm.seconds, max(most, warm.mebibytes)
    together, = medians([*scene, "--explain", "class"], runs=min(RUNS, 3))
    report("The four as a class, against one by one", together.seconds, singly, "s", 1)
    report("  its peak memory, against the most for one", together.mebibytes, most, "MiB")


def comparison(rows):
    values = ",".join(str(n + 1) for n in range(rows))
    return [MATLAB, model(256, 32), "-q", "--samples", "1", "--size", "320x240", "--material", "gold",
            "--compare", "shading=gouraud,phong", "--rows", f"material.shininess={values}", "-o", "report"]


def scale():
    """Each case against itself at a smaller size. The reach is the ratio of the work."""
    small = model(256, 32)
    for work, large, usual, times, drawn in [
        ("10M triangles, against 1M", picture(model(5000, 1000)), picture(model(2000, 250)), 10, "ours.png"),
        ("100,000 objects, against 10,000", script("crowd.lua", "objects", 100000, 5, 0),
         script("crowd.lua", "objects", 10000, 5, 0), 10, "objects.png"),
        ("1,000 cells, against 100", comparison(500), comparison(50), 10, "report/r*c[12].png"),
        ("7680x4320, against 1280x720", picture(small, "--size", "7680x4320"), picture(small), 36, "ours.png"),
        ("2,000 renders, against 200", script("renders.lua", 2000), script("renders.lua", 200), 10, "renders.png"),
    ]:
        # The larger goes last, so that its pictures are the ones checked.
        peer, ours = medians(usual, large, runs=min(RUNS, 3))
        require_drawn(*sorted(WORK.glob(drawn)) or [drawn])
        report(work, ours.seconds, peer.seconds, "s", times)
        report("  its peak memory", ours.mebibytes, peer.mebibytes, "MiB", 1.1 if "renders" in work else times)


def baseline():
    """Against another build, which BASELINE names, on the examples and the README of its own checkout."""
    if "BASELINE" not in os.environ:
        raise Missing("BASELINE=OTHER_CHECKOUT/build/matlab")
    other = Path(os.environ["BASELINE"]).resolve()
    checkout, ratios = other.parent.parent, []
    (WORK / "frames").mkdir(exist_ok=True)
    for path in sorted(checkout.glob("scripts/examples/*.lua")):
        if not path.read_text().endswith("\nreturn scene\n"):
            continue

        def commands(kept):
            return ([program, "-q", HERE / "example.lua", "--", path, prefix, kept]
                    for program, prefix in ((MATLAB, "frames/ours"), (other, "frames/other")))
        for command in commands("every"):
            run(command)
        ours, peer = medians(*commands("last"), runs=min(RUNS, 3))
        report(f"30 frames of {path.name}", ours.seconds, peer.seconds, "s")
        report_changes([(f"frames/other{frame}.png", f"frames/ours{frame}.png") for frame in range(1, 31)])
        ratios.append(ours.seconds / peer.seconds)
    report("  their geometric mean", statistics.geometric_mean(ratios), 1, "")
    (WORK / "scene.lua").write_text((checkout / "README.md").read_text().split("```lua")[1].split("```")[0])
    words = ["scene.lua", "-q", "--compare", "shading=flat,gouraud,phong", "--rows", "material.shininess=5,10,500"]
    ours, peer = medians([MATLAB, *words, "-o", "our_report"], [other, *words, "-o", "other_report"], runs=min(RUNS, 5))
    theirs, mine = (json.loads((WORK / name / "metrics.json").read_text())["cells"]
                    for name in ("other_report", "our_report"))
    report("The README's comparison", ours.seconds, peer.seconds, "s")
    report_changes([(f"other_report/{their_cell['image']}", f"our_report/{cell['image']}")
                    for their_cell, cell in zip(sum(theirs, []), sum(mine, []))])


def main():
    cases = [small_obj, large_obj, big_map, loading, sweep, lights, layers, shadows, moving_window, crowd, metrics,
             fitting, explaining, scale, baseline]
    unknown = set(sys.argv[2:]) - {case.__name__ for case in cases}
    if unknown:
        sys.exit(f"no case named {', '.join(unknown)}; there are: {' '.join(case.__name__ for case in cases)}")
    WORK.mkdir(exist_ok=True)
    os.environ.pop("DISPLAY", None)
    driver = json.loads(subprocess.check_output([MATLAB, "--gl-info", "--json"]))
    print(f"{driver['renderer']}, {driver['version']}, {len(os.sched_getaffinity(0))} cores\n")
    print(f"{'Work':<52}{'matlab':>9}{'peer':>9}{'ratio':>11}  reach")
    for case in cases:
        try:
            if case.__name__ in sys.argv[2:] or not sys.argv[2:]:
                case()
        except Missing as missing:
            print(f"{case.__name__}: not measured, since this is missing: {missing}")


if __name__ == "__main__":
    main()
