// The stability explorer without a kernel. Its fixed parts are the picture that sliders.py drew.
const HEIGHT = 420;
const { plane, path, share, moves, particles, seeds, colour } = description;
const backdrop = Object.assign(new Image(), { onload: draw, src: description.backdrop });

function draw() {
  const { inertia, pull, seed } = controls;
  const settings = { inertia, c1: share * pull, c2: (1 - share) * pull };
  const paths = lonePaths(settings, moves, particles, generator(seeds[seed]))
    .map(offsets => offsets.map((offset, move) => toPage(path, [move, Math.max(-1e3, Math.min(1e3, offset))])));
  clear();
  if (backdrop.complete) pen.drawImage(backdrop, 0, 0, WIDTH, HEIGHT);
  within(path, () => {
    paths.forEach(points => line(points, '#76767666', 1));
    line(paths[0], INK, 2.8);
  });
  const [x, y] = toPage(plane, [inertia, pull]);
  for (const [paint, reach, width] of [['white', 12, 10], [colour, 11, 7]]) {
    line([[x - reach, y], [x + reach, y]], paint, width);
    line([[x, y - reach], [x, y + reach]], paint, width);
  }
  element('pulls').textContent = `With c1 = ${short(settings.c1)} and c2 = ${short(settings.c2)}.`;
  element('reading').textContent = reading(settings);
}

addControls(draw);
onresize = draw;
draw();
