"use strict";

/** A plot as a file that says what made it: in its metadata, and in a footer if that is wanted. */
class Picture {
  static DOTS_PER_INCH = 300;
  static PIXELS_PER_MM = 96 / 25.4;
  static STEP_BACK = 1.15;
  static UPRIGHT_BAR = { orientation: "v", x: 1, xanchor: "left", y: 0.5, yanchor: "middle" };
  static LINE = { size: 8, height: 10, letter: 4.9, margin: 8 };

  /** Sizes are in mm and pt. `credit` is one sentence, and `link` draws the plot again. */
  constructor(figure, { width, height, font, hasFooter }, { title, credit, link }) {
    Object.assign(this, { figure, hasFooter, title, credit, link });
    const { data, layout } = figure;
    Picture.#magnify(figure, (font * 96) / 72 / layout.font.size);
    layout.width = width * Picture.PIXELS_PER_MM;
    layout.height = height * Picture.PIXELS_PER_MM;
    // On the page, one legend may serve several plots.
    const curves = data.filter(
      ({ meta, mode, name }) => meta === "pick" && mode === "lines" && name,
    );
    for (const trace of data) {
      if (!trace.name) trace.showlegend = false;
      if (trace.type === "scatter" && trace.line) trace.line.simplify = false;
    }
    if (layout.scene) {
      for (const curve of curves) curve.showlegend = true;
      Picture.#clearScene(figure);
    }
    if (curves.length || data.filter(({ name }) => name).length > 1) layout.showlegend = true;
  }

  /** Put the legend and the colour bar beside a 3D scene, and leave room for its axes' titles. */
  static #clearScene({ data, layout }) {
    Object.assign(layout.legend, { x: 0, y: 1.02, yanchor: "bottom", tracegroupgap: 0 });
    for (const { colorbar } of data.map(({ line }) => line ?? {})) {
      if (colorbar) Object.assign(colorbar, Picture.UPRIGHT_BAR);
    }
    const { eye } = layout.scene.camera;
    for (const axis of XYZ) eye[axis] *= Picture.STEP_BACK;
  }

  /** Scale every font, and the margins that hold their text. */
  static #magnify(part, factor) {
    for (const [key, value] of Object.entries(part)) {
      if (typeof value !== "object" || !value) continue;
      if (key.endsWith("font") && value.size) value.size *= factor;
      else if (key === "margin") for (const side in value) value[side] *= factor;
      else Picture.#magnify(value, factor);
    }
  }

  /** The SVG, as the source of an image. */
  async address() {
    return `data:image/svg+xml,${encodeURIComponent(await this.#drawing())}`;
  }

  async svg() {
    return new Blob([await this.#drawing()], { type: "image/svg+xml" });
  }

  async png() {
    const image = element("img", { src: await this.address() });
    await image.decode();
    const dots = (pixels) => Math.round((pixels * Picture.DOTS_PER_INCH) / 96);
    const size = { width: dots(this.figure.layout.width), height: dots(this.height) };
    const canvas = element("canvas", size);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    const plain = await new Promise((resolve) => canvas.toBlob(resolve));
    const perMetre = Picture.#word(Math.round(Picture.DOTS_PER_INCH / 0.0254));
    const note = (keyword, text) => new TextEncoder().encode(`${keyword}\0\0\0\0\0${text}`);
    const chunks = [
      Picture.#chunk("pHYs", [...perMetre, ...perMetre, 1]),
      Picture.#chunk("iTXt", note("Software", this.credit)),
      Picture.#chunk("iTXt", note("Source", this.link)),
    ];
    const HEADER = 33; // the signature and the IHDR chunk
    return new Blob([plain.slice(0, HEADER), ...chunks, plain.slice(HEADER)], { type: plain.type });
  }

  async #drawing() {
    const { title, credit, link } = this;
    const { width, height } = this.figure.layout;
    const options = { format: "svg", width, height, imageDataOnly: true };
    const plot = await Plotly.toImage(this.figure, options);
    const root = new DOMParser().parseFromString(plot, "image/svg+xml").documentElement;
    const part = (tag, attributes, ...children) => {
      const node = root.ownerDocument.createElementNS(root.namespaceURI, tag);
      for (const pair of Object.entries(attributes)) node.setAttribute(...pair);
      node.append(...children);
      return node;
    };
    const { size, height: pitch, letter, margin } = Picture.LINE;
    const piece = new RegExp(`.{1,${Math.floor((width - 2 * margin) / letter)}}`, "g");
    const lines = [`${title}. ${credit}`, link].flatMap((text) => text.match(piece));
    const texts = lines.map((line, row) =>
      part("text", { x: margin, y: height + pitch * (row + 1) }, line),
    );
    const type = { "font-family": "monospace", "font-size": size, fill: "#566370" };
    this.height = height + (this.hasFooter ? pitch * lines.length + margin : 0);
    root.prepend(
      part("title", {}, title),
      part("desc", {}, `${credit} ${link}`),
      part("rect", { width, height: this.height, fill: "white" }),
    );
    if (this.hasFooter) root.append(part("a", { href: link, ...type }, ...texts));
    const millimetres = (pixels) => `${Number((pixels / Picture.PIXELS_PER_MM).toFixed(2))}mm`;
    root.setAttribute("width", millimetres(width));
    root.setAttribute("height", millimetres(this.height));
    root.setAttribute("viewBox", `0 0 ${width} ${this.height}`);
    return new XMLSerializer().serializeToString(root);
  }

  static #word(value) {
    return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
  }

  /** A PNG chunk: its length, type, content and CRC-32. */
  static #chunk(type, bytes) {
    const content = Uint8Array.from([...new TextEncoder().encode(type), ...bytes]);
    let sum = ~0;
    for (const byte of content) {
      sum ^= byte;
      for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
    }
    return new Blob([Picture.#word(bytes.length), content, Picture.#word(~sum)]);
  }
}
