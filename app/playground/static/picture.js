// The objects as boxes, with their classes and values, and their links as arrows.

import { counted, html, remark, svg } from "./dom.js";
import { bounds, layOut } from "./layout.js";
import { border } from "./polish.js";

// In the picture's own units. The font is monospaced, so a text's width follows from its length.
const LETTER = 8.5;
const LINE = 19;
const PADDING = 10;
const LONGEST = 28;
const BEND = 34;
const MAX_ZOOM = 1.5;
const MIN_ZOOM = 0.6;

const clipped = (text) => ([...text].length > LONGEST ? `${[...text].slice(0, LONGEST - 1).join("")}…` : text);
const widthOf = (lines) => LETTER * Math.max(...lines.map((each) => clipped(each.text).length));

/** A condition goes on a line of its own, under what it qualifies. */
const linesOf = (items, kind) =>
  items.flatMap(({ text, doubt }) => [{ text, kind }, { text: doubt, kind: "doubt" }]).filter((each) => each.text);

export function pictureView({ nodes, links, cut, skipped }, { answered, aspect }) {
  const notes = [
    cut && "Only a part is drawn.",
    skipped.length > 0 && `Left out, since they cannot be listed: ${skipped.slice(0, 8).join(", ")}.`,
  ].filter(Boolean);
  if (!nodes.length) return [remark(["There are no objects to draw.", ...notes].join(" "))];
  const boxes = new Map(nodes.map((node) => [node.id, box(node)]));
  const arrows = links.map((link) => {
    const lines = linesOf(link.labels, "relation");
    const doubt = link.labels.every((each) => each.doubt);
    const [from, to] = [boxes.get(link.from), boxes.get(link.to)];
    return { from, to, lines, doubt, width: widthOf(lines), height: LINE * lines.length };
  });
  layOut([...boxes.values()], arrows, aspect);
  arrows.forEach((arrow) => route(arrow, arrows));

  const { left, top, width, height } = bounds([...boxes.values(), ...arrows]);
  const tip = svg("marker",
    { id: "tip", viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 7, markerHeight: 7, orient: "auto" },
    svg("path", { d: "M0 0L10 5L0 10z" }));
  const summary = `${counted(nodes.length, "object")} and ${counted(links.length, "link")}`;
  const view = [left - PADDING, top - PADDING, width + 2 * PADDING, height + 2 * PADDING];
  const drawing = svg("svg", { viewBox: view.join(" "), role: "group", "aria-label": summary },
    svg("defs", {}, tip),
    arrows.map(({ path, doubt }) => svg("path", { class: doubt ? "link doubt" : "link", d: path })),
    arrows.map(drawLabel),
    [...boxes.values()].map((each) => drawBox(each, answered.has(each.id))));
  // It shrinks to fit only while it stays legible; beyond that it scrolls.
  for (const [limit, zoom] of [["min", MIN_ZOOM], ["max", MAX_ZOOM]]) {
    drawing.style.setProperty(`${limit}-width`, `${(view[2] * zoom) / 16}rem`);
    drawing.style.setProperty(`${limit}-height`, `${(view[3] * zoom) / 16}rem`);
  }
  const legend = [
    `${summary}, stated or derived.`,
    nodes.some((each) => answered.has(each.id)) && "Those in an answer are lit.",
    ...notes,
  ];
  return [
    html("div", { class: "picture scroll", tabindex: 0 }, drawing),
    html("div", { class: "tools" }, remark(legend.filter(Boolean).join(" "))),
  ];
}

function box({ id, name, classes, values }) {
  const lines = [{ text: name, kind: "name" }, ...linesOf(classes, "class"), ...linesOf(values, "value")];
  const width = Math.max(44, widthOf(lines) + 2 * PADDING);
  return { id, lines, width, height: LINE * lines.length + PADDING * (lines[1] ? 1.6 : 1) };
}

function drawBox({ id, lines, x, y, width, height }, isAnswer) {
  const [left, top] = [x - width / 2, y - height / 2];
  const rule = top + LINE + PADDING * 0.8;
  const place = (index) => top + PADDING * (index ? 1.1 : 0.5) + LINE * (index + 0.5);
  return svg("g", { class: isAnswer ? "object lit" : "object" },
    svg("title", {}, [id, ...lines.slice(1).map((each) => each.text)].join("\n")),
    svg("rect", { x: left, y: top, width, height, rx: 8 }),
    lines[1] && svg("path", { d: `M${left} ${rule}h${width}` }),
    lines.map(({ text, kind }, index) => svg("text", { x, y: place(index), class: kind }, clipped(text))));
}

function drawLabel({ from, to, lines, x, y, width, height }) {
  const top = y - height / 2;
  return svg("g", { class: "label" },
    svg("title", {}, `${from.id} → ${to.id}: ${lines.map((each) => each.text).join(" ")}`),
    svg("rect", { x: x - width / 2 - 2, y: top, width: width + 4, height, rx: 4 }),
    lines.map(({ text, kind }, index) =>
      svg("text", { x, y: top + LINE * (index + 0.5), class: kind }, clipped(text))));
}

/** Sets the arrow's path, and the centre of its label. Opposite arrows bend apart. */
function route(arrow, arrows) {
  const { from, to } = arrow;
  if (from === to) {
    const [top, rise] = [from.y - from.height / 2, 40];
    arrow.path = `M${from.x - 10} ${top}c-30 ${-rise} 50 ${-rise} 20 0`;
    [arrow.x, arrow.y] = [from.x, top - rise * 0.75 - arrow.height / 2];
    return;
  }
  const hasOpposite = arrows.some((each) => each.from === to && each.to === from);
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const normal = { x: (to.y - from.y) / length, y: (from.x - to.x) / length };
  const room = Math.abs(normal.x) * arrow.width + Math.abs(normal.y) * arrow.height;
  const bend = hasOpposite ? Math.max(BEND, room + 8) : 0;
  const via = { x: (from.x + to.x) / 2 + normal.x * bend, y: (from.y + to.y) / 2 + normal.y * bend };
  const [start, end] = [border(from, via), border(to, via)];
  if (!bend) [via.x, via.y] = [(start.x + end.x) / 2, (start.y + end.y) / 2];
  arrow.path = `M${start.x} ${start.y}Q${via.x} ${via.y} ${end.x} ${end.y}`;
  [arrow.x, arrow.y] = ["x", "y"].map((axis) => (start[axis] + 2 * via[axis] + end[axis]) / 4);
}
