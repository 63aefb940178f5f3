/** @import {Form, Hello, Net} from "./types.js" */
import { fill, find, make, setChoices, setText } from "./dom.js";

const input = (/** @type {string} */ id) => find(`#${id}`, HTMLInputElement);
const select = (/** @type {string} */ id) => find(`#${id}`, HTMLSelectElement);
const params = find("#params", HTMLElement);
const typed = /** @type {const} */ (["until", "seed", "replications", "lps"]);
const chosen = /** @type {const} */ (["platform", "cancel", "send"]);

/** The fields beside the net. */
export class Settings {
  /** @type {Map<string, string>} */
  #set = new Map();
  #scenario = "";
  /** @type {string[]} */
  #nets = [];
  #onChange;

  /** @param {() => void} onChange @param {(name: string) => void} onPick */
  constructor(onChange, onPick) {
    this.#onChange = onChange;
    select("nets").addEventListener("change", () => onPick(select("nets").value));
    select("scenario").addEventListener("change", () => {
      this.#scenario = select("scenario").value;
      onChange();
    });
    for (const id of ["protocol", "beside"]) {
      select(id).addEventListener("change", () => {
        setProtocol(id, select(id).value);
        onChange();
      });
    }
    for (const id of [...typed, "protocol-options", "beside-options"]) input(id).addEventListener("input", onChange);
    for (const id of chosen) select(id).addEventListener("change", onChange);
    input("extra").addEventListener("change", () => {
      const [name, ...value] = input("extra").value.split("=");
      this.#setParam(name.trim(), value.join("="));
      input("extra").value = "";
    });
  }

  /** @param {Hello} hello */
  offer(hello) {
    this.#nets = hello.nets;
    setChoices(select("protocol"), hello.protocols, select("protocol").value);
    setChoices(select("beside"), ["", ...hello.protocols], select("beside").value, "nothing");
    setChoices(select("platform"), hello.platforms, select("platform").value);
    setText(find("#version", HTMLElement), `spnsim ${hello.version}`);
  }

  /** @param {string} name */
  showName(name) {
    const builtIn = this.#nets.includes(name);
    setChoices(select("nets"), builtIn ? this.#nets : ["", ...this.#nets], builtIn ? name : "", "your own");
  }

  /** @param {Form} form */
  write(form) {
    this.showName(form.name);
    this.#scenario = form.scenario;
    this.#set = new Map(Object.entries(form.set ?? {}));
    fill(params, null, () => []);
    for (const id of typed) input(id).value = form[id];
    for (const id of chosen) select(id).value = form[id];
    setProtocol("protocol", form.protocol);
    setProtocol("beside", form.beside);
  }

  /** @param {string} name @param {string} text @returns {Form} */
  read(name, text) {
    return {
      name, text, scenario: this.#scenario, set: Object.fromEntries(this.#set), protocol: protocol("protocol"), beside: protocol("beside"),
      until: input("until").value, seed: input("seed").value, replications: input("replications").value, lps: input("lps").value,
      platform: select("platform").value, cancel: select("cancel").value, send: select("send").value,
    };
  }

  /** @param {Net} net */
  show(net) {
    find("#extra-row", HTMLElement).hidden = !net.open;
    for (const id of typed) input(id).placeholder = net.defaults?.[id] ?? input(id).placeholder;
    if (!net.read && !net.open && params.childElementCount > 0) return;

    // What an edit has taken out of the net keeps its field while it is set, so that it can be cleared.
    const scenarios = [...new Set(["", ...(net.scenarios ?? []), this.#scenario])];
    setChoices(select("scenario"), scenarios, this.#scenario, "none");
    const values = new Map((net.params ?? []).map((param) => [param.name, param.value]));
    const names = [...new Set([...values.keys(), ...this.#set.keys()])];
    fill(params, names, () => names.map((name) => this.#paramField(name)));
    params.querySelectorAll("input").forEach((field, i) => {
      field.placeholder = field.title = values.get(names[i]) ?? "";
    });
    find("#param-box", HTMLElement).hidden = names.length === 0 && !net.open;
  }

  /** @param {string} name */
  #paramField(name) {
    const field = make("input", "");
    Object.assign(field, { name, value: this.#set.get(name) ?? "", autocomplete: "off", spellcheck: false });
    field.addEventListener("input", () => this.#setParam(name, field.value));
    return make("label", "", name, field);
  }

  /** @param {string} name @param {string} value */
  #setParam(name, value) {
    if (value.trim() === "") this.#set.delete(name);
    else this.#set.set(name, value.trim());
    this.#onChange();
  }
}

/** @param {string} id */
function protocol(id) {
  const name = select(id).value;
  const options = input(`${id}-options`).value.trim();
  if (name === "" || options === "") return name;
  return name + (name.includes(":") ? "," : ":") + options;
}

/** @param {string} id @param {string} text */
function setProtocol(id, text) {
  const names = [...select(id).options].map((option) => option.value);
  const name = names.find((known) => text === known || text.startsWith(`${known}:`) || text.startsWith(`${known},`)) ?? names[0];
  select(id).value = name;
  Object.assign(input(`${id}-options`), { value: text.slice(name.length + 1), disabled: name === "" });
}
