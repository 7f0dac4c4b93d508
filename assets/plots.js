"use strict";

const spellPoint = (numbers, digits) =>
  numbers.map((number) => Number(number.toPrecision(digits))).join(",");

/** One plot. It stays mounted while its name stays, and updates never move its camera. */
class Plot {
  static NARROW = 420;
  static PHONE_DISTANCE = 2.4;
  static SMALLEST = 200;
  static CONFIG = {
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToRemove: ["toImage", "select2d", "lasso2d", "resetCameraLastSave3d"],
  };

  #revision;
  #axes;
  #pressedAt = null;
  #released = Promise.resolve();
  #hovered = null;
  #cameraTimer;

  constructor(handlers) {
    this.handlers = handlers;
    this.title = element("h3");
    this.graph = element("div", { className: "graph" });
    this.caption = element("figcaption");
    const [svg, png] = ["svg", "png"].map((kind) =>
      element("button", { onclick: () => handlers.onSave(this, kind) }),
    );
    this.buttons = { svg, png };
    const bar = element("div", { className: "bar" }, this.title, svg, png);
    this.node = element("figure", { className: "panel" }, bar, this.graph, this.caption);
    this.graph.addEventListener("pointerdown", (event) => this.#press(event), true);
    this.sizer = new ResizeObserver(() => this.#resize());
  }

  /** `eye` is the link's camera. It is used for a new scene, or when `aim` is set. */
  async show(panel, eye, aim) {
    this.#label(panel);
    await this.#released; // plotly would undo a drag that is under way
    this.#fit(panel.figure.layout);
    const { data, layout } = structuredClone(panel.figure);
    layout.uirevision ??= panel.name;
    if (!this.#hasRoom()) Object.assign(layout, { width: Plot.NARROW, height: Plot.NARROW });
    else if (this.graph.clientWidth < Plot.NARROW) Plot.#compact(data, layout);
    if (layout.scene) {
      const live = !aim && layout.uirevision === this.#revision && this.#camera();
      const linked = eye && { eye: { x: eye[0], y: eye[1], z: eye[2] } };
      layout.scene.camera = live || { ...layout.scene.camera, ...linked };
      if (aim) layout.scene.uirevision = performance.now();
    }
    const isNew = this.#revision === undefined;
    this.#revision = layout.uirevision;
    await Plotly.react(this.graph, data, layout, Plot.CONFIG);
    this.source = panel.source;
    this.#axes = Plot.#fixedAxes(panel.figure);
    this.node.classList.remove("behind");
    if (isNew) this.#listen();
  }

  /** Put the new curves on the screen ahead of `show`, if nothing else in the plot would jar. */
  glimpse({ figure }) {
    const isAlike = this.#axes && this.#axes === Plot.#fixedAxes(figure);
    return Boolean(isAlike) && !this.#pressedAt && glimpse(this.graph, figure.data);
  }

  /** Names the axes of a plot of lines and points alone, unless they follow its data. */
  static #fixedAxes({ data, layout: { xaxis, yaxis } }) {
    const isFixed = xaxis?.range && yaxis?.range && data.every(({ type }) => type === "scatter");
    return isFixed && JSON.stringify([xaxis, yaxis]);
  }

  /** The plot as it is seen now. `link` is that of its report. */
  picture(link) {
    const camera = this.#camera();
    const { data, layout } = this.graph;
    const seen = camera ? { ...layout, scene: { ...layout.scene, camera } } : layout;
    const credit = `${this.source.credit}${camera ? " The 3D scene is a bitmap." : ""}`;
    const title = this.title.textContent;
    return new Picture({ data, layout: seen }, this.graph._fullLayout, { title, credit, link });
  }

  /** The position of the camera, as the link spells it. */
  get eye() {
    const { x, y, z } = this.#camera().eye;
    return spellPoint([x, y, z], 4);
  }

  #label({ title, caption, figure }) {
    writeHeading(this.title, title);
    write(this.caption, caption);
    const { svg, png } = this.buttons;
    write(svg, figure.layout.scene ? "SVG (bitmap)" : "SVG");
    write(png, "PNG");
    for (const button of [svg, png]) button.ariaLabel = `Save “${title}” as ${button.textContent}`;
    svg.title = figure.layout.scene ? "A 3D scene can only be saved as a bitmap, even in SVG." : "";
  }

  remove() {
    clearTimeout(this.#cameraTimer);
    this.sizer.disconnect();
    Plotly.purge(this.graph);
    this.node.remove();
  }

  /** A low plot with one scale on both axes needs less height than the others. */
  #fit({ xaxis, yaxis }) {
    const length = ({ range: [low, high] }) => high - low;
    const isSquared = yaxis?.scaleanchor && xaxis.range && yaxis.range;
    this.graph.style.setProperty("--shape", isSquared ? length(yaxis) / length(xaxis) : null);
  }

  /** On a phone, shrink the legend, and give a scene the whole width so that it keeps its labels. */
  static #compact(data, layout) {
    layout.legend = { ...layout.legend, font: { size: 10 } };
    if (!layout.scene) return;
    const { eye } = layout.scene.camera;
    const back = Math.min(1.45, Plot.PHONE_DISTANCE / Math.hypot(eye.x, eye.y, eye.z));
    for (const axis in eye) eye[axis] *= back;
    for (const bar of data.map((trace) => trace.colorbar ?? trace.line?.colorbar).filter(Boolean)) {
      Object.assign(bar, { orientation: "h", x: 0.5, y: 0, yanchor: "top", len: 0.8 });
      bar.title.text = bar.title.text.split("<br>")[0];
    }
  }

