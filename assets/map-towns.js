// Names on an enlarged map: the most populous areas in sight first, each where it covers no other.
(() => {
  const { createElement: h, useLayoutEffect, useRef } = React;
  const PIXELS_EACH = 14000; // of the map in sight, for each name
  const [FEWEST, BOLD] = [14, 5];
  const [LINE, GAP, DOT] = [14, 4, 2.5];

  const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

  function placeNames(context, areas, view, family) {
    const inSight = Math.min(view.width, view.spanX) * Math.min(view.height, view.spanY);
    const most = Math.max(FEWEST, inSight / PIXELS_EACH);
    const [names, taken] = [[], []];
    const free = (box) => box[0] >= 0 && box[1] >= 0 && box[2] <= view.width && box[3] <= view.height
      && !taken.some((other) => overlap(box, other));
    for (const { name, centre } of areas) {
      if (names.length >= most) break;
      const [x, y] = [centre[0] * view.scale + view.dx, centre[1] * view.scale + view.dy];
      const dot = [x - GAP, y - GAP, x + GAP, y + GAP];
      if (!free(dot)) continue;
      context.font = names.length < BOLD ? `700 13px ${family}` : `500 12px ${family}`;
      const width = context.measureText(name).width + GAP;
      const corners = [[x + GAP, y - LINE / 2], [x - GAP - width, y - LINE / 2], [x - width / 2, y - GAP - LINE], [x - width / 2, y + GAP]];
      const box = corners.map(([left, top]) => [left, top, left + width, top + LINE]).find(free);
      if (!box) continue;
      taken.push(dot, [box[0] - 2, box[1] - 2, box[2] + 2, box[3] + 2]);
      names.push({ name, x, y, font: context.font, left: box[0] + GAP / 2, middle: box[1] + LINE / 2 });
    }
    return names;
  }

  function drawNames(canvas, shapes, view, selected) {
    const context = popdash.drawing.prepare(canvas, { ...view, scale: 1, dx: 0, dy: 0 });
    shapes.ranked ??= [...shapes.areas.values()].filter((area) => area.name).sort((a, b) => a.rank - b.rank);
    const first = shapes.areas.get(selected);
    const areas = first?.name ? [first, ...shapes.ranked] : shapes.ranked;
    Object.assign(context, { textBaseline: "middle", fillStyle: "#111a22", strokeStyle: "rgba(255, 255, 255, 0.92)" });
    for (const { name, x, y, font, left, middle } of placeNames(context, areas, view, getComputedStyle(canvas).fontFamily)) {
      Object.assign(context, { font, lineWidth: 3 });
      context.strokeText(name, left, middle);
      context.fillText(name, left, middle);
      context.beginPath();
      context.arc(x, y, DOT, 0, 2 * Math.PI);
      context.lineWidth = 2;
      context.stroke();
      context.fill();
    }
  }

  popdash.TownNames = ({ shapes, view, selected }) => {
    const element = useRef();
    useLayoutEffect(() => drawNames(element.current, shapes, view, selected), [shapes, view, selected]);
    return h("canvas", { ref: element, className: "towns" });
  };
})();
