"use strict";

/** The job of callbacks.py and the routes of routes.py, as promises that survive a lost request. */
class Server {
  static RETRY_AFTER_MS = [200, 500, 1000, 2000, 4000];
  /** Dash gives up in silence when one request fails. After each of these, the call is repeated. */
  static SILENCES_MS = [2000, 2000, 3000, 4000, 6000, 8000];

  #serial = 0;
  #job = null;
  #timer;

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
    return new Promise((resolve, reject) => {
      this.#job = { request: { ...request, serial: ++this.#serial }, resolve, reject, onProgress };
      clearTimeout(this.#timer);
      if (delayMs) this.#timer = setTimeout(() => this.#send(0), delayMs);
      else this.#send(0);
    });
  }

  receive(reply) {
    if (reply?.serial !== this.#serial) return;
    clearTimeout(this.#timer);
    this.#job?.resolve(reply);
    this.#job = null;
  }

  progress(reply) {
    if (reply?.serial !== this.#serial || !this.#job) return;
    this.#listen(0);
    this.#job.onProgress?.(reply);
  }

  /** The server takes a call with the same serial as the same call, so repeating it is safe. */
  #send(silences) {
    dash_clientside.set_props("solve-request", { data: { ...this.#job.request } });
    this.#listen(silences);
  }

  #listen(silences) {
    clearTimeout(this.#timer);
    const onSilence = () => {
      // A hidden tab's timers are slowed, and Dash's polls with them.
      if (document.hidden) this.#listen(silences);
      else if (silences + 1 < Server.SILENCES_MS.length) this.#send(silences + 1);
      else {
        this.#job.reject(new Error("The server cannot be reached."));
        this.#job = null;
      }
    };
    this.#timer = setTimeout(onSilence, Server.SILENCES_MS[silences]);
  }

  /** The first answer that does not come from a gateway in trouble, or else the last. */
  async #persist(url, options, timeoutMs) {
    let answer = null;
    for (const wait of [0, ...Server.RETRY_AFTER_MS]) {
      if (wait) await pause(wait);
      try {
        const signal = AbortSignal.timeout(timeoutMs);
        const response = await fetch(url, { ...options, signal });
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
