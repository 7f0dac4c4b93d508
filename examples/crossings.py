"""Where the leading Stokes curve of a source crosses the axis, for three strengths.

It prints a table, and saves each result in the current folder.
"""

from pathlib import Path

import stokesweb

print("delta  crossing  chi       residual")
for delta in (-0.1, -0.3, -1.0):
    result = stokesweb.solve(f"geometry=source&h=0.5&delta={delta}&families=leading")
    (crossing,) = result.crossings
    print(f"{delta:5}  {crossing.at:.6f}  {crossing.chi:.6f}  {crossing.residual:.0e}")
    Path(f"delta{delta}.json").write_text(result.to_json(), encoding="utf-8")

# A saved result opens without being computed again. A curve's points are numpy arrays.
saved = stokesweb.Result.from_json(Path("delta-0.3.json").read_bytes())
(curve,) = saved.curves
print(f"The curve has {len(curve.x)} points, and reaches x = {curve.x.max():.6f}.")
print(f"Computed by stokesweb {saved.version} from {saved.query}")
