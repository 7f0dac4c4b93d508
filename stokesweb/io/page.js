"use strict";

const { figures, eye, center } = JSON.parse(document.getElementById("plots").textContent);
const camera = figures.find(({ layout }) => layout.scene)?.layout.scene.camera;
if (camera && eye) camera.eye = { x: eye[0], y: eye[1], z: eye[2] };
if (camera && center) camera.center = { x: center[0], y: center[1], z: center[2] };

const config = { displaylogo: false, showSendToCloud: false, responsive: true };
document.querySelectorAll(".graph").forEach((graph, index) => {
  Plotly.newPlot(graph, figures[index].data, figures[index].layout, config);
});
