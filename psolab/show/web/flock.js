// Flies the birds of flock.py. A bird is [x, y, heading x, heading y].
const { sky, sight, room, speed, rules, start } = description;
const STEPS_PER_SECOND = 60;
let birds = start, playing = null;

function fly() {
  const [separation, alignment, cohesion] = ['separation', 'alignment', 'cohesion']
    .map(name => element(name).checked ? rules[name] : 0);
  const shortest = (offset, axis) => offset - sky[axis] * Math.round(offset / sky[axis]);
  birds = birds.map(bird => {
    const seen = [], heading = bird.slice(2);
    for (const other of birds) {
      const offset = [shortest(other[0] - bird[0], 0), shortest(other[1] - bird[1], 1)];
      const distance = Math.hypot(offset[0], offset[1]);
      if (distance > 0 && distance < sight) seen.push({ other, offset, distance });
    }
    for (const { other, offset, distance } of seen) {
      for (const axis of [0, 1]) {
        heading[axis] -= separation * Math.max(1 - distance / room, 0) * offset[axis] / distance;
        heading[axis] += (alignment * other[2 + axis] + cohesion * offset[axis] / sight) / seen.length;
      }
    }
    const ahead = heading.map(value => value / Math.hypot(...heading));
    return [...sky.map((size, axis) => (bird[axis] + speed * ahead[axis] + size) % size), ...ahead];
  });
}

function draw() {
  const scale = canvas.width / sky[0];
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = '#1a1a1a';
  for (const [x, y, across, up] of birds) {
    pen.setTransform(...[across, -up, up, across, x, sky[1] - y].map(value => scale * value));
    pen.beginPath();
    [[9, 0], [-6, 5], [-3, 0], [-6, -5]].forEach(corner => pen.lineTo(...corner));
    pen.fill();
  }
}

element('play').onclick = () => {
  let before = null, owed = 0;
  const tick = now => {
    owed += STEPS_PER_SECOND * Math.min(100, now - (before ?? now)) / 1000;
    for (before = now; owed >= 0.5; owed--) fly();
    draw();
    playing = requestAnimationFrame(tick);
  };
  cancelAnimationFrame(playing);
  playing = playing === null ? requestAnimationFrame(tick) : null;
  element('play').textContent = playing === null ? 'Play' : 'Pause';
};
element('scatter').onclick = () => {
  birds = birds.map(() => {
    const angle = 2 * Math.PI * Math.random();
    return [...sky.map(size => size * Math.random()), Math.cos(angle), Math.sin(angle)];
  });
  draw();
};
draw();
