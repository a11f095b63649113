// A plain text area with invisible letters, over a coloured copy of its lines.
// So typing, undo, selection and screen readers all work as the browser has them.

import { html } from "./dom.js";
import { coloured } from "./syntax.js";

export class Editor {
  #lines;
  #drawn = [];
  #language = "psoa";
  #messages = [];
  #pointed = 0;

  constructor(root, onChange) {
    this.#lines = root.querySelector(".lines");
    this.area = root.querySelector("textarea");
    this.area.addEventListener("input", () => {
      this.#pointed = 0;
      this.mark([]);
      onChange(this.area.value);
    });
  }

  show(text, language) {
    this.area.value = text;
    this.area.setSelectionRange(0, 0);
    this.#language = language;
    this.#pointed = 0;
    this.mark([]);
    this.#lines.closest(".editor").scrollTop = 0;
  }

  /** Errors and warnings, each with a line and a column. */
  mark(messages) {
    this.#messages = messages;
    this.area.setAttribute("aria-invalid", messages.some((each) => each.severity === "error"));
    this.#draw();
  }

  /** Bring a line into view. With a column, the caret goes there too. */
  point(line, column) {
    this.#pointed = line;
    this.#draw();
    if (column) {
      const lines = this.area.value.split("\n");
      const before = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
      const offset = before + unitsBefore(lines[line - 1] ?? "", column);
      this.area.focus({ preventScroll: true });
      this.area.setSelectionRange(offset, offset);
    }
    this.#lines.children[line - 1]?.scrollIntoView({ block: "nearest" });
  }

  #draw() {
    const texts = this.area.value.split("\n");
    const rows = texts.map((text, index) => {
      const message = this.#messages.find((each) => each.line === index + 1);
      const state = message?.severity ?? (this.#pointed === index + 1 ? "pointed" : "");
      return { text, state, column: message?.column, key: [this.#language, state, message?.column, text].join() };
    });
    // Only the lines between the unchanged start and end are made anew.
    const old = this.#drawn;
    const most = Math.min(old.length, rows.length);
    let [head, tail] = [0, 0];
    while (head < most && old[head].key === rows[head].key) head += 1;
    while (head + tail < most && old.at(-1 - tail).key === rows.at(-1 - tail).key) tail += 1;
    [...this.#lines.children].slice(head, old.length - tail).forEach((each) => each.remove());
    const fresh = document.createDocumentFragment();
    for (const row of rows.slice(head, rows.length - tail)) fresh.append(this.#line(row));
    this.#lines.insertBefore(fresh, this.#lines.children[head] ?? null);
    this.#drawn = rows;
  }

  #line({ text, state, column }) {
    const marks = [];
    if (column && text) {
      const start = Math.min(unitsBefore(text, column), text.length - 1);
      marks.push([start, start + text.slice(start).match(/^(<[^>\s]*>|'[^']*'|[\w?:-]+|.)/su)[0].length]);
    }
    return html("div", { class: `line ${state}` }, coloured(text, this.#language, marks));
  }
}

// The server counts characters, and JavaScript counts UTF-16 units.
const unitsBefore = (text, column) => [...text].slice(0, column - 1).join("").length;
