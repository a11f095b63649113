// The left side: the files, the query, and the messages that point into them.

import { start } from "./api.js";
import { byId, html, tabs } from "./dom.js";
import { Editor } from "./editor.js";
import { languageOf } from "./syntax.js";

const QUERY = "<query>";

export class Workspace {
  #files = [];
  #options = {};
  #open = 0;
  #messages = [];
  #changed;

  constructor(changed, run) {
    this.#changed = changed;
    this.editor = new Editor(byId("editor"), (text) => {
      this.#files[this.#open].text = text;
      changed();
    });
    this.query = new Editor(byId("query"), changed);
    this.query.area.addEventListener("keydown", (event) => {
      const modified = event.shiftKey || event.ctrlKey || event.metaKey;
      if (event.key !== "Enter" || modified || event.isComposing) return;
      event.preventDefault();
      run();
    });
    for (const name of ["mapping", "logic"]) {
      byId(name).addEventListener("change", ({ target }) => {
        if (target.value) this.#options[name] = target.value;
        else delete this.#options[name];
        run();
      });
    }
    byId("remove-file").addEventListener("click", () => this.#remove());
    this.#offerNewFiles();
  }

  /** All that a request, or a link, holds. */
  get work() {
    const files = this.#files.map(({ name, text, imported }) => ({ name, text, imported }));
    return { files, query: this.query.area.value, options: { ...this.#options } };
  }

  get language() {
    return this.#options.logic === "shiq" ? "shiq" : languageOf(this.#files[0].name);
  }

  load({ files, query, options }) {
    this.#files = structuredClone(files);
    this.#options = { ...options };
    this.#messages = [];
    this.#showFile(0);
    this.ask(query);
  }

  ask(query) {
    this.query.show(query, /\{/.test(query) ? "rdf" : this.language);
  }

  tell(messages) {
    const distinct = new Map(messages.map((each) => [JSON.stringify(each), each]));
    const isNew = !this.#messages.some((each) => each.severity === "error");
    this.#messages = [...distinct.values()];
    const error = this.#messages.find((each) => each.severity === "error" && each.file);
    if (error && isNew) this.point(error.file, error.line);
    byId("messages").replaceChildren(...this.#messages.map((each) => this.#message(each)));
    this.#mark();
  }

  has(file) {
    return file === QUERY || this.#files.some((each) => each.name === file);
  }

  point(file, line, column) {
    if (!this.has(file)) return;
    const index = this.#files.findIndex((each) => each.name === file);
    if (index >= 0 && index !== this.#open) this.#showFile(index);
    (file === QUERY ? this.query : this.editor).point(line, column);
  }

  #message({ severity, text, hint, file, line, column }) {
    const name = `${file === QUERY ? "query" : file}:${line}`;
    const onclick = () => this.point(file, line, column);
    const place = this.has(file) ? html("button", { class: "place", onclick }, name) : name;
    const more = hint && html("span", { class: "hint" }, hint);
    return html("li", { class: severity }, html("b", {}, severity), " ", file && place, " ", text, more);
  }

  #mark() {
    const of = (name) => this.#messages.filter((each) => each.file === name && each.severity !== "note");
    this.editor.mark(of(this.#files[this.#open].name));
    this.query.mark(of(QUERY));
  }

  #showFile(index) {
    const label = ({ name, imported }) => [name, imported && html("small", {}, " used")];
    tabs(byId("files"), this.#files.map(label), index, (chosen) => this.#showFile(chosen));
    this.#open = index;
    this.editor.show(this.#files[index].text, languageOf(this.#files[index].name));
    this.#mark();
    byId("remove-file").hidden = index === 0;
    byId("add-file").hidden = this.#files.length >= start.limits.files;
    const languages = this.#files.map((each) => languageOf(each.name));
    const applies = {
      mapping: languages.every((each) => each === "psoa"),
      logic: languages.includes("rdf") && ["psoa", "rdf"].includes(languages[0]),
    };
    for (const [name, shown] of Object.entries(applies)) {
      if (!shown) delete this.#options[name];
      byId(`${name}-choice`).hidden = !shown;
      byId(name).value = this.#options[name] ?? "";
      byId(name).selectedIndex = Math.max(byId(name).selectedIndex, 0);
    }
  }

  #remove() {
    const { name, text } = this.#files[this.#open];
    if (text.trim() && !confirm(`Remove ${name} and its text?`)) return;
    this.#files.splice(this.#open, 1);
    this.#showFile(this.#open - 1);
    this.editor.area.focus();
    this.#changed();
  }

  #offerNewFiles() {
    const dialog = byId("new-file");
    const form = dialog.querySelector("form");
    const { file, imported } = form.elements;
    byId("add-file").addEventListener("click", () => {
      form.reset();
      dialog.returnValue = "";
      dialog.showModal();
    });
    file.addEventListener("input", () => {
      file.setCustomValidity(this.has(file.value) ? "Another file has this name." : "");
    });
    dialog.addEventListener("close", () => {
      if (!dialog.returnValue) return;
      this.#files.push({ name: file.value, text: "", imported: imported.checked });
      this.#showFile(this.#files.length - 1);
      this.editor.area.focus();
      this.#changed();
    });
  }
}
