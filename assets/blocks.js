// Small pieces with a state of their own: folds, explained terms, and a grid's search box.
(() => {
  const { createElement: h, useEffect, useId, useState } = React;
  const { fold, select, useSelected } = popdash;
  const opened = new Map();

  function Fold({ title, open, children }) {
    const key = `${location.pathname} ${title}`;
    const [, redraw] = useState(0);
    const onToggle = (event) => {
      if (event.target !== event.currentTarget) return;
      opened.set(key, event.target.open);
      redraw((n) => n + 1);
    };
    const isOpen = opened.get(key) ?? open;
    // What is folded away is not drawn, so that it costs nothing and charts measure a visible box.
    return h("details", { className: "fold", open: isOpen, onToggle }, h("summary", null, title), isOpen && children);
  }

  // The side panel, which folds on a narrow screen so that the results come first.
  function Panel({ label, children }) {
    const [open, setOpen] = useState(false);
    const toggle = { type: "button", className: "panel-toggle", "aria-expanded": open, onClick: () => setOpen(!open) };
    return h("div", { className: open ? "panel open" : "panel" }, h("button", toggle, label), h("div", { className: "fields" }, children));
  }

  function Term({ text, meaning }) {
    const id = useId();
    const [place, setPlace] = useState(null);
    const show = (event) => {
      const box = event.currentTarget.getBoundingClientRect();
      setPlace({ top: box.bottom + 6, left: Math.max(8, Math.min(box.left, innerWidth - 290)) });
    };
    const hide = () => setPlace(null);
    const events = { onMouseEnter: show, onFocus: show, onMouseLeave: hide, onBlur: hide, onKeyDown: (e) => e.key === "Escape" && hide() };
    return h(React.Fragment, null,
      h("span", { className: "term", tabIndex: 0, "aria-describedby": id, ...events }, text),
      h("span", { id, role: "tooltip", className: "tip", hidden: !place, style: place ?? undefined }, meaning));
  }

  function GridSearch({ grid, linked, label }) {
    const [text, setText] = useState("");
    const [api, setApi] = useState(null);
    const code = useSelected();
    const alive = api && !api.isDestroyed();

    // The grid loads later than this box, and is rebuilt when the page changes.
    useEffect(() => {
      const look = () => {
        try {
          setApi(dash_ag_grid.getApi(grid));
        } catch {
          setApi(null);
        }
      };
      const timer = setInterval(look, 150);
      return () => clearInterval(timer);
    }, [grid]);

    useEffect(() => void (alive && api.setGridOption("quickFilterText", fold(text))), [api, text]);

    useEffect(() => {
      if (!alive || !linked) return;
      const follow = () => {
        const row = api.getRowNode(code);
        if (!row) return api.getSelectedNodes().length && api.deselectAll();
        if (row.isSelected()) return;
        row.setSelected(true, true);
        if (row.displayed) api.ensureNodeVisible(row, "middle");
      };
      // Dash clears the selection itself when it brings new rows.
      const lead = (event) => (/^(rowClicked|spaceKey)$/.test(event.source) ? select(api.getSelectedNodes()[0]?.id ?? null) : follow());
      follow();
      const listeners = Object.entries({ selectionChanged: lead, rowDataUpdated: follow });
      listeners.forEach(([name, listener]) => api.addEventListener(name, listener));
      return () => api.isDestroyed() || listeners.forEach(([name, listener]) => api.removeEventListener(name, listener));
    }, [api, code, linked]);

    return h(React.Fragment, null,
      h("input", { type: "search", placeholder: label, "aria-label": label, value: text, onChange: (e) => setText(e.target.value) }),
      alive && linked && h(popdash.SelectionRows, { api, grid }));
  }

  Object.assign(popdash, { Fold, Panel, Term, GridSearch });
})();
