/** @import {Frame, Hello, Request, Update} from "./types.js" */
import { find, onPress, setEnabled, setText } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Editor, upload } from "./editor.js";
import { figure } from "./format.js";
import { Link } from "./link.js";
import { Runs } from "./runs.js";
import { Settings } from "./settings.js";

/** Wall seconds for one of the run's own, from left to right on the slider. 0 is full speed. */
const slowdowns = [100_000, 30_000, 10_000, 3000, 1000, 300, 100, 30, 10, 3, 0];
const typingPause = 250;

const control = (/** @type {string} */ id) => find(`#${id}`, HTMLElement);
const pace = find("#pace", HTMLInputElement);

/** @type {Hello | undefined} */
let server;
/** @type {Frame | undefined} */
let frame;
let connected = false;
let editTimer = 0;
/** The text as it was opened, to tell whether opening another would lose an edit. */
let opened = "";
/** While the server reads another net, the form is still that of the last, so requests that take it are held. */
let opening = false;
/** @type {Request[]} */
let held = [];

const editor = new Editor(edited, openFiles);
const settings = new Settings(edited, pick);
const drawing = new Drawing(send);
const runs = new Runs(send, refuse);
const link = new Link(receive, () => {
  connected = opening = false;
  held = [];
  showExample();
  showControls();
});

/** @param {Request} request */
function send(request) {
  link.send(request);
}

/**
 * Sends a request with the form as it stands.
 * @param {Request} request
 */
function submit(request) {
  clearTimeout(editTimer);
  if (opening) {
    held = [...held.filter((earlier) => earlier.do !== request.do), request];
    return;
  }
  if (connected) refuse("");
  const form = opens(request.do) ? settings.read("", "") : settings.read(editor.name, editor.text);
  opening = link.send({ ...request, form }) && opens(request.do);
  if (!opening) showExample();
  showControls();
}

const opens = (/** @type {string | undefined} */ action) => action === "pick" || action === "open";

/** @param {boolean} succeeded */
function finishOpening(succeeded) {
  opening = false;
  showExample();
  const requests = held.splice(0);
  if (succeeded) requests.forEach(submit);
  else send({ do: "edit", form: settings.read(editor.name, editor.text) });
}

/** An example that has been edited can be chosen again. */
function showExample() {
  settings.showName(editor.text === opened ? editor.name : "");
}

function edited() {
  if (!opening) showExample();
  clearTimeout(editTimer);
  editTimer = setTimeout(() => submit({ do: "edit" }), typingPause);
}

/** @param {string} reason */
function refuse(reason) {
  control("refusal").hidden = reason === "";
  // A file's name, which may come first, keeps its case.
  setText(control("refusal"), reason.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()));
}

const mayReplace = () => editor.text === opened || confirm(`Give up your changes to ${editor.name}?`);

/** @param {string} name */
function pick(name) {
  if (name !== "" && mayReplace()) submit({ do: "pick", name });
  else showExample();
}

/** @param {File[]} files */
async function openFiles(files) {
  const limit = server?.maxFileSize ?? 0;
  if (!connected) return refuse("there is no connection to spnsim serve, which reads the file");
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (size > limit) return refuse(`the page takes nets of up to ${limit / 2 ** 20} MiB; use spnsim run`);
  if (!mayReplace()) return;
  try {
    submit({ do: "open", files: await Promise.all(files.map(upload)) });
  } catch (error) {
    refuse(error instanceof Error ? error.message : String(error));
  }
}

/** @param {Update} update */
function receive(update) {
  const reconnected = Boolean(update.hello && server);
  if (update.hello) {
    connected = true;
    server = update.hello;
    refuse("");
    settings.offer(server);
    runs.connect(server.session);
  }
  if (reconnected) {
    submit({ do: "edit" }); // what was typed meanwhile wins, and a restarted server knows nothing of it
  } else if (update.form) {
    editor.open(update.form.name, update.form.text);
    opened = editor.text;
    settings.write(update.form);
  }
  if (update.net) {
    editor.show(update.net);
    settings.show(update.net);
    drawing.showNet(update.net);
  }
  if (update.game) drawing.showGame(update.game);
  if (update.frame) {
    frame = update.frame;
    drawing.showFrame(frame);
    runs.show(frame);
    if (document.activeElement !== pace) showPace(frame.slowdown);
  }
  if (update.refusal) refuse(update.refusal);
  if (opens(update.answers)) finishOpening(Boolean(update.form));
  drawing.render();
  showControls();
}

function showControls() {
  const running = connected && Boolean(frame?.running);
  setEnabled(control("start"), connected);
  setEnabled(control("step"), connected);
  setEnabled(control("pause"), running);
  setEnabled(control("stop"), running);
  setText(control("start"), running ? "Restart" : "Start");
  setText(control("pause"), frame?.paused ? "Resume" : "Pause");
  control("status").classList.toggle("lost", !connected);
  const activity = opening ? "Opening…" : frame?.paused ? "Paused" : running ? "Running" : "Ready";
  setText(control("status"), connected ? activity : "No connection; trying again…");
}

/** @param {number} slowdown */
function showPace(slowdown) {
  const text = slowdown === 0 ? "full speed" : `${figure(slowdown)}× slower`;
  pace.value = String(slowdowns.findIndex((offered) => offered <= slowdown));
  pace.setAttribute("aria-valuetext", text);
  setText(control("pace-text"), text);
}

pace.max = String(slowdowns.length - 1);
pace.addEventListener("input", () => {
  const slowdown = slowdowns[pace.valueAsNumber];
  showPace(slowdown);
  send({ do: "pace", slowdown });
});
onPress(control("start"), () => {
  drawing.follow(true);
  runs.expect();
  submit({ do: "start" });
});
onPress(control("step"), () => (frame?.running ? send({ do: "step" }) : submit({ do: "step" })));
onPress(control("pause"), () => send({ do: frame?.paused ? "resume" : "pause" }));
onPress(control("stop"), () => send({ do: "stop" }));
addEventListener("keydown", (event) => {
  if (event.key === "Escape") refuse("");
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  control("start").click();
});
