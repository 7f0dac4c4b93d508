"use strict";

/** The panels of a report. The link's camera belongs to the first one that has a scene. */
class Plots {
  #plots = new Map();
  #filmed = null;

  /** `onFraming(edits)` is given the keys of the link that a drag or a wheel has changed. */
  constructor(address, { onPick, onFraming, onExport }) {
    this.address = address;
    this.handlers = { onPick, onExport, onFraming: () => onFraming(this.framing) };
    this.#load().catch(() => {}); // `show` tries again, and reports a failure
  }

  /** How the plots are framed, as the link spells it. */
  get framing() {
    const zoomed = [...this.#plots].filter(([, { zoom }]) => zoom);
    const zooms = zoomed.map(([name, { zoom }]) => `${Plots.#key(name)},${spellPoint(zoom, 7)}`);
    return { ...this.#filmed?.pose, zoom: zooms.join(";") || null };
  }

  static #key(name) {
    return name.replaceAll(" ", "-");
  }

  #load() {
    this.loading ??= new Promise((onload, reject) => {
      const onerror = () => {
        this.loading = null;
        reject(new Error("The plotting library could not be loaded."));
      };
      document.head.append(element("script", { src: this.address, onload, onerror }));
    });
    return this.loading;
  }

  /** Put a few words ahead of one panel's caption, and take them from any other's. */
  annotate(panel, text, state) {
    for (const [name, { note }] of this.#plots) {
      write(note, name === panel ? `${text} ` : "");
      note.dataset.state = name === panel ? state : "";
    }
  }

  /** Gives false if it left some plots behind, because `isOvertaken()` became true. */
  async show({ panels }, framing, aim, isOvertaken) {
    await this.#load();
    const old = this.#plots;
    this.#plots = new Map(
      panels.map(({ name }) => [name, old.get(name) ?? new Plot(this.handlers)]),
    );
    for (const [name, plot] of old) if (!this.#plots.has(name)) plot.remove();
    this.#filmed = this.#plots.get(panels.find(({ figure }) => figure.layout.scene)?.name);
    const nodes = panels.map(({ name, wide }) => {
      const { node } = this.#plots.get(name);
      node.classList.toggle("wide", wide || panels.length === 1);
      node.dataset.name = name;
      return node;
    });
    arrange(byId("panels"), nodes);
    // A flat plot is the quickest to draw, so the first goes to the screen ahead of the rest.
    const quick = panels.find(({ figure }) => !figure.layout.scene) ?? panels[0];
    const order = quick ? [...new Set([quick, ...panels])] : [];
    const mayStop = !aim && panels.every(({ name }) => old.has(name));
    for (const [index, panel] of order.entries()) {
      if (index === 1) await painted();
      if (index && mayStop && isOvertaken()) {
        for (const { name } of order.slice(index))
          this.#plots.get(name).node.classList.add("behind");
        return false;
      }
      await this.#showOne(panel, framing, aim);
    }
    return true;
  }

  async #showOne(panel, framing, aim) {
    const plot = this.#plots.get(panel.name);
    const zoom = new Map(framing.zoom).get(Plots.#key(panel.name));
    try {
      await plot.show(panel, { ...(plot === this.#filmed && framing), zoom }, aim);
    } catch (error) {
      console.error(error);
      this.#plots.delete(panel.name); // so that Retry starts afresh
      plot.remove();
      throw new Error(`“${panel.title}” could not be drawn.`);
    }
  }
}
