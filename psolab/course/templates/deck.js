const WIDTH = 1280, HEIGHT = 720;

// A slide that is too tall, as a lecturer's own may be, is shrunk until it fits.
function fit() {
  const slide = Reveal.getCurrentSlide();
  for (let zoom = 1; zoom > 0.3; zoom -= 0.02) {
    slide.style.setProperty('--fit', zoom);
    if (slide.scrollHeight <= HEIGHT) break;
  }
  Reveal.layout();
}

addEventListener('load', async () => {
  await MathJax.startup.promise;
  await Reveal.initialize({
    width: WIDTH, height: HEIGHT, margin: 0, hash: true, slideNumber: 'c/t',
    transition: 'none', controls: false, center: false, scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
  Reveal.on('slidechanged', fit);
  fit();
});
