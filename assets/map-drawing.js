// Borders on a canvas. A dozen maps of all Brazil take a fraction of the time that SVG needs for one.
(() => {
  const MARGIN = 0.015;
  const loaded = new Map();

  function decode(document) {
    const areas = new Map();
    document.codes.forEach((code, i) => {
      const path = new Path2D();
      const box = [Infinity, Infinity, -Infinity, -Infinity];
      for (const ring of document.shapes[i]) {
        for (let j = 0, x = 0, y = 0; j < ring.length; j += 2) {
          x += ring[j];
          y += ring[j + 1];
          if (j) path.lineTo(x, y);
          else path.moveTo(x, y);
          box[0] = Math.min(box[0], x), box[1] = Math.min(box[1], y), box[2] = Math.max(box[2], x), box[3] = Math.max(box[3], y);
        }
        path.closePath();
      }
      areas.set(code, { path, box, name: document.names[i], rank: document.ranks[i], centre: document.centres[i] });
    });
    return { areas, box: [0, 0, ...document.size] };
  }

  function loadBorders(url) {
    const key = url.split("?")[0];
    if (!loaded.has(key)) {
      const request = fetch(url).then((reply) => (reply.ok ? reply.json() : Promise.reject(reply.status))).then(decode);
      request.catch(() => loaded.delete(key));
      loaded.set(key, request);
    }
    return loaded.get(key);
  }

  function asCircles(borders, codes, circles) {
    const areas = new Map();
    codes.forEach((code, i) => {
      const [x, y, r] = circles[i];
      if (!r) return;
      const path = new Path2D();
      path.arc(x, y, r, 0, 2 * Math.PI);
      areas.set(code, { ...borders.areas.get(code), path, box: [x - r, y - r, x + r, y + r], centre: [x, y] });
    });
    const boxes = [...areas.values()].map((area) => area.box);
    const box = [Math.min, Math.min, Math.max, Math.max].map((pick, i) => boxes.reduce((a, b) => pick(a, b[i]), borders.box[i]));
    return { areas, box, round: true };
  }

  // `zoom` is {k, x, y}: the magnification, and the centre as fractions of the map's box.
  function projection({ box }, zoom, width, height) {
    const [w, h] = [box[2] - box[0], box[3] - box[1]];
    const scale = Math.min(width / w, height / h) * (1 - 2 * MARGIN) * zoom.k;
    const [dx, dy] = [width / 2 - (box[0] + zoom.x * w) * scale, height / 2 - (box[1] + zoom.y * h) * scale];
    return { scale, dx, dy, width, height, spanX: w * scale, spanY: h * scale };
  }

  function prepare(canvas, view) {
    const ratio = Math.max(devicePixelRatio, 1.5);
    canvas.width = Math.round(view.width * ratio);
    canvas.height = Math.round(view.height * ratio);
    const context = canvas.getContext("2d");
    context.setTransform(view.scale * ratio, 0, 0, view.scale * ratio, view.dx * ratio, view.dy * ratio);
    context.lineJoin = "round";
    return context;
  }

  const inSight = ({ box }, { scale, dx, dy, width, height }) =>
    box[2] * scale + dx > 0 && box[0] * scale + dx < width && box[3] * scale + dy > 0 && box[1] * scale + dy < height;

  // Every map of a set has the same lines, so they are drawn once.
  function lines(shapes, view) {
    const key = JSON.stringify(view);
    if (shapes.lines?.key !== key) {
      const canvas = document.createElement("canvas");
      const context = prepare(canvas, view);
      const pixelsEach = Math.sqrt((view.spanX * view.spanY) / shapes.areas.size);
      const stroke = (strokeStyle, pixels) => {
        Object.assign(context, { strokeStyle, lineWidth: pixels / view.scale });
        for (const area of shapes.areas.values()) if (inSight(area, view)) context.stroke(area.path);
      };
      // Where areas are large enough for it, a pale edge keeps dark ones apart.
      if (pixelsEach > 40 && !shapes.round) stroke("rgba(255, 255, 255, 0.5)", 1.6);
      stroke(`rgba(50, 62, 75, ${shapes.round ? 0.45 : Math.min(0.4, Math.max(0.06, pixelsEach / 55))})`, 0.6);
      shapes.lines = { key, canvas };
    }
    return shapes.lines.canvas;
  }

  function hatching(context, view) {
    const tile = Object.assign(document.createElement("canvas"), { width: 5, height: 5 });
    const pen = tile.getContext("2d");
    pen.strokeStyle = "#9aa5b1";
    pen.stroke(new Path2D("M0 5L5 0"));
    const pattern = context.createPattern(tile, "repeat");
    pattern.setTransform(new DOMMatrix().scale(1 / view.scale));
    return pattern;
  }

  function drawMap(canvas, shapes, view, codes, panel, legend) {
    const context = prepare(canvas, view);
    const noData = hatching(context, view);
    codes.forEach((code, i) => {
      const area = shapes.areas.get(code);
      if (!area || !inSight(area, view)) return;
      context.fillStyle = legend[panel.classes[i]]?.colour ?? noData;
      context.fill(area.path, "evenodd");
    });
    context.save();
    context.resetTransform();
    context.drawImage(lines(shapes, view), 0, 0);
    context.restore();
    const largest = Math.max(...panel.flows.map((flow) => flow[2]));
    for (const [from, to, people, colour] of panel.flows) {
      const [start, end] = [shapes.areas.get(from), shapes.areas.get(to)];
      if (start && end) drawArrow(context, start.centre, end.centre, (1 + (5 * people) / largest) / view.scale, 7 / view.scale, colour);
    }
  }

  // Bent to one side, so that the flows in the two directions do not cover each other.
  function drawArrow(context, [x0, y0], [x1, y1], width, tip, colour) {
    const [cx, cy] = [(x0 + x1) / 2 + (y1 - y0) * 0.2, (y0 + y1) / 2 - (x1 - x0) * 0.2];
    const angle = Math.atan2(y1 - cy, x1 - cx);
    const back = (turn, length) => [x1 - length * Math.cos(angle + turn), y1 - length * Math.sin(angle + turn)];
    const head = tip + width * 1.4;
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width, globalAlpha: 0.85 });
    context.stroke(new Path2D(`M${x0} ${y0}Q${cx} ${cy} ${back(0, head * 0.8)}`));
    context.fill(new Path2D(`M${x1} ${y1}L${back(0.42, head)}L${back(-0.42, head)}Z`));
  }

  function drawMarks(canvas, shapes, view, selected, hovered) {
    const context = prepare(canvas, view);
    for (const [code, colour, width] of [[hovered, "#1c2733", 1.2], [selected, "#fff", 4.5], [selected, "#111", 2]]) {
      if (!shapes.areas.has(code)) continue;
      Object.assign(context, { strokeStyle: colour, lineWidth: width / view.scale });
      context.stroke(shapes.areas.get(code).path);
    }
  }

  const probe = document.createElement("canvas").getContext("2d");

  function areaAt(shapes, view, left, top) {
    const [x, y] = [(left - view.dx) / view.scale, (top - view.dy) / view.scale];
    for (const [code, { box, path }] of shapes.areas) {
      if (x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3] && probe.isPointInPath(path, x, y, "evenodd")) return code;
    }
    return null;
  }

  popdash.drawing = { loadBorders, asCircles, projection, prepare, drawMap, drawMarks, areaAt };
})();
