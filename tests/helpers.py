import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from tubescf import Brace, Chord, Joint, Material
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import Mesh, number_nodes
from tubescf.mesh.numbering import merge_close

ROOT = Path(__file__).parents[1]
DATA, EXAMPLES = ROOT / "tests" / "data", ROOT / "examples"


def joint(type, chord="CHS 273x12.5", brace="CHS 139.7x8", angle=90, chord_options=None, **options):
    return Joint(type, Chord(chord, **(chord_options or {})), [Brace(brace, angle)], **options)


def general(*braces, chord="CHS 273x12.5", material=None, **chord_options):
    return Joint("general", Chord(chord, **chord_options), braces, material=material or Material())


def command(*arguments):
    return [sys.executable, "-m", "tubescf", *map(str, arguments)]


def run_command(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, text=True, **options)


def with_startup_code(folder, code):
    """An environment in which every new Python process first runs `code`."""
    (folder / "startup").mkdir()
    (folder / "startup" / "sitecustomize.py").write_text(code)
    return os.environ | {"PYTHONPATH": str(folder / "startup")}


def scf(result, load, side, position, brace=1):
    """The first matching row, which has the least angle."""
    return next(r for r in result.scf if (r.load, r.side, r.position, r.brace) == (load, side, position, brace))


def block_mesh(mapping, lines, order, shape="hex", mirrors=()):
    """A mapped grid. Its sides are the faces a0, a1, b0, b1, c0 and c1."""
    starts = np.stack(np.meshgrid(*(np.asarray(x)[:-1] for x in lines), indexing="ij"), -1).reshape(-1, 1, 3)
    sizes = np.stack(np.meshgrid(*map(np.diff, lines), indexing="ij"), -1).reshape(-1, 1, 3)
    kind = cell(shape, order)
    pieces = [kind.nodes] if shape == "hex" else [kind.nodes, kind.nodes * (-1, -1, 1) + (1, 1, 0)]
    abc = np.concatenate([starts + sizes * piece for piece in pieces])
    vertices = merge_close(abc[:, kind.vertices].reshape(-1, 3), 1e-9)[1].reshape(len(abc), -1)
    abc, cells, _ = number_nodes(order, {shape: vertices}, {shape: abc})
    boundary = Mesh(order, abc, cells).boundary()
    faces = {
        f"{name}{end}": {s: f[np.isclose(abc[f, axis], lines[axis][-end]).all(1)] for s, f in boundary.items()}
        for axis, name in enumerate("abc")
        for end in (0, 1)
    }
    nodes = np.stack(mapping(*abc.T), -1)
    return Mesh(order, nodes, cells, faces, np.reshape(mirrors, (-1, 3)).astype(float))
