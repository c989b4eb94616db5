// Loaded before Dash. Its polyfills replace these functions with slow ones, which Plotly calls for every point.
(function () {
  const { parseFloat, parseInt } = window;
  const { trim } = String.prototype;
  document.addEventListener("DOMContentLoaded", () => {
    Object.assign(window, { parseFloat, parseInt });
    Object.assign(Number, { parseFloat, parseInt });
    String.prototype.trim = trim;
  });
})();
