// The step inspector without a kernel. Every step's numbers and words come from inspector.py.
const HEIGHT = 315;
const { parts, flat, labels, first, hide, guide } = description;
const { steps, tables, curve, ground } = JSON.parse(description.stored);
const image = ground && Object.assign(new Image(), { onload: draw, src: ground.picture });
let answer = !hide;

function fill(table, rows) {
  table.replaceChildren(...rows.map(([style, cells, tag = 'td']) => {
    const row = Object.assign(make('tr'), { style });
    row.append(...cells.map(text => make(tag, text)));
    return row;
  }));
}

// Along a curve all arrows lie on one line, so each gets a row of its own below it.
function plotOf({ window: [across, up], points }) {
  const near = (curve ?? []).filter(([x, y]) => across[0] <= x && x <= across[1] && y !== null);
  const heights = [...near, ...points].map(point => point[1]).filter(y => y !== null);
  const [low, high] = up ?? padded(Math.min(...heights), Math.max(...heights), 0.1);
  const limits = [across, flat ? up : [low - 0.45 * (high - low), high]];
  const width = flat ? 260 * (across[1] - across[0]) / (high - low) : 340;
  return { box: [66, 6, width, 260], limits, ticks: limits.map(pair => ticksOf(pair)), labels };
}

function drawMove(step) {
  const plot = plotOf(step), at = point => toPage(plot, point), [old, landed, pbest, gbest] = step.points;
  const before = point => shape(point, 0, 5.5, 5.5, 'white');
  within(plot, () => {
    if (image?.complete) {
      const [left, bottom] = at(ground.limits.map(pair => pair[0]));
      const [right, top] = at(ground.limits.map(pair => pair[1]));
      pen.drawImage(image, left, top, right - left, bottom - top);
    }
    if (curve) line(curve.filter(point => point[1] !== null).map(at), '#767676', 2);
    star(at(gbest));
    diamond(at(pbest));
    if (answer) {
      let last = at(old);
      parts.forEach(([, colour], part) => {
        const [tail, head] = step.chain.slice(part, part + 2).map(at)
          .map(([x, y]) => [x, flat ? y : 200 + 52 * part / Math.max(1, parts.length - 1)]);
        line([last, tail], '#555', 1, [2, 3]);
        arrow(tail, last = head, colour);
      });
      line([last, at(landed)], '#555', 1, [2, 3]);
      dot(at(landed), 6.5);
    }
    before(at(old));
  });
  drawAxes(plot);
  const key = [[before, 'x before'], [diamond, 'pbest'], [star, guide], [dot, 'x after']];
  key.slice(0, 3 + answer).forEach(([mark, name], row) => {
    mark([500 + 112 * row, 30]);
    write(name, 517 + 112 * row, 35, 'left');
  });
}

function draw() {
  const [state, index, component] = [controls.iteration - first - 1, controls.particle - 1, controls.component - 1];
  const step = steps[state][index], { terms, outcome } = step.components[component][+answer];
  const [header, ...rows] = tables[state + answer][component];
  fill(element('terms'), terms.map(([colour, texts]) => [`color: ${colour}`, texts]));
  fill(element('state'), [
    ['', [answer ? 'after' : 'before', ...header.slice(1)], 'th'],
    ...rows.map((row, i) => [i === index ? 'background: #FBF3B5' : '', row])
      .slice(Math.max(0, Math.min(index - 2, rows.length - 6))).slice(0, 6),
  ]);
  element('outcome').textContent = outcome.join(';  ');
  element('outcome').style.fontSize = `${Math.min(1, 88 / element('outcome').textContent.length)}rem`;
  element('reasons').textContent = step.reasons[+answer].join('\n');
  element('answer').textContent = answer ? 'Hide the result' : 'Show the result';
  clear();
  drawMove(step);
}

addControls(() => {
  answer &&= !hide;
  draw();
});
element('controls').append(element('answer'));
element('answer').onclick = () => {
  answer = !answer;
  draw();
};
onresize = draw;
draw();