  #camera() {
    return this.graph._fullLayout?.scene?._scene?.getCamera();
  }

  /** A window can shrink to nothing for a moment, and plotly would then divide by zero. */
  #hasRoom() {
    return Math.min(this.graph.clientWidth, this.graph.clientHeight) >= Plot.SMALLEST;
  }

  async #resize() {
    if (!this.#hasRoom()) return;
    const { width, height } = this.graph._fullLayout;
    const { clientWidth, clientHeight } = this.graph;
    if (Math.abs(width - clientWidth) + Math.abs(height - clientHeight) < 3) return;
    const camera = this.#camera();
    await Plotly.relayout(this.graph, {
      autosize: true,
      ...(camera && { "scene.camera": camera }),
    });
  }

  #listen() {
    this.sizer.observe(this.graph);
    this.graph.on("plotly_hover", ({ points }) => (this.#hovered = points[0]));
    this.graph.on("plotly_unhover", () => (this.#hovered = this.#pressedAt && this.#hovered));
    this.graph.on("plotly_click", ({ points }) => {
      // In 3D plotly also reports the start of a drag as a click, so `#press` decides.
      if (this.#camera()) this.#hovered = points[0];
      else this.#pick(points[0]);
    });
    this.graph.on("plotly_relayout", (change) => {
      if (!change["scene.camera"] || "autosize" in change) return;
      clearTimeout(this.#cameraTimer);
      this.#cameraTimer = setTimeout(() => this.handlers.onCamera(this), 200);
    });
  }

  #press(down) {
    if (this.#pressedAt || down.button !== 0) return;
    this.#pressedAt = down;
    this.#released = new Promise((resume) => {
      const listening = new AbortController();
      const release = (up) => {
        listening.abort();
        this.#pressedAt = null;
        const moved = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY);
        if (up.type === "pointerup" && moved < 5 && this.#camera()) this.#pick(this.#hovered);
        setTimeout(resume); // after plotly has seen the release
      };
      for (const type of ["pointerup", "pointercancel"]) {
        window.addEventListener(type, release, { capture: true, signal: listening.signal });
      }
    });
  }

  #pick(point) {
    if (point?.data.meta !== "pick") return;
    const place = point.customdata?.length >= 2 ? point.customdata : [point.x, point.y];
    this.handlers.onPick(spellPoint([place[0], place[1]], 7));
  }
}

/** The panels of a report. The link's camera belongs to the first one that has a scene. */
class Plots {
  #plots = new Map();
  #filmed = null;

  constructor(address, { onPick, onCamera, onFault }) {
    this.address = address;
    this.handlers = {
      onPick,
      onCamera: (plot) => plot === this.#filmed && onCamera(plot.eye),
      onSave: (plot, kind) =>
        this.#save(plot, kind).catch((error) => {
          console.error(error);
          onFault("The picture could not be saved.");
        }),
    };
    this.#load().catch(() => {}); // `show` tries again, and reports a failure
  }

  #load() {
    return (this.loading ??= new Promise((onload, reject) => {
      const onerror = () => {
        this.loading = null;
        reject(new Error("The plotting library could not be loaded."));
      };
      document.head.append(element("script", { src: this.address, onload, onerror }));
    }));
  }

  async #save(plot, kind) {
    const { link, name } = plot.source;
    const camera = plot === this.#filmed ? `&camera=${plot.eye}` : "";
    const picture = plot.picture(`${location.origin}${location.pathname}?${link}${camera}`);
    saveFile(await picture[kind](), `${name}-${plot.node.dataset.name}.${kind}`);
  }

  /** Gives false if it left some plots behind, because `isOvertaken()` became true. */
  async show({ panels, link, name, credit }, eye, aim, isOvertaken) {
    await this.#load();
    const old = this.#plots;
    this.#plots = new Map(
      panels.map(({ name }) => [name, old.get(name) ?? new Plot(this.handlers)]),
    );
    old.forEach((plot, name) => this.#plots.has(name) || plot.remove());
    this.#filmed = this.#plots.get(panels.find(({ figure }) => figure.layout.scene)?.name);
    for (const { name, wide } of panels) {
      this.#plots.get(name).node.classList.toggle("wide", wide || panels.length === 1);
      this.#plots.get(name).node.dataset.name = name;
    }
    arrange(
      byId("panels"),
      [...this.#plots.values()].map((plot) => plot.node),
    );
    // A flat plot is the quickest to draw, so the first goes to the screen ahead of the rest.
    const quick = panels.find(({ figure }) => !figure.layout.scene) ?? panels[0];
    const order = quick ? [...new Set([quick, ...panels])] : [];
    const mayStop = !aim && panels.every(({ name }) => old.has(name));
    const stopsBefore = (index) => {
      if (!mayStop || !isOvertaken()) return false;
      order.slice(index).forEach(({ name }) => this.#plots.get(name).node.classList.add("behind"));
      return true;
    };
    if (quick && this.#plots.get(quick.name).glimpse(quick)) {
      await painted();
      if (stopsBefore(1)) return false;
    }
    for (const [index, panel] of order.entries()) {
      if (index === 1) await painted();
      if (index && stopsBefore(index)) return false;
      await this.#showOne({ ...panel, source: { link, name, credit } }, eye, aim);
    }
    return true;
  }

  async #showOne(panel, eye, aim) {
    const plot = this.#plots.get(panel.name);
    const isFilmed = plot === this.#filmed;
    try {
      await plot.show(panel, isFilmed && eye, isFilmed && aim);
    } catch (error) {
      console.error(error);
      this.#plots.delete(panel.name); // so that Retry starts afresh
      plot.remove();
      throw new Error(`“${panel.title}” could not be drawn.`);
    }
  }
}
