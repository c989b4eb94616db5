// The gravity and magnetic pages: cropping to the zoom, and editing a model's bodies in their table.
window.sondage = window.sondage || {};

(function (sondage) {
  document.addEventListener("click", ({ target }) => {
    const name = target.dataset?.cropTo;
    if (!name) return;
    const { layout, data } = document.querySelector(`#${name}-plot .js-plotly-plot`) ?? {};
    if (!data?.length) return;
    const kilometres = [...layout.xaxis.range, ...(data[0].type === "heatmap" ? layout.yaxis.range : [])];
    const value = kilometres.map((km) => Number((km * 1000).toFixed(1))).join(" ");
    sondage.act("crop_m", { ...sondage.context(), value });
  });

  function showBodies(api, isKept = () => true) {
    const bodies = [];
    api.forEachNode(({ data }) => isKept(data) && bodies.push([data.kind, ...data.numbers.map((key) => data[key])]));
    sondage.change({ bodies: bodies.join(";").replaceAll(" ", "") });
  }

  window.dashAgGridFunctions = {
    ...window.dashAgGridFunctions,
    setBodyNumber({ api, colDef, data, newValue }) {
      const text = String(newValue ?? "").replaceAll("−", "-").trim();
      const words = colDef.field === "corners" ? text.split(/[\s,;]+/) : [text];
      if (!words.every((word) => word !== "" && Math.abs(Number(word)) < 1e8)) {
        sondage.tell(`"${text}" is not clearly a number. Write it like 2.5 or 1e3.`, "error");
        return false;
      }
      data[colDef.field] = words.map(Number).join(", ");
      showBodies(api);
      return true;
    },
  };

  document.addEventListener("click", ({ target }) => {
    const cell = target.closest?.(".remove-body");
    if (!cell?.textContent) return;
    const id = cell.closest("[row-id]").getAttribute("row-id");
    showBodies(window.dash_ag_grid.getApi({ table: "bodies" }), (body) => body.id !== id);
  });
})(window.sondage);
