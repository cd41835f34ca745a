"""Writes a ring with an 8192x8192 JPEG as its map_Kd: big_map.py FOLDER.

`big_map.py --check PICTURE...` fails unless every picture shows that map.
"""
import sys
from pathlib import Path

import numpy
from PIL import Image

SIDE, QUALITY = 8192, 90
SLICES, STACKS = 128, 64
WARM, COLD = (215, 125, 60), (55, 135, 200)


def clouds(random, side, coarsest, finest):
    """Noise with equal power in each octave, as a photograph has. Its deviation is 1."""
    total, cells = numpy.zeros((coarsest, coarsest), numpy.float32), coarsest
    while cells <= side:
        total = numpy.array(Image.fromarray(total).resize((cells, cells), Image.BILINEAR))
        if cells <= finest:
            total += random.standard_normal((cells, cells), numpy.float32)
        cells *= 2
    return (total - total.mean()) / total.std()


def write_map(path):
    """Warm and cold patches with detail down to the pixel, at about two bits a pixel."""
    random = numpy.random.default_rng(1)
    warmth = numpy.clip(0.5 + 2 * clouds(random, SIDE // 4, 16, 256), 0, 1)
    patches = Image.fromarray(
        (warmth[..., None] * WARM + (1 - warmth[..., None]) * COLD).astype(numpy.uint8))
    detail = (12 * clouds(random, SIDE, 32, SIDE)).astype(numpy.int16)
    pixels = numpy.asarray(patches.resize((SIDE, SIDE), Image.BILINEAR)) + detail[..., None]
    Image.fromarray(pixels.clip(0, 255).astype(numpy.uint8)).save(path, quality=QUALITY)


def ring_lines():
    yield "mtllib big_map.mtl\nusemtl photograph"
    for v in numpy.linspace(0, 1, STACKS + 1):
        for u in numpy.linspace(0, 1, SLICES + 1):
            outward = numpy.array([numpy.cos(2 * numpy.pi * u), numpy.sin(2 * numpy.pi * u), 0])
            normal = numpy.cos(2 * numpy.pi * v) * outward + [0, 0, numpy.sin(2 * numpy.pi * v)]
            yield "v %.6f %.6f %.6f" % tuple(outward + 0.6 * normal)
            yield "vt %.6f %.6f" % (u, v)
            yield "vn %.6f %.6f %.6f" % tuple(normal)
    for stack in range(STACKS):
        for low in range(stack * (SLICES + 1) + 1, (stack + 1) * (SLICES + 1)):
            high = low + SLICES + 1
            for corners in (low, low + 1, high + 1), (low, high + 1, high):
                yield "f " + " ".join(f"{i}/{i}/{i}" for i in corners)


def write(folder):
    folder.mkdir(parents=True, exist_ok=True)
    write_map(folder / "big_map.jpg")
    (folder / "big_map.mtl").write_text("newmtl photograph\nKd 1 1 1\nmap_Kd big_map.jpg\n")
    (folder / "big_map.obj").write_text("\n".join(ring_lines()) + "\n")


def shows_map(path):
    """Without its map the ring is grey; with it, each colour takes over 2% of the picture."""
    pixels = numpy.asarray(Image.open(path).convert("RGB"), numpy.int16)
    warmth = pixels[..., 0] - pixels[..., 2]
    return min((warmth > 40).mean(), (warmth < -40).mean()) > 0.02


if __name__ == "__main__":
    if sys.argv[1] != "--check":
        write(Path(sys.argv[1]))
    elif bare := [path for path in sys.argv[2:] if not shows_map(path)]:
        sys.exit("the map does not show in " + ", ".join(bare))
