"""Draw the tour's thumbnails in Chromium: ``python docs/write_thumbnails.py [NAME ...]``.

Each result's headline is printed under its card's caption, so that the two can be compared.
"""

import base64
import os
import shutil
import sys
from importlib.resources import files
from pathlib import Path

from playwright.sync_api import sync_playwright

from stokesweb import cases
from stokesweb.plotting import backdrop
from stokesweb.plotting.gallery import TOUR
from stokesweb.records import encode, finish
from stokesweb.web import drawing

FOLDER = Path(__file__).parents[1] / "stokesweb" / "web" / "thumbnails"
DRAW = """async (text) => {
  const { data, layout } = JSON.parse(text);
  for (const trace of data) for (const part of [trace, trace.line ?? {}]) part.showscale = false;
  const axes = layout.scene ?? layout;
  for (const name of ["xaxis", "yaxis", "zaxis"]) if (axes[name]) axes[name].visible = false;
  if (layout.yaxis) delete layout.yaxis.scaleanchor;
  if (layout.scene) for (const axis of "xyz") layout.scene.camera.eye[axis] *= 0.72;
  Object.assign(layout, { showlegend: false, annotations: [], margin: { l: 0, r: 0, t: 0, b: 0 } });
  const [width, height] = [420, 240], image = new Image();
  image.src = await Plotly.toImage({ data, layout }, { format: "png", width, height });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0);
  return canvas.toDataURL("image/webp", 0.75).split(",")[1];
}"""


def figure_of(exhibit):
    case, wake = cases.parse(exhibit.query), None
    if exhibit.panel == backdrop.PANEL and (waves := backdrop.case_for(case)):
        wake = finish(cases.stream(waves))
    report = drawing.describe(case, finish(cases.stream(case)), complete=True, wake=wake)
    print(exhibit.name, exhibit.look, report["headline"], *report["warnings"], sep="\n  ")
    panels = {panel["name"]: panel["figure"] for panel in report["panels"]}
    return panels[exhibit.panel or next(iter(panels))]


def main(names):
    FOLDER.mkdir(exist_ok=True)
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        offline = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=path, args=offline).new_page()
        page.add_script_tag(path=str(files("plotly") / "package_data" / "plotly.min.js"))
        for exhibit in TOUR:
            if exhibit.name in names or not names:
                image = page.evaluate(DRAW, encode(figure_of(exhibit)))
                (FOLDER / f"{exhibit.name}.webp").write_bytes(base64.b64decode(image))


if __name__ == "__main__":
    main(sys.argv[1:])
