// The playground without a kernel: swarm.js makes the run that playground.py would.
const HEIGHT = 322, MAP_POINTS = 270;
const { bounds, moves, seeds, shades, mostPaths } = description;
const map = { box: [70, 8, 266, 266], limits: bounds.map(pair => padded(...pair)), labels: ['x₁', 'x₂'] };
map.ticks = map.limits.map(pair => ticksOf(pair));
const grounds = {};

// As terrain.py: levels by rank, closer together near the best.
function groundOf(f) {
  const along = ([low, high], step) => low + (high - low) * (step + 0.5) / MAP_POINTS;
  const values = Float64Array.from({ length: MAP_POINTS ** 2 }, (_, at) => f(
    along(bounds[0], at % MAP_POINTS), along(bounds[1], MAP_POINTS - 1 - Math.floor(at / MAP_POINTS))));
  const sorted = values.filter((_, at) => at % 7 === 0).sort();
  const levels = shades.map((_, k) => sorted[Math.floor((k / shades.length) ** 2 * sorted.length)]);
  const pixels = new ImageData(MAP_POINTS, MAP_POINTS);
  values.forEach((value, at) => {
    pixels.data.set(shades[Math.max(0, levels.findLastIndex(level => level <= value))], 4 * at);
  });
  const ground = Object.assign(make('canvas'), { width: MAP_POINTS, height: MAP_POINTS });
  ground.getContext('2d').putImageData(pixels, 0, 0);
  return ground;
}

function drawMap({ positions, gbest }) {
  const [left, bottom] = toPage(map, bounds.map(pair => pair[0]));
  const [right, top] = toPage(map, bounds.map(pair => pair[1]));
  const place = (state, i) => toPage(map, [state[2 * i], state[2 * i + 1]]);
  grounds[controls.function] ??= groundOf(FUNCTIONS[controls.function]);
  pen.drawImage(grounds[controls.function], left, top, right - left, bottom - top);
  drawAxes(map);
  within(map, () => {
    for (let i = 0; i < Math.min(controls.particles, mostPaths); i++) {
      line(positions.map(state => place(state, i)), '#555', 0.5);
    }
    for (let i = 0; i < controls.particles; i++) dot(place(positions.at(-1), i), 4.5);
    star(toPage(map, gbest));
  });
  [[dot, 'particle'], [star, 'gbest']].forEach(([draw, name], row) => {
    draw([362, 24 + 30 * row]);
    write(name, 380, 29 + 30 * row, 'left');
  });
}

function drawCurve(curve) {
  const least = Math.min(...curve.filter(value => value > 0));
  const logarithmic = curve[0] > 100 * least;
  const heights = logarithmic ? curve.map(value => Math.log10(Math.max(value, least))) : curve;
  const limits = [[0, moves], padded(heights.at(-1), heights[0])];
  const power = k => Math.abs(k) < 2.5 ? short(10 ** k) : `1e${k}`;
  const ticks = [ticksOf(limits[0], true), ticksOf(limits[1], logarithmic, logarithmic ? power : short)];
  const plot = { box: [560, 8, 380, 266], limits, ticks, labels: ['moves', 'best f so far'] };
  drawAxes(plot);
  line(heights.map((height, move) => toPage(plot, [move, height])), INK, 3);
}

function draw() {
  const { function: name, seed, ...settings } = controls;
  if (settings.velocity_limit === 'none') delete settings.velocity_limit;
  const run = fly(FUNCTIONS[name], bounds, settings, moves, generator(seeds[seed]));
  clear();
  drawMap(run);
  drawCurve(run.curve);
  const found = `Best f = ${short(run.curve.at(-1))} at (${run.gbest.map(x => short(x)).join(', ')}).`;
  element('outcome').textContent = found + (run.diverged ? ' The swarm diverged.' : '');
  element('reading').textContent = reading(settings);
  const typed = Object.entries(settings).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  element('code').textContent = `psolab.minimize(psolab.functions.${name}, ${JSON.stringify(bounds)}, `
    + `psolab.Settings(${typed.join(', ')}), iterations=${moves}, seed=${seed})`;
}

addControls(draw);
onresize = draw;
draw();
