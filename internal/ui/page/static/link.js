/** @import {Request, Update} from "./types.js" */

const firstRetry = 250;
const longestRetry = 4000;

/** The socket to the server. It reconnects by itself, to the session that this tab had. */
export class Link {
  /** @type {WebSocket | undefined} */
  #socket;
  #retry = firstRetry;
  #maxMessage = Infinity;
  #onUpdate;
  #onLoss;
  session = remembered();

  /** @param {(update: Update) => void} onUpdate @param {() => void} onLoss */
  constructor(onUpdate, onLoss) {
    this.#onUpdate = onUpdate;
    this.#onLoss = onLoss;
    this.#connect();
  }

  #connect() {
    const url = new URL("socket", location.href);
    url.protocol = url.protocol.replace("http", "ws");
    url.searchParams.set("session", this.session);
    this.#socket = new WebSocket(url);
    this.#socket.addEventListener("message", (event) => this.#receive(JSON.parse(event.data)));
    let opened = false;
    this.#socket.addEventListener("open", () => (opened = true));
    this.#socket.addEventListener("close", async () => {
      this.#onLoss();
      const refusal = opened ? "" : await whyRefused();
      if (refusal) this.#onUpdate({ refusal });
      setTimeout(() => this.#connect(), this.#retry);
      this.#retry = Math.min(2 * this.#retry, longestRetry);
    });
  }

  /** @param {Update} update */
  #receive(update) {
    if (update.hello) {
      this.#retry = firstRetry;
      this.#maxMessage = update.hello.maxMessage;
      this.session = update.hello.session;
      remember(this.session);
    }
    // A hidden tab gets no animation frames, and so asks for no more of ours.
    if (update.frame) requestAnimationFrame(() => this.send({ do: "drawn" }));
    this.#onUpdate(update);
  }

  /** @param {Request} request @returns {boolean} whether it went out */
  send(request) {
    const message = new TextEncoder().encode(JSON.stringify(request));
    if (message.length > this.#maxMessage) {
      this.#onUpdate({ refusal: "the net is too large for the page; use spnsim run" });
    } else if (this.#socket?.readyState === WebSocket.OPEN) {
      this.#socket.send(message);
      return true;
    }
    return false;
  }
}

/** A browser hides the answer to a handshake that failed, so this asks again without one. */
async function whyRefused() {
  try {
    const response = await fetch("socket", { signal: AbortSignal.timeout(longestRetry) });
    return [403, 503].includes(response.status) ? (await response.text()).trim() : "";
  } catch {
    return "";
  }
}

function remembered() {
  try {
    return sessionStorage.getItem("session") ?? "";
  } catch {
    return "";
  }
}

/** @param {string} session */
function remember(session) {
  try {
    sessionStorage.setItem("session", session);
  } catch {
    // With storage turned off, a reload starts afresh.
  }
}
