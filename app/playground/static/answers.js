// A row for each engine, filled in as its reply arrives, and the answers of the chosen one.

import { start } from "./api.js";
import { byId, counted, html, remark, tabs } from "./dom.js";

const FAILURES = { input: "not run", refusal: "refuses", limit: "stopped", clash: "clash", fault: "failed" };

export const problem = ({ text, hint, file, line }) =>
  html("p", { class: "problem" }, file && `${file}:${line}: `, text, hint && html("span", { class: "hint" }, hint));

const time = (seconds) =>
  seconds < 1 ? `${Math.round(seconds * 1000) || "<1"} ms` : `${seconds.toFixed(1)} s`;

let chosen = null; // until the user picks an engine, the first that has answered is shown

/** `replies` has an entry for each installed engine that has finished. */
export function showAnswers(replies, shorten) {
  const { engines } = start;
  const all = engines.map((each) => replies[each.name]);
  const answered = all.filter((each) => each?.answers);
  const longest = Math.max(...answered.map(({ seconds }) => Object.values(seconds).reduce((a, b) => a + b)));
  const index = chosen ?? Math.max(0, all.indexOf(answered[0] ?? all.find(Boolean)));
  const rows = engines.map((each) => row(each, replies[each.name], longest));
  const show = (shown) => byId("answers").replaceChildren(...body(engines[shown], all[shown], shorten));
  tabs(byId("engines"), rows, index, (picked) => show((chosen = picked)));
  show(index);
  const pending = engines.some((each) => each.version && !replies[each.name]);
  const differ = new Set(answered.map((each) => each.digest)).size > 1;
  const verdict = byId("verdict");
  verdict.className = differ ? "differ" : "agree";
  const agree = `✓ ${answered.length} engines agree${pending ? " so far" : ""}`;
  verdict.textContent = differ ? "✗ The answers differ" : answered.length < 2 ? "" : agree;
  byId("outcome").setAttribute("aria-busy", pending);
}

function row({ name, title, version }, reply, longest) {
  const engine = html("span", { class: "engine" }, title, " ", html("small", {}, version));
  const heading = (kind, text) => html("span", { class: "heading" }, engine, html("b", { class: kind }, text));
  if (!version) return [heading("absent", "not installed")];
  if (!reply) return [heading("pending", "running")];
  if (reply.error) {
    const { kind, text } = reply.error;
    const why = kind !== "input" && html("small", { class: "why" }, text.replace(`${name}: `, ""));
    return [heading(kind, FAILURES[kind]), why];
  }
  const { translate, start, load, query, collect } = reply.seconds;
  const parts = Object.entries({ translate, start, load, query: query + collect });
  const meter = parts.map(([part, seconds]) => {
    const bar = html("i", { class: part });
    bar.style.width = `${(100 * seconds) / longest}%`;
    return bar;
  });
  const times = parts.map(([part, seconds]) =>
    html("small", { "aria-label": `${part} ${time(seconds)}` }, time(seconds)));
  return [
    heading("done", counted(reply.count, "answer")),
    html("span", { class: "meter" }, meter),
    html("span", { class: "times" }, times),
  ];
}

function body({ title, version, install }, reply, shorten) {
  if (!version) return [problem({ text: `${title} is not installed`, hint: install })];
  if (!reply) return [remark("Running…")];
  if (reply.error?.kind === "input") return [remark("Correct the error, and run again.")];
  if (reply.error) return [problem(reply.error)];
  const { variables, answers, count, complete } = reply;
  const notes = [
    count > answers.length && remark(`These are the first ${answers.length} of ${counted(count, "answer")}.`),
    !complete && remark("Answers may be missing; the message by the editor says why."),
  ].filter(Boolean);
  if (!count || !variables.length) {
    const word = !count ? "No" : answers[0].truth === "undefined" ? "Undefined" : "Yes";
    const condition = answers[0]?.condition && [" ", truth(answers[0])];
    return [html("p", { class: `plain ${word.toLowerCase()}` }, word, condition), ...notes];
  }
  const doubts = answers.some((each) => each.truth !== "true");
  const cell = (value = "") => html("td", { title: value }, shorten(value));
  const rows = answers.map((each) =>
    html("tr", {}, variables.map((name) => cell(each.bindings[name])), doubts && html("td", {}, truth(each))),
  );
  const names = variables.map((name) => html("th", { scope: "col", class: "variable" }, name));
  const head = html("tr", {}, names, doubts && html("th", { scope: "col" }, "truth"));
  return [html("table", {}, html("thead", {}, head), html("tbody", {}, rows)), ...notes];
}

const truth = ({ truth, condition }) =>
  html("span", { class: `truth ${truth}` }, condition ? `if ${condition}` : truth);

/** Writes an IRI with a prefix that the files declare. */
export function shortener(files) {
  const declared = /(?:@prefix|PREFIX|Prefix\s*\()\s*([\w-]*:)\s*=?\s*<([^<>\s]+)>/g;
  const prefixes = files.flatMap(({ text }) => [...text.matchAll(declared)]);
  return (value) =>
    value.replace(/"(?:[^"\\]|\\.)*"|<([^<>\s]+)>/g, (whole, iri) => {
      const fits = ([, , space]) => iri?.startsWith(space) && /^[\w-]+$/.test(iri.slice(space.length));
      const found = prefixes.find(fits);
      return found ? found[1] + iri.slice(found[2].length) : whole;
    });
}
