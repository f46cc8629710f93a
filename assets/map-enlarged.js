// One map of a set, filling the window. A modal dialog keeps the focus in, closes on Escape and gives the focus back.
(() => {
  const { createElement: h, useId, useLayoutEffect, useMemo, useRef, useState } = React;

  function EnlargeButton({ texts, title, onClick }) {
    const label = `${texts.enlarge}: ${title || texts.title}`;
    const corners = h("path", { d: "M9.5 2.5h4v4M6.5 13.5h-4v-4M13.5 2.5L9 7M2.5 13.5L7 9" });
    return h("button", { type: "button", className: "button enlarge", title: texts.enlarge, "aria-label": label, "aria-haspopup": "dialog", onClick },
      h("svg", { viewBox: "0 0 16 16", "aria-hidden": true }, corners));
  }

  function useSize(element) {
    const [size, setSize] = useState([0, 0]);
    useLayoutEffect(() => {
      const stage = element.current;
      const measure = () => setSize((old) =>
        (old[0] === stage.clientWidth && old[1] === stage.clientHeight ? old : [stage.clientWidth, stage.clientHeight]));
      const observer = new ResizeObserver(() => requestAnimationFrame(measure));
      observer.observe(stage);
      measure();
      return () => observer.disconnect();
    }, []);
    return size;
  }

  // Two fingers zoom. The map under them sees neither, so that it does not also move or select.
  function usePinch(zoom, setZoom) {
    const fingers = useRef(new Map()).current;
    const spread = () => {
      const [one, other] = fingers.values();
      return Math.hypot(one[0] - other[0], one[1] - other[1]);
    };
    const start = useRef(null);
    const lift = (event) => fingers.delete(event.pointerId);
    return {
      onPointerDownCapture(event) {
        if (event.isPrimary) fingers.clear();
        fingers.set(event.pointerId, [event.clientX, event.clientY]);
        start.current = fingers.size === 2 ? { k: zoom.k, spread: spread() } : null;
      },
      onPointerMoveCapture(event) {
        if (!start.current || event.pointerType !== "touch") return;
        event.stopPropagation();
        fingers.set(event.pointerId, [event.clientX, event.clientY]);
        if (fingers.size === 2) setZoom({ ...zoom, k: (start.current.k * spread()) / start.current.spread });
      },
      onPointerUpCapture: lift,
      onPointerCancelCapture: lift,
    };
  }

  function EnlargedMap(props) {
    const { Canvas, Caption, Label, Legend, Tools, limited } = popdash.mapParts;
    const { shapes, panels, texts, first, onClose } = props;
    const [dialog, stage, titleId] = [useRef(), useRef(), useId()];
    const [wanted, setWanted] = useState(first);
    const [heading, setHeading] = useState(texts.title);
    const [hover, setHover] = useState(null);
    // A zoom of its own, or each move would also redraw the maps behind it.
    const [zoom, keepZoom] = useState(props.zoom);
    const setZoom = (next) => keepZoom(limited(next));
    useLayoutEffect(() => {
      dialog.current.showModal();
      setHeading(dialog.current.closest(".card")?.querySelector("h2")?.textContent ?? texts.title);
    }, [panels]);
    const close = () => dialog.current.close();
    popdash.useEvents(["popstate"], close);
    const [width, height] = useSize(stage);
    const view = useMemo(() => shapes && width > 0 && height > 0 && popdash.drawing.projection(shapes, zoom, width, height), [shapes, zoom, width, height]);
    const pinch = usePinch(zoom, setZoom);
    const index = Math.min(wanted, panels.length - 1);
    const panel = panels[index];

    const switcher = panels.length > 1 && h("select", { "aria-label": texts.map, value: index, onChange: (event) => setWanted(Number(event.target.value)) },
      panels.map(({ title }, i) => h("option", { key: i, value: i }, title)));
    return h("dialog", { ref: dialog, className: "enlarged figure", "aria-labelledby": titleId, onClose },
      h("header", null,
        h("h2", { id: titleId }, heading), switcher, h(popdash.SaveImage, props.image),
        h("button", { type: "button", className: "button close", onClick: close }, texts.close)),
      h(Legend, { ...props, panels: [panel] }),
      h("div", { className: "panels" }, h("figure", null, h(Caption, panel),
        h("div", { ref: stage, className: "stage", ...pinch }, view && h(Canvas, {
          ...props, view, zoom, setZoom, panel, enlarged: true, hovered: hover?.code,
          label: [texts.title, panel.title].filter(Boolean).join(": "),
          onHover: (code, event) => setHover(code && { code, panel: index, x: event.clientX, y: event.clientY }),
        })))),
      h(Tools, { ...props, zoom, setZoom, hint: texts.enlargedHint }),
      h(popdash.SelectionBar, { onLeave: close }),
      hover && h(Label, { hover, name: shapes?.areas.get(hover.code)?.name, props }));
  }

  Object.assign(popdash, { EnlargeButton, EnlargedMap });
})();
