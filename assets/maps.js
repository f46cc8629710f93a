// A set of small maps with one legend, one zoom and one selection.
(() => {
  const { createElement: h, useEffect, useLayoutEffect, useMemo, useRef, useState } = React;
  const { navigate, select, useSelected, showNumber } = popdash;
  const { loadBorders, asCircles, projection, drawMap, drawMarks, areaAt } = popdash.drawing;
  const WHOLE = { k: 1, x: 0.5, y: 0.5 };
  const [MAX_ZOOM, MIN_WIDTH, MAX_HEIGHT, GAP] = [40, 230, 520, 16];
  const DENSE = 500; // with more areas than this, each map needs more room
  const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

  function limited({ k, x, y }) {
    const edge = 0.5 / clamp(k, 1, MAX_ZOOM);
    return { k: 0.5 / edge, x: clamp(x, edge, 1 - edge), y: clamp(y, edge, 1 - edge) };
  }

  // The zoom of each set of borders, shared by all the maps that draw it.
  const zooms = new Map();
  function useZoom(key) {
    const [, redraw] = useState(0);
    popdash.useEvents(["popdash-zoomed"], () => redraw((n) => n + 1));
    const setZoom = (zoom) => {
      zooms.set(key, limited(zoom));
      requestAnimationFrame(() => dispatchEvent(new Event("popdash-zoomed")));
    };
    return [zooms.get(key) ?? WHOLE, setZoom];
  }

  function useWidth(element) {
    const [width, setWidth] = useState(0);
    useLayoutEffect(() => {
      const measure = () => element.current && setWidth(element.current.clientWidth);
      const observer = new ResizeObserver(() => requestAnimationFrame(measure));
      observer.observe(element.current);
      measure();
      return () => observer.disconnect();
    }, []);
    return width;
  }

  function useShapes({ borders: url, codes, circles }) {
    const [state, setState] = useState({});
    useEffect(() => {
      let wanted = true;
      loadBorders(url).then((borders) => wanted && setState({ url, borders }), () => wanted && setState({ url, failed: true }));
      return () => void (wanted = false);
    }, [url]);
    const borders = state.url === url ? state.borders : null;
    const shapes = useMemo(() => (borders && circles ? asCircles(borders, codes, circles) : borders), [borders, circles]);
    return [shapes, state.url === url && state.failed];
  }

  function gestures({ view, zoom, setZoom, shapes, onHover, onPick, enlarged }, drag) {
    const point = (event) => {
      const box = event.currentTarget.getBoundingClientRect();
      return [event.clientX - box.left, event.clientY - box.top];
    };
    const zoomAt = (factor, [left, top]) => {
      const k = clamp(zoom.k * factor, 1, MAX_ZOOM);
      const kept = 1 - zoom.k / k;
      setZoom({ k, x: zoom.x + ((left - view.width / 2) / view.spanX) * kept, y: zoom.y + ((top - view.height / 2) / view.spanY) * kept });
    };
    const centre = [view.width / 2, view.height / 2];
    const pan = (x, y) => () => setZoom({ ...zoom, x: zoom.x + x / zoom.k / 8, y: zoom.y + y / zoom.k / 8 });
    const keys = {
      "+": () => zoomAt(2, centre), "=": () => zoomAt(2, centre), "-": () => zoomAt(0.5, centre),
      ArrowLeft: pan(-1, 0), ArrowRight: pan(1, 0), ArrowUp: pan(0, -1), ArrowDown: pan(0, 1),
      Enter: () => onPick(areaAt(shapes, view, ...centre)), Escape: enlarged ? null : () => onPick(null),
    };
    const events = {
      onPointerDown: (event) => (drag.current = { x: event.clientX, y: event.clientY, zoom }),
      onPointerMove: (event) => {
        const start = event.buttons && zoom.k > 1 && drag.current;
        if (!start) return onHover(areaAt(shapes, view, ...point(event)), event);
        const [dx, dy] = [event.clientX - start.x, event.clientY - start.y];
        start.moved ||= Math.hypot(dx, dy) > 4;
        if (start.moved) setZoom({ k: zoom.k, x: start.zoom.x - dx / view.spanX, y: start.zoom.y - dy / view.spanY });
      },
      onPointerLeave: () => onHover(null),
      onClick: (event) => drag.current?.moved || onPick(areaAt(shapes, view, ...point(event))),
      onDoubleClick: (event) => zoomAt(2, point(event)),
      onKeyDown: (event) => keys[event.key] && (event.preventDefault(), keys[event.key]()),
    };
    const onWheel = (event) => {
      if (!enlarged && !event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoomAt(event.deltaY < 0 ? 1.3 : 1 / 1.3, point(event));
    };
    return { events, onWheel };
  }

  function Canvas(props) {
    const { shapes, view, codes, panel, legend, selected, hovered, zoom, label, enlarged } = props;
    const [frame, base, marks, drag] = [useRef(), useRef(), useRef(), useRef()];
    const { events, onWheel } = gestures(props, drag);
    const brush = popdash.useBrush(props, events);
    useLayoutEffect(() => {
      drawMap(base.current, shapes, view, codes, panel, legend);
      base.current.dataset.drawn = performance.now();
    }, [shapes, view, panel, legend]);
    useLayoutEffect(() => drawMarks(marks.current, shapes, view, selected, hovered), [shapes, view, selected, hovered]);
    // React listens to the wheel passively, which cannot stop the browser's own zoom.
    useEffect(() => {
      const element = frame.current;
      element.addEventListener("wheel", onWheel, { passive: false });
      return () => element.removeEventListener("wheel", onWheel);
    });
    const style = { width: view.width, height: view.height, touchAction: zoom.k > 1 || props.brushing ? "none" : "manipulation" };
    return h("div", { ref: frame, className: "canvas", style, role: "img", "aria-label": label, tabIndex: 0, ...events, ...brush.events },
      h("canvas", { ref: base, className: "base" }), h(popdash.Veil, { shapes, view }), h("canvas", { ref: marks }),
      enlarged && h(popdash.TownNames, { shapes, view, selected }), brush.marks);
  }

  function Label({ hover, name, props }) {
    const index = props.codes.indexOf(hover.code);
    const panel = props.panels[hover.panel];
    if (index < 0 || !panel) return null;
    const row = ({ label, values, digits, unit, signed }) => values[index] !== null && h("div", { key: label },
      h("span", null, label), h("b", null, digits === null ? values[index] : showNumber(values[index], digits, unit, signed)));
    const group = props.legend[panel.classes[index]];
    const place = {
      left: clamp(hover.x + 14, 4, innerWidth - 270),
      ...(hover.y > innerHeight - 170 ? { bottom: innerHeight - hover.y + 14 } : { top: hover.y + 16 }),
    };
    return h("div", { className: "tip map-tip", style: place, role: "tooltip" },
      h("strong", null, name), (props.categories || !group) && h("p", null, group?.label ?? props.texts.noData),
      [...panel.tips, ...props.tips].map(row));
  }

  const Caption = ({ title, subtitle, colour }) => title && h("figcaption", null,
    h("b", { className: colour ? "swatch" : "", style: { "--colour": colour } }, title), h("span", null, subtitle));

  function Legend({ legend, panels, texts, circles }) {
    const gaps = !circles && panels.some((panel) => panel.classes.includes(-1));
    const entries = [...legend, ...(gaps ? [{ label: texts.noData }] : [])];
    const { roster, codes } = popdash.useSelection();
    return h("ul", { className: "legend" }, entries.map(({ colour, label }) =>
      h("li", { key: label }, h("i", { style: { background: colour }, className: colour ? "" : "hatched" }), h("span", null, label))),
      codes.size > 0 && h("li", { className: "veiled" }, roster.texts.veiled));
  }

  function Selection({ code, name, link, texts, hint, onPick }) {
    if (!name) return h("small", { className: "hint" }, hint);
    const href = link && `${link}${link.includes("?") ? "&" : "?"}area=${encodeURIComponent(code)}`;
    return h("span", { className: "selection" }, h("b", null, name), href && h("a", { href }, texts.open),
      h("button", { type: "button", className: "link", onClick: () => onPick(null) }, texts.clear));
  }

  function Tools(props) {
    const { texts, zoom, setZoom, selected, shapes, brushing, setBrushing } = props;
    const { roster } = popdash.useSelection();
    const zoomButton = (text, label, k) =>
      h("button", { type: "button", className: "button", title: label, "aria-label": label, onClick: () => setZoom({ ...zoom, k }) }, text);
    return h("div", { className: "map-tools" },
      zoomButton("+", texts.zoomIn, zoom.k * 2), zoomButton("−", texts.zoomOut, zoom.k / 2),
      zoom.k > 1 && zoomButton(texts.reset, texts.reset, 1),
      roster && h("button", {
        type: "button", className: `button brush-toggle${zoom.k > 1 || brushing ? "" : " implied"}`,
        "aria-pressed": brushing, onClick: () => setBrushing(!brushing),
      }, roster.texts.drag),
      h(Selection, {
        ...props, code: selected, name: shapes?.areas.get(selected)?.name,
        hint: props.hint ?? (roster && zoom.k === 1 ? roster.texts.hint : texts.hint),
        onPick: props.redraws ? () => navigate({ area: null }) : props.onPick,
      }));
  }

  // Up to three across, or four maps in one row or two.
  function columnsFor(count, width, areas) {
    const fit = Math.max(1, Math.floor((width + GAP) / (MIN_WIDTH + GAP)));
    if (count === 4) return fit >= (areas > DENSE ? 5 : 4) ? 4 : Math.min(fit, 2);
    return Math.max(1, Math.min(count, fit, 3));
  }

  function Maps(props) {
    const { panels, texts } = props;
    const element = useRef();
    const [shapes, failed] = useShapes(props);
    const [zoom, setZoom] = useZoom(props.borders + Boolean(props.circles));
    const [hover, setHover] = useState(null);
    const [enlarged, setEnlarged] = useState(null);
    const [brushing, setBrushing] = useState(false);
    const selected = useSelected();
    const full = useWidth(element);
    const columns = columnsFor(panels.length, full, props.codes.length);
    const width = Math.floor((full - GAP * (columns - 1)) / columns);
    const shape = shapes ? (shapes.box[3] - shapes.box[1]) / (shapes.box[2] - shapes.box[0]) : 0.7;
    const height = Math.round(Math.min(width * clamp(shape, 0.45, 1.25), columns > 1 ? 360 : MAX_HEIGHT));
    const view = useMemo(() => shapes && width > 0 && projection(shapes, zoom, width, height), [shapes, zoom, width, height]);
    const onPick = (code) => (props.redraws ? code && code !== selected && navigate({ area: code }) : select(code));
    const nameOf = (code) => shapes?.areas.get(code)?.name;

    const figure = (panel, i) => h("figure", { key: i },
      h(Caption, panel),
      view ? h(Canvas, {
        shapes, view, zoom, setZoom, panel, selected, onPick, brushing, codes: props.codes, legend: props.legend, hovered: hover?.code,
        label: [texts.title, panel.title].filter(Boolean).join(": "),
        onHover: (code, event) => setHover(code && { code, panel: i, x: event.clientX, y: event.clientY }),
      }) : h("div", { className: "canvas waiting", style: { height } }),
      view && h(popdash.EnlargeButton, { texts, title: panel.title, onClick: () => setEnlarged(i) }));
    const shared = { ...props, shapes, zoom, setZoom, selected, onPick, brushing, setBrushing };

    return h("div", { ref: element, className: "maps" },
      h(Legend, props),
      failed ? h("div", { className: "notice error", role: "alert" }, texts.failed)
        : h("div", { className: "panels", style: { gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` } }, panels.map(figure)),
      h(Tools, shared),
      enlarged !== null && h(popdash.EnlargedMap, { ...shared, first: enlarged, onClose: () => setEnlarged(null) }),
      hover && h(Label, { hover, name: nameOf(hover.code), props }));
  }

  popdash.Maps = Maps;
  popdash.mapParts = { Canvas, Caption, Label, Legend, Tools, limited };
})();
