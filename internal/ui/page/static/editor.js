/** @import {Net, Remark} from "./types.js" */
import { fill, find, make, onPress, setText } from "./dom.js";

const text = find("#text", HTMLTextAreaElement);
const gutter = find("#gutter", HTMLElement);
const marked = find("#marked", HTMLElement);
const remarks = find("#remarks", HTMLElement);
const picker = find("#file", HTMLInputElement);

/** The net's text, with its line numbers, errors and warnings. */
export class Editor {
  name = "";
  #saveAs = "";
  #errorLine = 0;

  /** @param {() => void} onEdit @param {(files: File[]) => void} onFiles */
  constructor(onEdit, onFiles) {
    text.addEventListener("input", () => {
      this.#number();
      onEdit();
    });
    text.addEventListener("scroll", () => this.#align());
    onPress(find("#save", HTMLElement), () => this.#save());
    onPress(find("#open", HTMLElement), () => picker.click());
    picker.addEventListener("change", () => {
      if (picker.files?.length) onFiles([...picker.files]);
      picker.value = "";
    });
    acceptDrops(onFiles);
  }

  get text() {
    return text.value;
  }

  /** @param {string} name @param {string} content */
  open(name, content) {
    this.name = this.#saveAs = name;
    setText(find("#name", HTMLElement), name);
    document.title = `${name} · spnsim`;
    text.value = content;
    text.setSelectionRange(0, 0);
    text.scrollTo(0, 0);
    this.#number();
  }

  /** @param {Net} net */
  show(net) {
    this.#saveAs = net.saveAs || this.#saveAs;
    this.#errorLine = net.error?.line ?? 0;
    text.setAttribute("aria-invalid", String(this.#errorLine > 0));
    fill(remarks, [net.error, net.warnings], () => [
      ...(net.error ? [item(net.error, "error")] : []),
      ...(net.warnings ?? []).map((warning) => item(warning, "")),
    ]);
    if (this.#errorLine > 0 && document.activeElement !== text) scrollToLine(this.#errorLine);
    this.#align();
  }

  #number() {
    const lines = text.value.split("\n").length;
    fill(gutter, lines, () => [Array.from({ length: lines }, (_, i) => i + 1).join("\n")]);
    text.parentElement?.style.setProperty("--gutter", `calc(${Math.max(String(lines).length, 2)}ch + 18px)`);
    this.#align();
  }

  #align() {
    gutter.scrollTop = text.scrollTop;
    marked.hidden = this.#errorLine === 0;
    marked.style.top = `${(this.#errorLine - 1) * lineHeight() - text.scrollTop}px`;
  }

  #save() {
    const link = make("a", "");
    link.href = URL.createObjectURL(new Blob([text.value], { type: "application/octet-stream" }));
    link.download = this.#saveAs;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}

const lineHeight = () => parseFloat(getComputedStyle(text).lineHeight);

/** @param {number} line */
function scrollToLine(line) {
  text.scrollTop = (line - 1) * lineHeight() - text.clientHeight / 2;
}

/** @param {Remark} remark @param {string} className */
function item(remark, className) {
  if (remark.line === 0) return make("li", className, remark.text);
  const jump = make("button", "", `Line ${remark.line}${remark.column ? `, column ${remark.column}` : ""}`);
  jump.addEventListener("click", () => {
    const lines = text.value.split("\n", remark.line);
    const lead = [...(lines.pop() ?? "")].slice(0, Math.max(remark.column - 1, 0)).join("");
    const offset = [...lines, lead].join("\n").length;
    text.focus();
    text.setSelectionRange(offset, offset);
    scrollToLine(remark.line);
  });
  return make("li", className, jump, remark.text);
}

/** @param {(files: File[]) => void} onFiles */
function acceptDrops(onFiles) {
  const classes = document.body.classList;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classes.add("dropping");
  });
  addEventListener("dragleave", () => classes.remove("dropping"));
  addEventListener("drop", (event) => {
    classes.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    onFiles([...event.dataTransfer.files]);
  });
}

/**
 * Reads a file's bytes as base64. The server works out the encoding.
 * @param {File} file
 * @returns {Promise<{name: string, data: string}>}
 */
export function upload(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => resolve({ name: file.name, data: String(reader.result).split(";base64,")[1] ?? "" }));
    reader.addEventListener("error", () => reject(new Error(`cannot read ${file.name}`)));
    reader.readAsDataURL(file);
  });
}
