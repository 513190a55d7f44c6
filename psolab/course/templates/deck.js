const WIDTH = 1280, HEIGHT = 720;

// Figures and tables grow into the room that a slide has. One that is too full, as a lecturer's own
// may be, is shrunk until it fits.
function fit(slide) {
  for (const code of slide.querySelectorAll('pre')) {
    const columns = Math.max(...code.textContent.split('\n').map(line => line.length));
    code.style.setProperty('--columns', columns);
  }
  const parts = [...slide.querySelectorAll('.jp-OutputArea')];
  const isWide = part => part.scrollWidth > part.clientWidth + 1;
  for (let percent = 145; percent > 30; percent -= 5) {
    slide.style.setProperty('--grow', Math.max(1, percent / 100));
    slide.style.setProperty('--fit', Math.min(1, percent / 100));
    if (slide.scrollHeight <= HEIGHT && !parts.some(isWide)) break;
  }
}

addEventListener('load', async () => {
  await MathJax.startup.promise;
  // All at once, so that slides which were never opened print as they would show.
  document.querySelectorAll('.slides section section').forEach(fit);
  await Reveal.initialize({
    width: WIDTH, height: HEIGHT, margin: 0, hash: true, slideNumber: 'c/t', display: 'flex',
    transition: 'none', controls: false, center: false, scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
  // Or a view that was clicked would keep the keys after its slide has gone.
  Reveal.on('slidechanged', () => document.activeElement.blur());
});
