// Joins the parts: the menu, the link, the keys, and running.

import { start } from "./api.js";
import { byId, html, tabs } from "./dom.js";
import { readLink, workOf, writeLink } from "./link.js";
import { Run, VIEWS } from "./run.js";
import { Workspace } from "./workspace.js";

const LANGUAGES = { psoa: "PSOA", rdf: "OWL 2 RL", shiq: "SHIQ", tptp: "TPTP", hybrid: "hybrid rules" };
const OWN = "";

let example, run, saving;
let view = VIEWS[0];
const workspace = new Workspace(edited, runNow);

function runNow() {
  run?.cancel();
  run = new Run(workspace);
  run.show(view);
  document.body.classList.remove("stale");
  offerQueries();
  saveLink();
}

function edited() {
  document.body.classList.add("stale");
  clearTimeout(saving);
  saving = setTimeout(saveLink, 300);
}

let saves = 0;
async function saveLink() {
  clearTimeout(saving);
  const own = (saves += 1);
  const link = await writeLink(example, workspace.work, view.name);
  if (own === saves) history.replaceState(null, "", link);
}

function open(chosen, work) {
  example = chosen;
  byId("example").value = example?.name ?? OWN;
  byId("about").textContent = example?.about ?? "";
  workspace.load(work);
}

async function openLink() {
  try {
    const linked = await readLink(location.hash || `#example=${start.examples[0].name}`);
    view = VIEWS.find((each) => each.name === linked.view) ?? view;
    offerViews();
    open(linked.example, linked.work);
    runNow();
  } catch {
    offerViews();
    run?.cancel();
    open(start.examples[0], workOf(start.examples[0]));
    document.body.classList.add("stale");
    const hint = "it may have been cut off; this is the first example instead";
    workspace.tell([{ severity: "error", text: "this link cannot be read", hint }]);
  }
}

function offerExamples() {
  const menu = byId("example");
  for (const source of new Set(start.examples.map((each) => each.source))) {
    const options = start.examples.filter((each) => each.source === source).map((each) =>
      html("option", { value: each.name }, `${each.title} · ${LANGUAGES[each.language] ?? each.language}`));
    menu.append(html("optgroup", { label: source }, options));
  }
  menu.append(html("option", { value: OWN, hidden: "" }, "From a link"));
  menu.addEventListener("change", async () => {
    const chosen = start.examples.find((each) => each.name === menu.value);
    await saveLink(); // so that Back returns to the text as it was edited
    history.pushState(null, "");
    open(chosen, workOf(chosen));
    runNow();
  });
}

function offerQueries() {
  const list = byId("suggestions");
  if (list.dataset.example !== String(example?.name)) {
    list.dataset.example = example?.name;
    const queries = example?.queries.length > 1 ? example.queries : [];
    list.replaceChildren(...queries.map((query) => {
      const onclick = () => {
        workspace.ask(query);
        runNow();
      };
      return html("button", { title: query, onclick }, query);
    }));
  }
  for (const each of list.children) each.ariaPressed = each.title === workspace.work.query;
}

function offerViews() {
  tabs(byId("views"), VIEWS.map((each) => each.title), VIEWS.indexOf(view), (index) => {
    view = VIEWS[index];
    run?.show(view);
    saveLink();
  });
}

function enlarge(on = !document.body.classList.contains("enlarged")) {
  document.body.classList.toggle("enlarged", on);
  byId("enlarge").textContent = on ? "Restore" : "Enlarge";
}

function resize(steps) {
  const size = Math.min(Math.max(Number(localStorage.getItem("size")) + steps, -3), 8);
  localStorage.setItem("size", size);
  document.documentElement.style.setProperty("--zoom", 1.1 ** size);
}

async function share() {
  await saveLink();
  const copied = await navigator.clipboard.writeText(location.href).then(() => true, () => false);
  byId("share").textContent = copied ? "Copied" : "Copy the address bar";
  setTimeout(() => (byId("share").textContent = "Copy link"), 2000);
}

function onKey(event) {
  if (document.querySelector("dialog[open]")) return;
  const edit = ({ area }) => {
    enlarge(false);
    area.focus();
  };
  const shortcuts = {
    KeyM: () => byId("example").focus(),
    KeyE: () => edit(workspace.editor),
    KeyQ: () => edit(workspace.query),
    KeyL: enlarge,
    ...Object.fromEntries(VIEWS.map((_, n) => [`Digit${n + 1}`, () => byId("views").children[n].click()])),
  };
  const isRun = event.key === "Enter" && (event.ctrlKey || event.metaKey);
  const action = isRun ? runNow : event.altKey && event.shiftKey && shortcuts[event.code];
  if (event.key === "Escape") enlarge(false);
  if (!action) return;
  event.preventDefault();
  action();
}

const buttons = {
  run: runNow,
  share,
  enlarge,
  smaller: () => resize(-1),
  larger: () => resize(1),
  keys: () => byId("help").showModal(),
};
for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", () => action());
addEventListener("keydown", onKey);
addEventListener("hashchange", openLink);
resize(0);
offerExamples();
openLink();
