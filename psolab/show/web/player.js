// Draws the run that player.py packed.
const HEIGHT = 410, TOP = 58, BOTTOM = 362;
const POSITION = 0, PBEST = 1, FIRST_ARROW = 2;

const { panels, progress, note, particle, trail, colours } = description;
const numbers = new Float32Array(decode(document.body.dataset.numbers).buffer);
const single = panels.length === 1;
let chosen = particle === null ? null : particle - 1;

let offset = 0;
panels.forEach((panel, place) => {
  panel.offset = offset;
  panel.fields = FIRST_ARROW + panel.parts.length;
  offset += states.length * panel.particles * panel.fields * 2;
  const room = single ? 470 : 275, [across, up] = panel.limits.map(([low, high]) => high - low);
  const height = panel.keepsShape ? Math.min(BOTTOM - TOP, room * up / across) : BOTTOM - TOP;
  const width = panel.keepsShape ? height * across / up : room;
  panel.box = [66 + place * 335 + (room - width) / 2, BOTTOM - height, width, height];
  panel.image = Object.assign(new Image(), { onload: draw, src: panel.ground });
});
progress.box = single ? [640, TOP, 300, BOTTOM - TOP] : [765, TOP, 180, BOTTOM - TOP];

function read(panel, frame, index, field) {
  const at = panel.offset + ((frame * panel.particles + index) * panel.fields + field) * 2;
  return panel.limits.map(([low, high], axis) =>
    numbers[at + axis] * (high - low) + (field < FIRST_ARROW ? low : 0));
}

// Between two frames a particle glides, which lets the eye follow it.
function placeOf(panel, index) {
  const frame = Math.floor(time), share = time - frame;
  const [from, to] = [frame, Math.ceil(time)].map(f => toPage(panel, read(panel, f, index, POSITION)));
  return from.map((value, axis) => value + share * (to[axis] - value));
}

const hasArrows = (panel, frame) =>
  chosen !== null && chosen < panel.particles && states[frame] < panel.moves;

function drawArrows(panel, frame) {
  let point = read(panel, frame, chosen, POSITION);
  const start = toPage(panel, point), rows = [start];
  // Along a curve all arrows lie on one line, so each gets a row of its own.
  const drop = panel.flat ? 0 : start[1] < (TOP + BOTTOM) / 2 ? 20 : -20;
  panel.parts.forEach(([, colour], part) => {
    const step = read(panel, frame, chosen, FIRST_ARROW + part);
    const next = [point[0] + step[0], point[1] + step[1]];
    const [tail, head] = [point, next].map(p => toPage(panel, p))
      .map(([x, y]) => [x, y + drop * (part + 1)]);
    line([rows.at(-1), tail], '#555', 1, [2, 3]);
    arrow(tail, head, colour);
    rows.push(head);
    point = next;
  });
}

// Above and to the left of its particle, unless the edge would cut it off.
function number({ box: [left, top] }, [x, y], text) {
  write(text, x < left + 26 ? x + 14 : x - 14, Math.max(y - 7, top + 15));
}

function drawPanel(panel, frame) {
  const [left, top, width] = panel.box;
  if (panel.image.complete) pen.drawImage(panel.image, ...panel.box);
  drawAxes(panel);
  write(panel.title, left + width / 2, top - 34, 'center', 'bold 19px', single ? 500 : 320);
  write(`f(gbest) = ${panel.best[frame]}`, left + width / 2, top - 10, 'center', '18px');
  within(panel, () => drawSwarm(panel, frame));
}

