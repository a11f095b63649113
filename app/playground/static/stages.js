// Each stage beside the one before it, with what its pass took out and put in.

import { html, remark, tabs } from "./dom.js";
import { codeLine } from "./syntax.js";

const ONTOLOGY_STAGES = ["schema", "specialise"];
const AXIOM_STAGES = ["source", "parse", "nnf", "name", "transitivity"];

let remembered = null; // so that an edit shows its effect on the same pass

export function stagesView({ stages }, { language }) {
  const list = html("div", { class: "chips", role: "tablist", "aria-label": "Stages" });
  const sheet = html("div", { class: "stages scroll", role: "tabpanel", "aria-label": "Stage", tabindex: 0 });
  const languageAt = (name) => {
    if (ONTOLOGY_STAGES.includes(name)) return "rdf";
    if (language === "shiq") return AXIOM_STAGES.includes(name) ? "shiq" : "prolog";
    return language === "rdf" && name !== "source" ? "psoa" : language;
  };
  const show = (index) => {
    const { name, changed, blocks } = stages[index];
    const before = stages[index - 1]?.name ?? "source";
    sheet.replaceChildren(
      html("h3", {}, index ? ["after ", html("b", {}, before)] : "as written"),
      html("h3", {}, "after ", html("b", {}, name), !changed && ", which changes nothing here"),
      ...blocks.flatMap(([left, right]) => [
        side(left, languageAt(before), "del"),
        side(right, languageAt(name), "ins"),
      ]),
    );
    requestAnimationFrame(() => {
      const change = sheet.querySelector(".del, .ins");
      const isBelow = change?.offsetTop > sheet.clientHeight * 0.7;
      sheet.scrollTop = isBelow ? change.offsetTop - sheet.clientHeight / 3 : 0;
    });
  };
  if (!stages.length) return [remark("This knowledge base has no stages.")];
  const first = [
    stages.findIndex((each) => each.name === remembered),
    stages.findIndex((each, index) => index && each.changed),
    0,
  ].find((index) => index >= 0);
  const labels = stages.map(({ name, changed }) =>
    changed ? name : html("span", { class: "idle", title: "It changes nothing here." }, name));
  tabs(list, labels, first, (index) => {
    remembered = stages[index].name;
    show(index);
  });
  show(first);
  return [list, sheet];
}

function side(pieces, language, tag) {
  const lines = [{ text: "", marks: [] }];
  for (const [piece, marked] of pieces) {
    piece.split("\n").forEach((part, index) => {
      if (index) lines.push({ text: "", marks: [] });
      const line = lines.at(-1);
      if (marked && part) line.marks.push([line.text.length, line.text.length + part.length]);
      line.text += part;
    });
  }
  if (!lines.at(-1).text) lines.pop();
  const rows = lines.map(({ text, marks }) => {
    const isWhole = marks.length === 1 && text.slice(...marks[0]) === text.trim();
    const row = codeLine(text, language, marks, tag);
    row.classList.toggle("whole", isWhole);
    row.classList.toggle(tag, marks.length > 0);
    return row;
  });
  return html("div", { class: "side code" }, rows);
}
