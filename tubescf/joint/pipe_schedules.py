"""Steel pipe by nominal size and schedule, in mm.

The sizes are those of ASME B36.10M-2004, as the `fluids` library tabulates them. The standard itself was not opened.
"""

from typing import NamedTuple

from tubescf.errors import InputError

_TABLE = """
NPS  DN   outside 10   20   30    40    60    80    100   120   140   160   STD  XS   XXS
0.5  15   21.3    2.11 -    2.41  2.77  -     3.73  -     -     -     4.78  2.77 3.73 7.47
0.75 20   26.7    2.11 -    2.41  2.87  -     3.91  -     -     -     5.56  2.87 3.91 7.82
1    25   33.4    2.77 -    2.9   3.38  -     4.55  -     -     -     6.35  3.38 4.55 9.09
1.25 32   42.2    2.77 -    2.97  3.56  -     4.85  -     -     -     6.35  3.56 4.85 9.7
1.5  40   48.3    2.77 -    3.18  3.68  -     5.08  -     -     -     7.14  3.68 5.08 10.15
2    50   60.3    2.77 -    3.18  3.91  -     5.54  -     -     -     8.74  3.91 5.54 11.07
2.5  65   73      3.05 -    4.78  5.16  -     7.01  -     -     -     9.53  5.16 7.01 14.02
3    80   88.9    3.05 -    4.78  5.49  -     7.62  -     -     -     11.13 5.49 7.62 15.24
3.5  90   101.6   3.05 -    4.78  5.74  -     8.08  -     -     -     -     5.74 8.08 -
4    100  114.3   3.05 -    4.78  6.02  -     8.56  -     11.13 -     13.49 6.02 8.56 17.12
5    125  141.3   3.4  -    -     6.55  -     9.53  -     12.7  -     15.88 6.55 9.53 19.05
6    150  168.3   3.4  -    -     7.11  -     10.97 -     14.27 -     18.26 7.11 10.97 21.95
8    200  219.1   3.76 6.35 7.04  8.18  10.31 12.7  15.09 18.26 20.62 23.01 8.18 12.7 22.23
10   250  273     4.19 6.35 7.8   9.27  12.7  15.09 18.26 21.44 25.4  28.58 9.27 12.7 25.4
12   300  323.8   4.57 6.35 8.38  10.31 14.27 17.48 21.44 25.4  28.58 33.32 9.53 12.7 25.4
14   350  355.6   6.35 7.92 9.53  11.13 15.09 19.05 23.83 27.79 31.75 35.71 9.53 12.7 -
16   400  406.4   6.35 7.92 9.53  12.7  16.66 21.44 26.19 30.96 36.53 40.49 9.53 12.7 -
18   450  457     6.35 7.92 11.13 14.27 19.05 23.83 29.36 34.93 39.67 45.24 9.53 12.7 -
20   500  508     6.35 9.53 12.7  15.09 20.62 26.19 32.54 38.1  44.45 50.01 9.53 12.7 -
22   550  559     6.35 9.53 12.7  -     22.23 28.58 34.93 41.28 47.63 53.98 9.53 12.7 -
24   600  610     6.35 9.53 14.27 17.48 24.61 30.96 38.89 46.02 52.37 59.54 9.53 12.7 -
26   650  660     7.92 12.7 -     -     -     -     -     -     -     -     9.53 12.7 -
28   700  711     7.92 12.7 15.88 -     -     -     -     -     -     -     9.53 12.7 -
30   750  762     7.92 12.7 15.88 -     -     -     -     -     -     -     9.53 12.7 -
32   800  813     7.92 12.7 15.88 17.48 -     -     -     -     -     -     9.53 12.7 -
34   850  864     7.92 12.7 15.88 17.48 -     -     -     -     -     -     9.53 12.7 -
36   900  914     7.92 12.7 15.88 19.05 -     -     -     -     -     -     9.53 12.7 -
42   1050 1067    -    -    -     -     -     -     -     -     -     -     9.53 12.7 -
48   1200 1219    -    -    -     -     -     -     -     -     -     -     9.53 12.7 -
"""
_HEADER, *_ROWS = (line.split() for line in _TABLE.strip().splitlines())


class Pipe(NamedTuple):
    nps: float
    diameter: float
    thickness: float


def find_pipe(size: float, series: str, schedule: str) -> Pipe:
    """`series` is NPS (inches) or DN (mm). If it is empty, NPS is tried first."""
    rows = [dict(zip(_HEADER, row, strict=True)) for row in _ROWS]
    tried = [series] if series else ["NPS", "DN"]
    row = next((row for name in tried for row in rows if float(row[name]) == size), None)
    if row is None:
        raise InputError(f"{size:g} is no listed pipe size. Give the outside diameter and the wall, in mm or inches")
    listed = [name for name in _HEADER[3:] if row[name] != "-"]
    if schedule not in listed:
        raise InputError(f"NPS {row['NPS']} has no schedule {schedule}. Use {', '.join(listed)}, or give the sizes")
    return Pipe(float(row["NPS"]), float(row["outside"]), float(row[schedule]))
