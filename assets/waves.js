"use strict";

/** The job for the waves under the curves. It follows the link's own job, and yields to the next. */
class Waves {
  static REST_MS = 400;

  #timer = null;

  /** `onChange(isSolved)` */
  constructor(server, onChange) {
    this.job = new Job(server, () => onChange(this.job.status.state === "done"));
  }

  /** Ask for these waves of a report, once the page has wanted them for a moment. */
  want(waves) {
    const query = waves && !waves.note && waves.query !== this.job.query ? waves.query : null;
    if (query) this.#timer ??= setTimeout(() => this.job.start(query), Waves.REST_MS);
    else {
      clearTimeout(this.#timer);
      this.#timer = null;
    }
  }

  /** What to say of them, and their state. */
  describe({ query, note }, isComing) {
    if (note) return [note, "done"];
    const { state, message } = this.job.status;
    if (query !== this.job.query || this.job.isActive || state === "done") {
      return isComing ? ["The waves are being solved…", "running"] : ["", "none"];
    }
    const why = state === "cancelled" ? "Run solves them." : message;
    return [`The waves are not drawn. ${why}`, state];
  }
}
