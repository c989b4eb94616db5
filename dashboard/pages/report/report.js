// Draws the report's figures one at a time, those on screen first, so that a long report can be read at once.
(function () {
  const waiting = new Set(document.querySelectorAll(".plot"));

  function draw(plot) {
    waiting.delete(plot);
    const { data, layout } = JSON.parse(plot.nextElementSibling.textContent);
    const [width, height] = [plot.clientWidth, plot.clientHeight];
    // Nothing hovers here, so a map's sites carry their names.
    for (const trace of layout.yaxis?.scaleanchor ? data.filter((each) => each.customdata && each.text) : []) {
      Object.assign(trace, { mode: "markers+text", textposition: "top right", textfont: { size: 10 }, cliponaxis: false });
      layout.margin.r = Math.max(layout.margin.r, 44);
    }
    Plotly.newPlot(plot, data, { ...layout, width, height }, { staticPlot: true }).then(() => {
      thinNames(plot);
      for (const layer of plot.querySelectorAll(".main-svg")) layer.setAttribute("viewBox", `0 0 ${width} ${height}`);
      plot.style.aspectRatio = `${width} / ${height}`;
      plot.classList.add("drawn");
    });
  }

  // Of names that overlap, the one drawn last stays: on the status map that is the worse station's.
  function thinNames(plot) {
    const taken = [];
    const names = [...plot.querySelectorAll(".scatterlayer .textpoint")].map((name) => [name, name.getBoundingClientRect()]);
    for (const [name, a] of names.reverse()) {
      if (taken.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)) name.remove();
      else taken.push(a);
    }
  }

  function drawNearest() {
    if (!waiting.size) return;
    const away = [...waiting].map((plot) => [Math.abs(plot.getBoundingClientRect().top), plot]);
    setTimeout(drawNearest, 20);
    draw(away.sort((a, b) => a[0] - b[0])[0][1]);
  }

  window.addEventListener("beforeprint", () => [...waiting].forEach(draw));
  drawNearest();
})();
