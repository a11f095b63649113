// The proof as a tree that folds. The step in focus lights up its line in the editor.

import { html, remark } from "./dom.js";
import { coloured } from "./syntax.js";

const OPEN_STEPS = 40; // at first, the top proof shows as many levels as hold no more than this
const DEEPEST = 60; // below this, steps are listed without further indentation

export function proofView({ steps, cut, limit }, { workspace, language }) {
  if (!steps.length) return [remark("There is nothing to explain.")];
  const tree = html("ul", { class: "proof scroll", role: "tree", "aria-label": "Proof" });
  const groups = [tree];
  const places = new Map();
  const second = steps.findIndex((each, index) => index && !each.depth);
  const top = second < 0 ? steps : steps.slice(0, second);
  const openDepth = top.map((each) => each.depth).sort((a, b) => a - b)[OPEN_STEPS] ?? Infinity;
  steps.forEach((step, index) => {
    const depth = Math.min(step.depth, DEEPEST);
    const item = html("li", { role: "treeitem", tabindex: index ? -1 : 0 }, row(step, language));
    const [, file, line] = step.place?.match(/^(.*):(\d+)$/) ?? [];
    places.set(item, [file, Number(line)]);
    groups[depth].append(item);
    if (depth < DEEPEST && steps[index + 1]?.depth > depth) {
      item.setAttribute("aria-expanded", depth ? depth + 1 < openDepth || index >= top.length : !index);
      groups[depth + 1] = item.appendChild(html("ul", { role: "group" }));
    }
  });

  const items = [...places.keys()];
  const fold = (item, open) => item.ariaExpanded !== null && (item.ariaExpanded = open);
  const visit = (item) => {
    if (!item) return;
    for (const each of tree.querySelectorAll('[tabindex="0"]')) each.tabIndex = -1;
    item.tabIndex = 0;
    item.focus({ preventScroll: true });
    item.firstChild.scrollIntoView({ block: "nearest" });
    workspace.point(...places.get(item));
  };
  tree.addEventListener("click", ({ target }) => {
    const item = target.closest(".step")?.parentElement;
    if (item && !target.closest(".place")) fold(item, item.ariaExpanded !== "true");
    visit(item);
  });
  tree.addEventListener("keydown", (event) => {
    const item = event.target;
    if (!places.has(item) || event.ctrlKey || event.metaKey || event.altKey) return;
    const shown = items.filter((each) => each.offsetParent);
    const beside = (distance) => visit(shown[shown.indexOf(item) + distance]);
    const isOpen = item.ariaExpanded === "true";
    const action = {
      ArrowDown: () => beside(1),
      ArrowUp: () => beside(-1),
      ArrowRight: () => (isOpen ? beside(1) : fold(item, true)),
      ArrowLeft: () => (isOpen ? fold(item, false) : visit(item.parentElement.closest("li"))),
      Home: () => visit(shown[0]),
      End: () => visit(shown.at(-1)),
      " ": () => fold(item, !isOpen),
      Enter: () => workspace.point(...places.get(item), 1),
    }[event.key];
    if (action) event.preventDefault();
    action?.();
  });

  const all = (label, open) => {
    const onclick = () => {
      items.forEach((each, index) => {
        fold(each, open);
        each.tabIndex = index ? -1 : 0;
      });
    };
    return html("button", { class: "quiet", onclick }, label);
  };
  const roots = steps.filter((each) => !each.depth).length;
  const note = cut ? `Only the first ${steps.length} steps are shown.`
    : roots >= limit ? `The first ${limit} answers are explained.`
    : "Choose a step to see its line.";
  const spring = html("span", { class: "spring" });
  return [tree, html("div", { class: "tools" }, remark(note), spring, all("Fold all", false), all("Unfold all", true))];
}

function row({ claim, kind, reason, place }, language) {
  return html("div", { class: "step" },
    html("span", { class: `kind is-${kind}` }, kind),
    html("span", { class: "said" },
      html("code", {}, coloured(claim, language)),
      reason && [" ", html("span", { class: "reason" }, reason)]),
    place && html("span", { class: "place" }, place));
}
