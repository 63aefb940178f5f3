/** @import {Frame, Game, Net, Request} from "./types.js" */
import { fill, find, onPress, setEnabled, setText, shape } from "./dom.js";
import { counted, figure } from "./format.js";

const host = find("#drawing", HTMLElement);
const caption = find("#tokens", HTMLElement);
const control = (/** @type {string} */ id) => find(`#${id}`, HTMLElement);
const mostDots = 5;

/** The net's picture, with the tokens of the token game or of the run. */
export class Drawing {
  /** @type {Net | undefined} */
  #net;
  /** @type {Game | undefined} */
  #game;
  /** @type {Frame | undefined} */
  #frame;
  #following = false;
  #svg = "";

  /** @param {(request: Request) => void} send */
  constructor(send) {
    const fire = (/** @type {Event} */ event) => {
      const transition = event.target instanceof Element && event.target.closest(".transition.enabled");
      if (!transition) return;
      event.preventDefault();
      send({ do: "fire", transition: Number(transition.getAttribute("data-transition")) });
    };
    host.addEventListener("click", fire);
    host.addEventListener("keydown", (event) => {
      if ((event.key === "Enter" || event.key === " ") && !event.ctrlKey && !event.metaKey) fire(event);
    });
    for (const id of ["undo", "reset"]) onPress(control(id), () => send({ do: id }));
    for (const [id, other] of [["play", "follow"], ["follow", "play"]]) {
      onPress(control(id), () => {
        this.follow(id === "follow");
        control(other).focus();
      });
    }
    onPress(control("enlarge"), () => control("enlarge").setAttribute("aria-pressed", String(control("net").classList.toggle("enlarged"))));
  }

  /** @param {Net} net */
  showNet(net) {
    this.#net = net;
    this.#game = undefined;
    host.classList.toggle("stale", net.drawing === "");
    if (net.drawing !== "") setText(control("description"), net.description || "Net");
    if (net.drawing !== "" && net.drawing !== this.#svg) {
      this.#svg = net.drawing;
      host.replaceChildren(picture(net.drawing));
    }
  }

  /** @param {Game} game */
  showGame(game) {
    this.#game = game;
  }

  /** @param {Frame} frame */
  showFrame(frame) {
    if (frame.running && !this.#frame?.running) this.#following = true;
    this.#frame = frame;
  }

  /** @param {boolean} following */
  follow(following) {
    this.#following = following;
    this.render();
  }

  render() {
    const game = this.#net?.drawing ? this.#game : undefined;
    const tokens = this.#frame?.tokens;
    const following = Boolean(game && tokens && this.#following);
    control("play").hidden = !following;
    control("follow").hidden = following || !game || !tokens;
    control("undo").hidden = control("reset").hidden = following || !game;
    setEnabled(control("undo"), Boolean(game?.canUndo));
    setEnabled(control("reset"), Boolean(game?.firings));
    light(following ? [] : (game?.enabled ?? []));
    caption.setAttribute("aria-live", following ? "off" : "polite");
    if (following && tokens) {
      placeTokens(tokens.marking ?? []);
      setText(caption, `The run's tokens at time ${figure(tokens.time, 6)}`);
    } else if (game) {
      placeTokens(game.marking ?? []);
      setText(caption, game.error || `Token game: ${counted(game.firings, "firing")}. ${game.enabled ? "Click a lit transition." : "Nothing can fire."}`);
    } else {
      setText(caption, this.#net?.large ? `${this.#net.size}: drawn as LPs and channels` : "");
    }
  }
}

/**
 * The server has escaped all names. Its text is read as XML, and the page's policy runs no script in it.
 * @param {string} text
 */
function picture(text) {
  const svg = find("svg", SVGSVGElement, new DOMParser().parseFromString(text, "image/svg+xml"));
  host.style.setProperty("--natural-width", `${svg.getAttribute("width")}px`);
  svg.setAttribute("role", "group");
  for (const transition of svg.querySelectorAll(".transition")) {
    const bar = find(".shape", SVGRectElement, transition);
    const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => Number(bar.getAttribute(name)));
    bar.before(shape("rect", { class: "halo", x: x - 4, y: y - 3, width: width + 8, height: height + 6, rx: 4 }));
    transition.setAttribute("role", "button");
    transition.setAttribute("aria-label", `Fire ${transition.querySelector("title")?.textContent}`);
  }
  return svg;
}

/** @param {number[]} enabled */
function light(enabled) {
  for (const transition of host.querySelectorAll(".transition")) {
    const lit = enabled.includes(Number(transition.getAttribute("data-transition")));
    transition.classList.toggle("enabled", lit);
    transition.setAttribute("tabindex", lit ? "0" : "-1");
    setEnabled(transition, lit);
  }
}

/** @param {number[]} marking */
function placeTokens(marking) {
  for (const place of host.querySelectorAll(".place")) {
    const circle = find(".shape", SVGCircleElement, place);
    if (circle.hasAttribute("stroke-dasharray")) continue; // a place drawn again shows its tokens once
    const tokens = marking[Number(place.getAttribute("data-place"))] ?? 0;
    const count = tokens <= mostDots ? "" : tokens < 1e5 ? String(tokens) : tokens.toExponential(1).replace("+", "");
    const label = find(".tokens", SVGTextElement, place);
    place.setAttribute("data-tokens", String(tokens));
    setText(label, count);
    label.setAttribute("font-size", String(Math.min(14, 48 / Math.max(count.length, 1))));
    fill(find(".dots", SVGGElement, place), tokens, () => dots(circle, count ? 0 : tokens));
  }
}

/** @param {SVGCircleElement} circle @param {number} count */
function dots(circle, count) {
  const reach = count > 1 ? 3.5 + count : 0;
  const start = count === 2 ? 0 : count === 4 ? Math.PI / 4 : -Math.PI / 2;
  return Array.from({ length: count }, (_, i) => {
    const angle = start + (2 * Math.PI * i) / count;
    return shape("circle", { cx: circle.cx.baseVal.value + reach * Math.cos(angle), cy: circle.cy.baseVal.value + reach * Math.sin(angle), r: 3.5 });
  });
}
