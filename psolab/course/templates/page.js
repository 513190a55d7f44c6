// A lesson's page on paper and on a phone.
const all = selector => [...document.querySelectorAll(selector)];
const make = (tag, textContent, className = '') =>
  Object.assign(document.createElement(tag), { textContent, className });
let undo = [];

// What is folded on screen goes to the end of a handout, and leaves its number behind.
function gather(title, word, cells) {
  if (!cells.length) return;
  const section = make('section', '', 'gathered');
  section.append(make('h2', title));
  cells.forEach((cell, index) => {
    const pointer = make('p', `${word} ${index + 1} is at the end.`, 'aside');
    cell.replaceWith(pointer);
    section.append(make('h3', `${word} ${index + 1}`));
    // A folded result above an answer would give it away, so that goes too.
    const isAbove = fold => fold.compareDocumentPosition(pointer) & Node.DOCUMENT_POSITION_FOLLOWING;
    for (const fold of word === 'Answer' ? all('main .psolab-folded').filter(isAbove) : []) {
      const place = make('span');
      fold.replaceWith(place);
      section.append(fold);
      undo.push(() => place.replaceWith(fold));
    }
    section.append(cell);
    cell.querySelectorAll('details').forEach(open);
    undo.push(() => pointer.replaceWith(cell));
  });
  document.querySelector('main').append(section);
  undo.push(() => section.remove());
}

function open(fold) {
  if (!fold.open) undo.push(() => { fold.open = false; });
  fold.open = true;
}

function toPaper() {
  toScreen();
  all('.psolab-folded').forEach(open);
  gather('Answers to the predictions', 'Answer', all('.celltag_answer'));
  if (document.getElementById('solutions')?.checked) {
    gather('Hints and solutions', 'Solution', all('.celltag_solution'));
  }
}

function toScreen() {
  undo.forEach(step => step());
  undo = [];
}

function enlarge(image) {
  const view = make('dialog', '', 'enlarged');
  view.append(make('button', 'Close'), image.cloneNode());
  view.onclick = () => view.close();
  view.onclose = () => view.remove();
  document.body.append(view);
  view.showModal();
}

addEventListener('beforeprint', toPaper);
addEventListener('afterprint', toScreen);
addEventListener('DOMContentLoaded', () => {
  document.getElementById('print').onclick = () => print();
  all('.jp-OutputArea img').forEach(image => {
    Object.assign(image, { tabIndex: 0, onclick: () => enlarge(image) });
    image.onkeydown = event => { if (event.key === 'Enter') { event.preventDefault(); enlarge(image); } };
  });
  document.querySelector('nav details').open = matchMedia('(min-width: 1150px)').matches;
});
