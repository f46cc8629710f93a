// Every card carries its source, for its saved image. On the page each is said once.
(() => {
  const words = (element) => new Set(element.textContent.match(/[\p{L}\p{N}]+/gu));
  const covers = (whole, part) => [...part].every((word) => whole.has(word));

  // A credit gives way to a fuller one anywhere on the page, and to an equal one above it.
  function markCredits() {
    const elements = [...document.querySelectorAll(".source > .credit")];
    const credits = elements.map(words);
    credits.forEach((credit, place) => {
      const said = credits.some((other, at) => covers(other, credit) && (other.size > credit.size || at < place));
      elements[place].toggleAttribute("data-said", said);
    });
  }

  function markRemarks() {
    const above = [];
    for (const element of document.querySelectorAll(".source > .basis")) {
      const remark = element.textContent.trim();
      element.toggleAttribute("data-said", above.some((text) => text.includes(remark)));
      above.push(remark);
    }
  }

  new MutationObserver(() => {
    markCredits();
    markRemarks();
  }).observe(document.body, { childList: true, characterData: true, subtree: true });
})();
