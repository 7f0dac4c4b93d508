# %% [markdown]
# # A first hour with stokesweb
#
# Run this as a script, or cell by cell: VS Code, Spyder and Jupyter (with jupytext) read the `# %%`
# marks. It needs pandas, so install with `pip install '.[data]'`. It writes two files in the
# current folder.
#
# A slow stream passes over a source at depth h. With ε the squared Froude number, the waves behind
# it have size exp(−χ/ε): smaller than every power of ε, so no term of a series in ε holds them.
# They appear abruptly across a *Stokes line*, on which the *singulant* χ is real and positive.

# %%
import numpy as np
import pandas as pd

import stokesweb as sw

# %% [markdown]
# ## A first curve
#
# A *geometry* says what the stream flows past, and a *view* says what to compute. A negative
# strength δ is a source. The first solve on a machine compiles some code, which takes a while.

# %%
source = sw.Source(h=1, delta=-1.2)
result = sw.solve(source, sw.Rays(families="leading"), progress=True)
print(result)

crossing = result.crossings[0]
print(f"The Stokes line crosses the axis at x = {crossing.at:.6f}, where χ = {crossing.chi:.6f}.")

# %% [markdown]
# Linear theory puts the line at x = 0, with χ = h. The source slows the stream above it, which
# moves the line downstream and lowers χ. Since χ is in the exponent, that matters a great deal.

# %%
epsilon = 0.1
gain = np.exp((source.h - crossing.chi) / epsilon)
print(f"At ε = {epsilon}, exp(−χ/ε) is {gain:.0f} times what linear theory gives.")

# %% [markdown]
# ## A plot
#
# Plots are plotly figures. In a notebook, end a cell with one to see it. `result.plot()` shows the
# complex rays that found the line, and `"plan"` is the surface from above.

# %%
figure = result.plot("plan")
figure.write_html("stokes-line.html")

# %% [markdown]
# ## The waves at a point
#
# `probe` takes numbers or arrays. Im χ changes sign at the Stokes line, and the wave is on
# where it is positive.

# %%
samples = sw.probe(source, x=[-1, 0, 1, 2], y=0)
print(
    pd.DataFrame({"x": samples.x, "chi": samples.chi["transverse"], "on": samples.on["transverse"]})
)

# %% [markdown]
# ## A sweep in a loop, and its table

# %%
rows = []
for delta in -np.geomspace(0.001, 1, 4):
    (each,) = sw.solve(sw.Source(h=1, delta=delta), sw.Rays(families="leading")).crossings
    rows.append({"delta": delta, "x": each.at, "chi": each.chi, "residual": each.residual})

table = pd.DataFrame(rows)
table["x / |delta|^(2/3)"] = table.x / abs(table.delta) ** (2 / 3)
print(table)

# %% [markdown]
# The last column settles as the source weakens: the line tends to x = 0 like |δ| to the power 2/3.
# The view `Sweep` runs the same loop, and measures that exponent.

# %%
sweep = sw.solve(source, sw.Sweep("delta", start=-0.001, stop=-1, points=4))
print(sweep.to_dataframe())

# %% [markdown]
# ## Keeping it, and sharing it
#
# A saved result opens again without being computed. Its link opens it in the page: start that
# with `stokesweb serve`. To cite a number, give the version and the query.

# %%
sweep.save("sweep.json")
saved = sw.load("sweep.json")
print(f"stokesweb {saved.version}, {saved.query}")
print(saved.link())
