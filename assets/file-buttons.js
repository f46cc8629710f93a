// A file is built on request, which can take seconds: its button shows the wait, and says so if it fails.
(() => {
  function save(blob, filename) {
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement("a"), { href, download: filename }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  function complain(sentence) {
    const notice = Object.assign(document.createElement("div"), { className: "notice error file-failure", role: "alert", textContent: sentence });
    document.body.append(notice);
  }

  const dismiss = () => document.querySelector(".file-failure")?.remove();

  async function download(button) {
    button.ariaBusy = "true";
    try {
      const answer = await fetch(button.href);
      if (answer.ok) save(await answer.blob(), answer.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1]);
      else complain(answer.headers.get("Content-Type")?.startsWith("text/plain") ? await answer.text() : button.dataset.failure);
    } catch {
      complain(button.dataset.failure);
    } finally {
      button.ariaBusy = null;
    }
  }

  addEventListener("click", (event) => {
    const button = event.target.closest("a[data-failure]");
    if (!event.target.closest(".file-failure")) dismiss();
    if (!button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    if (!button.ariaBusy) download(button);
  });
  addEventListener("keydown", (event) => event.key === "Escape" && dismiss());

  popdash.saveFile = save;
})();
