// Labels that point at the chosen stations on a map. They lie over the plot rather than in it, because Plotly
// would draw every station again to move one.
window.sondage = window.sondage || {};

(function (sondage) {
  // `pointers` are {x, y, text, colour} in the plot's units. The plot may not exist yet.
  sondage.point = function (name, pointers, attempts = 200) {
    const section = document.getElementById(`${name}-plot`);
    const plot = section?.querySelector(".js-plotly-plot");
    if (section && pointers) section.pointers = pointers;
    if (!plot?.on || !section) {
      if (attempts) setTimeout(sondage.point, 50, name, section ? null : pointers, attempts - 1);
      return;
    }
    if (!plot.followsPointers) {
      plot.followsPointers = true;
      for (const event of ["plotly_afterplot", "plotly_relayout"]) plot.on(event, () => place(section, plot));
    }
    place(section, plot);
  };

  function place(section, plot) {
    plot.querySelectorAll(".pointer").forEach((label) => label.remove());
    const { xaxis, yaxis } = plot._fullLayout ?? {};
    for (const { x, y, text, colour } of xaxis?.visible ? section.pointers : []) {
      const [left, top] = [xaxis.d2p(x), yaxis.d2p(y)];
      if (!(left >= 0 && left <= xaxis._length && top >= 0 && top <= yaxis._length)) continue;
      const label = Object.assign(document.createElement("div"), { className: "pointer", textContent: text });
      label.style.cssText = `left: ${left + xaxis._offset}px; top: ${top + yaxis._offset}px; --colour: ${colour}`;
      plot.querySelector(".svg-container").append(label);
    }
  }
})(window.sondage);
