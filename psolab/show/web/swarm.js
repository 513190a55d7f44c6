// The textbook swarm, and NumPy's random numbers, so that a seed gives the run that Python gives.
// tests/browser/test_live_views.py holds it to the engine, step for step.

// PCG64, in eight digits of 16 bits, lowest first. The seed's state and increment come from Python.
const digitsOf = hex => hex.match(/.{4}/g).reverse().map(digit => parseInt(digit, 16));
const MULTIPLIER = digitsOf('2360ed051fc65da44385df649fccf645');

function generator([start, increment]) {
  let state = digitsOf(start), next = [...state], high = 0, low = 0, spare = null;
  const added = digitsOf(increment);
  function step() {
    for (let place = 0, carry = 0; place < 8; place++) {
      let sum = carry + added[place];
      for (let k = 0; k <= place; k++) sum += state[k] * MULTIPLIER[place - k];
      carry = Math.floor(sum / 65536);
      next[place] = sum - 65536 * carry;
    }
    const old = state;
    state = next;
    next = old;
    // The two halves are mixed, then rotated by the top six bits.
    const first = (state[0] ^ state[4]) | (state[1] ^ state[5]) << 16;
    const second = (state[2] ^ state[6]) | (state[3] ^ state[7]) << 16;
    const turn = state[7] >>> 10 & 31, swapped = state[7] >>> 15;
    const a = swapped ? second : first, b = swapped ? first : second;
    low = (turn ? a >>> turn | b << 32 - turn : a) >>> 0;
    high = (turn ? b >>> turn | a << 32 - turn : b) >>> 0;
  }
  function word() {
    const kept = spare;
    if (kept === null) step();
    spare = kept === null ? high : null;
    return kept ?? low;
  }
  return {
    random(count) {
      const numbers = new Float64Array(count);
      for (let index = 0; index < count; index++) {
        step();
        numbers[index] = (high * 2 ** 21 + (low >>> 11)) / 2 ** 53;
      }
      return numbers;
    },
    // Lemire's method, as in NumPy.
    integer(count) {
      while (count > 1) {
        const product = word() * count;
        if (product % 2 ** 32 >= 2 ** 32 % count) return Math.floor(product / 2 ** 32);
      }
      return 0;
    },
  };
}

const ripple = x => Math.cos(2 * Math.PI * x);
const FUNCTIONS = {
  sphere: (x, y) => x * x + y * y,
  rosenbrock: (x, y) => (1 - x) ** 2 + 100 * (y - x * x) ** 2,
  rastrigin: (x, y) => (x * x + 10 * (1 - ripple(x))) + (y * y + 10 * (1 - ripple(y))),
  ackley: (x, y) => 20 * (1 - Math.exp(-0.2 * Math.sqrt((x * x + y * y) / 2)))
    + Math.E * (1 - Math.exp((ripple(x) + ripple(y)) / 2 - 1)),
  griewank: (x, y) => (x * x + y * y) / 4000 + (1 - Math.cos(x) * Math.cos(y / Math.SQRT2)),
};

// Equation (1), for one component.
const velocity = ({ inertia, c1, c2 }, x, v, pbest, guide, r1, r2) =>
  inertia * v + c1 * r1 * (pbest - x) + c2 * r2 * (guide - x);

// For each particle, those that it hears of. Null is everyone.
function informantsOf(topology, count, rng) {
  if (topology === 'global') return null;
  const row = Math.round(Math.sqrt(count));
  const steps = { ring: [0, -1, 1], von_neumann: [0, -1, 1, -row, row], random: [0] }[topology];
  const table = Array.from({ length: count }, (_, i) => steps.map(step => (i + step + count) % count));
  for (let link = 0; topology === 'random' && link < 3 * count; link++) {
    table[rng.integer(count)].push(Math.floor(link / 3));
  }
  return table;
}

// x and v hold two numbers for each particle, and are changed in place.
function meetWalls(rule, x, v, bounds, rng) {
  let shares = null;
  for (let at = 0; at < x.length; at++) {
    const low = bounds[at % 2][0], high = bounds[at % 2][1], width = high - low;
    if (rule === 'none' || (low <= x[at] && x[at] <= high)) continue;
    const remainder = (x[at] - low) % width, rest = remainder < 0 ? remainder + width : remainder;
    const turned = rule === 'reflect' && Math.round((x[at] - low - rest) / width) % 2 !== 0;
    if (rule === 'stop') v[at] = 0;
    if (rule === 'rebound') v[at] *= -0.5;
    if (turned) v[at] = -v[at];
    if (rule === 'reflect' || rule === 'wrap') x[at] = low + (turned ? width - rest : rest);
    if (rule === 'resample') x[at] = low + (shares ??= rng.random(x.length))[at] * width;
    x[at] = Math.min(high, Math.max(low, x[at]));
  }
}

