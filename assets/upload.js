// Sends dropped or chosen files to the server in batches, then has them entered as one revision.
window.sondage = window.sondage || {};

(function (sondage) {
  const BATCH_FILES = 40;
  const BATCH_BYTES = 8 * 2 ** 20;
  const LARGEST_UPLOAD = 4 * 2 ** 30 - 2 ** 20;

  // `gathering` gives a list of {name, file}; a file that the browser could not open has none.
  async function upload(gathering) {
    const progress = sondage.tell("Looking through the files…", "busy");
    let url = sondage.path() === "/" ? null : sondage.viewUrl("").split("?")[0];
    try {
      const items = (await gathering).sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
      if (!items.length) throw new Error("That holds no files.");
      const isNew = !url;
      url ??= (await sondage.post("/surveys", { name: surveyName(items) })).go_to + "/files/";
      const files = await sendAll(url + "upload", items, progress);
      const survey = url.replace(/\/[^/]+\/$/, "");
      sondage.follow(await sondage.post(survey + "/files/do/deliver", { files }));
      // An address without a page opens the survey's front page.
      if (isNew || sondage.path() !== survey + "/files") sondage.go(survey + (isNew ? "" : location.search));
      else sondage.redraw();
    } catch (error) {
      sondage.tell(error.message, "error");
    } finally {
      progress.remove();
    }
  }

  // Two batches are under way at a time, so that the server reads one while the next is sent.
  async function sendAll(url, items, progress) {
    const [waiting, answers] = [[...batches(items)].entries(), []];
    let done = 0;
    const lane = async () => {
      for (const [index, batch] of waiting) {
        const bar = Object.assign(document.createElement("progress"), { max: items.length, value: done });
        progress.replaceChildren(`Reading files: ${done} of ${items.length} `, bar);
        answers[index] = await send(url, batch);
        done += batch.length;
      }
    };
    await Promise.all([lane(), lane()]);
    return answers.flat();
  }

  async function send(url, batch) {
    const body = new FormData();
    const refused = [];
    for (const { name, file } of batch) {
      const problem = !file ? "the browser could not open it" : file.size > LARGEST_UPLOAD && "it is larger than 4 GB";
      if (problem) {
        refused.push({ name, sha256: null, problem });
      } else {
        body.append("name", name);
        body.append("file", file, "file");
      }
    }
    const response = await sondage.request(url, { method: "POST", headers: { "X-Sondage": "upload" }, body });
    return [...(await response.json()), ...refused];
  }

  function* batches(items) {
    let [batch, bytes] = [[], 0];
    for (const item of items) {
      const size = item.file?.size ?? 0;
      if (batch.length && (batch.length === BATCH_FILES || bytes + size > BATCH_BYTES)) {
        yield batch;
        [batch, bytes] = [[], 0];
      }
      batch.push(item);
      bytes += size;
    }
    yield batch;
  }

  function surveyName(items) {
    const [first] = items[0].name.split("/");
    if (items.every(({ name }) => name.startsWith(first + "/"))) return first;
    if (items.length === 1) return first.replace(/(?<=.)\.[^.]*$/, "");
    return `Survey of ${new Date().toLocaleDateString("sv")}`;
  }

  async function walk(entry) {
    const name = entry.fullPath.replace(/^\//, "");
    if (entry.isFile) return [{ name, file: await new Promise((done) => entry.file(done, () => done(null))) }];
    const [reader, found] = [entry.createReader(), []];
    // A reader hands over a hundred entries at a time.
    for (let some; (some = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
      found.push(...(await Promise.all(some.map(walk))).flat());
    }
    return found;
  }

  const listed = (files) => [...files].map((file) => ({ name: file.webkitRelativePath || file.name, file }));

  sondage.chooseFiles = function (wholeFolder) {
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    input.webkitdirectory = wholeFolder;
    input.addEventListener("change", () => upload(listed(input.files)));
    input.click();
  };

  // Files can be dropped anywhere, since a miss would otherwise make the browser leave the app for the file.
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    if (new URLSearchParams(location.search).has("rev")) {
      sondage.tell("This is an earlier revision. Go to the latest to add files.", "error");
      return;
    }
    const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    const walked = Promise.all(entries.map(walk)).then((found) => found.flat());
    upload(entries.length ? walked : listed(event.dataTransfer.files));
  });
})(window.sondage);
