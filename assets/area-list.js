// A list of municipalities in one parameter of the URL: picked one by one, or pasted. The server reads the entries.
(() => {
  const { createElement: h, useId, useMemo, useState } = React;

  function AreaList({ param, value, asked, options, texts }) {
    const id = useId();
    const [pasted, setPasted] = useState("");
    // Until the server answers, the list is what the URL says, so that a quick second pick loses nothing.
    const [sent, setSent] = useState(null);
    popdash.useEvents(["popdash-navigated"], () => setSent(new URLSearchParams(location.search).get(param) ?? ""));
    popdash.useEvents(["popdash-shown"], () => setSent(null));
    const list = sent ?? value;
    const entries = useMemo(() => list.split(",").filter(Boolean), [list]);
    const names = useMemo(() => new Map(options.map((option) => [option.value, option.label])), [options]);
    const others = useMemo(() => {
      const taken = new Set(entries);
      return options.filter((option) => !taken.has(option.value)).map((option) => ({
        label: `${option.label} · ${option.value}`,
        value: (list && `${list},`) + option.value,
      }));
    }, [options, list]);
    const send = (next) => popdash.navigate({ [param]: next.join(",") });

    function addPasted() {
      const added = pasted.split(/[,;\r\n]/).map((entry) => entry.replace(/\s+/g, " ").trim()).filter(Boolean);
      setPasted("");
      if (added.length) send([...entries, ...added]);
    }

    const button = (label, onClick, more) => h("button", { type: "button", className: "button", onClick, ...more }, label);
    const chip = (code) => h("li", { key: code }, button(
      [names.get(code), h("span", { key: "cross", "aria-hidden": true }, "×")],
      () => send(entries.filter((other) => other !== code)),
      { "aria-label": `${texts.remove}: ${names.get(code)}`, title: texts.remove },
    ));
    const known = [...new Set(entries)].filter((code) => names.has(code));
    return h("div", { className: "area-list" },
      h(popdash.Search, { param, value: "", options: others, label: texts.add, placeholder: texts.placeholder, nothing: texts.nothing }),
      known.length > 0 && h("ul", { className: "chips" }, known.map(chip)),
      h("div", { className: "field" },
        h("label", { htmlFor: id }, texts.paste),
        h("textarea", { id, rows: 3, value: pasted, "aria-describedby": `${id}-hint`, onChange: (event) => setPasted(event.target.value) }),
        h("small", { id: `${id}-hint` }, texts.hint)),
      h("div", { className: "area-list-buttons" },
        button(texts.addAll, addPasted, { disabled: !pasted.trim() }),
        asked && button(texts.clear, () => send([]))));
  }

  popdash.AreaList = AreaList;
})();