// A run in two dimensions: the positions and the best value of every state, and the last gbest.
function fly(f, bounds, settings, moves, rng) {
  const { particles, topology, walls } = settings, limit = settings.velocity_limit ?? Infinity;
  const x = rng.random(2 * particles).map((share, at) => {
    const [low, high] = bounds[at % 2];
    return Math.min(high, low + share * (high - low));
  });
  const v = new Float64Array(x.length), pbest = x.slice(), values = Array(particles).fill(Infinity);
  const run = { positions: [], curve: [], gbest: null, diverged: false };
  const runaway = 1e50 * Math.max(1, ...bounds.flat().map(Math.abs));
  let informants = informantsOf(topology, particles, rng), best = Infinity;

  function remember() {  // equations (3) and (4)
    for (let i = 0; i < particles; i++) {
      const value = f(x[2 * i], x[2 * i + 1]);
      if (!(value < values[i])) continue;
      values[i] = value;
      pbest[2 * i] = x[2 * i];
      pbest[2 * i + 1] = x[2 * i + 1];
      if (value < best) [best, run.gbest] = [value, [x[2 * i], x[2 * i + 1]]];
    }
    run.positions.push(x.slice());
    run.curve.push(best);
  }

  remember();
  for (let move = 1; move <= moves && !run.diverged; move++) {
    const r1 = rng.random(x.length), r2 = rng.random(x.length);
    for (let at = 0; at < x.length; at++) {
      const leader = informants?.[at >> 1].reduce((a, b) => values[b] < values[a] ? b : a);
      const guide = informants ? pbest[2 * leader + at % 2] : run.gbest[at % 2];
      v[at] = velocity(settings, x[at], v[at], pbest[at], guide, r1[at], r2[at]);
      v[at] = Math.min(limit, Math.max(-limit, v[at]));
      run.diverged ||= Math.abs(v[at]) > runaway;
    }
    for (let at = 0; at < x.length && !run.diverged; at++) x[at] += v[at];
    meetWalls(walls, x, v, bounds, rng);
    remember();
    if (topology === 'random' && best === run.curve.at(-2)) {
      informants = informantsOf(topology, particles, rng);
    }
  }
  return run;
}

// As stability.paths, but with a row for each particle.
function lonePaths(settings, moves, particles, rng) {
  const paths = Array.from({ length: particles }, () => [1]), v = new Float64Array(particles);
  for (let move = 0; move < moves; move++) {
    const r1 = rng.random(particles), r2 = rng.random(particles);
    paths.forEach((path, i) => {
      v[i] = velocity(settings, path[move], v[i], 0, 0, r1[i], r2[i]);
      path.push(path[move] + v[i]);
    });
  }
  return paths;
}

// As stability.reading.
function reading({ inertia: w, c1, c2 }) {
  const total = c1 + c2, inside = total > 0 && Math.abs(w) < 1;
  const unevenness = (c1 * c1 + c2 * c2) / total ** 2;
  if (inside && total < 12 * (1 - w * w) / (unevenness * (1 + w) + 3 * (1 - w))) {
    // The largest root of the moment matrix's cubic, by Newton's method from above.
    const mean = 1 + w - total / 2, square = mean * mean + (c1 * c1 + c2 * c2) / 12;
    const a = w - square, b = w * (2 * mean * mean - square - w), c = -(w ** 3);
    let root = 1;
    for (let turn = 0; turn < 60; turn++) {
      root -= (((root + a) * root + b) * root + c) / ((3 * root + 2 * a) * root + b) || 0;
    }
    const rate = Math.sqrt(root).toFixed(3);
    return `Stable: if pbest = gbest, each move multiplies the r.m.s. offset by ${rate}.`;
  }
  if (inside && total < 4 * (1 + w)) return 'Variance unstable: the mean settles, but rare jumps grow.';
  return total ? 'Unstable: not even the mean position settles.' : 'No pull: a particle only coasts.';
}
