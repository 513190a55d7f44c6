// The menu is off because its options would load more files.
window.MathJax = {
  tex: { inlineMath: [['$', '$']], displayMath: [['$$', '$$']], processEscapes: true },
  options: { enableMenu: false, ignoreHtmlClass: 'jp-OutputArea' },
};
