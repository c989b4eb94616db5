// A 3D view stays where the user turned it, for as long as it shows the same thing.
(function () {
  // Dash plots its own copy of a figure again after every turn. From the second figure on, that copy holds an
  // old camera, and the view would spring back.
  function keepCamera() {
    const { Plotly } = window;
    if (!Plotly || Plotly.react.keepsCamera) return;
    const { react } = Plotly;
    Plotly.react = function (plot, figure, ...rest) {
      const scene = plot._fullLayout?.scene?._scene;
      if (scene && figure.layout?.scene && figure.layout.uirevision === plot.layout.uirevision) {
        const camera = scene.getCamera();
        figure = { ...figure, layout: { ...figure.layout, scene: { ...figure.layout.scene, camera } } };
      }
      return react(plot, figure, ...rest);
    };
    Plotly.react.keepsCamera = true;
  }

  for (const type of ["pointerdown", "wheel"]) document.addEventListener(type, keepCamera, true);
})();