function drawSwarm(panel, frame) {
  const everyone = [...Array(panel.particles).keys()];
  const places = everyone.map(index => placeOf(panel, index));
  for (const index of element('trails').checked ? everyone : []) {
    const past = [];
    for (let earlier = Math.max(0, frame - trail); earlier <= frame; earlier++) {
      past.push(toPage(panel, read(panel, earlier, index, POSITION)));
    }
    line([...past, places[index]], index === chosen ? INK : '#1a1a1a50', 1);
  }
  everyone.forEach(index => diamond(toPage(panel, read(panel, frame, index, PBEST))));
  star(toPage(panel, panel.gbest[frame]));
  places.forEach(place => dot(place));
  if (panel.particles <= 10) places.forEach((place, i) => number(panel, place, i + 1));
  else star(toPage(panel, panel.gbest[frame]));  // a crowd would bury it
  if (chosen !== null && chosen < panel.particles) {
    const pbest = toPage(panel, read(panel, frame, chosen, PBEST));
    shape(pbest, 4, 11, 11, 'transparent', colours.parts.cognitive, 3);
    shape(places[chosen], 0, 10, 10, 'transparent', INK, 2);
  }
  if (hasArrows(panel, frame)) drawArrows(panel, frame);
}

function drawProgress(frame) {
  drawAxes(progress);
  const left = progress.box[0];
  progress.curves.forEach((curve, run) => {
    const colour = colours.series[run], dashes = run ? [7, 4] : [];
    const upTo = end => curve.slice(0, end + 1)
      .flatMap((value, f) => value === null ? [] : [toPage(progress, [states[f], value])]);
    if (!progress.hide) line(upTo(lastFrame), '#ccc', 2, dashes);
    line(upTo(frame), colour, 3, dashes);
    upTo(frame).slice(-1).forEach(point => shape(point, 0, 6, 6, colour, 'white'));
    if (single) return;
    line([[left, 34 + 16 * run], [left + 28, 34 + 16 * run]], colour, 3, dashes);
    write(panels[run].title, left + 34, 39 + 16 * run, 'left', '15px', 155);
  });
  [[dot, 'particle', 0], [diamond, 'pbest', 94], [star, 'gbest', 178]].forEach(([draw, name, x]) => {
    const start = (single ? left + 30 : left - 52) + x, y = single ? 26 : 15;
    draw([start, y]);
    write(name, start + (draw === star ? 17 : 12), y + 5, 'left');
  });
}

function describeArrows(frame) {
  const lines = panels.filter(panel => hasArrows(panel, frame)).map(panel => {
    const whose = single ? `Particle ${chosen + 1}, next move` : panel === panels[0] ? 'Left' : 'Right';
    const row = make(single ? 'span' : 'div', `${whose}: `);
    if (single) row.append(make('br'));
    panel.parts.forEach(([name, colour], part) => {
      const step = read(panel, frame, chosen, FIRST_ARROW + part)
        .map(value => Math.abs(value) < 1e-3 && value ? value.toExponential(1) : +value.toPrecision(3));
      const text = panel.flat ? `(${step.join(', ')})` : step[0];
      row.appendChild(make('b', `${name} ${text}`)).style.color = colour;
    });
    return row;
  });
  const help = 'Click a particle for its arrows. Keys: ← → move, ↑ ↓ particle, space plays.';
  element('arrows').replaceChildren(...(lines.length ? lines : [help]));
}

function draw() {
  const frame = Math.floor(time);
  clear();
  panels.forEach(panel => drawPanel(panel, frame));
  drawProgress(frame);
  describeArrows(frame);
  showTime(frame);
}

function choose(step) {
  const count = Math.max(...panels.map(panel => panel.particles));
  chosen = chosen === null ? 0 : (chosen + step + count) % count;
  draw();
}

canvas.onclick = event => {
  const [x, y] = [event.offsetX, event.offsetY].map(value => value * WIDTH / canvas.clientWidth);
  let nearest = 24;
  chosen = null;
  for (const panel of panels) {
    for (let index = 0; index < panel.particles; index++) {
      const [across, down] = placeOf(panel, index), distance = Math.hypot(across - x, down - y);
      if (distance < nearest) [nearest, chosen] = [distance, index];
    }
  }
  draw();
};
Object.assign(keys, { ArrowUp: () => choose(1), ArrowDown: () => choose(-1) });
element('trails').onchange = draw;
element('note').textContent = note;
onresize = draw;
draw();
