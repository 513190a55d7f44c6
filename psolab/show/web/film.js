// Draws the layers that film.py packed: for each frame, some points as shares of their axes.
const HEIGHT = 450, TOP = 62, BOTTOM = 400;
const shares = new Int16Array(decode(document.body.dataset.numbers).buffer);
const { panels, note, unit } = description;

panels.forEach((panel, place) => {
  const [across, up] = panel.limits.map(([low, high]) => high - low), height = BOTTOM - TOP;
  const width = panel.keepsShape ? Math.min(390, height * across / up) : 390;
  panel.box = [70 + place * 480 + (390 - width) / 2, TOP, width, height];
});

function pointsOf({ box: [left, top, width, height] }, layer, frame) {
  const [first, count] = layer.frames[frame];
  return Array.from({ length: count }, (_, index) => [
    left + width * shares[2 * (first + index)] / unit,
    top + height * (1 - shares[2 * (first + index) + 1] / unit),
  ]);
}

const marker = ({ colour, size }, point) => shape(point, 0, size, size, colour, 'white', 0.7);

function draw() {
  const frame = Math.floor(time);
  clear();
  for (const panel of panels) {
    const [left, top, width] = panel.box, named = panel.layers.filter(layer => layer.name);
    drawAxes(panel);
    write(panel.titles[frame], left + width / 2, 22, 'center', 'bold 19px', 440);
    named.forEach((layer, place) => {
      const start = left + width / 2 + 130 * (place - named.length / 2) + 10;
      marker(layer, [start, top - 17]);
      write(layer.name, start + 12, top - 12, 'left');
    });
    within(panel, () => panel.layers.forEach(layer => {
      const points = pointsOf(panel, layer, frame);
      if (layer.joined) line(points, layer.colour, layer.size);
      else points.forEach(point => marker(layer, point));
    }));
  }
  showTime(frame);
}

element('note').textContent = note;
onresize = draw;
draw();
