"use strict";

/** A job that this page watches, one at a time. `state` is one of those in jobs/schedule.py. */
class Job {
  static PAGE = [...crypto.getRandomValues(new Uint8Array(16))]
    .map((byte) => byte.toString(16).padStart(2, "0"))
    .join("");
  /** Dash's call and polls take processor time from the first picture, which needs neither. */
  static HEAD_START_MS = 120;

  query = null;
  status = { state: "cancelled" };
  /** Counts the runs, so that a snapshot is named by this and `status.frames`. */
  run = 0;
  #chances = 0;

  constructor(server, onChange) {
    this.server = server;
    this.onChange = onChange;
  }

  get isActive() {
    return ["queued", "running"].includes(this.status.state);
  }

  /** `isQueued`: the server has the job already, from reading the link. */
  start(query, isQueued) {
    this.query = query;
    this.#chances = 2;
    this.#submit(isQueued ? Job.HEAD_START_MS : 0);
  }

  /** Take a query as answered, with no job. */
  adopt(query, message) {
    this.cancel();
    this.query = query;
    this.run += 1;
    this.#update({ state: "done", message, fraction: 1 });
  }

  /** The server has forgotten the job or its result. Ask again, but not for ever. */
  recover() {
    if (this.#chances-- > 0) this.#submit();
    else this.#update({ state: "failed", message: "The server keeps losing this result." });
  }

  /** Another call is about to replace this one, so the server need not be told. */
  forget() {
    this.query = null;
    this.status = { state: "cancelled" };
  }

  cancel() {
    if (!this.isActive) return;
    // If this never arrives, the job stops when the server misses the polls.
    this.server.solve({ page: Job.PAGE, query: null }).catch(() => {});
    this.#update({ ...this.status, state: "cancelled", message: "Cancelled" });
  }

  async #submit(delayMs) {
    const onProgress = (status) => this.isActive && this.#update(status);
    this.run += 1;
    const reply = this.server.solve({ page: Job.PAGE, query: this.query }, onProgress, delayMs);
    this.#update({ state: "running", message: "Starting" });
    const status = await reply.catch(({ message }) => ({
      ...this.status,
      state: "failed",
      message,
    }));
    if (status.state === "lost") this.recover();
    else this.#update(status);
  }

  #update(status) {
    this.status = status;
    this.onChange();
  }
}
