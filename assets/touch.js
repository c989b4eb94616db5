// On a phone the plots fill the screen, so a swipe on one must scroll the page, not draw a box to zoom to.
// A tap still arrives as a click, and plots that are for drawing or selecting keep their gesture.
document.addEventListener(
  "touchstart",
  (event) => {
    const isForZooming = event.target.closest(".draglayer")?.closest(".js-plotly-plot")._fullLayout.dragmode === "zoom";
    if (isForZooming && document.documentElement.scrollHeight > innerHeight) event.stopPropagation();
  },
  true,
);
