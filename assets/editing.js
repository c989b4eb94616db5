// Edits made with a click on a plotted point, or with Enter in a form.
window.sondage = window.sondage || {};

(function (sondage) {
  // A trace whose `meta` names an action runs it with that meta, and with the clicked point's id as `point`.
  function pointClicked({ points }) {
    const point = points.find(({ data }) => data.meta?.action);
    if (point) sondage.act(point.data.meta.action, { ...sondage.context(), ...point.data.meta, point: point.id });
  }

  document.addEventListener("pointerover", ({ target }) => {
    const plot = target.closest?.(".js-plotly-plot");
    if (!plot?.on) return;
    plot.removeListener("plotly_click", pointClicked);
    plot.on("plotly_click", pointClicked);
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("input[data-form]")) target.closest(".form")?.querySelector(".primary")?.click();
  });
})(window.sondage);
