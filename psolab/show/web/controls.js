// What the live views share: their controls, and axes that are worked out in the browser.
const controls = {};

// A slider has a `range` of [low, high, step]. A slider over `options` is `ordered`; else a menu.
function addControls(onChange) {
  for (const { name, label, value, range, options, ordered } of description.controls) {
    const row = make('label', label), readout = make('output');
    const input = Object.assign(make(range || ordered ? 'input' : 'select'), { id: name });
    if (input.tagName === 'SELECT') {
      input.append(...options.map((option, index) => new Option(option, index)));
      input.disabled = options.length === 1;
    } else {
      const [min, max, step] = range ?? [0, options.length - 1, 1];
      Object.assign(input, { type: 'range', min, max, step });
    }
    input.value = range ? value : options.indexOf(value);
    controls[name] = readout.value = value;  // exactly, even between two steps of its slider
    input.oninput = () => {
      controls[name] = readout.value = range ? +input.value : options[input.value];
      onChange();
    };
    row.append(input, input.tagName === 'SELECT' ? '' : readout);
    element('controls').append(row);
  }
}

const short = (value, digits = 3) => {
  const rounded = +value.toPrecision(digits), size = Math.abs(rounded);
  return size && (size < 1e-4 || size >= 1e5) ? rounded.toExponential() : `${rounded}`;
};

function ticksOf([low, high], whole = false, label = value => short(value, 6)) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = Math.max(+whole, [1, 2, 5, 10].find(k => (high - low) / (k * power) <= 6) * power);
  const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step).map(v => [v, label(v)]);
}

function padded(low, high, margin = 0.04) {
  const apart = high - low > 1e-12 * Math.abs(high);
  const room = apart ? margin * (high - low) : 0.5 * Math.max(1, Math.abs(high));
  return [low - room, high + room];
}
