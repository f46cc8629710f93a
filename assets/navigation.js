// On a narrow screen the pages are one row that scrolls: keep the current one in sight.
addEventListener("popdash-shown", () => requestAnimationFrame(() => {
  const current = document.querySelector(".header nav .current");
  if (!current) return;
  const row = current.parentElement;
  row.scrollLeft = current.offsetLeft - (row.clientWidth - current.offsetWidth) / 2;
}));
