// Keeps the page in step with its URL. The server says what every component should show; this file asks it
// whenever the URL or the survey changes, and turns changes of controls into new URLs or into actions.
window.sondage = window.sondage || {};

(function (sondage) {
  const DRAG_REDRAW_MS = 140;
  const POLL_MS = 400;
  const KEYBOARD_SETTLE_MS = 600;

  let serial = 0; // of the latest request; answers to earlier ones are stale
  let laidOut = null; // the path that the components on screen belong to
  let isMounted = false;
  let shown = new Map(); // by component: its id and the JSON of each property as it stands
  let drawing = null;
  let dragged = null; // an edit slider that has moved but is not saved yet
  let lastSlid = null;
  let pointerIsDown = false;
  let thumbPressedAt = null; // until the pointer moves, a press on a slider's thumb is not a change
  let typing = null; // the text box whose text is not committed yet
  let drawTimer = null;
  let settleTimer = null;
  let lastRequestAt = 0;

  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const nameOf = (id) => (typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));
  const here = () => sondage.path() + location.search;

  function entryFor(id) {
    if (!shown.has(nameOf(id))) shown.set(nameOf(id), { id, props: {} });
    return shown.get(nameOf(id));
  }

  function controls(role) {
    return [...shown.values()].filter(({ id, props }) => id.role === role && "value" in props);
  }

  // A control's value as it goes into a URL or an action.
  function setting(id, value) {
    if (Array.isArray(value)) return value.map((each) => setting(id, each));
    if (id.slider === "log") return Number((10 ** value).toPrecision(4));
    return id.slider ? Number(value.toPrecision(10)) : value;
  }

  function layOut() {
    [laidOut, isMounted, shown, drawing, typing] = [sondage.path(), false, new Map(), null, null];
    document.body.dataset.state = "drawing";
    setProps("route", { data: { url: here(), serial: ++serial } });
  }

  function requestDrawing() {
    clearTimeout(drawTimer);
    drawTimer = null;
    if (!isMounted) return;
    lastRequestAt = performance.now();
    const preview = dragged ? { [dragged.id.key]: String(dragged.value) } : {};
    setProps("view", { data: { url: here(), preview, serial: ++serial } });
  }

  // While a slider moves, requests are spaced out so that some answers arrive before they are superseded.
  sondage.redraw = function (isDragging = false) {
    document.body.dataset.state = "drawing";
    if (sondage.path() !== laidOut || !isMounted) return layOut();
    const wait = isDragging ? lastRequestAt + DRAG_REDRAW_MS - performance.now() : 0;
    if (wait <= 0) return requestDrawing();
    clearTimeout(drawTimer);
    drawTimer = setTimeout(requestDrawing, wait);
  };

  sondage.go = function (url) {
    saveDragged();
    history.pushState(null, "", sondage.prefix + url);
    layOut();
  };

  // One slide of one slider is one step of the browser's history.
  sondage.change = function (changes, slider = null) {
    saveDragged();
    const query = new URLSearchParams(location.search);
    for (const [key, value] of Object.entries(changes)) {
      if (value === null) query.delete(key);
      else query.set(key, String(value));
    }
    const search = query.toString().replaceAll("%2C", ",");
    const url = sondage.path() + (search ? "?" + search : "");
    if (url !== here()) history[slider && slider === lastSlid ? "replaceState" : "pushState"](null, "", sondage.prefix + url);
    lastSlid = slider;
    sondage.redraw(Boolean(slider));
  };

  // `target` is "page?key=value", where the page may be left out and an empty value removes its key.
  sondage.show = function (target) {
    const [page, search] = target.split("?");
    const changes = [...new URLSearchParams(search)].filter(([key]) => key);
    if (!page) return sondage.change(Object.fromEntries(changes.map(([key, value]) => [key, value || null])));
    const query = new URLSearchParams(location.search);
    for (const [key, value] of changes) value ? query.set(key, value) : query.delete(key);
    sondage.go(`${sondage.surveyPath()}/${page}${query.size ? "?" + query : ""}`);
  };

  sondage.step = function (by) {
    const list = controls("view").find(({ id }) => id.key === drawing?.steps);
    if (!list) return;
    const keys = JSON.parse(list.props.data).map((option) => option.value);
    const asked = keys.indexOf(new URLSearchParams(location.search).get(list.id.key));
    const now = asked >= 0 ? asked : keys.indexOf(JSON.parse(list.props.value));
    sondage.change({ [list.id.key]: keys[(now + by + keys.length) % keys.length] });
  };

  // What an action needs to know of the screen.
  sondage.context = function () {
    const inputs = [...document.querySelectorAll("[data-form]")].map((input) => [input.dataset.form, input.value]);
    return { ...drawing?.context, ...Object.fromEntries(inputs) };
  };

  // The view with its defaults written out, so that a link still shows it when defaults change.
  sondage.explicitQuery = function () {
    const query = new URLSearchParams(location.search);
    query.delete("rev");
    for (const { id, props } of controls("view")) {
      const value = JSON.parse(props.value);
      if (drawing.implicit.includes(id.key)) continue;
      if (!query.has(id.key) && value !== null && value !== "") query.set(id.key, setting(id, value));
    }
    return query.toString().replaceAll("%2C", ",");
  };

  function saveDragged() {
    clearTimeout(settleTimer);
    if (!dragged) return;
    const { id, value, context } = dragged;
    dragged = null;
    sondage.act(id.key, { ...context, value });
  }

  sondage.saveDragged = saveDragged;

  // Read straight from the box, so that the text is saved before whatever the user clicked next.
  function commitTyped() {
    if (!typing) return;
    const [id, value] = [JSON.parse(typing.id), typing.value.trim()];
    typing = null;
    if (id.role === "view") sondage.change({ [id.key]: value || null });
    else sondage.act(id.key, { ...sondage.context(), value });
  }

  function controlChanged(id, value) {
    const { props } = entryFor(id);
    const isUsers = "value" in props && props.value !== JSON.stringify(value);
    if (!isUsers || value === undefined || (id.slider && value === null)) return;
    props.value = JSON.stringify(value);
    if (id.typed || (id.slider && thumbPressedAt !== null)) return;
    if (id.role === "view") {
      const resets = id.resets ? id.resets.split(",").map((key) => [key, null]) : [];
      const changes = { ...Object.fromEntries(resets), [id.key]: value === "" ? null : setting(id, value) };
      sondage.change(changes, id.slider ? id.key : null);
    } else if (id.role === "edit" && id.slider) {
      if (dragged?.id.key !== id.key) saveDragged();
      dragged = { id, value: setting(id, value), context: sondage.context() };
      clearTimeout(settleTimer);
      if (!pointerIsDown) settleTimer = setTimeout(saveDragged, KEYBOARD_SETTLE_MS);
      sondage.redraw(true);
    } else if (id.role === "edit" && value !== null) {
      sondage.act(id.key, { ...sondage.context(), value });
    }
  }

  function show(answer) {
    if (!answer || answer.serial !== serial) return;
    if (answer.refused) return layOut();
    drawing = answer;
    sondage.forgetOwnRevisions();
    sondage.showsRevision(answer.latest);
    const wanted = new Map();
    for (const [id, props] of answer.changes) {
      wanted.set(nameOf(id), [id, { ...wanted.get(nameOf(id))?.[1], ...props }]);
    }
    const isMoving = dragged || drawTimer || sondage.isActing();
    for (const [id, props] of wanted.values()) {
      if (id.slider && (isMoving || pointerIsDown) && "value" in entryFor(id).props) delete props.value;
      if (id.typed && typing && nameOf(JSON.parse(typing.id)) === nameOf(id)) delete props.value;
      if (props.figure?.layout.meta) {
        sondage.point(id.graph, props.figure.layout.meta.pointers);
        props.figure = { ...props.figure, layout: { ...props.figure.layout, meta: undefined } };
      }
      const known = entryFor(id).props;
      const changed = Object.entries(props).filter(([name, value]) => {
        const before = known[name];
        known[name] = JSON.stringify(value);
        return known[name] !== before;
      });
      if (changed.length) setProps(id, Object.fromEntries(changed));
    }
    if (isMoving) return;
    document.body.dataset.state = answer.is_waiting ? "waiting" : "drawn";
    // A page that is slow to draw asks less often, or it would take the processor from the job that it waits for.
    if (answer.is_waiting) drawTimer = setTimeout(requestDrawing, Math.max(POLL_MS, 2 * (performance.now() - lastRequestAt)));
  }

  // Runs the action that the page has for this gesture on this plot, if it has one. An empty one does nothing.
  function gesture(plot, kind, value) {
    const action = drawing?.gestures[plot]?.[kind];
    if (action) sondage.act(action, { ...sondage.context(), value });
    return action !== undefined;
  }

  // Calls back with the id and value of each input that has just changed.
  function onEach(handle) {
    return function () {
      for (const { prop_id: name, value } of window.dash_clientside.callback_context.triggered) {
        const id = name.slice(0, name.lastIndexOf("."));
        if (id.startsWith("{")) handle(JSON.parse(id), value);
      }
    };
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.sondage = {
    start() {
      sondage.unlockLink().then(layOut);
    },
    mounted(answer) {
      if (answer?.serial !== serial) return;
      isMounted = Boolean(answer.path);
      if (answer.path) history.replaceState(null, "", sondage.prefix + (laidOut = answer.path) + location.search);
      document.querySelector("nav [aria-current=page]")?.scrollIntoView({ block: "nearest", inline: "center" });
      if (isMounted) return requestDrawing();
      sondage.showsRevision(null);
      document.body.dataset.state = "drawn";
    },
    drawn: show,
    controlChanged: onEach(controlChanged),
    pointClicked: onEach((id, click) => {
      const choice = click?.points.find((point) => point.customdata)?.customdata;
      if (choice && !gesture(id.graph, "click", [choice])) sondage.change({ [choice[0]]: choice[1] });
      // Otherwise a second click on the same point would count as no change.
      if (click) setProps(id, { clickData: null });
    }),
    pointsSelected: onEach((id, selection) => {
      if (!selection?.range && !selection?.lassoPoints) return;
      const points = selection.points.map((point) => point.customdata).filter(Boolean);
      if (points.length) gesture(id.graph, "select", points);
      setProps(id, { selectedData: null });
      const plot = document.querySelector(`#${id.graph}-plot .js-plotly-plot`);
      window.Plotly.update(plot, { selectedpoints: null }, { selections: [] });
    }),
    lineDrawn: onEach((id, layout) => {
      const line = layout?.shapes?.at(-1);
      if (line?.type !== "line") return;
      const metres = [line.x0, line.y0, line.x1, line.y1].map((km) => Number((km * 1000).toFixed(1)));
      delete entryFor(id).props.figure;
      if (!gesture(id.graph, "line", metres)) sondage.change({ line: metres });
    }),
    rowClicked: onEach((id, cell) => {
      const choice = /^(\w+)=(.*)$/s.exec(cell?.rowId ?? "");
      if (choice) sondage.change({ [choice[1]]: choice[2] });
      else if (cell?.rowId?.startsWith("?")) sondage.show((drawing?.gestures[id.table]?.[cell.colId] ?? "") + cell.rowId);
    }),
  };

  window.dashMantineFunctions = {
    tenToThe: (value) => String(Number((10 ** value).toPrecision(3))),
    threeFigures: (value) => String(Number(value.toPrecision(3))),
  };

  window.addEventListener("popstate", () => {
    saveDragged();
    [lastSlid, typing] = [null, null];
    if (location.hash) sondage.unlockLink().then(layOut);
    else sondage.redraw();
  });
  const listen = (type, handle) => document.addEventListener(type, handle, true);
  listen("input", ({ target }) => target.id.includes('"typed":true') && (typing = target));
  listen("keydown", ({ key }) => key === "Enter" && commitTyped());
  listen("focusout", commitTyped);
  listen("pointerdown", (event) => {
    [pointerIsDown, lastSlid] = [true, null];
    thumbPressedAt = event.target.closest("[role=slider]") ? event.clientX : null;
  });
  listen("pointermove", (event) => {
    if (pointerIsDown && Math.abs(event.clientX - thumbPressedAt) > 2) thumbPressedAt = null;
  });
  for (const ending of ["pointerup", "pointercancel"]) {
    listen(ending, () => {
      pointerIsDown = false;
      const wasOnlyPressed = thumbPressedAt !== null;
      // The slider reports its last position a frame after the pointer lifts.
      setTimeout(() => {
        if (pointerIsDown) return;
        thumbPressedAt = null;
        if (wasOnlyPressed) sondage.redraw();
        saveDragged();
      }, 120);
    });
  }
})(window.sondage);
