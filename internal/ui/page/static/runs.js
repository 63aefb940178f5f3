/** @import {Frame, Request, Run} from "./types.js" */
import * as charts from "./charts.js";
import { fill, find, make, onPress, setChoices, setEnabled, setText } from "./dom.js";
import { counted, figure, timeUnit } from "./format.js";

const host = find("#runs", HTMLElement);

/** @type {Record<string, (stage: charts.Stage) => void>} */
const drawers = {
  history: charts.history, "close-up": charts.closeUp, shares: charts.shares, arrivals: charts.arrivals,
  blocking: charts.blocking, correlations: charts.correlations, trend: charts.trend,
};

/** @type {Record<string, string>} */
const states = { until: "finished", firings: "finished", gave_up: "gave up", interrupted: "stopped" };

/** A card for each run. */
export class Runs {
  /** @type {Frame | undefined} */
  #frame;
  #session = "";
  #expected = false;
  #focus = { do: "focus", channel: "", measure: "" };
  #send;
  #refuse;

  /** @param {(request: Request) => void} send @param {(reason: string) => void} refuse */
  constructor(send, refuse) {
    this.#send = send;
    this.#refuse = refuse;
    addEventListener("resize", () => this.#frame && this.show(this.#frame));
  }

  /** @param {string} session */
  connect(session) {
    this.#session = session;
    this.#send(this.#focus);
  }

  /** Has the next run scrolled into view, should its charts lie below the window. */
  expect() {
    this.#expected = true;
  }

  /** @param {Frame} frame */
  show(frame) {
    this.#frame = frame;
    const all = frame.runs ?? [];
    find("#welcome", HTMLElement).hidden = all.length > 0;
    fill(host, all.length, () => all.map(() => this.#newCard()));
    // Widths are read before anything is drawn, so that the page is laid out once.
    const width = host.querySelector("figure")?.clientWidth ?? 0;
    const silent = all.every((run) => run.replicated || run.lps === 1);
    all.forEach((run, index) => {
      const card = host.children[index];
      card.classList.toggle("silent", silent);
      showHead(card, run, frame.paused);
      for (const [name, draw] of Object.entries(drawers)) draw({ figure: find(`figure.${name}`, HTMLElement, card), width, run, all });
      showChoice(find(".channel", HTMLSelectElement, card), run.channels, run.channel?.name);
      showChoice(find(".measure", HTMLSelectElement, card), run.measures?.rows?.map((row) => row[0]) ?? [], run.trend?.name);
      showMeasures(card, run);
      showRepeat(card, run, `download/${this.#session}/${index}/`);
    });
    if (all.length === 0) return;
    if (this.#expected && host.getBoundingClientRect().top > innerHeight - 300) host.scrollIntoView();
    this.#expected = false;
    if (host.querySelector("figure")?.clientWidth !== width) requestAnimationFrame(() => this.#frame === frame && this.show(frame));
  }

  #newCard() {
    const card = find(".run", HTMLElement, document.importNode(find("#run", HTMLTemplateElement).content, true));
    for (const name of /** @type {const} */ (["channel", "measure"])) {
      const select = find(`.${name}`, HTMLSelectElement, card);
      select.addEventListener("change", () => {
        this.#focus[name] = select.value;
        this.#send(this.#focus);
      });
    }
    onPress(find(".copy", HTMLElement, card), () => {
      const command = find(".command", HTMLElement, card);
      getSelection()?.selectAllChildren(command); // all that can be done where the browser offers no clipboard
      navigator.clipboard?.writeText(command.textContent ?? "").catch(() => this.#refuse("the browser would not copy; the command is selected"));
    });
    for (const link of card.querySelectorAll("a")) {
      link.addEventListener("click", (event) => {
        if (link.title === "") return;
        event.preventDefault();
        this.#refuse(link.title);
      });
    }
    return card;
  }
}

/** @param {Element} card @param {Run} run @param {boolean} paused */
function showHead(card, run, paused) {
  const charted = run.lps > charts.shownLPs ? `, of which the charts show ${charts.shownLPs}` : "";
  const lps = run.lps > 0 ? counted(run.lps, "LP") + charted : "";
  fill(find(".protocol", HTMLElement, card), [run.protocol, lps], () => [run.protocol, make("small", "", lps)]);
  const state = find(".state", HTMLElement, card);
  state.dataset.state = run.state === "running" && paused ? "paused" : (states[run.state] ?? run.state);
  setText(state, state.dataset.state);
  find("progress", HTMLProgressElement, card).value = run.fraction ?? 0;

  const unit = timeUnit(run.clock);
  const facts = [
    run.replicated ? ["Replications", figure(run.replications)] : ["GVT", figure(run.gvt), "Global virtual time: nothing before it can be undone"],
    [run.modelled ? "Modelled time" : "Real time", `${figure(run.clock * unit.perSecond, 3)} ${unit.name}`],
    ["Firings", figure(run.firings), "Those that are committed"],
    ["Rollbacks", figure(run.rollbacks)],
    ["Antimessages", figure(run.antimessages)],
    ["RPE", run.rpe?.toFixed(2) ?? "–", "Steps undone for each step that stands"],
  ];
  fill(find(".facts", HTMLElement, card), facts, () =>
    facts.map(([name, value, title = ""]) => Object.assign(make("div", "", make("dt", "", name), make("dd", "", value)), { title })));

  const error = run.error && (run.error.line ? `Line ${run.error.line}: ` : "") + run.error.text;
  fill(find(".notes", HTMLElement, card), [error, run.notes], () => [
    ...(error ? [make("li", "error", error)] : []),
    ...(run.notes ?? []).map((note) => make("li", "", note)),
  ]);
}

/** @param {HTMLSelectElement} select @param {string[]} names @param {string | undefined} chosen */
function showChoice(select, names, chosen) {
  select.hidden = names.length === 0;
  setChoices(select, names, chosen ?? select.value);
}

/** @param {Element} card @param {Run} run */
function showMeasures(card, { measures, more, digest }) {
  const row = (/** @type {"th" | "td"} */ tag, /** @type {string[]} */ cells) => make("tr", "", ...cells.map((cell) => make(tag, "", cell)));
  fill(find("table", HTMLElement, card), measures, () =>
    measures?.rows ? [make("thead", "", row("th", measures.columns)), make("tbody", "", ...measures.rows.map((cells) => row("td", cells)))] : []);
  const remarks = [!measures && "None yet.", more > 0 && `The downloads have ${figure(more)} more.`, digest && `Digest of the committed firings: ${digest}`];
  setText(find(".measures .hint", HTMLElement, card), remarks.filter(Boolean).join(" "));
}

/** @param {Element} card @param {Run} run @param {string} folder */
function showRepeat(card, run, folder) {
  // A line must not break after a flag's dashes.
  fill(find(".command", HTMLElement, card), run.command, () => run.command.split(/( )/).map((word) => (word === " " ? word : make("span", "", word))));
  setText(find(".unsaved", HTMLElement, card), run.unsaved && `First save the net as ${run.unsaved}, with Save above its text.`);
  for (const link of card.querySelectorAll("a")) {
    const file = link.dataset.file ?? "";
    link.href = folder + file;
    link.title = run.files[file];
    setEnabled(link, link.title === "");
  }
}
