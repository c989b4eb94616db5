// Requests that change something, and the messages that tell the user how they went.
window.sondage = window.sondage || {};

(function (sondage) {
  const UNREACHABLE = "The server does not answer. Check that Sondage is still running, then try again.";
  let queue = Promise.resolve();
  let pending = 0;
  let posting = 0;
  // From the revision on screen to where the user's own queued edits have since taken it.
  const ownRevisions = new Map();

  // Shows a message, and returns it so that a long task can update and remove it.
  sondage.tell = function (text, kind = "info") {
    const message = document.createElement("div");
    message.className = `message ${kind}`;
    message.textContent = text;
    message.addEventListener("click", () => message.remove());
    document.getElementById("messages").append(message);
    if (kind === "info" || kind === "error") setTimeout(() => message.remove(), kind === "error" ? 15000 : 5000);
    return message;
  };

  // Behind a proxy the app may live under a prefix. Paths here are without it, until they reach the browser.
  sondage.prefix = document.documentElement.dataset.prefix;
  sondage.path = () => location.pathname.slice(sondage.prefix.length) || "/";
  sondage.surveyPath = () => sondage.path().split("/").slice(0, 3).join("/");
  sondage.viewUrl = (tail) => `${sondage.surveyPath()}/${sondage.path().split("/")[3] || "files"}/${tail}${location.search}`;

  sondage.request = async function (url, options) {
    const response = await fetch(sondage.prefix + url, options).catch(() => Promise.reject(new Error(UNREACHABLE)));
    if (response.status === 413) throw new Error("That is more than this server, or its proxy, takes at once.");
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    throw Object.assign(new Error(error || UNREACHABLE), { isRefusal: response.status === 403 });
  };

  sondage.post = async function (url, body = {}) {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    posting += 1;
    try {
      const outcome = await (await sondage.request(url, options)).json();
      if (outcome.revision) sondage.madeRevision(outcome.revision);
      return outcome;
    } finally {
      posting -= 1;
    }
  };

  sondage.isPosting = () => posting > 0;

  sondage.forgetOwnRevisions = () => pending || ownRevisions.clear();

  sondage.follow = function (outcome) {
    if (outcome.message) sondage.tell(outcome.message);
    if (outcome.link) showLink(outcome.link);
    if (outcome.unset) sondage.change({ [outcome.unset]: null });
    if (outcome.settings) sondage.show("?" + new URLSearchParams(outcome.settings));
    if (outcome.go_to) sondage.go(outcome.go_to);
  };

  sondage.isActing = () => pending > 0;
  sondage.allSaved = () => (sondage.saveDragged(), queue);

  // Actions run one after another, in the order that the user made them.
  sondage.act = function (name, payload) {
    sondage.saveDragged();
    const url = sondage.viewUrl(`do/${name}`);
    pending += 1;
    document.body.dataset.state = "drawing";
    queue = queue
      .then(() => sondage.post(url, { ...payload, revision: ownRevisions.get(payload.revision) ?? payload.revision }))
      .then((outcome) => {
        if (outcome.revision === (ownRevisions.get(payload.revision) ?? payload.revision) + 1) {
          ownRevisions.set(payload.revision, outcome.revision);
        }
        return outcome;
      })
      .then(sondage.follow, (error) => sondage.tell(error.message, "error"))
      .finally(() => {
        pending -= 1;
        if (!pending) sondage.redraw();
      });
  };

  // A link's token rides in the fragment, which browsers send to no server, log or Referer header.
  sondage.unlockLink = async function () {
    if (!sondage.path().startsWith("/shared/") || !location.hash) return;
    const token = location.hash.slice(1);
    history.replaceState(null, "", location.pathname + location.search);
    await sondage.post(sondage.viewUrl("unlock"), { token }).catch((error) => sondage.tell(error.message, "error"));
  };

  function showLink({ path, token, host }) {
    const url = new URL(sondage.prefix + path, location.origin);
    if (host && ["127.0.0.1", "localhost", "[::1]"].includes(url.hostname)) url.hostname = host;
    [url.search, url.hash] = [sondage.explicitQuery(), token];
    window.dash_clientside.set_props("share-link", { children: url.href });
    window.dash_clientside.set_props("share-result", { hidden: false });
  }

  // Dash says nothing to the user when its own request fails, which would leave an old plot looking current.
  const plainFetch = window.fetch;
  window.fetch = function (url, options) {
    const answer = plainFetch(url, options);
    if (String(url).includes("_dash-update-component")) {
      const settle = (isLost) => document.body.classList.toggle("disconnected", isLost);
      answer.then((response) => settle(!response.ok), () => settle(true));
    }
    return answer;
  };
})(window.sondage);
