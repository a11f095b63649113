// The generated programs: one at a time, or all side by side.

import { problem } from "./answers.js";
import { start } from "./api.js";
import { html, tabs } from "./dom.js";
import { codeLine } from "./syntax.js";

const HEADING = /^[%#] ---- (.*) ----$/; // from the first of these on, a program is run-time support

let remembered = 0;

export function programsView({ programs }) {
  const list = html("div", { class: "chips", role: "tablist", "aria-label": "Programs" });
  const sheet = html("div", { class: "programs", role: "tabpanel", "aria-label": "Program" });
  const columns = start.engines.map(({ name, title }) =>
    html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": title },
      html("h3", {}, html("b", {}, title)),
      programs[name].error ? problem(programs[name].error) : listing(programs[name].text)));
  const show = (index) => {
    remembered = index;
    sheet.replaceChildren(...(columns[index] ? [columns[index]] : columns));
  };
  tabs(list, [...start.engines.map((each) => each.title), "side by side"], remembered, show);
  show(remembered);
  return [list, sheet];
}

function listing(text) {
  const whole = html("div", { class: "code" });
  const language = text.startsWith("# ") ? "python" : "prolog";
  let part = whole;
  for (const line of text.trimEnd().split("\n")) {
    if (HEADING.test(line)) {
      part = whole.appendChild(html("details", {}, html("summary", { class: "comment" }, line)));
    } else {
      part.append(codeLine(line, language));
    }
  }
  return whole;
}
