"use strict";

/** The numbers of a trace, which drawing.py may have packed. */
function unpacked(values) {
  if (!values.bdata) return values;
  const { buffer } = Uint8Array.from(atob(values.bdata), (letter) => letter.charCodeAt(0));
  return values.dtype === "f4" ? new Float32Array(buffer) : new Float64Array(buffer);
}

/**
 * Move the curves of a flat plot to where `data` has them, and blank those that it lacks. This
 * takes a millisecond, and plotly's redraw, which must follow, some thirty. The axes must be
 * the same. Gives whether any curve was moved.
 */
function glimpse(graph, data) {
  const { xaxis, yaxis } = graph._fullLayout;
  const isCurve = ({ meta, mode }) => meta === "pick" && mode === "lines";
  const outline = (trace) => {
    const [across, up] = [unpacked(trace.x), unpacked(trace.y)];
    let [path, pen] = ["", "M"];
    across.forEach((x, row) => {
      const isGap = !Number.isFinite(x) || !Number.isFinite(up[row]);
      if (!isGap) path += `${pen}${xaxis.c2p(x)},${yaxis.c2p(up[row])}`;
      pen = isGap ? "M" : "L";
    });
    return path;
  };
  const moves = [...graph.querySelectorAll(".scatterlayer .trace")].flatMap((node) => {
    const old = node.__data__[0].trace;
    const same = data.filter((trace) => isCurve(trace) && trace.name === old.name);
    return isCurve(old) ? [[node, same.map(outline).join("")]] : [];
  });
  if (!moves.some(([, path]) => path)) return false;
  for (const [node, path] of moves) {
    node.querySelectorAll(".js-line").forEach((line, n) => line.setAttribute("d", n ? "" : path));
  }
  return true;
}
