// Buttons, links and keys.
window.sondage = window.sondage || {};

(function (sondage) {
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  async function whileBusy(text, task) {
    const message = sondage.tell(text, "busy");
    try {
      await task();
    } catch (error) {
      sondage.tell(error.message, "error");
    } finally {
      message.remove();
    }
  }

  function fileName(response, fallback) {
    const header = response.headers.get("Content-Disposition") ?? "";
    const encoded = /filename\*=UTF-8''([^;]+)/.exec(header);
    return encoded ? decodeURIComponent(encoded[1]) : (/filename="?([^";]+)/.exec(header)?.[1] ?? fallback);
  }

  const commands = {
    step: (way) => sondage.step(way === "next" ? 1 : -1),
    unpin: () => sondage.change({ rev: null }),
    choose(setting) {
      const [key, value] = setting.split("=");
      sondage.change({ [key]: value || null });
    },
    show: (target) => sondage.show(target),
    // A small file goes to an action of the page, in base64, and is not added to the survey.
    sendFile(action) {
      const input = Object.assign(document.createElement("input"), { type: "file" });
      input.addEventListener("change", () => {
        const [file, reader] = [input.files[0], new FileReader()];
        if (file.size > 2 ** 22) return sondage.tell(`${file.name} is larger than 4 MB.`, "error");
        reader.onload = () =>
          sondage.act(action, { ...sondage.context(), name: file.name, value: reader.result.split("base64,")[1] ?? "" });
        reader.onerror = () => sondage.tell(`${file.name} could not be opened.`, "error");
        reader.readAsDataURL(file);
      });
      input.click();
    },
    chooseFiles: (kind) => sondage.chooseFiles(kind === "folder"),
    post: (url) => whileBusy("Working…", async () => sondage.follow(await sondage.post(url))),
    logOut: () => whileBusy("Logging out…", () => sondage.post("/logout").then(() => location.reload())),
    openShare() {
      setProps("share-result", { hidden: true });
      setProps("share-dialog", { opened: true });
    },
    copyLink() {
      // The clipboard API needs HTTPS, which a server at camp does not have.
      getSelection().selectAllChildren(document.getElementById("share-link"));
      sondage.tell(document.execCommand("copy") ? "Link copied." : "Press Ctrl+C to copy the link.");
    },
    // The title and the station labels lie outside the plot on screen, and belong inside a saved one.
    saveImage(name) {
      const [plotName, format] = name.split(".");
      const section = document.getElementById(`${plotName}-plot`);
      const [plot, title] = [section.querySelector(".js-plotly-plot"), section.querySelector(".title").textContent];
      const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      const labels = (section.pointers ?? []).map(({ x, y, text }) => ({ x, y, text: plain(text), ax: 0, ay: -22 }));
      const layout = { ...plot.layout, annotations: [...(plot.layout.annotations ?? []), ...labels] };
      if (!layout.title?.text) {
        layout.title = { text: plain(title), x: 0.02, y: 0.99, yanchor: "top", font: { size: 14 } };
        layout.margin = { ...layout.margin, t: 90 };
      }
      const size = { width: plot.clientWidth, height: plot.clientHeight, scale: format === "png" ? 2 : 1 };
      const filename = `${plotName} ${title.split(",")[0]}`.replace(/[^\p{L}\p{N} ._-]/gu, "_").trim();
      window.Plotly.downloadImage({ data: plot.data, layout }, { filename, format, ...size });
    },
    download: (name) =>
      whileBusy("Preparing the file…", async () => {
        await sondage.allSaved();
        const response = await sondage.request(sondage.viewUrl(`download/${name}`));
        const link = document.createElement("a");
        [link.href, link.download] = [URL.createObjectURL(await response.blob()), fileName(response, name)];
        link.click();
        setTimeout(() => URL.revokeObjectURL(link.href), 60000);
      }),
  };

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-action], [data-command], a[data-page]");
    if (!target || target.disabled) return;
    const { action, command, argument, page } = target.dataset;
    if (action) sondage.act(action, { ...sondage.context(), ...JSON.parse(target.dataset.arguments) });
    if (command) commands[command](argument);
    if (page && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      sondage.go(`${sondage.surveyPath()}/${page}${location.search}`);
    }
  });

  document.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const keepsArrows = "input:not([type=checkbox]), select, textarea, [class*=Slider-root], [role=dialog]";
    if (!by || event.altKey || event.ctrlKey || event.metaKey || event.target.closest(keepsArrows)) return;
    event.preventDefault();
    sondage.step(by);
  });

  // Whoever sets a control with the pointer expects the arrow keys to go on stepping through stations.
  for (const type of ["pointerup", "click"]) {
    document.addEventListener(type, (event) => {
      if (type === "click" && !event.detail) return;
      setTimeout(() => {
        const isSet = document.activeElement.closest("[class*=Slider-root], [class*=SegmentedControl-root]");
        if (isSet || (type === "click" && event.target.closest("[role=option]"))) document.activeElement.blur();
      });
    });
  }
})(window.sondage);
