"use strict";

/** A plot as a file that says what made it: under the axes, and again in the file's metadata. */
class Picture {
  static PNG_SCALE = 3;
  static LINE = { size: 9, height: 12, letter: 5.5, margin: 10 };

  /** `credit` is one sentence, and `link` the address that draws the plot again. */
  constructor(figure, { width, height }, { title, credit, link }) {
    // A phone's plot is too narrow for a paper.
    Object.assign(this, { figure, width: Math.max(width, 560), height, title, credit, link });
  }

  async svg() {
    return new Blob([(await this.#drawing()).text], { type: "image/svg+xml" });
  }

  async png() {
    const { text, width, height } = await this.#drawing();
    const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
    await image.decode();
    const size = { width: width * Picture.PNG_SCALE, height: height * Picture.PNG_SCALE };
    const canvas = element("canvas", size);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    const plain = await new Promise((resolve) => canvas.toBlob(resolve));
    const notes = [Picture.#note("Software", this.credit), Picture.#note("Source", this.link)];
    const HEADER = 33; // the signature and the IHDR chunk
    return new Blob([plain.slice(0, HEADER), ...notes, plain.slice(HEADER)], { type: plain.type });
  }

  async #drawing() {
    const { width, height, title, credit, link } = this;
    const options = { format: "svg", width, height, imageDataOnly: true };
    const plot = await Plotly.toImage(this.figure, options);
    const root = new DOMParser().parseFromString(plot, "image/svg+xml").documentElement;
    const part = (tag, attributes, ...children) => {
      const node = root.ownerDocument.createElementNS(root.namespaceURI, tag);
      Object.entries(attributes).forEach((pair) => node.setAttribute(...pair));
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
    const total = height + pitch * lines.length + margin;
    root.prepend(
      part("title", {}, title),
      part("desc", {}, `${credit} ${link}`),
      part("rect", { width, height: total, fill: "white" }),
    );
    root.append(part("a", { href: link, ...type }, ...texts));
    root.setAttribute("height", total);
    root.setAttribute("viewBox", `0 0 ${width} ${total}`);
    return { text: new XMLSerializer().serializeToString(root), width, height: total };
  }

  /** A PNG chunk of UTF-8 text: its length, type, content and CRC-32. */
  static #note(keyword, text) {
    const content = new TextEncoder().encode(`iTXt${keyword}\0\0\0\0\0${text}`);
    let sum = ~0;
    for (const byte of content) {
      sum ^= byte;
      for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
    }
    const word = (value) => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
    return new Blob([word(content.length - 4), content, word(~sum)]);
  }
}
