// A Plotly chart that makes and follows the selection. A trace's `places` has the area, or the areas, of each point.
(() => {
  const { createElement: h, useMemo, useRef } = React;
  const FADED = 0.2;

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
    const { roster, places } = popdash.useSelection();
    const adding = useRef(false);
    const lit = useMemo(() => {
      // A finger that drags is scrolling the page; it selects with a tap.
      const dragmode = roster && !matchMedia("(pointer: coarse)").matches && "select";
      return { data: light(figure.data, places), layout: { ...structuredClone(figure.layout), dragmode, selections: [] } };
    }, [figure, places]);
    const setProps = ({ selectedData, clickData }) => {
      const points = (selectedData?.range ? selectedData : clickData)?.points;
      if (!points || !roster) return;
      const areas = points.flatMap(({ curveNumber, pointNumber }) => areasOf(figure.data[curveNumber] ?? {}, pointNumber));
      popdash.selection.setPlaces(areas, adding.current);
    };
    return h("div", { onPointerDownCapture: (event) => (adding.current = event.shiftKey) },
      h(dash_core_components.Graph, { figure: lit, config, responsive, style, setProps }));
  };
})();
