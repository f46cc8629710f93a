// The pickers of the selection, the bar that sums it up, and its rows in the table of areas.
(() => {
  const { createElement: h, Fragment, useEffect, useLayoutEffect, useMemo, useState } = React;

  const kindOf = ({ name }) => (name === "size" ? "size" : name.startsWith("cluster.") ? "cluster" : "region");

  const GroupPicker = React.memo(({ kind, roster, pick }) => {
    const options = roster.groupings.filter((grouping) => kindOf(grouping) === kind).flatMap(({ name, title, values, labels }) =>
      values.map((value, i) => ({ value: `${name}:${value}`, label: labels[i], group: title })));
    return options.length > 1 && h(popdash.Select, {
      param: `pick-${kind}`, label: roster.texts[kind], onChoose: popdash.selection.setPick,
      options: [{ value: "", label: roster.texts.choose }, ...options],
      value: options.some(({ value }) => value === pick) ? pick : "",
    });
  });

  function AreaPicker({ roster }) {
    const { area: label, placeholder, nothing } = roster.texts;
    const options = useMemo(
      () => roster.codes.map((value, place) => ({ value, label: roster.names[place] })).filter((option) => option.label),
      [roster],
    );
    return h(popdash.Search, { param: "pick-area", value: "", label, placeholder, nothing, options, onChoose: popdash.selection.toggle });
  }

  // Stays in sight wherever on the page the selection was made.
  function SelectionBar({ onLeave }) {
    const { roster, pick, places, finding } = popdash.useSelection();
    const focusCard = (preventScroll) => {
      onLeave?.();
      const card = document.getElementById("selection");
      card.querySelector("select, input").focus({ preventScroll: true });
      if (!preventScroll) card.scrollIntoView();
    };
    const clear = () => {
      if (onLeave) document.querySelector("dialog[open] .canvas").focus();
      else focusCard(true);
      popdash.selection.setPick(null);
    };
    const button = (text, onClick) => h("button", { type: "button", className: "link", onClick }, text);
    return h("div", { className: "selection-bar", role: "status" }, places.size > 0 && h(Fragment, null,
      h("b", null, `${roster.texts.count}: ${popdash.showNumber(places.size, 0)}`),
      finding && h("span", { className: finding.pick === pick ? "finding" : "finding stale" }, finding.text),
      button(roster.texts.table, () => focusCard(false)), button(roster.texts.clear, clear)));
  }

  // `query` is the link that the card was drawn for. Setting `wanted` to another asks for its table of measures.
  function SelectionPicker({ roster: name, codes, names, groupings, texts, query, accepted, wanted, setProps }) {
    const { pickIn, follow, setPick } = popdash.selection;
    const { pick } = popdash.useSelection();
    const roster = useMemo(
      () => ({ name, codes, names, groupings, texts, placeOf: new Map(codes.map((code, place) => [code, place])) }),
      [name, codes, names, groupings, texts],
    );
    useLayoutEffect(() => {
      const refused = !accepted && pickIn(query);
      if (refused && refused === pickIn(location.search)) setPick(null);
      follow(roster);
      return () => follow(null);
    }, [roster]);
    popdash.useEvents(["popdash-navigated", "popstate"], () => follow(roster), [roster]);
    useEffect(() => {
      // A page that is being drawn again will bring its own card, and that one asks.
      if (document.body.dataset.state === "busy") return;
      if (pickIn(wanted ?? query) !== pickIn(location.search)) setProps({ wanted: location.search });
    }, [pick, roster, query]);
    return h("div", { className: "pickers" },
      ["region", "size", "cluster"].map((kind) => h(GroupPicker, { key: kind, kind, roster, pick })),
      h(AreaPicker, { roster }), ReactDOM.createPortal(h(SelectionBar), document.body));
  }

  // The server's table for `pick`, dimmed from the moment that something else is selected.
  function SelectionResults({ pick, finding, children }) {
    const current = popdash.useSelection().pick;
    useLayoutEffect(() => {
      popdash.selection.setFinding({ pick, text: finding });
      return () => popdash.selection.setFinding(null);
    }, [pick, finding]);
    return h("div", { className: pick === current ? "results" : "results stale", hidden: !current, "aria-busy": pick !== current }, children);
  }

  function SelectionRows({ api, grid }) {
    const { roster, codes } = popdash.useSelectionSoon(() => document.getElementById(grid) ?? document.body);
    const [only, setOnly] = useState(false);
    useEffect(() => {
      if (api.isDestroyed() || !(codes.size || api.getGridOption("doesExternalFilterPass"))) return;
      api.updateGridOptions({
        rowClassRules: { lit: ({ node }) => codes.has(node.id) },
        isExternalFilterPresent: () => only && codes.size > 0,
        doesExternalFilterPass: (node) => codes.has(node.id),
      });
      api.onFilterChanged();
      api.redrawRows();
    }, [api, codes, only]);
    return codes.size > 0 && h("label", { className: "check" },
      h("input", { type: "checkbox", checked: only, onChange: () => setOnly(!only) }), h("span", null, roster.texts.only));
  }

  Object.assign(popdash, { SelectionPicker, SelectionResults, SelectionBar, SelectionRows });
})();
