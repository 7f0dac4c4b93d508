"use strict";

/** The callbacks of callbacks.py as promises, which survive a dropped request. */
class Server {
  static RETRY_AFTER_MS = [200, 500, 1000, 2000, 4000];

  #serial = 0;
  #calls = new Map();
  /** An extra wait before each poll of a job. */
  pauseMs = 0;

  constructor() {
    // Dash gives up in silence when one request fails, and offers no hook but this.
    const plain = window.fetch.bind(window);
    window.fetch = (url, options) =>
      String(url).includes("_dash-update-component")
        ? this.#persist(plain, url, options)
        : plain(url, options);
  }

  /** Ask the server. A call that is replaced by a newer one of its name never settles. */
  call(name, request, onProgress) {
    return new Promise((resolve, reject) => {
      const serial = ++this.#serial;
      this.#calls.set(name, { serial, resolve, reject, onProgress });
      dash_clientside.set_props(`${name}-request`, { data: { ...request, serial } });
    });
  }

  receive(reply) {
    this.#find(reply)?.resolve(reply);
  }

  progress(reply) {
    this.#find(reply)?.onProgress?.(reply);
  }

  #find(reply) {
    return [...this.#calls.values()].find((call) => call.serial === reply?.serial);
  }

  async #persist(plain, url, options) {
    const call = this.#calls.get(JSON.parse(options.body).output.split("-")[0]);
    const isPoll = url.includes("cacheKey=");
    let problem = "The server cannot be reached.";
    for (const wait of [isPoll ? this.pauseMs : 0, ...Server.RETRY_AFTER_MS]) {
      if (wait) await new Promise((resume) => setTimeout(resume, wait));
      try {
        const signal = AbortSignal.timeout(isPoll ? 8000 : 60000);
        const response = await plain(url, { ...options, signal });
        if (response.status === 204) {
          call.resolve({ state: "lost" }); // the server no longer accepts this job's handle
          return response;
        }
        if (response.ok) return new Response(await response.blob(), response);
        problem = `The server answered with error ${response.status}.`;
        if (response.status < 502) break;
      } catch (error) {
        if (error.name === "TimeoutError" && wait >= 500) break;
      }
    }
    call.reject(new Error(problem));
    return new Response(null, { status: 204 });
  }
}
