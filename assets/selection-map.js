// The selection on a map: a box dragged over it, a ring moved by the keys, and a veil over the other areas.
(() => {
  const { createElement: h, Fragment, useLayoutEffect, useRef, useState } = React;
  const LEAST_DRAG = 5;
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const RING_STEP = 8;

  // Every map of a set has the same veil, so it is drawn once.
  function veilOf(shapes, view, codes) {
    if (shapes.veil?.view === view && shapes.veil.codes === codes) return shapes.veil.canvas;
    const canvas = document.createElement("canvas");
    const context = popdash.drawing.prepare(canvas, view);
    const lit = new Path2D();
    for (const code of codes) if (shapes.areas.has(code)) lit.addPath(shapes.areas.get(code).path);
    const pixelsEach = Math.sqrt((view.spanX * view.spanY) / shapes.areas.size);
    const lineWidth = Math.min(2, Math.max(0.6, pixelsEach / 12)) / view.scale;
    Object.assign(context, { fillStyle: "rgba(255, 255, 255, 0.78)", strokeStyle: "#1c2733", lineWidth });
    context.fillRect(-view.dx / view.scale, -view.dy / view.scale, view.width / view.scale, view.height / view.scale);
    context.stroke(lit);
    // Cutting the areas out leaves only the outer half of the line, around the whole selection.
    Object.assign(context, { globalCompositeOperation: "destination-out", fillStyle: "#000" });
    context.fill(lit, shapes.round ? "nonzero" : "evenodd");
    shapes.veil = { view, codes, canvas };
    return canvas;
  }

  function Veil({ shapes, view }) {
    const { codes } = popdash.useSelection();
    const element = useRef();
    useLayoutEffect(() => {
      if (!codes.size) return;
      const veil = veilOf(shapes, view, codes);
      Object.assign(element.current, { width: veil.width, height: veil.height }).getContext("2d").drawImage(veil, 0, 0);
    }, [shapes, view, codes]);
    return codes.size > 0 && h("canvas", { ref: element, className: "veil" });
  }

  const boxOf = ([x0, y0], [x1, y1]) =>
    ({ left: Math.min(x0, x1), top: Math.min(y0, y1), width: Math.abs(x1 - x0), height: Math.abs(y1 - y0) });

  // Those whose centres are in the box, or else the one that the box lies in.
  function areasIn(shapes, view, { left, top, width, height }) {
    const inside = [...shapes.areas].filter(([, { centre }]) => {
      const [x, y] = [centre[0] * view.scale + view.dx - left, centre[1] * view.scale + view.dy - top];
      return x >= 0 && x <= width && y >= 0 && y <= height;
    });
    return inside.length ? inside.map(([code]) => code) : [popdash.drawing.areaAt(shapes, view, left + width / 2, top + height / 2)];
  }

  // Takes over some of a map's `usual` events, on a page that offers a selection.
  function useBrush({ shapes, view, zoom, brushing, onHover, onPick }, usual) {
    const { roster } = popdash.useSelection();
    const [box, setBox] = useState(null);
    const [ring, setRing] = useState(null);
    const drag = useRef(null);
    if (!roster) return {};
    const { setCodes, toggle } = popdash.selection;
    const areaAt = (place) => popdash.drawing.areaAt(shapes, view, ...place);
    const point = (event) => {
      const { left, top } = event.currentTarget.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    const centre = [view.width / 2, view.height / 2];

    function moveRing(event, [right, down]) {
      const [x, y] = ring ?? centre;
      const next = [x + right * RING_STEP, y + down * RING_STEP];
      if (next[0] < 0 || next[0] > view.width || next[1] < 0 || next[1] > view.height) return usual.onKeyDown(event);
      event.preventDefault();
      const { left, top } = event.currentTarget.getBoundingClientRect();
      setRing(next);
      onHover(areaAt(next), { clientX: left + next[0], clientY: top + next[1] });
    }

    const events = {
      "aria-description": roster.texts.keys,
      onPointerDown(event) {
        const selects = brushing || event.shiftKey || (zoom.k === 1 && event.pointerType !== "touch");
        drag.current = selects && event.button === 0 ? { start: point(event) } : null;
        if (drag.current) event.currentTarget.setPointerCapture(event.pointerId);
        usual.onPointerDown(event);
      },
      onPointerMove(event) {
        if (!drag.current || !event.buttons) return usual.onPointerMove(event);
        const dragged = boxOf(drag.current.start, point(event));
        drag.current.moved ||= Math.hypot(dragged.width, dragged.height) > LEAST_DRAG;
        if (!drag.current.moved) return;
        onHover(null);
        setBox(dragged);
      },
      onPointerUp(event) {
        if (drag.current?.moved) setCodes(areasIn(shapes, view, boxOf(drag.current.start, point(event))), event.shiftKey);
        setBox(null);
      },
      onPointerCancel: () => setBox(null),
      onClick(event) {
        if (drag.current?.moved) return;
        if (event.shiftKey || brushing) toggle(areaAt(point(event)));
        else usual.onClick(event);
      },
      onKeyDown(event) {
        if (ARROWS[event.key]) return moveRing(event, ARROWS[event.key]);
        if (event.key === "Enter" && ring) return onPick(areaAt(ring));
        if (event.key !== " ") return usual.onKeyDown(event);
        event.preventDefault();
        toggle(areaAt(ring ?? centre));
      },
      onBlur() {
        setRing(null);
        onHover(null);
      },
    };
    const marks = h(Fragment, null,
      box && h("div", { className: "brush", style: box }),
      ring && h("div", { className: "ring", style: { left: ring[0], top: ring[1] } }));
    return { events, marks };
  }

  Object.assign(popdash, { Veil, useBrush });
})();
