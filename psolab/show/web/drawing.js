// What every view shares. The canvas is WIDTH by the view's own HEIGHT, whatever its size on screen.
const WIDTH = 960, INK = '#1a1a1a', GOLD = '#F0E442';

const decode = url => Uint8Array.from(atob(url.split(',')[1]), letter => letter.charCodeAt(0));
const description = JSON.parse(new TextDecoder().decode(decode(document.body.dataset.description)));
const element = id => document.getElementById(id);
const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
const canvas = document.querySelector('canvas'), pen = canvas.getContext('2d');

function clear() {
  const scale = Math.max(1, innerWidth * devicePixelRatio / WIDTH);
  if (canvas.width !== Math.round(WIDTH * scale)) {
    Object.assign(canvas, { width: Math.round(WIDTH * scale), height: HEIGHT * scale });
  }
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.clearRect(0, 0, WIDTH, HEIGHT);
}

// A plot has a box on the canvas, and the limits, ticks and labels of its two axes.
function within({ box }, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(...box);
  pen.clip();
  draw();
  pen.restore();
}

function toPage({ box: [left, top, width, height], limits: [across, up] }, [x, y]) {
  const share = (value, [low, high]) => Math.max(-1e3, Math.min(1e3, (value - low) / (high - low)));
  // A point with no value has no height, so it is drawn on the axis.
  const level = y === null || Number.isNaN(y) ? 0 : share(y, up);
  return [left + width * share(x, across), top + height * (1 - level)];
}

function write(text, x, y, align = 'center', look = '16px', room = 400) {
  Object.assign(pen, { font: `${look} system-ui, sans-serif`, textAlign: align, fillStyle: INK });
  pen.fillText(text, x, y, room);
}

function line(points, colour, width, dashes = []) {
  pen.beginPath();
  points.forEach(point => pen.lineTo(...point));
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

function shape([x, y], corners, outer, inner, fill, edge = INK, width = 1.3) {
  pen.beginPath();
  if (!corners) pen.arc(x, y, outer, 0, 7);
  for (let corner = 0; corner < corners; corner++) {
    const angle = 2 * Math.PI * corner / corners, radius = corner % 2 ? inner : outer;
    pen.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  pen.closePath();
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: width });
  pen.fill();
  pen.stroke();
}
const dot = (point, size = 5.5) => shape(point, 0, size, size, INK, 'white');
const diamond = point => shape(point, 4, 8, 8, 'transparent', '#555');
const star = point => shape(point, 10, 15, 6.5, GOLD);

function arrow(tail, head, colour) {
  const length = Math.hypot(head[0] - tail[0], head[1] - tail[1]);
  if (length < 0.5) return;
  const angle = Math.atan2(head[1] - tail[1], head[0] - tail[0]), size = Math.min(15, length + 4);
  const back = (turn, by) =>
    [head[0] - by * Math.cos(angle + turn), head[1] - by * Math.sin(angle + turn)];
  line([tail, back(0, Math.min(length, size * 0.7))], colour, 4.5);
  line([head, back(0.45, size), back(-0.45, size), head], colour, 1);
  pen.fillStyle = colour;
  pen.fill();
}

function drawAxes(plot) {
  const [left, top, width, height] = plot.box, bottom = top + height;
  line([[left, top], [left, bottom], [left + width, bottom]], INK, 1);
  for (const [value, text] of plot.ticks[0]) write(text, toPage(plot, [value, 0])[0], bottom + 19);
  for (const [value, text] of plot.ticks[1]) {
    write(text, left - 5, toPage(plot, [0, value])[1] + 5, 'right', '16px', 46);
  }
  write(plot.labels[0], left + width / 2, bottom + 40, 'center', '18px');
  const widest = Math.max(0, ...plot.ticks[1].map(([, text]) => Math.min(40, 9 * text.length)));
  pen.save();
  pen.translate(left - widest - 12, top + height / 2);
  pen.rotate(-Math.PI / 2);
  write(plot.labels[1], 0, 0, 'center', '18px');
  pen.restore();
}

// A presenter's clicker must still turn the slides after a click has put the focus in here.
addEventListener('keydown', event => {
  const method = { PageDown: 'next', PageUp: 'prev', '.': 'togglePause', b: 'togglePause' }[event.key];
  if (!method) return;
  if (event.target.matches('input, select')) event.preventDefault();
  parent.postMessage(JSON.stringify({ method }), '*');
});
