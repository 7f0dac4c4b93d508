"use strict";

/** One button that pins the case on the screen, to be drawn over later ones, or unpins it. */
class PinField {
  #next = null;

  constructor(field, onEdit) {
    const onclick = () => this.#next !== undefined && onEdit(this.#next, false);
    this.button = element("button", { id: `field-${field.key}`, onclick });
    this.link = element("a", { title: "Open the pinned case" });
    this.summary = element("span", {}, "Pinned: ", this.link);
    this.problem = element("p", { className: "problem", role: "alert" });
    this.node = element("div", { className: "field pin" }, this.button, this.summary, this.problem);
  }

  show({ text, problem, pin }) {
    this.#next = text ? null : (pin.offer ?? undefined);
    write(this.button, text ? "Unpin" : "Pin to compare");
    this.button.ariaDisabled = this.#next === undefined;
    this.summary.hidden = !pin.summary;
    this.link.href = `?${text}`;
    write(this.link, pin.summary);
    write(this.problem, problem ?? "");
    this.node.classList.toggle("held", Boolean(text));
  }
}
