// Improves a layout by small moves (simulated annealing): nothing should cover anything else,
// arrows should be short and not cross, and the whole should have the shape of its panel.

const ROUNDS = 500;
const CLEARANCE = 14;
const SHAFT = 56; // of an arrow, beside its label

/** Where the line from the centre of a box towards a point leaves the box. */
export function border({ x, y, width, height }, towards) {
  const [dx, dy] = [towards.x - x, towards.y - y];
  const part = Math.min((width / 2 + 2) / Math.abs(dx), (height / 2 + 2) / Math.abs(dy), 1);
  return { x: x + dx * part, y: y + dy * part };
}

export function polish(boxes, links, aspect) {
  const ties = tiesOf(links);
  const own = new Map(boxes.map((box) => [box, ties.filter(({ from, to }) => from === box || to === box)]));
  const centre = (axis) => boxes.reduce((sum, box) => sum + box[axis], 0) / boxes.length;
  const [cx, cy] = [centre("x"), centre("y")];
  const area = [...boxes, ...ties].reduce((sum, each) => sum + (each.width + SHAFT) * (each.height + SHAFT), 0);
  const [halfWidth, halfHeight] = [Math.sqrt(area * aspect) / 2, Math.sqrt(area / aspect) / 2];

  function cost(box) {
    own.get(box).forEach(follow);
    let total = 3 * Math.max(0, Math.abs(box.x - cx) + box.width / 2 - halfWidth);
    total += 3 * Math.max(0, Math.abs(box.y - cy) + box.height / 2 - halfHeight);
    for (const other of boxes) if (other !== box) total += 20 * overlap(box, other, 2 * CLEARANCE);
    for (const tie of ties) {
      if (tie.from !== box && tie.to !== box) total += obstruction(tie, box);
    }
    for (const tie of own.get(box)) {
      total += tie.length < tie.wanted ? 12 * (tie.wanted - tie.length) : 0.5 * (tie.length - tie.wanted);
      for (const other of boxes) {
        if (other !== tie.from && other !== tie.to) total += obstruction(tie, other);
      }
      for (const other of ties) {
        if (other === tie) continue;
        total += 10 * overlap(tie, other, 4) + 120 * crosses(tie, other);
        total += 4 * (depth(tie, other, 3) + depth(other, tie, 3));
      }
    }
    return total;
  }

  let seed = 1; // the same knowledge base always gives the same picture
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  ties.forEach(follow);
  for (let round = 0; round < ROUNDS; round += 1) {
    const heat = (1 - round / ROUNDS) ** 2;
    for (const box of boxes) {
      const [before, { x, y }] = [cost(box), box];
      const reach = (20 + 500 * heat) * random();
      box.x += reach * (random() - 0.5);
      box.y += reach * (random() - 0.5);
      if (cost(box) - before > -40 * heat * Math.log(random())) {
        Object.assign(box, { x, y });
        own.get(box).forEach(follow);
      }
    }
  }
}

/** One for each two linked boxes, with the room that all their labels take. */
function tiesOf(links) {
  const ties = [];
  for (const { from, to, width, height } of links.filter((each) => each.from !== each.to)) {
    const tie = ties.find((each) => [from, to].every((end) => end === each.from || end === each.to));
    if (tie) Object.assign(tie, { width: tie.width + width + 8, height: tie.height + height + 8 });
    else ties.push({ from, to, width, height });
  }
  return ties;
}

function follow(tie) {
  const [start, end] = [border(tie.from, tie.to), border(tie.to, tie.from)];
  const [dx, dy] = [Math.abs(tie.to.x - tie.from.x) + 1e-6, Math.abs(tie.to.y - tie.from.y) + 1e-6];
  tie.start = start;
  tie.end = end;
  tie.x = (start.x + end.x) / 2;
  tie.y = (start.y + end.y) / 2;
  tie.length = Math.sqrt((end.x - start.x) ** 2 + (end.y - start.y) ** 2);
  tie.wanted = Math.sqrt(dx * dx + dy * dy) * Math.min(tie.width / dx, tie.height / dy) + SHAFT;
}

function overlap(a, b, clearance) {
  const x = (a.width + b.width) / 2 + clearance - Math.abs(a.x - b.x);
  return Math.max(0, Math.min(x, (a.height + b.height) / 2 + clearance - Math.abs(a.y - b.y)));
}

const obstruction = (tie, box) => 10 * overlap(tie, box, CLEARANCE) + 10 * depth(tie, box, CLEARANCE);

/** How far a box would have to move for the tie's line to miss it. */
function depth({ start, end, x, y, length }, box, clearance) {
  const [dx, dy] = [Math.abs(end.x - start.x), Math.abs(end.y - start.y)];
  const across = (dx + box.width) / 2 + clearance - Math.abs(x - box.x);
  const down = (dy + box.height) / 2 + clearance - Math.abs(y - box.y);
  if (across <= 0 || down <= 0) return 0;
  const reach = (dy * box.width + dx * box.height) / 2 - Math.abs(turn(start, end, box));
  return Math.max(0, Math.min(across, down, reach / (length || 1) + clearance));
}

const turn = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

const crosses = (a, b) =>
  turn(a.start, a.end, b.start) * turn(a.start, a.end, b.end) < 0 &&
  turn(b.start, b.end, a.start) * turn(b.start, b.end, a.end) < 0;
