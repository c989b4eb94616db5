// Tells the user when someone else has changed the survey on screen.
window.sondage = window.sondage || {};

(function (sondage) {
  const ASK_EVERY_MS = 4000;
  let survey = null;
  let shown = 0; // the revision on screen
  let told = 0; // the user knows of every revision up to this one
  let own = new Set();
  let offer = null; // the message that offers a newer revision

  async function ask() {
    if (!survey || survey !== sondage.surveyPath() || document.hidden) return;
    const asked = survey;
    const news = await sondage.request(sondage.viewUrl("news").split("?")[0] + `?after=${told}`).then(
      (answer) => answer.json(),
      (error) => {
        // The survey was deleted, the link revoked or the login ended. Laying the page out again says which.
        if (error.isRefusal && asked === sondage.surveyPath() && !sondage.isPosting()) sondage.redraw();
      },
    );
    // One of these may be the user's own, whose answer is still on its way.
    if (!news || asked !== survey || sondage.isPosting()) return;
    const others = news.filter(({ revision }) => revision > told && !own.has(revision));
    const last = others.at(-1);
    told = Math.max(told, ...news.map(({ revision }) => revision));
    if (!last) return;
    const earlier = others.length - 1 + (offer?.isConnected ? offer.count : 0);
    const text = `Someone else made revision ${last.revision}: ${last.summary}.${earlier ? ` History has ${earlier} more before it.` : ""}`;
    offer?.remove();
    if (shown >= last.revision) return sondage.tell(`${text} You are seeing it now.`);
    offer = sondage.tell(text + " ", "lasting");
    offer.append(Object.assign(document.createElement("button"), { textContent: "Show it", onclick: () => sondage.redraw() }));
    Object.assign(offer, { revision: last.revision, count: earlier + 1 });
  }

  sondage.madeRevision = (revision) => own.add(revision);

  // `revision` is null where the page does not follow the latest.
  sondage.showsRevision = function (revision) {
    const path = revision === null ? null : sondage.surveyPath();
    if (path !== survey || revision >= offer?.revision) offer?.remove();
    if (path !== survey) [survey, told, own] = [path, revision, new Set()];
    shown = revision;
    while (own.has(told + 1)) told += 1;
    if (revision > told) ask();
  };

  setInterval(ask, ASK_EVERY_MS);
})(window.sondage);
