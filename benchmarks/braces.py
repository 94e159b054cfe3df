"""How time and memory grow with the number of braces on one chord, with no mirror plane."""

import sys
import tempfile
from pathlib import Path

from benchmarks.processes import measure

_CHORD = 'type = "general"\n[chord]\nsection = "CHS 1000x30"\nlength = 9000\n'
# An offset on a leaning brace leaves no plane of symmetry.
_BRACE = '[[brace]]\nsection = "CHS 400x14"\nangle = {angle}\nazimuth = {azimuth}\noffset = 40\n'
_PLANES = (0, 70, 140, 215, 290)


def joint_text(count: int) -> str:
    braces = [_BRACE.format(angle=angle, azimuth=azimuth) for azimuth in _PLANES for angle in (50, 125)]
    return _CHORD + "".join(braces[:count])


def main() -> None:
    runs = {}
    with tempfile.TemporaryDirectory() as name:
        for count in (1, 2, 4, 10):
            (Path(name) / "joint.toml").write_text(joint_text(count))
            runs[count] = measure([sys.executable, "-m", "tubescf", "run", "joint.toml"], Path(name))
    print("| Braces | Time | Memory |\n|---|---|---|")
    for count, (seconds, memory) in runs.items():
        time_ratio, memory_ratio = seconds / runs[1][0], memory / runs[1][1]
        print(f"| {count} | {seconds:.1f} s ({time_ratio:.1f}x) | {memory:.2f} GB ({memory_ratio:.1f}x) |")


if __name__ == "__main__":
    main()
