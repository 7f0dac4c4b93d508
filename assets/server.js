"use strict";

/** The job of callbacks.py and the routes of routes.py, as promises that survive a lost request. */
class Server {
  static RETRY_AFTER_MS = [200, 500, 1000, 2000, 4000];

  #plain = window.fetch.bind(window);
  #serial = 0;
  #job = null;
  #sending;
  /** An extra wait before each poll of a job. */
  pauseMs = 0;

  constructor() {
    // Dash gives up in silence when one request fails, and offers no hook but this.
    window.fetch = (url, options) =>
      String(url).includes("_dash-update-component")
        ? this.#relay(url, options)
        : this.#plain(url, options);
  }

  /** Post to a route. Gives the response, read to its end. */
  async post(route, body) {
    const response = await this.#persist(route, { method: "POST", body }, 180000);
    if (response.ok) return response;
    const { problem } = await response.json().catch(() => ({}));
    if (problem) throw new Error(problem);
    if (response.status === 413) throw new Error("That is more than this server accepts.");
    throw new Error(`The server answered with error ${response.status}.`);
  }

  async ask(route, body) {
    return (await this.post(route, body)).json();
  }

  /** Send a file, unless it is one that the server would cut off. */
  async upload(route, file, mostBytes) {
    if (file.size <= mostBytes) return this.ask(route, file);
    throw new Error(`The file has ${bytes(file.size)}. Allowed: up to ${bytes(mostBytes)}.`);
  }

  /** The number that the next call of `solve` will have. */
  get nextSerial() {
    return this.#serial + 1;
  }

  /** Call the background callback. A call that is replaced by a newer one never settles. */
  solve(request, onProgress, delayMs = 0) {
    const data = { ...request, serial: ++this.#serial };
    const send = () => dash_clientside.set_props("solve-request", { data });
    clearTimeout(this.#sending);
    return new Promise((resolve, reject) => {
      this.#job = { resolve, reject, onProgress };
      if (delayMs) this.#sending = setTimeout(send, delayMs);
      else send();
    });
  }

  receive(reply) {
    if (reply?.serial === this.#serial) this.#job.resolve(reply);
  }

  progress(reply) {
    if (reply?.serial === this.#serial) this.#job.onProgress?.(reply);
  }

  async #relay(url, options) {
    const [job, isPoll] = [this.#job, url.includes("cacheKey=")];
    try {
      if (isPoll && this.pauseMs) await pause(this.pauseMs);
      const response = await this.#persist(url, options, isPoll ? 8000 : 60000);
      // With no content, the server no longer accepts this job's handle.
      if (response.status === 204) job.resolve({ state: "lost" });
      if (response.ok) return response;
      job.reject(new Error(`The server answered with error ${response.status}.`));
    } catch (error) {
      job.reject(error);
    }
    return new Response(null, { status: 204 });
  }

  /** The first answer that does not come from a gateway in trouble, or else the last. */
  async #persist(url, options, timeoutMs) {
    let answer = null;
    for (const wait of [0, ...Server.RETRY_AFTER_MS]) {
      if (wait) await pause(wait);
      try {
        const signal = AbortSignal.timeout(timeoutMs);
        const response = await this.#plain(url, { ...options, signal });
        if (response.status === 204) return response;
        answer = new Response(await response.arrayBuffer(), response);
        if (answer.status < 502) break;
      } catch (error) {
        if (error.name === "TimeoutError" && wait >= 500) break;
      }
    }
    if (!answer) throw new Error("The server cannot be reached.");
    return answer;
  }
}
