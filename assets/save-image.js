// Saves a chart or a set of maps as a PNG that stands alone: with its card's title and source.
(() => {
  const [SCALE, PADDING] = [2, 20];

  // Copies what is on screen, word by word, so that the image wraps its text as the page does.
  function copyText(context, element, place) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const node = walker.currentNode;
      const style = getComputedStyle(node.parentElement);
      Object.assign(context, { font: `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`, fillStyle: style.color, textBaseline: "middle" });
      for (const word of node.data.matchAll(/[^\s-]+-?|-/g)) {
        const range = new Range();
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        const [x, y, , height] = place(range);
        context.fillText(word[0], x, y + height / 2);
      }
    }
  }

  async function copyChart(context, plot, place) {
    const [x, y, width, height] = place(plot);
    const image = new Image();
    image.src = await Plotly.toImage(plot, { format: "png", width, height, scale: SCALE });
    await image.decode();
    context.drawImage(image, x, y, width, height);
  }

  async function copyBlock(context, block, place) {
    const plot = block.querySelector(".js-plotly-plot");
    if (plot) return copyChart(context, plot, place);
    for (const canvas of block.querySelectorAll("canvas")) context.drawImage(canvas, ...place(canvas));
    for (const key of block.querySelectorAll("i")) {
      Object.assign(context, { fillStyle: getComputedStyle(key).backgroundColor, strokeStyle: "#9aa5b1" });
      context.fillRect(...place(key));
      context.strokeRect(...place(key));
    }
    copyText(context, block, place);
  }

  // The page may show only part of a card's source, or none: lay the whole of it out, unseen, to be copied.
  function wholeSource(card, width) {
    const text = card?.querySelector(":scope > .source")?.textContent;
    if (!text) return null;
    const source = Object.assign(document.createElement("p"), { className: "source offstage", textContent: text });
    source.style.width = `${width}px`;
    return document.body.appendChild(source);
  }

  async function save(button, filename) {
    const figure = button.closest(".figure");
    const source = wholeSource(figure.closest(".card"), figure.offsetWidth);
    button.ariaBusy = "true";
    try {
      popdash.saveFile(await picture(figure, source), filename);
    } finally {
      button.ariaBusy = null;
      source?.remove();
    }
  }

  async function picture(figure, source) {
    const card = figure.closest(".card");
    const blocks = [
      ...(card?.querySelectorAll(":scope > h2, :scope > .lead") ?? []),
      ...(figure.previousElementSibling?.matches("h3") ? [figure.previousElementSibling] : []), // one of several charts
      ...figure.querySelectorAll(":scope > [role=img], ul.legend, .panels"),
      ...(source ? [source] : []),
    ];
    const width = Math.max(...blocks.map((block) => block.offsetWidth)) + 2 * PADDING;
    const height = blocks.reduce((sum, block) => sum + block.offsetHeight + 8, 2 * PADDING);
    const canvas = Object.assign(document.createElement("canvas"), { width: width * SCALE, height: height * SCALE });
    const context = canvas.getContext("2d");
    context.scale(SCALE, SCALE);
    context.fillStyle = "#fff";
    context.fillRect(0, 0, width, height);
    let top = PADDING;
    for (const block of blocks) {
      await copyBlock(context, block, (part) => {
        const [origin, box] = [block.getBoundingClientRect(), part.getBoundingClientRect()];
        return [PADDING + box.left - origin.left, top + box.top - origin.top, box.width, box.height];
      });
      top += block.offsetHeight + 8;
    }
    return new Promise((done) => canvas.toBlob(done));
  }

  popdash.SaveImage = ({ filename, label, about }) => React.createElement("button", {
    type: "button", className: "button download", title: about, onClick: (event) => save(event.currentTarget, filename),
  }, label);
})();
