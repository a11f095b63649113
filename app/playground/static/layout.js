// Places boxes so that distances on the page follow distances in the graph (stress majorisation).
// That gives the overall shape, and polishing it makes room for the labels.

import { polish } from "./polish.js";

const ROUNDS = 150;
const STARTS = 6;
const GAP = 28;

/** Sets `x` and `y`, the centre, of each box. A link has two boxes and the room for its label. */
export function layOut(boxes, links, aspect) {
  const distance = distances(boxes, links);
  const parts = [];
  for (const box of boxes) {
    const part = parts.find(([first]) => distance.get(first).get(box) < Infinity);
    if (part) part.push(box);
    else parts.push([box]);
  }
  for (const part of parts) {
    relax(part, distance);
    turnLengthwise(part);
    spread(part, links.filter((each) => part.includes(each.from)));
  }
  pack(parts, aspect);
  polish(boxes, links, aspect);
}

function distances(boxes, links) {
  const table = new Map(boxes.map((a) => [a, new Map(boxes.map((b) => [b, a === b ? 0 : Infinity]))]));
  for (const { from, to } of links.filter((each) => each.from !== each.to)) {
    table.get(from).set(to, 1);
    table.get(to).set(from, 1);
  }
  for (const via of boxes) {
    for (const row of table.values()) {
      for (const b of boxes) row.set(b, Math.min(row.get(b), row.get(via) + table.get(via).get(b)));
    }
  }
  return table;
}

/** The best of several starts, since one can end in a fold. */
function relax(part, distance) {
  let best = { stress: Infinity };
  for (let start = 1; start <= STARTS; start += 1) {
    part.forEach((box, index) => {
      [box.x, box.y] = [Math.cos(index * start * 1.1), Math.sin(index * start * 1.1)];
    });
    let stress = 0;
    for (let round = 0; round < ROUNDS && part.length > 1; round += 1) {
      stress = 0;
      for (const a of part) {
        let [x, y, weights] = [0, 0, 0];
        for (const b of part) {
          if (a === b) continue;
          const wanted = distance.get(a).get(b);
          const now = Math.hypot(a.x - b.x, a.y - b.y) || 1e-6;
          const weight = wanted ** -2;
          x += weight * (b.x + (wanted * (a.x - b.x)) / now);
          y += weight * (b.y + (wanted * (a.y - b.y)) / now);
          weights += weight;
          stress += weight * (now - wanted) ** 2;
        }
        [a.x, a.y] = [x / weights, y / weights];
      }
    }
    if (stress < best.stress - 1e-3) best = { stress, places: part.map(({ x, y }) => ({ x, y })) };
  }
  part.forEach((box, index) => Object.assign(box, best.places[index]));
}

const sum = (items, value) => items.reduce((total, each) => total + value(each), 0);

/** Its longest extent goes from left to right, as screens are wide; the first box to the left. */
function turnLengthwise(part) {
  const [cx, cy] = ["x", "y"].map((axis) => sum(part, (box) => box[axis]) / part.length);
  const points = part.map(({ x, y }) => [x - cx, y - cy]);
  const angle = Math.atan2(sum(points, ([x, y]) => 2 * x * y), sum(points, ([x, y]) => x * x - y * y)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const side = points[0][0] * cos + points[0][1] * sin > 0 ? -1 : 1;
  points.forEach(([x, y], index) => {
    Object.assign(part[index], { x: side * (x * cos + y * sin), y: y * cos - x * sin });
  });
}

function spread(part, links) {
  const mean = (items, value) => sum(items, value) / (items.length || 1);
  const across = mean(part, (box) => box.width) + mean(links, (link) => link.width) + GAP;
  const down = mean(part, (box) => box.height) + 3 * GAP;
  for (const box of part) [box.x, box.y] = [box.x * across, box.y * down];
}

export function bounds(boxes) {
  const left = Math.min(...boxes.map((box) => box.x - box.width / 2));
  const top = Math.min(...boxes.map((box) => box.y - box.height / 2));
  const width = Math.max(...boxes.map((box) => box.x + box.width / 2)) - left;
  return { left, top, width, height: Math.max(...boxes.map((box) => box.y + box.height / 2)) - top };
}

/** The unconnected parts go in rows, whose length suits the shape of the panel. */
function pack(parts, aspect) {
  const sized = parts.map((part) => ({ part, ...bounds(part) })).sort((a, b) => b.height - a.height);
  const area = sum(sized, ({ width, height }) => (width + GAP) * (height + GAP));
  const limit = Math.max(Math.sqrt(area * aspect) * 1.1, ...sized.map((each) => each.width));
  let [x, y, bottom] = [0, 0, 0];
  for (const { part, left, top, width, height } of sized) {
    if (x && x + width > limit) [x, y] = [0, bottom + GAP];
    for (const box of part) [box.x, box.y] = [box.x + x - left, box.y + y - top];
    x += width + GAP;
    bottom = Math.max(bottom, y + height);
  }
}
