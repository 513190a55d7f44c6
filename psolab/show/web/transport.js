// Play, pause, the slider and the keys, for a view that has `states` and a draw().
const { states } = description, lastFrame = states.length - 1;
let time = 0, playing = null;

function showTime(frame) {
  element('scrub').value = frame;
  element('move').textContent = `move ${states[frame]} of ${states[lastFrame]}`;
  element('play').textContent = playing === null ? 'Play' : 'Pause';
}

function goTo(frame) {
  cancelAnimationFrame(playing);
  playing = null;
  time = Math.max(0, Math.min(lastFrame, frame));
  draw();
}

function playOrPause() {
  if (playing !== null) return goTo(Math.floor(time));
  if (time >= lastFrame) time = 0;
  let before = null;
  const tick = now => {
    const framesPerSecond = element('speed').value * Math.max(0.8, Math.min(10, lastFrame / 15));
    time += framesPerSecond * Math.min(100, now - (before ?? now)) / 1000;
    before = now;
    if (time >= lastFrame) return goTo(lastFrame);
    playing = requestAnimationFrame(tick);
    draw();
  };
  playing = requestAnimationFrame(tick);
  draw();
}

const keys = {
  ArrowLeft: () => goTo(Math.ceil(time) - 1),
  ArrowRight: () => goTo(Math.floor(time) + 1),
  Home: () => goTo(0),
  End: () => goTo(lastFrame),
  ' ': playOrPause,
};
document.onkeydown = event => {
  const presses = event.key === ' ' && event.target.matches('button, [type=checkbox]');
  if (!keys[event.key] || presses || event.target === element('speed')) return;
  event.preventDefault();
  keys[event.key]();
};
element('scrub').max = lastFrame;
element('scrub').oninput = event => goTo(+event.target.value);
element('play').onclick = playOrPause;
