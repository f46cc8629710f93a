// A Plotly chart that makes and follows the selection. A trace's `places` has the area, or the areas, of each point.
(() => {
  const { createElement: h, useMemo, useReducer, useRef } = React;
  const FADED = 0.3;

  const areasOf = (trace, point) => [trace.places?.[point] ?? []].flat();

  // A bar fades, and its selected part is drawn over it. Other points fade unless they hold a selected area.
  function light(traces, selected) {
    const drawn = [];
    const overlays = [];
    for (const trace of traces) {
      const { places, ...plain } = trace;
      const counts = selected.size && places?.map((_, point) => areasOf(trace, point).filter((place) => selected.has(place)).length);
      if (!counts) {
        drawn.push({ ...plain, selectedpoints: null });
      } else if (trace.type === "bar") {
        const unchanged = { selectedpoints: null, unselected: { marker: { opacity: 1 } } };
        drawn.push({ ...plain, ...unchanged, opacity: FADED });
        overlays.push({ ...plain, ...unchanged, y: counts, hoverinfo: "skip", hovertemplate: null });
      } else {
        drawn.push({
          ...plain, selectedpoints: [...counts.keys()].filter((point) => counts[point]),
          selected: { marker: { size: (trace.marker?.size ?? 7) + 3 } }, unselected: { marker: { opacity: FADED } },
        });
      }
    }
    return [...drawn, ...overlays];
  }

  popdash.SelectionChart = ({ figure, config, responsive, style }) => {
    const element = useRef();
    const { roster } = popdash.useSelection();
    const { places } = popdash.useSelectionSoon(() => element.current);
    const [drags, countDrag] = useReducer((count) => count + 1, 0);
    const adding = useRef(false);
    const lit = useMemo(() => {
      // A finger that drags is scrolling the page; it selects with a tap.
      const dragmode = !matchMedia("(pointer: coarse)").matches && "select";
      return { data: light(figure.data, places), layout: { ...structuredClone(figure.layout), dragmode, selections: [] } };
    }, [figure, places, drags]);
    const setProps = ({ selectedData, clickData }) => {
      const points = (selectedData?.range ? selectedData : clickData)?.points;
      if (!points || !roster) return;
      const areas = points.flatMap(({ curveNumber, pointNumber }) => areasOf(figure.data[curveNumber] ?? {}, pointNumber));
      popdash.selection.setPlaces(areas, adding.current);
      if (!areas.length) countDrag(); // to take Plotly's own box away, even if the selection is as it was
    };
    return h("div", { ref: element, onPointerDownCapture: (event) => (adding.current = event.shiftKey) },
      h(dash_core_components.Graph, { figure: lit, config, responsive, style, setProps }));
  };
})();
